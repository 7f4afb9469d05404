//! Sending a line that is longer than the driver's buffer to a child in raw mode.
//!
//! Such a line is accepted, but the child may switch to canonical mode before it has read it, as a
//! shell does when an earlier line of a paste starts `cat`. The driver would then cut the line, and
//! nobody would know. So from then until the queue is empty, input is written a bufferful at a time,
//! each only after the child has read the last, and each is checked against the child's mode.

use std::time::{Duration, Instant};

use rustix::termios::Termios;

use super::open_line::{IS_LINUX, LONGEST_LINE, OpenLine, is_canonical};

/// No event says that the child has read its input, so the pump looks at intervals.
const SHORTEST_PAUSE: Duration = Duration::from_micros(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// The bytes since the last line ending, in input that was accepted in raw mode.
#[derive(Default)]
pub(super) struct RawLine(usize);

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
}

impl Pacing {
    pub(super) fn begin() -> Self {
        Self { line: OpenLine::default(), last_write: Instant::now() }
    }

    pub(super) fn would_cut(&self, piece: &[u8], modes: &Termios) -> bool {
        self.line.after([piece, &[]], modes, LONGEST_LINE).is_none()
    }

    /// `modes` must have been read after the driver took `piece`.
    pub(super) fn note_written(&mut self, piece: &[u8], modes: &Termios) {
        // At a switch to canonical mode, Linux hands unread input over as a finished line. The BSDs
        // take it in again, so that its end becomes the open line.
        let line = if IS_LINUX || is_canonical(modes) {
            self.line.after([piece, &[]], modes, LONGEST_LINE)
        } else {
            OpenLine::default().collect([piece, &[]], modes, LONGEST_LINE)
        };
        *self = Self { line: line.unwrap_or_default(), last_write: Instant::now() };
    }

    /// The time until the next look. It grows for as long as the child does not read.
    pub(super) fn pause(&self) -> Duration {
        (self.last_write.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
    }
}
