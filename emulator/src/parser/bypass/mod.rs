//! The bypass: lines that will have left the screen by the end of this input go straight into the
//! scrollback, and are never spread over cells.
//!
//! 1. The fast path calls [`Bypass::pass`] at the start of a line.
//! 2. [`lookahead`] finds how far the input only prints and scrolls. The lines before its last
//!    screenful are certain to scroll away unchanged.
//! 3. The screen sends its rows ahead into the scrollback, and [`rows`] writes those lines after
//!    them. It stops before any row that needs cells, such as one that is overwritten.
//! 4. The usual paths take over from there. The last screenful scrolls the rows that were sent
//!    ahead off the screen, and the parser does not stop for its budget before that.
//!
//! So nobody can tell afterwards whether a line took the bypass. A property test holds that.

mod lookahead;
mod rows;

use super::known_sgr::KnownSgr;
use crate::screen::Screen;
use crate::terminal::Terminal;

/// How far it looks ahead: little enough for the input to stay in the processor's cache.
const REACH: usize = 256 * 1024;
/// Input with fewer bytes for each row of the screen seldom has more than a screenful of lines.
const MIN_BYTES_PER_ROW: usize = 24;
/// The longest stretch of input that is left to the usual paths before the next try.
const MAX_PAUSE: usize = 16 * 1024;

/// When to try the bypass within one input. Positions are given as the bytes left after them.
pub(super) struct Bypass<'a> {
    /// The next try is at the first line that starts after this position.
    next_try: usize,
    /// How many bytes were left out after the last try. It doubles while tries gain nothing.
    pause: usize,
    /// Lines that are certain to scroll away, and the position at which they end.
    lines: &'a str,
    end: usize,
    /// The position up to which it has looked ahead.
    searched: usize,
}

impl<'a> Bypass<'a> {
    pub(super) fn new(screen: &Screen, input: &[u8]) -> Self {
        let is_short = input.len() < MIN_BYTES_PER_ROW * screen.rows;
        let next_try = if is_short { 0 } else { usize::MAX };
        Self { next_try, pause: 0, lines: "", end: usize::MAX, searched: usize::MAX }
    }

    /// Call it after a line feed, with the rest of the input. Returns the bytes that it took.
    #[inline(always)]
    pub(super) fn pass(
        &mut self,
        terminal: &mut Terminal,
        input: &'a [u8],
        sgr: &mut KnownSgr,
    ) -> usize {
        if input.len() < self.next_try { self.try_to_pass(terminal, input, sgr) } else { 0 }
    }

    #[inline(never)]
    fn try_to_pass(
        &mut self,
        terminal: &mut Terminal,
        input: &'a [u8],
        sgr: &mut KnownSgr,
    ) -> usize {
        let mut taken = 0;
        if terminal.screen.can_bypass() && !terminal.is_console() {
            if input.len() <= self.searched {
                self.look_ahead(input, terminal.screen.rows);
            }
            if input.len() > self.end {
                let lines = &self.lines[self.lines.len() - (input.len() - self.end)..];
                let newline_mode = terminal.is_in_newline_mode();
                taken =
                    terminal.screen.bypass(|route| rows::write(route, lines, newline_mode, sgr));
            }
        }
        self.pause = match taken {
            0 => (2 * self.pause + terminal.screen.cols).min(MAX_PAUSE),
            _ => 0,
        };
        self.next_try = (input.len() - taken).saturating_sub(self.pause);
        // No stretch is searched twice.
        if self.next_try <= self.end {
            self.next_try = self.next_try.min(self.searched);
        }
        taken
    }

    fn look_ahead(&mut self, input: &'a [u8], rows: usize) {
        let ahead = &input[..input.len().min(REACH)];
        let harmless = &ahead[..lookahead::harmless_len(ahead)];
        self.lines = lookahead::before_last_screen(harmless, rows);
        (self.end, self.searched) = (input.len() - self.lines.len(), input.len() - harmless.len());
    }
}
