//! Positions.

/// A cell of the screen or of the scrollback. Points compare in reading order.
///
/// A point stays with its text only while the whole main screen scrolls. Scrolling in a region or
/// on the alternate screen moves the text away from it, and a resize numbers the lines anew. To
/// keep a place while the child writes, make an [`Anchor`](crate::Anchor) of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The line's number; see [`Screen::line_range`](crate::Screen::line_range).
    pub line: u64,
    /// The column, from 0.
    pub col: u16,
}
