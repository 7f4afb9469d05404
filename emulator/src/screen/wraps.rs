//! Questions about many lines of the shown frame, answered without unpacking the scrollback.

use std::ops::Range;

use super::Screen;
use crate::limits::MAX_REACH_CELLS;
use crate::storage::tabs;

impl Screen {
    /// Whether `line` exists and continues on the next.
    pub(crate) fn wraps(&self, line: u64) -> bool {
        if !self.line_range().contains(&line) {
            return false;
        }
        match line.checked_sub(self.top_line()) {
            Some(row) => self.shown_row(row as usize).wrapped_len(self.cols).is_some(),
            None => self.history.wraps(line) == Some(true),
        }
    }

    /// The first of the lines that wraps join to `line`, which must exist.
    pub(crate) fn line_start(&self, mut line: u64) -> u64 {
        while line > 0 && self.wraps(line - 1) {
            line -= 1;
            if line < self.top_line() {
                return self.history.line_start(line);
            }
        }
        line
    }

    /// The last of the lines that wraps join to `line`, which must exist.
    pub(crate) fn line_end(&self, mut line: u64) -> u64 {
        let top = self.top_line();
        if line < top {
            line = self.history.line_end(line).map_or(top, |end| end.min(top));
        }
        while line + 1 < self.line_range().end && self.wraps(line) {
            line += 1;
        }
        line
    }

    /// Some lines of the scrollback around `line`, and whether their raw text passes `test`.
    pub(crate) fn sift(&self, line: u64, test: impl FnOnce(&[u8]) -> bool) -> (Range<u64>, bool) {
        // A passage reaches that far beyond its block, and a match may start at the block's start.
        self.history.scan(line, 2 * (MAX_REACH_CELLS as usize + self.cols), |raw| {
            test(&tabs::with_spaces(raw))
        })
    }
}
