//! The I/O thread's loop, which runs from a child's start until it exits or the `Tty` is dropped.
//!
//! The loop sleeps in one `poll`, and wakes for one of these reasons:
//!
//! - The terminal has output. It is read and parsed.
//! - The terminal has room again for input that did not fit. Input that fits at once never comes
//!   here: the thread that queued it has written it, through the inlet.
//! - It is time to see whether the child has read a piece of a long line (`long_line`).
//! - The doorbell has rung, because input was left over or the `Tty` was dropped.
//! - The child has exited. What it printed last is read, and the loop ends.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::crowd::Reading;
use super::doorbell::Doorbell;
use super::inlet::TerminalInlet;
use super::session::Session;
use super::terminal::Terminal;
use crate::shared::{READ_SIZE, Shared};

/// How much is read in a flood before the loop looks for the child's exit.
const TURN_SIZE: usize = 64 * 1024;

/// A turn whose first read is shorter than this, as an echo is, ends there. A second read would
/// most likely find nothing, and keep the core from the app that has just been woken.
const SHORT_READ: usize = 256;

/// How much is read after the exit. It is more than a kernel buffers, so the child's output all
/// arrives, and a job that goes on writing cannot hold back the status.
const DRAIN_SIZE: usize = 1024 * 1024;

pub(super) struct Pump {
    shared: Arc<Shared>,
    terminal: Arc<Terminal>,
    doorbell: Arc<Doorbell>,
    /// Whether input is waiting, so that `poll` watches for room. Changed only under the lock.
    awaits_room: Arc<AtomicBool>,
    /// The time after which to try that input again, in place of watching for room.
    pause: Option<Duration>,
    buffer: Vec<u8>,
    /// The system has taken the terminal away, as macOS does when the session's leader exits.
    /// From then on `poll` would report it as ready for ever.
    revoked: bool,
}

/// Why `poll` returned.
struct Ready {
    output: bool,
    /// The doorbell has rung or the exit watch has fired.
    notice: bool,
}

impl Pump {
    /// Also gives the `Tty` its inlet, so that input flows from here on.
    pub(super) fn new(
        shared: Arc<Shared>,
        terminal: Arc<Terminal>,
        doorbell: Arc<Doorbell>,
    ) -> Self {
        let awaits_room = Arc::<AtomicBool>::default();
        let inlet = TerminalInlet::new(terminal.clone(), doorbell.clone(), awaits_room.clone());
        shared.state.lock().inlet = Some(Box::new(inlet));
        let buffer = vec![0; READ_SIZE];
        Self { shared, terminal, doorbell, awaits_room, pause: None, buffer, revoked: false }
    }

    pub(super) fn run(&mut self, session: &Arc<Session>) -> io::Result<()> {
        let exit_watch = session.watch_exit(&self.doorbell)?;
        while self.send_waiting_input() {
            let ready = self.sleep(exit_watch.as_ref().map(AsFd::as_fd))?;
            if ready.notice {
                self.doorbell.silence();
                if session.leader_has_exited() {
                    return self.read_output(0, DRAIN_SIZE);
                }
            }
            if ready.output {
                self.read_output(SHORT_READ, TURN_SIZE)?;
            }
        }
        Ok(())
    }

    /// Writes as much as the terminal takes. Returns false if the `Tty` has been dropped.
    fn send_waiting_input(&mut self) -> bool {
        let mut state = self.shared.state.lock();
        if self.revoked {
            state.writable = false;
        }
        let had_error = state.error.is_some();
        state.pass_on();
        let is_waiting = state.emulator.has_output();
        self.awaits_room.store(is_waiting, Ordering::Relaxed);
        self.pause = if is_waiting { state.inlet.as_ref().and_then(|it| it.pause()) } else { None };
        let goes_on = !state.dropped;
        if !had_error && state.error.is_some() {
            state.rearm();
            self.shared.release(state, true);
        }
        goes_on
    }

    fn sleep(&self, exit_watch: Option<BorrowedFd<'_>>) -> io::Result<Ready> {
        let mut interest = PollFlags::IN;
        let awaits_room = self.awaits_room.load(Ordering::Relaxed);
        interest.set(PollFlags::OUT, awaits_room && self.pause.is_none());
        // No descriptor may be listed twice: macOS reports only one of the two entries.
        let mut fds = Vec::with_capacity(3);
        fds.push(PollFd::new(&self.doorbell, PollFlags::IN));
        fds.extend(exit_watch.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)));
        let notice_count = fds.len();
        if !self.revoked {
            fds.push(PollFd::new(&self.terminal.master, interest));
        }
        let timeout = self.pause.and_then(|pause| pause.try_into().ok());
        rustix::io::retry_on_intr(|| poll(&mut fds, timeout.as_ref()))?;
        let (notices, terminal) = fds.split_at(notice_count);
        Ok(Ready {
            // A hang-up or an error counts too, so that the read finds out which it is.
            output: terminal.iter().any(|fd| !fd.revents().difference(PollFlags::OUT).is_empty()),
            notice: notices.iter().any(|fd| !fd.revents().is_empty()),
        })
    }

    /// Feeds the emulator until the terminal is empty, about `most` bytes have been read, or the
    /// first read has given fewer than `least`.
    fn read_output(&mut self, least: usize, most: usize) -> io::Result<()> {
        let reading = Reading::begin();
        let mut total = 0;
        while total < most && !self.revoked {
            match rustix::io::read(&self.terminal.master, &mut self.buffer[..]) {
                Ok(0) | Err(Errno::IO) => self.revoked = true,
                Ok(count) => {
                    total += count;
                    self.shared.receive(&self.buffer[..count]);
                    if total < least {
                        break;
                    }
                    reading.yield_in_a_crowd();
                }
                Err(Errno::INTR) => {}
                Err(Errno::AGAIN) => break,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}
