//! Writing to the child's terminal. Every method runs under the `Tty`'s lock, and none waits for
//! the child.
//!
//! In canonical mode the driver silently cuts a line that is longer than its buffer. Two checks
//! keep that from happening:
//!
//! - When input is queued, a line that is too long for the child's present mode is refused.
//! - The mode can change later, as when the first line of a paste starts a command. So a long line
//!   is written a bufferful at a time, each only in raw mode and after the child has read the last.
//!   In canonical mode it waits for raw mode. If the child is waiting to read it, neither could
//!   ever go on, so it is dropped with an error.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nestty_emulator::Emulator;
use nestty_emulator::internal::EmulatorExt;
use nestty_sys::Doorbell;
use rustix::termios::Termios;

use super::open_line::{self, IS_LINUX, LONGEST_LINE, OpenLine, is_canonical, too_long};
use super::terminal::Terminal;
use crate::inlet::{Inlet, Window};

/// The most that is written in one hold of the lock.
const WRITE_SIZE: usize = 16 * 1024;

/// Input up to this size counts as a key, whose echo must not be delayed.
const KEY_SIZE: usize = 64;

/// Replies may fill only this much of a line, so that a flood of queries leaves room for keys.
const LONGEST_LINE_OF_REPLIES: usize = LONGEST_LINE / 2;

/// No event says that the child has read its input or changed its mode, so while a long line waits
/// the pump looks at intervals between these two.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// What the inlet and the pump tell each other.
#[derive(Default)]
pub(super) struct Hints {
    /// Input is waiting, so the pump wakes by itself to send it. The pump sets this under the lock.
    pub(super) awaits_room: AtomicBool,
    /// The inlet has written a key that raises a signal.
    pub(super) interrupted: AtomicBool,
}

pub(super) struct TerminalInlet {
    terminal: Arc<Terminal>,
    doorbell: Arc<Doorbell>,
    hints: Arc<Hints>,
    /// The driver's line after what has been written.
    line: OpenLine,
    /// The same after what is still queued, if anything is.
    queued_line: OpenLine,
    /// The bytes written since the terminal was last seen to be empty. It may hold them all still.
    unread: usize,
    /// Since when the line at the front of the queue has been too long to be written.
    waiting_since: Option<Instant>,
    /// The place in the queue of a key that has just been admitted and must not wait, and its kind.
    urgent: Option<(usize, Urgent)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Urgent {
    /// Ctrl+C, Ctrl+Z or Ctrl+\.
    Signal,
    /// Ctrl+D behind a line that waits for raw mode.
    EndOfFile,
}

impl TerminalInlet {
    pub(super) fn new(terminal: Arc<Terminal>, doorbell: Arc<Doorbell>, hints: Arc<Hints>) -> Self {
        let (line, queued_line) = Default::default();
        let (unread, waiting_since, urgent) = (0, None, None);
        Self { terminal, doorbell, hints, line, queued_line, unread, waiting_since, urgent }
    }

    /// The driver's line after the first `length` bytes of the queue, which were all of it.
    fn line_after_queue(&self, length: usize) -> &OpenLine {
        if length == 0 { &self.line } else { &self.queued_line }
    }

    /// Follows the bytes that are queued from `start` on. False if a line would pass `limit`.
    fn admit(&mut self, emulator: &Emulator, start: usize, modes: &Termios, limit: usize) -> bool {
        if !is_canonical(modes) {
            self.queued_line = OpenLine::default();
            return true;
        }
        let mut line = self.line_after_queue(start).clone();
        let parts = emulator.peek_output(start);
        let fits = parts.iter().all(|part| line.extend(part, modes, limit).bytes == part.len());
        if fits {
            self.queued_line = line;
        }
        fits
    }

    /// Discards the first `count` bytes of the queue, and all that the child has not read.
    fn discard(&mut self, emulator: &mut Emulator, count: usize) -> io::Result<()> {
        (self.line, self.unread, self.waiting_since) = (OpenLine::default(), 0, None);
        emulator.consume_output(count);
        self.terminal.discard_input()
    }

    /// The start of the line goes too, so that the next Enter cannot submit it.
    fn drop_long_line(&mut self, emulator: &mut Emulator, count: usize) -> io::Result<()> {
        self.discard(emulator, count)?;
        Err(too_long("a long line and the input after it were dropped"))
    }

    /// Writes what the terminal takes of the queue without cutting a line.
    fn write(&mut self, emulator: &mut Emulator) -> io::Result<()> {
        let [queued, _] = emulator.peek_output(0);
        let piece = &queued[..queued.len().min(WRITE_SIZE)];
        // The mode is read second: it is then the one in which the driver took in the last bytes.
        let is_empty = (self.waiting_since.is_some() || self.unread + piece.len() > LONGEST_LINE)
            && !self.terminal.has_unread_input();
        let Some(modes) = self.terminal.modes() else {
            // The terminal has been revoked, which the exit will explain.
            emulator.take_output();
            return Ok(());
        };
        let is_raw = !is_canonical(&modes);
        if is_empty {
            self.unread = 0;
            if is_raw {
                self.line = OpenLine::default();
            }
        }

        let fit = self.line.clone().extend(piece, &modes, LONGEST_LINE);
        let length = if fit.bytes == piece.len() || is_empty && is_raw && fit.lines == 0 {
            fit.bytes
        } else {
            fit.lines
        };
        if length == 0 {
            self.waiting_since.get_or_insert_with(Instant::now);
            if is_empty && self.is_reading_a_line() {
                return self.drop_long_line(emulator, emulator.output_len());
            }
            return Ok(());
        }
        let written = self.terminal.write(&piece[..length]);
        if let Ok(count) = written {
            self.note_written(&piece[..count], modes);
        }
        emulator.consume_output(*written.as_ref().unwrap_or(&usize::MAX));
        written.map(drop)
    }

    /// The mode is read last, since a shell goes to raw mode and then reads.
    fn is_reading_a_line(&self) -> bool {
        self.terminal.has_blocked_reader() && self.is_line_mode()
    }

    fn note_written(&mut self, bytes: &[u8], mut modes: Termios) {
        self.waiting_since = None;
        self.unread += bytes.len();
        if !is_canonical(&modes) && bytes.len() > KEY_SIZE {
            // The child may have left raw mode before the driver took the bytes in.
            self.terminal.await_intake();
            modes = self.terminal.modes().unwrap_or(modes);
        }
        // What Linux has taken in raw mode is no part of a later line. What it had no room for yet
        // may be, and so may all that the BSDs hold.
        if IS_LINUX && !is_canonical(&modes) && self.unread <= LONGEST_LINE {
            self.line = OpenLine::default();
        } else {
            self.line.extend(bytes, &modes, LONGEST_LINE);
        }
    }

    /// The driver sees a key only once it has had room for all the input before it. A key that
    /// raises a signal then discards that input, so if it might have to wait, we do that here.
    fn let_through(
        &mut self,
        emulator: &mut Emulator,
        ahead: usize,
        key: Urgent,
    ) -> io::Result<()> {
        match key {
            Urgent::EndOfFile => self.drop_long_line(emulator, ahead),
            // macOS stops taking input one byte sooner than Linux.
            Urgent::Signal if ahead == 0 && self.unread < LONGEST_LINE - 1 => Ok(()),
            Urgent::Signal => self.discard(emulator, ahead),
        }
    }
}

impl Inlet for TerminalInlet {
    fn admit_input(&mut self, emulator: &Emulator, start: usize) -> io::Result<()> {
        let Some(modes) = self.terminal.modes() else { return Ok(()) };
        let urgent = match emulator.peek_output(start)[0].first() {
            _ if self.line_after_queue(start).quoting => None,
            Some(&byte) if open_line::raises_signal(byte, &modes) => Some(Urgent::Signal),
            Some(&byte) if open_line::ends_file(byte, &modes) => {
                let is_stuck = self.waiting_since.is_some() && !self.terminal.has_unread_input();
                is_stuck.then_some(Urgent::EndOfFile)
            }
            _ => None,
        };
        if !self.admit(emulator, start, &modes, LONGEST_LINE) {
            return Err(too_long("input refused"));
        }
        self.urgent = urgent.map(|key| (start, key));
        Ok(())
    }

    fn admit_replies(&mut self, emulator: &Emulator, start: usize) -> bool {
        let Some(modes) = self.terminal.modes() else { return true };
        self.admit(emulator, start, &modes, LONGEST_LINE_OF_REPLIES)
    }

    fn is_line_mode(&self) -> bool {
        self.terminal.modes().is_some_and(|modes| is_canonical(&modes))
    }

    fn reset(&mut self, keeps_raw: bool) -> io::Result<()> {
        self.terminal.reset(keeps_raw && !self.is_line_mode())
    }

    fn resize(&mut self, window: Window) -> io::Result<()> {
        self.terminal.resize(window)
    }

    fn send(&mut self, emulator: &mut Emulator) -> io::Result<()> {
        let urgent = self.urgent.take();
        let cleared = urgent.map_or(Ok(()), |(ahead, key)| self.let_through(emulator, ahead, key));
        let was_waiting = self.waiting_since.is_some();
        let sent = if emulator.has_output() { self.write(emulator) } else { Ok(()) };
        if let Some((_, Urgent::Signal)) = urgent {
            self.hints.interrupted.store(true, Ordering::Relaxed);
        }
        let pump_knows = self.hints.awaits_room.load(Ordering::Relaxed)
            && (was_waiting || self.waiting_since.is_none());
        if emulator.has_output() && !pump_knows {
            self.doorbell.ring();
        }
        cleared.and(sent)
    }

    /// It grows for as long as the line waits.
    fn pause(&self) -> Option<Duration> {
        Some((self.waiting_since?.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE))
    }
}
