//! Reading the live state, for code that changes the screen.

use std::borrow::Cow;

use super::margins::Margins;
use super::{Cursor, Line, Screen};
use crate::modes::Modes;
use crate::{Color, Emulator};

/// The screen with all that has been written to it, from [`Emulator::live`].
///
/// It differs from [`Screen`] only during a synchronized update (mode 2026), when that stays at
/// the last whole frame. Read this to decide what to write next, and `Screen` to show something.
///
/// ```
/// let mut vt = nestty_emulator::Emulator::new(10, 1);
/// vt.feed(b"old\x1b[?2026h\rnewer");
///
/// assert_eq!(vt.screen().lines(), ["old"]);
/// assert_eq!(vt.live().row(0).unwrap().text(), "newer");
/// assert_eq!(vt.live().cursor().col, 5);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LiveScreen<'a>(&'a Screen);

impl Emulator {
    /// The cells and the cursor as they are now, even in the middle of a synchronized update.
    pub fn live(&self) -> LiveScreen<'_> {
        LiveScreen(self.screen())
    }
}

impl<'a> LiveScreen<'a> {
    /// Columns and rows.
    #[inline]
    pub fn size(&self) -> (u16, u16) {
        self.0.size()
    }

    /// The cursor.
    #[inline]
    pub fn cursor(&self) -> Cursor {
        self.0.live_cursor()
    }

    /// Whether the alternate screen is in use.
    #[inline]
    pub fn is_alternate(&self) -> bool {
        self.0.alternate
    }

    /// Whether erasing and scrolling act on whole rows and leave default blanks: no margins are
    /// set or enabled, and the pen has the default background.
    #[doc(hidden)]
    pub fn erases_plainly(&self) -> bool {
        let screen = self.0;
        screen.margins == Margins::full(screen.cols, screen.rows)
            && !screen.modes.contains(Modes::SIDE_MARGINS)
            && screen.pen.style().bg() == Color::Default
    }

    /// A row of the screen.
    #[inline]
    pub fn row(&self, row: u16) -> Option<Line<'a>> {
        let (screen, row) = (self.0, usize::from(row));
        (row < screen.rows)
            .then(|| Line::new(Cow::Borrowed(&screen.grid[row]), screen.cols, &screen.links))
    }
}
