//! The region that scrolls.

use std::ops::Range;

use super::Screen;
use crate::Color;
use crate::modes::Modes;

/// A rectangle of cells. `bottom` and `right` lie just outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Margins {
    pub(crate) top: usize,
    pub(crate) bottom: usize,
    pub(crate) left: usize,
    pub(crate) right: usize,
}

impl Margins {
    pub(super) fn full(cols: usize, rows: usize) -> Self {
        Self { top: 0, bottom: rows, left: 0, right: cols }
    }

    #[inline]
    pub(super) fn rows(self) -> Range<usize> {
        self.top..self.bottom
    }

    #[inline]
    pub(super) fn cols(self) -> Range<usize> {
        self.left..self.right
    }
}

/// An end that is 0 or too large is the screen's. `None` if fewer than two lie between the ends.
fn span(start: usize, end: usize, size: usize) -> Option<(usize, usize)> {
    let end = if end == 0 { size } else { end.min(size) };
    (start + 1 < end).then_some((start, end))
}

impl Screen {
    /// Whether no margins are set or enabled, and the pen has the default background.
    pub(crate) fn erases_plainly(&self) -> bool {
        self.margins == Margins::full(self.cols, self.rows)
            && !self.modes.contains(Modes::SIDE_MARGINS)
            && self.pen.style().bg() == Color::Default
    }

    pub(crate) fn has_margins(&self) -> bool {
        self.margins != Margins::full(self.cols, self.rows)
    }

    /// DECSTBM. It sends the cursor home.
    pub(crate) fn set_row_margins(&mut self, top: usize, bottom: usize) {
        if let Some(span) = span(top, bottom, self.rows) {
            (self.margins.top, self.margins.bottom) = span;
            self.move_to(0, 0);
        }
    }

    /// DECSLRM. It sends the cursor home.
    pub(crate) fn set_side_margins(&mut self, left: usize, right: usize) {
        if let Some(span) = span(left, right, self.cols) {
            (self.margins.left, self.margins.right) = span;
            self.move_to(0, 0);
        }
    }

    pub(crate) fn reset_margins(&mut self) {
        self.margins = Margins::full(self.cols, self.rows);
    }

    pub(crate) fn reset_side_margins(&mut self) {
        (self.margins.left, self.margins.right) = (0, self.cols);
    }

    /// HP's memory lock: the rows above the cursor stop scrolling.
    pub(crate) fn lock_rows_above(&mut self) {
        if self.cursor.row < self.margins.bottom {
            self.margins.top = self.cursor.row;
        }
    }

    pub(crate) fn unlock_rows(&mut self) {
        self.margins.top = 0;
    }

    /// Runs `operation` with these whole rows as the margins, if any of them exists.
    pub(crate) fn with_rows(&mut self, rows: Range<usize>, operation: impl FnOnce(&mut Self)) {
        let (top, bottom) = (rows.start, rows.end.min(self.rows));
        if top < bottom {
            let margins = Margins { top, bottom, left: 0, right: self.cols };
            let own = std::mem::replace(&mut self.margins, margins);
            operation(self);
            self.margins = own;
        }
    }

    /// What positions count from and are kept in: the margins in origin mode, or else the screen.
    pub(super) fn addressable(&self) -> Margins {
        let origin = self.modes.contains(Modes::ORIGIN);
        if origin { self.margins } else { Margins::full(self.cols, self.rows) }
    }

    #[inline]
    pub(crate) fn has_side_margins(&self) -> bool {
        self.margins.right - self.margins.left != self.cols
    }

    #[inline]
    pub(crate) fn is_at_bottom_margin(&self) -> bool {
        self.cursor.row + 1 == self.margins.bottom
    }

    #[inline]
    pub(super) fn is_between_sides(&self) -> bool {
        self.margins.cols().contains(&self.cursor.col)
    }

    #[inline]
    pub(super) fn is_inside_margins(&self) -> bool {
        self.is_between_sides() && self.margins.rows().contains(&self.cursor.row)
    }

    /// The first column that the cursor can reach: the margin, unless it is already beyond.
    #[inline]
    pub(super) fn left_edge(&self) -> usize {
        if self.cursor.col < self.margins.left { 0 } else { self.margins.left }
    }

    /// The column after the last that the cursor can reach.
    #[inline]
    pub(super) fn right_edge(&self) -> usize {
        if self.cursor.col < self.margins.right { self.margins.right } else { self.cols }
    }
}
