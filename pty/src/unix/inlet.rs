//! Writing to the child's terminal. Every method runs under the `Tty`'s lock, and none waits for
//! the child.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use nestty_emulator::Emulator;
use nestty_emulator::internal::EmulatorExt;
use nestty_sys::Doorbell;
use rustix::termios::{LocalModes, SpecialCodeIndex, Termios};

use super::crowd;
use super::long_line::{Pacing, RawLine};
use super::open_line::{LONGEST_LINE, OpenLine, is_canonical, too_long};
use super::pump::Hints;
use super::terminal::Terminal;
use crate::input::{CTRL_C, Inlet};
use crate::state::Window;

/// The most that is written in one hold of the lock.
const WRITE_SIZE: usize = 16 * 1024;

/// Input up to this size counts as a key.
const KEY_SIZE: usize = 16;

/// Replies may fill only this much of a line, so that a flood of queries leaves room for keys.
const LONGEST_LINE_OF_REPLIES: usize = LONGEST_LINE / 2;

pub(super) struct TerminalInlet {
    terminal: Arc<Terminal>,
    doorbell: Arc<Doorbell>,
    hints: Arc<Hints>,
    /// The driver's line, once it has all the input that has been admitted.
    line: OpenLine,
    /// A key that fits in any mode. It joins `line` only after it has been written, so that its echo
    /// does not wait for the system call that reads the mode.
    key: Vec<u8>,
    raw_line: RawLine,
    pacing: Option<Pacing>,
    /// The place in the queue of a Ctrl+C that has just been admitted and will raise a signal.
    interrupt: Option<usize>,
    /// The bytes written since the terminal's input was last discarded. It may hold them all still.
    written: usize,
}

impl TerminalInlet {
    pub(super) fn new(terminal: Arc<Terminal>, doorbell: Arc<Doorbell>, hints: Arc<Hints>) -> Self {
        Self {
            terminal,
            doorbell,
            hints,
            line: OpenLine::default(),
            key: Vec::new(),
            raw_line: RawLine::default(),
            pacing: None,
            interrupt: None,
            written: 0,
        }
    }

    /// The driver sees Ctrl+C only once it has had room for all the input before it, which it then
    /// discards. If that input may be more than it has room for, discard it here instead.
    fn clear_the_way(&mut self, emulator: &mut Emulator, ahead: usize) -> io::Result<()> {
        // macOS stops taking input one byte sooner than Linux.
        if self.written.saturating_add(ahead) < LONGEST_LINE - 1 {
            return Ok(());
        }
        self.written = 0;
        self.pacing = None;
        emulator.consume_output(ahead);
        self.terminal.discard_input()
    }

    /// Writes what the terminal takes of the queue, and returns how much that was.
    fn write(&mut self, emulator: &mut Emulator) -> io::Result<usize> {
        if !emulator.has_output() {
            return Ok(0);
        }
        if let Some(pacing) = &mut self.pacing {
            return pacing.write(&self.terminal, emulator);
        }
        let [queued, _] = emulator.peek_output(0);
        let written = self.terminal.write(&queued[..queued.len().min(WRITE_SIZE)]);
        let count = written.inspect_err(|_| drop(emulator.take_output()))?;
        emulator.consume_output(count);
        Ok(count)
    }

    /// Adds `input` to the model of the driver's line, unless the driver would cut it.
    fn follow(&mut self, input: [&[u8]; 2], modes: &Termios) -> io::Result<()> {
        if is_canonical(modes) {
            // The start of this line was taken in raw mode, and may not have reached the driver.
            let RawLine(begun) = std::mem::take(&mut self.raw_line);
            if begun > 0 && self.terminal.has_unread_input() {
                self.line = OpenLine::of_length(begun);
            }
        }
        let line = self.line.after(input, modes, LONGEST_LINE);
        self.line = line.ok_or_else(|| too_long("input refused"))?;
        if !is_canonical(modes) && self.pacing.is_none() && self.raw_line.grows_too_long(input) {
            self.raw_line = RawLine::default();
            self.pacing = Some(Pacing::begin());
        }
        Ok(())
    }
}

impl Inlet for TerminalInlet {
    fn admit_input(&mut self, emulator: &Emulator, start: usize) -> io::Result<()> {
        let input = emulator.peek_output(start);
        let is_ctrl_c = input[0].first() == Some(&CTRL_C);
        let room = self.line.room().saturating_sub(self.raw_line.0);
        let is_key = emulator.output_len() - start <= KEY_SIZE.min(room);
        if is_key && !is_ctrl_c && self.pacing.is_none() {
            self.key.extend(input.into_iter().flatten());
            crowd::note_key(&self.terminal);
            return Ok(());
        }
        let Some(modes) = self.terminal.modes() else { return Ok(()) };
        let interrupts = is_ctrl_c && !self.line.quoting && ctrl_c_discards_input(&modes);
        self.follow(input, &modes)?;
        if interrupts {
            self.interrupt = Some(start);
        }
        Ok(())
    }

    fn admit_replies(&mut self, emulator: &Emulator, start: usize) -> bool {
        let Some(modes) = self.terminal.modes() else { return true };
        let replies = emulator.peek_output(start);
        let Some(line) = self.line.after(replies, &modes, LONGEST_LINE_OF_REPLIES) else {
            return false;
        };
        self.line = line;
        true
    }

    fn resize(&mut self, window: Window) -> io::Result<()> {
        self.terminal.resize(window)
    }

    fn send(&mut self, emulator: &mut Emulator) -> io::Result<()> {
        let interrupt = self.interrupt.take();
        if let Some(ahead) = interrupt {
            self.clear_the_way(emulator, ahead)?;
        }
        let sent =
            self.write(emulator).map(|count| self.written = self.written.saturating_add(count));
        if let Some(pacing) = self.pacing.take_if(|_| !emulator.has_output()) {
            self.line = pacing.line;
        }
        if interrupt.is_some() {
            self.hints.interrupted.store(true, Ordering::Relaxed);
        }
        let mut key = std::mem::take(&mut self.key);
        if !key.is_empty()
            && let Some(modes) = self.terminal.modes()
        {
            // It was known to fit.
            let _ = self.follow([&key, &[]], &modes);
        }
        key.clear();
        self.key = key;
        if emulator.has_output() && !self.hints.awaits_room.load(Ordering::Relaxed) {
            self.doorbell.ring();
        }
        sent
    }

    fn pause(&self) -> Option<Duration> {
        self.pacing.as_ref().map(Pacing::pause)
    }
}

fn ctrl_c_discards_input(modes: &Termios) -> bool {
    modes.local_modes.contains(LocalModes::ISIG)
        && !modes.local_modes.contains(LocalModes::NOFLSH)
        && modes.special_codes[SpecialCodeIndex::VINTR] == CTRL_C
}
