//! Moving rows up and down inside the margins. New rows take the current background.

use std::ops::Range;

use super::{Position, Screen};
use crate::storage::Wrap;

impl Screen {
    /// IND and LF. At the bottom margin it scrolls, unless the cursor is beyond the side margins.
    #[inline]
    pub(crate) fn index(&mut self) {
        if self.is_at_bottom_margin() && self.is_between_sides() {
            self.cursor.pending_wrap = false;
            self.scroll_up_one();
        } else {
            self.move_down(1);
        }
    }

    /// Knowing the count makes the most common scroll much shorter.
    #[inline(never)]
    fn scroll_up_one(&mut self) {
        self.raise(self.margins.rows(), 1);
    }

    /// RI. At the top margin it scrolls, unless the cursor is beyond the side margins.
    pub(crate) fn reverse_index(&mut self) {
        if self.cursor.row == self.margins.top && self.is_between_sides() {
            self.cursor.pending_wrap = false;
            self.scroll_down(1);
        } else {
            self.move_up(1);
        }
    }

    /// SU. The cursor stays, and need not be inside the margins.
    pub(crate) fn scroll_up(&mut self, count: usize) {
        self.raise(self.margins.rows(), count.min(self.margins.rows().len()));
    }

    /// SD. The cursor stays. Nothing comes back from the scrollback.
    pub(crate) fn scroll_down(&mut self, count: usize) {
        self.lower(self.margins.rows(), count);
    }

    /// IL. Does nothing outside the margins. The cursor goes to the left margin.
    pub(crate) fn insert_lines(&mut self, count: usize) {
        if self.is_inside_margins() {
            self.lower(self.cursor.row..self.margins.bottom, count);
            self.cursor = Position::new(self.margins.left, self.cursor.row);
        }
    }

    /// DL. Does nothing outside the margins. The cursor goes to the left margin.
    pub(crate) fn delete_lines(&mut self, count: usize) {
        if self.is_inside_margins() {
            let rows = self.cursor.row..self.margins.bottom;
            self.raise(rows.clone(), count.min(rows.len()));
            self.cursor = Position::new(self.margins.left, self.cursor.row);
        }
    }

    /// Whole rows that leave the top of the main screen go into the scrollback. `count` is at most
    /// the number of `rows`.
    #[inline(always)]
    fn raise(&mut self, rows: Range<usize>, count: usize) {
        if self.has_side_margins() {
            self.shift_anchors(rows.clone(), -(count as i64));
            return self.raise_between_sides(rows, count);
        }
        self.spend(count * self.cols);
        if self.parsing.rows_sent_ahead > 0 {
            self.parsing.rows_sent_ahead -= count;
        } else if rows.start == 0 && !self.alternate {
            self.renumber_anchors(rows.end, count);
            self.scroll_images_out(count);
            for row in 0..count {
                self.history.push(&mut self.grid[row], self.cols);
            }
        } else {
            self.shift_anchors(rows.clone(), -(count as i64));
            self.end_line_above(rows.start);
        }
        self.grid.scroll_up(rows, count, self.pen.rendition.blank());
    }

    fn lower(&mut self, rows: Range<usize>, count: usize) {
        let count = count.min(rows.len());
        self.shift_anchors(rows.clone(), count as i64);
        if self.has_side_margins() {
            return self.lower_between_sides(rows, count);
        }
        self.spend(count * self.cols);
        self.grid.scroll_down(rows.clone(), count, self.pen.rendition.blank());
        self.end_line_above(rows.start);
        self.end_line_above(rows.end);
    }

    /// Notes that `row` no longer continues the text above it.
    #[inline(always)]
    pub(super) fn end_line_above(&mut self, row: usize) {
        match row.checked_sub(1) {
            Some(above) if self.grid[above].wrap == Wrap::No => {}
            Some(above) => self.grid[above].wrap = Wrap::No,
            None if self.alternate => {}
            None => self.history.end_wrap(),
        }
    }
}
