//! The I/O thread's loop, which runs from a child's start until it exits or is hung up on.
//!
//! The loop sleeps in one `poll`, and wakes for one of these reasons:
//!
//! - The terminal has output. It is read and parsed.
//! - The terminal has room again for input that did not fit. Input that fits at once never comes
//!   here: the thread that queued it has written it, through the inlet.
//! - It is time to see whether the child has read a piece of a long line.
//! - The doorbell has rung, because input was left over or the app has hung up.
//! - The child has exited. What it printed last is read, and the loop ends.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use nestty_sys::Doorbell;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::crowd::Reading;
use super::inlet::{Hints, TerminalInlet};
use super::process_tree::ProcessTree;
use super::terminal::Terminal;
use crate::shared::{News, READ_SIZE, Shared};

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
    hints: Arc<Hints>,
    /// The time after which to try waiting input again, in place of watching for room.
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
        let hints = Arc::<Hints>::default();
        let inlet = TerminalInlet::new(terminal.clone(), doorbell.clone(), hints.clone());
        shared.state.lock().inlet = Some(Box::new(inlet));
        let buffer = vec![0; READ_SIZE];
        Self { shared, terminal, doorbell, hints, pause: None, buffer, revoked: false }
    }

    pub(super) fn run(&mut self, tree: &Arc<ProcessTree>) -> io::Result<()> {
        let exit_watch = tree.watch_exit(&self.doorbell)?;
        self.send_waiting_input();
        loop {
            let ready = self.sleep(exit_watch.as_ref().map(AsFd::as_fd))?;
            if ready.notice {
                self.doorbell.silence();
                if tree.leader_has_exited() {
                    return self.read_output(0, DRAIN_SIZE);
                }
                if tree.must_hang_up.load(Ordering::Acquire) {
                    return self.read_output(0, TURN_SIZE);
                }
            }
            if ready.output {
                self.read_output(SHORT_READ, TURN_SIZE)?;
            }
            // After mere output the lock is left to the app, which that output has just woken.
            if ready.notice || self.revoked || self.hints.awaits_room.load(Ordering::Relaxed) {
                self.send_waiting_input();
            }
        }
    }

    /// Writes as much as the terminal takes.
    fn send_waiting_input(&mut self) {
        let mut state = self.shared.state.lock();
        if self.revoked {
            state.writable = false;
        }
        let has_failed = state.pass_on();
        let is_waiting = state.emulator.has_output();
        self.hints.awaits_room.store(is_waiting, Ordering::Relaxed);
        self.pause = if is_waiting { state.inlet.as_ref().and_then(|it| it.pause()) } else { None };
        if has_failed {
            self.shared.release(state, News::ForAll);
        }
    }

    fn sleep(&self, exit_watch: Option<BorrowedFd<'_>>) -> io::Result<Ready> {
        let mut interest = PollFlags::IN;
        let awaits_room = self.hints.awaits_room.load(Ordering::Relaxed);
        interest.set(PollFlags::OUT, awaits_room && self.pause.is_none());
        // No descriptor may be listed twice: macOS reports only one of the two entries.
        let mut fds = [
            PollFd::new(&self.terminal.master, interest),
            PollFd::new(&self.doorbell, PollFlags::IN),
            PollFd::from_borrowed_fd(exit_watch.unwrap_or(self.doorbell.as_fd()), PollFlags::IN),
        ];
        let watched = usize::from(self.revoked)..if exit_watch.is_some() { 3 } else { 2 };
        let timeout = self.pause.and_then(|pause| pause.try_into().ok());
        rustix::io::retry_on_intr(|| poll(&mut fds[watched.clone()], timeout.as_ref()))?;
        let [terminal, notices @ ..] = &fds;
        Ok(Ready {
            // A hang-up or an error counts too, so that the read finds out which it is.
            output: !terminal.revents().difference(PollFlags::OUT).is_empty(),
            notice: notices.iter().any(|fd| !fd.revents().is_empty()),
        })
    }

    /// Reads nothing until the driver has acted on a Ctrl+C. Linux needs a lock for that which a
    /// writing child holds until it has to wait for room, so a quick reader delays the signal.
    fn await_interrupt(&self) {
        if self.hints.interrupted.swap(false, Ordering::Relaxed) {
            self.terminal.await_intake();
        }
    }

    /// Feeds the emulator until the terminal is empty, about `most` bytes have been read, or the
    /// first read has given fewer than `least`.
    fn read_output(&mut self, least: usize, most: usize) -> io::Result<()> {
        let mut reading = None;
        let mut total = 0;
        while total < most && !self.revoked {
            self.await_interrupt();
            *self.terminal.reading_since.lock() = Some(Instant::now());
            let read = rustix::io::read(&self.terminal.master, &mut self.buffer[..]);
            if let Ok(count @ 1..) = read {
                self.shared.receive(&self.buffer[..count]);
            }
            *self.terminal.reading_since.lock() = None;
            match read {
                Ok(0) | Err(Errno::IO) => self.revoked = true,
                Ok(count) => {
                    total += count;
                    if total < least {
                        break;
                    }
                    reading.get_or_insert_with(Reading::begin).yield_in_a_crowd();
                }
                Err(Errno::INTR) => {}
                Err(Errno::AGAIN) => break,
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}
