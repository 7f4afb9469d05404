//! Writing to the child's terminal. Every method runs under the `Tty`'s lock, and none blocks.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use nestty_emulator::Emulator;
use rustix::io::Errno;
use rustix::termios::{LocalModes, SpecialCodeIndex, Termios};

use super::doorbell::Doorbell;
use super::open_line::{LONGEST_LINE, OpenLine};
use super::terminal::Terminal;
use crate::input::{CTRL_C, Inlet};
use crate::state::Window;

/// The most that is written in one hold of the lock.
const WRITE_SIZE: usize = 16 * 1024;

/// Replies may fill only this much of a line, so that a flood of queries leaves room for keys.
const LONGEST_LINE_OF_REPLIES: usize = LONGEST_LINE / 2;

pub(super) struct TerminalInlet {
    terminal: Arc<Terminal>,
    doorbell: Arc<Doorbell>,
    /// Whether the pump will wake by itself when the terminal has room. It sets this under the lock.
    pump_awaits_room: Arc<AtomicBool>,
    line: OpenLine,
    /// The place in the queue of a Ctrl+C that has just been admitted and will raise a signal.
    interrupt: Option<usize>,
    /// The bytes written since the terminal's input was last discarded. It may hold them all still.
    written: usize,
}

impl TerminalInlet {
    pub(super) fn new(
        terminal: Arc<Terminal>,
        doorbell: Arc<Doorbell>,
        pump_awaits_room: Arc<AtomicBool>,
    ) -> Self {
        let line = OpenLine::default();
        Self { terminal, doorbell, pump_awaits_room, line, interrupt: None, written: 0 }
    }

    /// The driver sees Ctrl+C only once it has had room for all the input before it, which it then
    /// discards. If that input may be more than it has room for, discard it here instead.
    fn clear_the_way(&mut self, emulator: &mut Emulator, ahead: usize) -> io::Result<()> {
        if self.written.saturating_add(ahead) < LONGEST_LINE {
            return Ok(());
        }
        self.written = 0;
        emulator.consume_output(ahead);
        self.terminal.discard_input()
    }

    fn write(&mut self, emulator: &mut Emulator) -> io::Result<()> {
        let [queued, _] = emulator.peek_output(0);
        if queued.is_empty() {
            return Ok(());
        }
        match rustix::io::write(&self.terminal.master, &queued[..queued.len().min(WRITE_SIZE)]) {
            Ok(count) => {
                self.written = self.written.saturating_add(count);
                emulator.consume_output(count);
            }
            Err(Errno::AGAIN | Errno::INTR) => {}
            Err(error) => {
                emulator.take_output();
                // EIO means that the terminal has been revoked, which the exit will explain.
                if error != Errno::IO {
                    return Err(error.into());
                }
            }
        }
        Ok(())
    }
}

impl Inlet for TerminalInlet {
    fn admit_input(&mut self, emulator: &Emulator, start: usize) -> io::Result<()> {
        let Some(modes) = self.terminal.modes() else { return Ok(()) };
        let input = emulator.peek_output(start);
        let Some(line) = self.line.after(input, &modes, LONGEST_LINE) else {
            let reason = format!(
                "input refused: the child's terminal takes lines of at most {LONGEST_LINE} bytes"
            );
            return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
        };
        if input[0].first() == Some(&CTRL_C) && !self.line.quoting && ctrl_c_discards_input(&modes)
        {
            self.interrupt = Some(start);
        }
        self.line = line;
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
        if let Some(ahead) = self.interrupt.take() {
            self.clear_the_way(emulator, ahead)?;
        }
        self.write(emulator)?;
        if emulator.has_output() && !self.pump_awaits_room.load(Ordering::Relaxed) {
            self.doorbell.ring();
        }
        Ok(())
    }
}

fn ctrl_c_discards_input(modes: &Termios) -> bool {
    modes.local_modes.contains(LocalModes::ISIG)
        && !modes.local_modes.contains(LocalModes::NOFLSH)
        && modes.special_codes[SpecialCodeIndex::VINTR] == CTRL_C
}
