//! The loop that moves bytes between the terminal and the emulator.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;

use super::crowd::Reading;
use super::doorbell::Doorbell;
use super::session::Session;
use super::terminal::Terminal;
use crate::shared::{READ_SIZE, Shared};
use crate::tty::CTRL_C;

/// How much is read under a flood before the loop looks for the child's exit.
const TURN_SIZE: usize = 256 * 1024;

/// How much is read after the exit. It is more than a kernel buffers, so the child's output all
/// arrives, and a job that goes on writing cannot hold back the status.
const DRAIN_SIZE: usize = 1024 * 1024;

pub(super) struct Pump {
    shared: Arc<Shared>,
    terminal: Arc<Terminal>,
    doorbell: Arc<Doorbell>,
    buffer: Vec<u8>,
    /// Input taken from the emulator, of which the first `sent` bytes have been written.
    queue: Vec<u8>,
    sent: usize,
    /// Ctrl+C is in the queue, or behind it in the emulator.
    interrupt: bool,
    /// False once the system has revoked the terminal, when polling it would spin.
    connected: bool,
}

impl Pump {
    pub(super) fn new(
        shared: Arc<Shared>,
        terminal: Arc<Terminal>,
        doorbell: Arc<Doorbell>,
    ) -> Self {
        Self {
            shared,
            terminal,
            doorbell,
            buffer: vec![0; READ_SIZE],
            queue: Vec::new(),
            sent: 0,
            interrupt: false,
            connected: true,
        }
    }

    /// Runs until the child has exited and its output is read, or the `Tty` is dropped.
    pub(super) fn run(&mut self, session: &Arc<Session>) -> io::Result<()> {
        let exit = session.watch_exit(&self.doorbell)?;
        while self.send()? {
            let (readable, rung) = self.poll(exit.as_ref().map(AsFd::as_fd))?;
            if rung {
                self.doorbell.silence();
                if session.leader_has_exited() {
                    return self.receive(DRAIN_SIZE, false);
                }
            }
            if readable {
                self.receive(TURN_SIZE, true)?;
            }
        }
        Ok(())
    }

    /// Sleeps until there is work. Says whether the terminal has output, and whether the doorbell
    /// or the exit watch has fired.
    fn poll(&self, exit: Option<BorrowedFd<'_>>) -> io::Result<(bool, bool)> {
        let mut interest = PollFlags::IN;
        interest.set(PollFlags::OUT, !self.queue.is_empty());
        let mut fds = [
            PollFd::new(&self.doorbell, PollFlags::IN),
            PollFd::from_borrowed_fd(exit.unwrap_or(self.doorbell.as_fd()), PollFlags::IN),
            PollFd::new(&self.terminal.master, interest),
        ];
        let watched = if self.connected { 3 } else { 2 };
        rustix::io::retry_on_intr(|| poll(&mut fds[..watched], None))?;
        let [bell, exit, master] = fds.map(|fd| fd.revents());
        let readable = !master.difference(PollFlags::OUT).is_empty();
        Ok((readable, !bell.union(exit).is_empty()))
    }

    /// Feeds the emulator until the terminal is empty or `budget` bytes are read. With
    /// `yield_to_input` it also stops as soon as there is something to send.
    fn receive(&mut self, mut budget: usize, yield_to_input: bool) -> io::Result<()> {
        let reading = Reading::begin();
        while budget > 0 && self.connected {
            match rustix::io::read(&self.terminal.master, &mut self.buffer[..]) {
                Ok(0) | Err(Errno::IO) => self.connected = false,
                Ok(count) => {
                    budget = budget.saturating_sub(count);
                    let (dropped, outgoing) = self
                        .shared
                        .feed(&self.buffer[..count], |state| (state.dropped, state.has_outgoing()));
                    if dropped || (yield_to_input && (outgoing || !self.queue.is_empty())) {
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

    /// Passes on the size and as much input as the terminal takes. False if the `Tty` is dropped.
    fn send(&mut self) -> io::Result<bool> {
        loop {
            let mut state = self.shared.state.lock();
            if state.dropped {
                return Ok(false);
            }
            state.writable &= self.connected;
            if self.queue.is_empty() {
                self.queue = state.emulator.take_output();
                self.interrupt = false;
            }
            let behind_queue = state.interrupt && state.emulator.has_output();
            self.interrupt |= state.interrupt;
            // The flag stays up until the bytes that it speaks of are taken.
            state.interrupt = behind_queue;
            let window = state.take_resize().filter(|_| self.connected);
            drop(state);

            if let Some(Err(error)) = window.map(|window| self.terminal.resize(window)) {
                self.shared.report(error);
            }
            if self.queue.is_empty() || !(self.write()? || self.skip_to_interrupt()?) {
                return Ok(true);
            }
        }
    }

    /// Writes once, and says whether that emptied the queue.
    fn write(&mut self) -> io::Result<bool> {
        let unsent = &self.queue[self.sent..];
        self.sent += match rustix::io::write(&self.terminal.master, unsent) {
            Ok(count) => count,
            Err(Errno::AGAIN | Errno::INTR) if self.connected => 0,
            Err(Errno::AGAIN | Errno::INTR | Errno::IO) => unsent.len(),
            Err(error) => return Err(error.into()),
        };
        if self.sent == self.queue.len() {
            (self.queue, self.sent) = (Vec::new(), 0);
        }
        Ok(self.queue.is_empty())
    }

    /// The driver sees Ctrl+C only when it has room for all that comes before, which it would then
    /// discard. So when the terminal is full, discard that here. Says whether it did.
    fn skip_to_interrupt(&mut self) -> io::Result<bool> {
        if !std::mem::take(&mut self.interrupt) {
            return Ok(false);
        }
        let discards = self.terminal.interrupt_discards_input();
        let mut state = self.shared.state.lock();
        state.interrupt = false;
        if !discards {
            return Ok(false);
        }
        let later = state.emulator.take_output();
        drop(state);
        self.queue.extend(later);
        let unsent = &self.queue[self.sent..];
        let Some(position) = unsent.iter().rposition(|&byte| byte == CTRL_C) else {
            return Ok(false);
        };
        (self.queue, self.sent) = (unsent[position..].to_vec(), 0);
        self.terminal.discard_input()?;
        Ok(true)
    }
}
