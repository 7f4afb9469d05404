//! Sending a line that is longer than the driver's buffer to a child in raw mode.
//!
//! Such a line is accepted, but the child may switch to canonical mode before it has read it, as a
//! shell does when an earlier line of a paste starts a command. The driver would then cut the line.
//! So from then until the queue is empty, input is written a bufferful at a time, each only after
//! the child has read the last, and each as the child's mode allows.
//!
//! In canonical mode the long line is meant for one of two readers:
//!
//! - For the shell, after a command such as `sleep` that reads nothing. It waits for raw mode.
//! - For a command such as `cat`. It is *pushed* in pieces: each is followed by the end-of-file
//!   character, which after other bytes hands those to the reader and is not read itself.
//!
//! A push needs a sign that the command reads, because an end-of-file character that is still
//! unread at a switch to raw mode becomes a NUL. Only Linux is pushed to: the BSDs report an end of
//! file if a read ends just before that character. There the line is dropped, with an error.

use std::io;
use std::time::{Duration, Instant};

use nestty_emulator::Emulator;
use nestty_emulator::internal::EmulatorExt;
use rustix::termios::Termios;

use super::open_line::{IS_LINUX, LONGEST_LINE, OpenLine, end_of_file, is_canonical, too_long};
use super::terminal::Terminal;

/// No event says that the child has read its input, so the pump looks at intervals.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// How long a line waits for raw mode before anything but a blocked read counts as a reader.
const PATIENCE: Duration = Duration::from_secs(1);

/// It leaves room in the driver's line for one byte, so that a push never comes with none. If the
/// line had been handed over meanwhile, such a push would be an end of file.
const PIECE_SIZE: usize = LONGEST_LINE - 1;

/// The bytes since the last line ending, in input that was accepted in raw mode.
#[derive(Default)]
pub(super) struct RawLine(pub(super) usize);

impl RawLine {
    /// Counts `input`, and tells whether a line is too long for canonical mode.
    pub(super) fn grows_too_long(&mut self, input: [&[u8]; 2]) -> bool {
        input.into_iter().flatten().any(|&byte| {
            self.0 = if matches!(byte, b'\r' | b'\n') { 0 } else { self.0 + 1 };
            self.0 > LONGEST_LINE
        })
    }
}

/// Exists while input is written a bufferful at a time.
pub(super) struct Pacing {
    /// The driver's line after what has been written. What is still queued does not count.
    pub(super) line: OpenLine,
    last_write: Instant,
    last_piece: Piece,
    /// Since when a line has been waiting for raw mode or a reader.
    held_since: Option<Instant>,
}

/// How a piece ended.
#[derive(Clone, Copy, PartialEq)]
enum Piece {
    /// At the end of a line, as far as is known.
    Lines,
    /// Inside a line, in raw mode. A child that has read it will want the rest.
    Unfinished,
    /// With a push, to a reader that was blocked.
    Pushed,
    /// With a push, to a reader that is taken to wait in `poll`, where it cannot be seen.
    PushedOnTrust,
}

impl Piece {
    fn is_push(self) -> bool {
        matches!(self, Self::Pushed | Self::PushedOnTrust)
    }
}

impl Pacing {
    pub(super) fn begin() -> Self {
        let (line, last_write) = (OpenLine::default(), Instant::now());
        Self { line, last_write, last_piece: Piece::Lines, held_since: None }
    }

    /// Writes the next piece, if the child has read the last and can take this one. Returns how
    /// many bytes have left the queue.
    pub(super) fn write(&mut self, terminal: &Terminal, vt: &mut Emulator) -> io::Result<usize> {
        let was_raw = terminal.modes().is_some_and(|modes| !is_canonical(&modes));
        if terminal.has_unread_input() {
            if was_raw && self.last_piece.is_push() {
                self.last_piece = Piece::Unfinished;
                return Err(too_long("a NUL was added to a line that the child read only in part"));
            }
            return Ok(0);
        }
        let Some(modes) = terminal.modes() else {
            // The terminal has been revoked, which the exit will explain.
            return Ok(vt.take_output().len());
        };
        let mut piece: Vec<u8> =
            vt.peek_output(0).into_iter().flatten().take(PIECE_SIZE).copied().collect();
        let ending = if is_canonical(&modes) {
            let fit = self.line.fit(&piece, &modes);
            let (length, ending) = if fit.bytes == vt.output_len() || fit.kept == 0 {
                (fit.bytes, Piece::Lines)
            } else if fit.lines > 0 {
                (fit.lines, Piece::Lines)
            } else if let Some(push) = self.decide_on_push(terminal, vt, &modes)? {
                (fit.kept, push)
            } else {
                return Ok(0);
            };
            piece.truncate(length);
            ending
        } else {
            self.line = OpenLine::default();
            if matches!(piece.last(), Some(b'\r' | b'\n')) {
                Piece::Lines
            } else {
                Piece::Unfinished
            }
        };

        let queued = piece.len();
        if ending.is_push() {
            piece.extend(end_of_file(&modes));
        }
        let count = terminal.write(&piece).inspect_err(|_| drop(vt.take_output()))?;
        vt.consume_output(count.min(queued));
        terminal.await_intake();
        if let Some(modes) = terminal.modes() {
            self.note_written(&piece[..count], ending, &modes);
        }
        Ok(count.min(queued))
    }

    /// Whether to push a line that is too long for the driver, or else to let it wait. Drops the
    /// queue if it has waited and cannot be pushed.
    fn decide_on_push(
        &mut self,
        terminal: &Terminal,
        vt: &mut Emulator,
        modes: &Termios,
    ) -> io::Result<Option<Piece>> {
        let has_waited = self.held_since.get_or_insert_with(Instant::now).elapsed() >= PATIENCE;
        let end_of_file = end_of_file(modes);
        if !IS_LINUX || end_of_file.is_none() {
            if !has_waited {
                return Ok(None);
            }
            vt.take_output();
            // The start of the line goes too, so that the next Enter cannot submit it.
            self.line = OpenLine::default();
            terminal.discard_input()?;
            return Err(too_long("input dropped from the middle of a line on"));
        }
        if terminal.has_blocked_reader() {
            return Ok(Some(Piece::Pushed));
        }
        // Whoever has typed Ctrl+D behind the line expects a reader too.
        let last_queued = vt.peek_output(vt.output_len() - 1)[0].first().copied();
        let expects_reader = self.last_piece != Piece::Lines || last_queued == end_of_file;
        let trusts = self.last_piece == Piece::PushedOnTrust || has_waited && expects_reader;
        Ok(trusts.then_some(Piece::PushedOnTrust))
    }

    /// `modes` must have been read after the driver took `piece`.
    fn note_written(&mut self, piece: &[u8], ending: Piece, modes: &Termios) {
        // At a switch to canonical mode, Linux hands unread input over as a finished line. The BSDs
        // take it in again, so that its end becomes the open line.
        let line = if IS_LINUX || is_canonical(modes) {
            self.line.after([piece, &[]], modes, LONGEST_LINE)
        } else {
            OpenLine::default().collect([piece, &[]], modes, LONGEST_LINE)
        };
        let line = line.unwrap_or_default();
        *self = Self { line, last_write: Instant::now(), last_piece: ending, held_since: None };
    }

    /// The time until the next look. It grows for as long as the child does not read.
    pub(super) fn pause(&self) -> Duration {
        (self.last_write.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
    }
}
