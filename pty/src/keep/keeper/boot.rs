//! The start of a keeper, from the first words of the app that has launched it.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use nestty_emulator::{Config, Emulator};
use nestty_sys::Doorbell;
use parking_lot::Mutex;

use super::{Claim, Hub, RENEWAL_INTERVAL, Server, Terms};
use crate::keep::check_name;
use crate::keep::local::folder::{Folder, check_peer};
use crate::keep::local::{AGENT_VARIABLE, PATIENCE};
use crate::keep::protocol::{Decoder, Message, Request, Update, greeting, printable};
use crate::shared::READ_SIZE;
use crate::tty::Role;
use crate::{Command, Tty};

/// The whole life of a keeper. Its standard input is a socket whose other end is the app's.
pub(in crate::keep) fn run(name: &str, folder: &Path) -> io::Result<()> {
    let socket = Arc::new(UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?));
    check_peer(&socket)?;
    (&*socket).write_all(&greeting())?;
    nestty_sys::interrupt_on_urgent_signal();
    match boot(name, folder, &socket) {
        Ok(mut server) => {
            let served = server.serve();
            // Whoever has asked for the stop takes the end of its connection to mean that all is
            // over. So that is left to the exit, which first waits for the child's jobs.
            std::mem::forget(std::mem::take(&mut server.connections));
            served
        }
        Err(error) => {
            let failure = Update::Reply { id: 0, failure: Some(error.into()), answer: None };
            (&*socket).write_all(&failure.into_frame()?)
        }
    }
}

fn boot(name: &str, folder: &Path, socket: &Arc<UnixStream>) -> io::Result<Server> {
    let mut decoder = Decoder::new();
    socket.set_read_timeout(Some(PATIENCE))?;
    let mut next = || read_request(socket, &mut decoder);
    let (origin, start, attach) = (next()?, next()?, next()?);
    let Request::Start { program, settings, snapshot, linger_ms, idle_limit_ms } = start else {
        return Err(io::Error::new(ErrorKind::InvalidData, "the keeper was not told what to run"));
    };
    check_name(name)?;
    let claim = Claim::take(Folder::open(Some(folder))?, name.into())?;

    let mut command = Command::from(program);
    if command.inherit_env && matches!(origin, Request::Origin { agent: Some(_), .. }) {
        // It comes first, so that the app's own setting wins.
        command.env.insert(0, (AGENT_VARIABLE.into(), Some(claim.agent_link().into())));
    }
    let terms = Terms {
        command: describe(&command),
        started: SystemTime::now(),
        linger: Duration::from_millis(linger_ms),
        idle_limit: idle_limit_ms.map(Duration::from_millis),
        grace_period: command.grace_period,
    };
    let emulator = Emulator::restore(&snapshot, settings.over(Config::default()));
    let mut tty = Tty::builder().emulator(emulator.map_err(io::Error::other)?).build();
    tty.role = Role::First(Some(command.clone().into()));
    let mut server = Server::new(claim, tty, terms)?;

    // The app is attached before the child starts, so that it gets all the output as output. It is
    // sent nothing until the start has succeeded.
    let id = server.add(Arc::clone(socket), decoder);
    server.with_outbox(id, |outbox| outbox.blocked = true);
    server.handle(id, origin);
    server.handle(id, attach);
    server.send_snapshot(id);
    server.tty.start(&command)?;
    socket.set_nonblocking(true)?;
    Ok(server)
}

fn read_request(mut socket: &UnixStream, decoder: &mut Decoder<Request>) -> io::Result<Request> {
    let mut buffer = [0; READ_SIZE];
    loop {
        if let Some(request) = decoder.next()? {
            return Ok(request);
        }
        match socket.read(&mut buffer) {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            count => decoder.push(&buffer[..count?]),
        }
    }
}

fn describe(command: &Command) -> String {
    let words = [command.program()].into_iter().chain(command.args.iter().map(AsRef::as_ref));
    let words: Vec<_> = words.map(|word| word.to_string_lossy().replace('\n', " ")).collect();
    printable(&words.join(" "))
}

impl Server {
    fn new(claim: Claim, tty: Tty, terms: Terms) -> io::Result<Self> {
        let doorbell = Arc::new(Doorbell::new()?);
        let hub = Arc::new(Mutex::new(Hub::new(Arc::clone(&doorbell), tty.size())));
        let alarm = tty.share();
        let (for_tap, for_alarm) = (Arc::clone(&hub), Arc::clone(&doorbell));
        tty.look().tap = Some(Box::new(move |vt, bytes| for_tap.lock().follow(vt, bytes)));
        alarm.set_wake(move || for_alarm.ring());
        Ok(Self {
            claim: Some(claim),
            tty,
            _alarm: alarm,
            hub,
            doorbell,
            connections: Vec::new(),
            last_id: 0,
            leader: None,
            controller: None,
            awaiting_client: None,
            run: 0,
            exit_sent: false,
            exit_seen: false,
            idle_since: Instant::now(),
            next_renewal: Instant::now() + RENEWAL_INTERVAL,
            is_ending: false,
            end: None,
            terms,
            note: String::new(),
        })
    }
}
