//! The lines that the child has finished since a viewer last asked.

use std::ops::Range;

use super::ViewMut;
use crate::Point;

/// From [`ViewMut::take_finished_lines`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FinishedLines {
    /// Their numbers, which hold until the emulator next changes. The range never ends at a wrap.
    pub lines: Range<u64>,
    /// Whether lines before these left the scrollback before they were taken.
    pub missed: bool,
}

impl ViewMut<'_> {
    /// The lines above the cursor's that this viewer has not taken yet. It reads no text.
    ///
    /// Each line is given once, also through a resize: one that the child goes back up to rewrite
    /// is not given again. Once the child clears the screen, it starts from the screen's top. The
    /// alternate screen has no finished lines.
    ///
    /// ```
    /// use nestty_emulator::{Emulator, Viewer};
    ///
    /// let mut vt = Emulator::new(20, 5);
    /// vt.feed(b"one\r\ntw");
    /// assert_eq!(vt.view_mut(Viewer::DEFAULT).take_finished_lines().lines, 0..1);
    /// vt.feed(b"o\r\nthree\r\n");
    /// assert_eq!(vt.view_mut(Viewer::DEFAULT).take_finished_lines().lines, 1..3);
    /// ```
    pub fn take_finished_lines(&mut self) -> FinishedLines {
        let (screen, mark) = (&*self.screen, self.view().state.unfinished);
        let (first, top) = (screen.line_range().start, screen.top_line());
        let spot = mark.and_then(|anchor| screen.shown_spot(anchor));
        let is_in_next_frame = mark.is_some() && spot.is_none() && screen.is_synchronizing();
        if screen.is_alternate() || is_in_next_frame {
            return FinishedLines { lines: top..top, missed: false };
        }
        let end = screen.line_start(top + u64::from(screen.cursor().row));
        let start = match (mark, spot) {
            (None, _) => 0,
            (_, Some(spot)) => spot.point.line,
            // Its row was deleted, and with it all that is known of what has been taken.
            (Some(_), None) => end,
        };
        let (missed, start) = (start < first, start.clamp(first, screen.line_range().end - 1));
        let end = end.max(start);
        let anchor = self.anchor(Point { line: end, col: 0 });
        self.state().unfinished = Some(anchor);
        self.free(mark);
        FinishedLines { lines: start..end, missed }
    }
}
