//! Moving cells left and right inside the margins. New cells take the current background.

use std::ops::Range;

use super::Screen;
use crate::storage::Row;
use crate::style::Rendition;

type Shift = fn(&mut Row, Range<usize>, usize, Rendition);

impl Screen {
    /// ICH. Cells that pass the right margin are lost, and the cursor stays. Beyond the side margins
    /// it only cancels a pending wrap.
    pub(crate) fn insert_cells(&mut self, count: usize) {
        self.cursor.pending_wrap = false;
        self.shift_row(count, Row::shift_right);
    }

    /// DCH. Blanks come in at the right margin. Does nothing beyond the side margins.
    pub(crate) fn delete_cells(&mut self, count: usize) {
        self.shift_row(count, Row::shift_left);
    }

    /// DECIC. ICH at the cursor's column in every row of the margins. Does nothing outside them.
    pub(crate) fn insert_columns(&mut self, count: usize) {
        self.shift_region(self.cursor.col, count, Row::shift_right);
    }

    /// DECDC. DCH at the cursor's column in every row of the margins. Does nothing outside them.
    pub(crate) fn delete_columns(&mut self, count: usize) {
        self.shift_region(self.cursor.col, count, Row::shift_left);
    }

    /// SL. Moves all between the margins left. Does nothing if the cursor is outside them.
    pub(crate) fn scroll_left(&mut self, count: usize) {
        self.shift_region(self.margins.left, count, Row::shift_left);
    }

    /// SR. Moves all between the margins right. Does nothing if the cursor is outside them.
    pub(crate) fn scroll_right(&mut self, count: usize) {
        self.shift_region(self.margins.left, count, Row::shift_right);
    }

    /// DECBI. Moves the cursor left, or at the left margin moves the text right.
    pub(crate) fn back_index(&mut self) {
        if self.cursor.col == self.margins.left { self.scroll_right(1) } else { self.move_left(1) }
    }

    /// DECFI. Moves the cursor right, or at the right margin moves the text left.
    pub(crate) fn forward_index(&mut self) {
        let at_margin = self.cursor.col + 1 == self.margins.right;
        if at_margin { self.scroll_left(1) } else { self.move_right(1) }
    }

    fn shift_row(&mut self, count: usize, shift: Shift) {
        if self.is_between_sides() {
            self.cursor.pending_wrap = false;
            self.shift(self.cursor.row..self.cursor.row + 1, self.cursor.col, count, shift);
        }
    }

    /// Does nothing if the cursor is outside the margins.
    fn shift_region(&mut self, from: usize, count: usize, shift: Shift) {
        if self.is_inside_margins() {
            self.shift(self.margins.rows(), from, count, shift);
        }
    }

    fn shift(&mut self, rows: Range<usize>, from: usize, count: usize, shift: Shift) {
        let (cols, blank) = (from..self.margins.right, self.pen.rendition.blank());
        self.spend_rows(rows.len());
        for row in rows {
            shift(&mut self.grid[row], cols.clone(), count.min(cols.len()), blank);
        }
    }
}
