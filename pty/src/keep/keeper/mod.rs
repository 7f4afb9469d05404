//! The keeper: a process that holds one `Tty`, and serves its clients.
//!
//! It has two threads. The `Tty`'s own reads the child, and writes each piece of output straight to
//! the clients that have room for it (`hub`). The main thread sleeps in one `poll`. It accepts
//! clients, carries out their requests (`requests`), and writes what did not fit (`outbox`).
//! Neither thread ever waits for a client.

mod boot;
mod claim;
mod hub;
mod lead;
mod outbox;
mod requests;
mod stream;

use std::io::{self, ErrorKind, Read};
use std::net::Shutdown;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use nestty_sys::Doorbell;
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

pub(super) use self::boot::run;
use self::claim::Claim;
use self::hub::Hub;
use self::outbox::Outbox;
use super::local::folder::check_peer;
use super::protocol::{Decoder, Host, Request, Role, greeting};
use crate::Tty;
use crate::remote::Edit;
use crate::shared::READ_SIZE;

/// Clients that are attached at once.
const MAX_CLIENTS: usize = 64;
/// Connections of any kind. A further one takes the place of the oldest that is not attached.
const MAX_CONNECTIONS: usize = 2 * MAX_CLIENTS;
/// Reads from one connection before the others have a turn.
const READS_PER_TURN: usize = 16;
/// How often the keeper looks whether its files are still there.
const RENEWAL_INTERVAL: Duration = Duration::from_secs(600);
/// How long a keeper that is ending waits for its clients to take the last updates.
const LAST_FLUSH: Duration = Duration::from_secs(1);
/// How long it waits, after the grace period, for a child that even a kill does not end.
const LONGEST_WAIT_AFTER_KILL: Duration = Duration::from_secs(5);
/// The pause after a failure that would otherwise be tried again at once.
const RETRY_PAUSE: Duration = Duration::from_millis(20);

struct Server {
    /// `None` once the name has been freed.
    claim: Option<Claim>,
    tty: Tty,
    /// Rings the doorbell. Nobody looks through it, so it rings for the exit and for errors, and not
    /// for each piece of output.
    _alarm: Tty,
    hub: Arc<Mutex<Hub>>,
    doorbell: Arc<Doorbell>,
    /// The oldest comes first.
    connections: Vec<Connection>,
    last_id: u64,
    /// The client that sets the size.
    leader: Option<u64>,
    /// The client whose terminal the child is told about, and that gets its clipboard writes.
    controller: Option<u64>,
    /// The client that has last had more of a command's output kept, which ends when it leaves.
    awaiting_client: Option<u64>,
    /// Counts restarts.
    run: u64,
    /// Whether the clients have been sent this run's exit.
    exit_sent: bool,
    /// Whether one of them has said that it has had it.
    exit_seen: bool,
    /// When the last client left, or the child ended.
    idle_since: Instant,
    next_renewal: Instant,
    is_ending: bool,
    /// When a keeper that is ending stops waiting.
    end: Option<Instant>,
    terms: Terms,
    note: String,
}

/// What is fixed at the start.
struct Terms {
    command: String,
    started: SystemTime,
    linger: Duration,
    idle_limit: Option<Duration>,
    grace_period: Duration,
}

struct Connection {
    id: u64,
    socket: Arc<UnixStream>,
    decoder: Decoder<Request>,
    agent: Option<PathBuf>,
    session: Option<u32>,
    client: Option<Client>,
}

/// A connection that has attached.
struct Client {
    watch_only: bool,
    host: Host,
    /// The size that it wants.
    size: Option<(u16, u16)>,
    has_typed: bool,
    /// The role that it was last sent.
    role: Role,
}

impl Server {
    /// Serves until it is time to end.
    fn serve(&mut self) -> io::Result<()> {
        let mut has_caller = false;
        loop {
            self.send_news();
            // Those who have left are dealt with first, so that a newcomer never gets an exit that
            // somebody has seen.
            if self.is_over() {
                return Ok(());
            }
            if has_caller {
                self.accept();
            }
            let ready;
            (has_caller, ready) = self.sleep()?;
            for id in ready {
                self.exchange(id);
            }
        }
    }

    /// Returns whether somebody is connecting, and the connections that can be read or written.
    fn sleep(&mut self) -> io::Result<(bool, Vec<u64>)> {
        let hub = self.hub.lock();
        let interest = |id| match hub.outboxes.get(&id) {
            Some(outbox) if outbox.blocked => PollFlags::IN | PollFlags::OUT,
            _ => PollFlags::IN,
        };
        let connections = self.connections.iter();
        let mut fds: Vec<_> =
            connections.map(|it| PollFd::new(&it.socket, interest(it.id))).collect();
        let listener = self.claim.iter().map(|claim| claim.listener.as_fd());
        let others = [self.doorbell.as_fd()].into_iter().chain(listener);
        fds.extend(others.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)));

        let snapshots = hub.outboxes.values().filter_map(Outbox::snapshot_due);
        let times = snapshots.chain(hub.check_due).chain(if self.is_ending {
            self.end
        } else {
            self.expiry(&hub)
        });
        let next = times.fold(self.next_renewal, Instant::min);
        drop(hub);

        let timeout = next.saturating_duration_since(Instant::now()).try_into().ok();
        let interrupted = match poll(&mut fds, timeout.as_ref()) {
            Err(Errno::INTR) => true,
            result => result.map(|_| false)?,
        };
        let mut is_ready = fds.iter().map(|fd| !fd.revents().is_empty());
        let ready = self.connections.iter().zip(&mut is_ready).filter(|(_, is_ready)| *is_ready);
        let ready = ready.map(|(connection, _)| connection.id).collect();
        if is_ready.next() == Some(true) {
            self.doorbell.silence();
        }
        let has_caller = is_ready.next() == Some(true);

        // A client that cannot find the socket sends a signal.
        if interrupted || self.next_renewal <= Instant::now() {
            self.next_renewal = Instant::now() + RENEWAL_INTERVAL;
            // If the name cannot be had just now, the child goes on, and it is tried again later.
            let _ = self.claim.as_mut().map(Claim::renew);
        }
        Ok((has_caller, ready))
    }

    fn accept(&mut self) {
        let Some(claim) = &self.claim else { return };
        let socket = match claim.listener.accept() {
            Ok((socket, _)) => socket,
            Err(error) if error.kind() == ErrorKind::WouldBlock => return,
            Err(_) => return std::thread::sleep(RETRY_PAUSE),
        };
        if check_peer(&socket).and_then(|()| socket.set_nonblocking(true)).is_err() {
            return;
        }
        if self.connections.len() == MAX_CONNECTIONS
            && let Some(oldest) = self.connections.iter().find(|it| it.client.is_none())
        {
            self.close(oldest.id);
        }
        let id = self.add(Arc::new(socket), Decoder::new());
        self.with_outbox(id, |outbox| outbox.reply(Arc::new(greeting())));
    }

    fn add(&mut self, socket: Arc<UnixStream>, decoder: Decoder<Request>) -> u64 {
        self.last_id += 1;
        let id = self.last_id;
        self.hub.lock().outboxes.insert(id, Outbox::new(Arc::clone(&socket)));
        let connection =
            Connection { id, socket, decoder, agent: None, session: None, client: None };
        self.connections.push(connection);
        id
    }

    /// Writes what a connection has room for, and carries out what it has sent.
    fn exchange(&mut self, id: u64) {
        self.with_outbox(id, Outbox::flush);
        let mut buffer = [0; READ_SIZE];
        for _ in 0..READS_PER_TURN {
            let Some(connection) = self.connection(id) else { return };
            match (&*connection.socket).read(&mut buffer) {
                Ok(count @ 1..) => connection.decoder.push(&buffer[..count]),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => return self.close(id),
            }
            while let Some(next) = self.connection(id).and_then(|it| it.decoder.next().transpose())
            {
                match next {
                    Ok(request) => self.handle(id, request),
                    Err(error) => {
                        self.hub.lock().reply(id, 0, Err(error));
                        self.close(id);
                    }
                }
            }
        }
    }

    fn close(&mut self, id: u64) {
        self.hub.lock().outboxes.remove(&id);
        let Some(closed) = self.connections.extract_if(.., |it| it.id == id).next() else { return };
        // The first connection is also the process's standard input.
        let _ = closed.socket.shutdown(Shutdown::Both);
        if closed.client.is_some_and(|client| !client.watch_only) {
            self.idle_since = Instant::now();
            self.resign(id);
        }
        if self.awaiting_client == Some(id) {
            self.edit(&Edit::ForgetCommand);
        }
    }

    /// When a keeper that has no client ends.
    fn expiry(&self, hub: &Hub) -> Option<Instant> {
        let patience = match (hub.is_attended, self.exit_sent) {
            (true, _) => None,
            (false, false) => self.terms.idle_limit,
            (false, true) => Some(if self.exit_seen { Duration::ZERO } else { self.terms.linger }),
        };
        self.idle_since.checked_add(patience?)
    }

    fn begin_to_end(&mut self) {
        if !std::mem::replace(&mut self.is_ending, true) {
            self.tty.hang_up();
            let wait = self.terms.grace_period.saturating_add(LONGEST_WAIT_AFTER_KILL);
            self.end = Instant::now().checked_add(wait);
        }
    }

    fn is_over(&mut self) -> bool {
        let now = Instant::now();
        if self.expiry(&self.hub.lock()).is_some_and(|expiry| expiry <= now) {
            self.begin_to_end();
        }
        let has_ended = self.is_ending && self.exit_sent;
        if has_ended && self.claim.take().is_some() {
            self.end = Some(now + LAST_FLUSH);
        }
        has_ended && self.hub.lock().outboxes.values().all(Outbox::is_done)
            || self.end.is_some_and(|end| end <= now)
    }

    fn connection(&mut self, id: u64) -> Option<&mut Connection> {
        self.connections.iter_mut().find(|connection| connection.id == id)
    }

    fn client(&mut self, id: u64) -> Option<&mut Client> {
        self.connection(id)?.client.as_mut()
    }

    fn with_outbox(&self, id: u64, change: impl FnOnce(&mut Outbox)) {
        self.hub.lock().outboxes.get_mut(&id).map(change);
    }
}
