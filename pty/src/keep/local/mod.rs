//! Finding, starting and stopping the keepers on this machine.

pub(super) mod folder;
mod launch;
mod relay;
#[cfg(target_os = "linux")]
mod scope;

use std::io::{self, ErrorKind};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use nestty_emulator::Emulator;
use rustix::process::{Pid, Signal, getpid, kill_process};

use self::folder::{Folder, LOCK};
pub(super) use self::launch::serve;
pub(super) use self::relay::relay;
use super::channel::Channel;
use super::protocol::{PaneState, Request, Update, fit_cells, millis};
use super::replica::Distance;
use super::{Keeper, KeptPane, check_name};
use crate::command::explain;
use crate::os_text::os_bytes;
use crate::{Command, Tty, TtyBuilder};

pub(super) const AGENT_VARIABLE: &str = "SSH_AUTH_SOCK";
/// How long a keeper may be silent before it counts as not answering.
pub(super) const PATIENCE: Duration = Duration::from_secs(20);
/// The same for a list, which goes on without it.
const LIST_PATIENCE: Duration = Duration::from_secs(2);
/// How long a stop waits for the keeper to end.
const STOP_PATIENCE: Duration = Duration::from_secs(60);
/// The pause between two looks at a name whose keeper is starting or ending.
const PAUSE: Duration = Duration::from_millis(5);
/// How long a name may be locked with no socket before its keeper is asked to make one.
const SOCKET_DELAY: Duration = Duration::from_millis(50);

/// A connection to a keeper that has sent its first snapshot.
struct Attached {
    socket: UnixStream,
    channel: Channel,
    pane: PaneState,
}

/// Attaches to the pane, or if it has no keeper and there is a command, starts it.
pub(super) fn attach(
    builder: TtyBuilder,
    keeper: &Keeper,
    command: Option<&Command>,
) -> io::Result<Tty> {
    let folder = open_folder(keeper)?;
    if command.is_some() {
        launch::check_can_serve(keeper)?;
    }
    let start = Instant::now();
    loop {
        let attempt = match (find(&folder, &keeper.name, PATIENCE)?, command) {
            (Some(socket), _) => {
                let requests = [origin(&folder), builder.attach_request()];
                Attached::over(socket, requests).map_err(|error| about(keeper, &error))
            }
            (None, Some(command)) => launch(&builder, keeper, &folder, command),
            (None, None) => return Err(not_found(keeper)),
        };
        // The keeper was ending, or another app has just started one.
        let is_race = |kind| matches!(kind, ErrorKind::ConnectionReset | ErrorKind::AlreadyExists);
        match attempt {
            Err(error) if is_race(error.kind()) && start.elapsed() < PATIENCE => {
                thread::sleep(PAUSE)
            }
            attempt => return attempt?.follow(builder),
        }
    }
}

pub(super) fn start(builder: TtyBuilder, keeper: &Keeper, command: &Command) -> io::Result<Tty> {
    let folder = open_folder(keeper)?;
    launch::check_can_serve(keeper)?;
    loop {
        match launch(&builder, keeper, &folder, command) {
            // A client that clears a dead keeper's files has the lock for a moment.
            Err(error)
                if error.kind() == ErrorKind::AlreadyExists
                    && find(&folder, &keeper.name, PATIENCE)?.is_none() => {}
            attempt => return attempt?.follow(builder),
        }
    }
}

fn launch(
    builder: &TtyBuilder,
    keeper: &Keeper,
    folder: &Folder,
    command: &Command,
) -> io::Result<Attached> {
    let blank = || {
        let (cols, rows) = fit_cells(builder.size);
        Emulator::with_config(cols, rows, builder.config.clone()).snapshot()
    };
    let start = Request::Start {
        program: command.into(),
        settings: builder.own_config().into(),
        snapshot: builder.emulator.as_ref().map_or_else(blank, Emulator::snapshot).into(),
        linger_ms: millis(keeper.linger),
        idle_limit_ms: keeper.idle_limit.map(millis),
    };
    let requests = [origin(folder), start, builder.attach_request()];
    launch::launch(keeper, folder, requests)
}

impl Attached {
    fn over(socket: UnixStream, requests: impl IntoIterator<Item = Request>) -> io::Result<Self> {
        let mut channel = channel(&socket, PATIENCE)?;
        Ok(Self { pane: channel.attach(requests)?, socket, channel })
    }

    fn follow(self, builder: TtyBuilder) -> io::Result<Tty> {
        let Self { socket, channel, pane } = self;
        // macOS refuses these once the keeper has gone, and then nothing blocks anyway.
        let _ = socket.set_read_timeout(None).and(socket.set_write_timeout(None));
        let shut_down = move || _ = socket.shutdown(Shutdown::Both);
        builder.follow(channel, pane, Distance::Near(Box::new(shut_down)))
    }
}

pub(super) fn list(folder: Option<&Path>) -> io::Result<Vec<KeptPane>> {
    let folder = Folder::open(folder)?;
    let mut panes = Vec::new();
    for name in folder.names()? {
        match describe_in(&folder, &name, LIST_PATIENCE) {
            Ok(pane) => panes.extend(pane),
            Err(_) => panes.push(KeptPane::silent(name)),
        }
    }
    Ok(panes)
}

pub(super) fn describe(keeper: &Keeper) -> io::Result<KeptPane> {
    let described = describe_in(&open_folder(keeper)?, &keeper.name, PATIENCE);
    described.map_err(|error| about(keeper, &error))?.ok_or_else(|| not_found(keeper))
}

fn describe_in(folder: &Folder, name: &str, patience: Duration) -> io::Result<Option<KeptPane>> {
    let Some(socket) = find(folder, name, patience)? else { return Ok(None) };
    match channel(&socket, patience)?.open([Request::Describe {}]) {
        Ok(Update::Description { pane }) => Ok(Some(KeptPane::new(name.into(), pane))),
        Ok(_) => Err(io::Error::new(ErrorKind::InvalidData, "the keeper has sent no description")),
        Err(error) if error.kind() == ErrorKind::ConnectionReset => Ok(None),
        Err(error) => Err(error),
    }
}

pub(super) fn set_note(keeper: &Keeper, note: &str) -> io::Result<()> {
    let request = Request::SetNote { id: 1, note: note.into() };
    let replied = channel(&connect(keeper)?, PATIENCE)?.open([request]);
    replied.map(drop).map_err(|error| about(keeper, &error))
}

pub(super) fn stop(keeper: &Keeper) -> io::Result<()> {
    let socket = connect(keeper)?;
    let mut channel = channel(&socket, PATIENCE)?;
    match channel.open([Request::Stop { id: 1 }]) {
        // It was ending by itself.
        Err(error) if error.kind() == ErrorKind::ConnectionReset => return Ok(()),
        replied => replied.map_err(|error| about(keeper, &error))?,
    };
    let _ = socket.set_read_timeout(Some(STOP_PATIENCE));
    let slow = |_| about(keeper, &io::Error::new(ErrorKind::TimedOut, "it has not ended yet"));
    while channel.updates.next().map_err(slow)?.is_some() {}
    Ok(())
}

fn open_folder(keeper: &Keeper) -> io::Result<Folder> {
    check_name(&keeper.name)?;
    Folder::open(keeper.folder.as_deref())
}

fn connect(keeper: &Keeper) -> io::Result<UnixStream> {
    find(&open_folder(keeper)?, &keeper.name, PATIENCE)?.ok_or_else(|| not_found(keeper))
}

/// Connects to the keeper of `name`. `None` if it has none, and then a dead one's files are gone.
fn find(folder: &Folder, name: &str, patience: Duration) -> io::Result<Option<UnixStream>> {
    let start = Instant::now();
    while start.elapsed() < patience {
        if let Some(socket) = folder.connect(name)? {
            return Ok(Some(socket));
        }
        if let Some(_lock) = folder.lock(name)? {
            let socket = folder.connect(name)?;
            if socket.is_none() {
                folder.clear(name);
            }
            return Ok(socket);
        }
        if start.elapsed() > SOCKET_DELAY {
            ask_for_socket(folder, name);
        }
        thread::sleep(PAUSE);
    }
    let reason = format!("the keeper of `{name}` is alive, but does not listen");
    Err(io::Error::new(ErrorKind::TimedOut, reason))
}

/// Asks a live keeper to make its socket again. Other programs ignore this signal.
fn ask_for_socket(folder: &Folder, name: &str) {
    let number = fs::read_to_string(folder.file(name, LOCK)).ok().and_then(|it| it.parse().ok());
    if let Some(keeper) = number.filter(|&number| number > 1).and_then(Pid::from_raw) {
        let _ = kill_process(keeper, Signal::URG);
    }
}

fn channel(socket: &UnixStream, patience: Duration) -> io::Result<Channel> {
    // macOS refuses these if the keeper has gone already, which the first read then says.
    let _ = socket.set_read_timeout(Some(patience)).and(socket.set_write_timeout(Some(patience)));
    Ok(Channel::new(socket.try_clone()?, socket.try_clone()?))
}

/// What the keeper should know of this process.
fn origin(folder: &Folder) -> Request {
    let agent = env::var_os(AGENT_VARIABLE).map(PathBuf::from).filter(|path| path.is_absolute());
    // Inside a kept pane it is a keeper's link, which must not come to point at itself.
    let is_link = |path: &Path| path.parent() == Some(folder.path());
    let agent =
        agent.and_then(|path| if is_link(&path) { path.read_link().ok() } else { Some(path) });
    let session = nestty_sys::session_of(getpid());
    Request::Origin {
        agent: agent.map(os_bytes),
        session: session.map(|session| session.as_raw_nonzero().get().cast_unsigned()),
    }
}

fn not_found(keeper: &Keeper) -> io::Error {
    io::Error::new(ErrorKind::NotFound, format!("no pane named `{}` is kept", keeper.name))
}

fn about(keeper: &Keeper, error: &io::Error) -> io::Error {
    explain(&format!("the pane `{}`", keeper.name), error)
}
