//! Positions, and runs of cells between them.

use std::ops::Range;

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

/// The cells from one point to another in reading order, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    /// The first cell.
    pub start: Point,
    /// The last cell.
    pub end: Point,
}

impl Span {
    /// The span between two points, given in either order.
    pub fn new(a: Point, b: Point) -> Self {
        Self { start: a.min(b), end: a.max(b) }
    }

    /// Whether `point` is one of the cells.
    pub fn contains(&self, point: Point) -> bool {
        (self.start..=self.end).contains(&point)
    }

    /// The columns that the span covers on `line` of a screen `cols` wide, if any.
    pub fn columns(&self, line: u64, cols: u16) -> Option<Range<u16>> {
        let start = if line == self.start.line { self.start.col } else { 0 };
        let end =
            if line == self.end.line { self.end.col.saturating_add(1).min(cols) } else { cols };
        ((self.start.line..=self.end.line).contains(&line) && start < end).then_some(start..end)
    }
}
