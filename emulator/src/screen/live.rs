//! Reading the live state, for code that changes the screen.

use std::borrow::Cow;

use super::{Cursor, Line, Screen};

/// The screen with all that has been written to it, from [`Emulator::live`](crate::Emulator::live).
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
pub struct LiveScreen<'a>(pub(crate) &'a Screen);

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

    /// A row of the screen.
    #[inline]
    pub fn row(&self, row: u16) -> Option<Line<'a>> {
        let (screen, row) = (self.0, usize::from(row));
        (row < screen.rows)
            .then(|| Line::new(Cow::Borrowed(&screen.grid[row]), screen.cols, &screen.links))
    }
}
