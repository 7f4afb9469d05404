//! Scrolling between side margins.
//!
//! Each such scroll would copy the cells of every row. So while the parser allows it, a scroll only
//! *shuffles*: it notes which row of the grid now holds each row's cells between the margins. The
//! cells are copied once, when the shuffle ends. Until then no operation may touch the rows but
//! those of this file.
//!
//! A shuffle writes fewer blanks at the ends of rows than copying each time does. A reflow could
//! tell the two apart, so only the alternate screen is shuffled. There they still decide one thing:
//! whether a wrap is pending after a resize that puts the edge just before the cursor.

use std::ops::Range;

use super::print::Recent;
use super::{Position, Screen};
use crate::storage::{Glyph, Row, Wrap};

/// Between calls of `feed_some` it has no rows.
#[derive(Clone, Debug, Default)]
pub(super) struct Shuffle {
    state: State,
    /// The rectangle that has scrolled. No wide cell lies across its sides.
    top: usize,
    cols: Range<usize>,
    /// For each of its rows, the row of the grid that holds the cells.
    holders: Vec<u16>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    /// A scroll has copied cells, and more are likely to follow.
    Wanted,
    Allowed,
}

impl Screen {
    #[inline]
    pub(crate) fn wants_shuffle(&self) -> bool {
        self.parsing.shuffle.state == State::Wanted && self.alternate
    }

    /// Lets scrolls between side margins put off copying until [`Self::end_shuffle`].
    pub(crate) fn shuffle_scrolls(&mut self) {
        self.parsing.shuffle.state = State::Allowed;
    }

    pub(crate) fn end_shuffle(&mut self) {
        self.move_shuffled_cells();
        self.parsing.shuffle.state = State::Idle;
    }

    /// Moves the cells of `rows` between the side margins by `count` rows, at most their number.
    #[inline(never)]
    pub(super) fn scroll_between_sides(&mut self, rows: Range<usize>, count: usize, up: bool) {
        if self.parsing.shuffle.state != State::Allowed {
            self.parsing.shuffle.state = State::Wanted;
        } else if self.is_shuffling(&rows) || self.begin_shuffle() {
            return self.shuffle_rows(rows, count, up);
        }
        if up {
            self.copy_rows(rows, count);
        } else {
            self.copy_rows(rows.rev(), count);
        }
    }

    /// Each of `rows` gets the cells of the one that comes `count` later, or blanks.
    fn copy_rows(&mut self, rows: impl Iterator<Item = usize> + Clone, count: usize) {
        let (cols, blank) = (self.margins.cols(), self.pen.rendition.blank());
        self.spend_repaint();
        let mut sources = rows.clone().skip(count);
        for row in rows {
            let source = sources.next();
            if let Some(source) = source {
                let (target, source) = self.grid.pair(row, source);
                target.copy_cells(cols.start, source, cols.clone());
            } else {
                self.grid[row].erase(cols.clone(), blank);
            }
            if self.images.is_used() {
                self.shift_strips(row, source, cols.clone());
            }
        }
    }

    fn is_shuffling(&self, rows: &Range<usize>) -> bool {
        let Shuffle { top, cols, holders, .. } = &self.parsing.shuffle;
        *cols == self.margins.cols() && *top <= rows.start && rows.end <= top + holders.len()
    }

    /// Makes the margins the rectangle that is shuffled, if its cells can move on their own.
    fn begin_shuffle(&mut self) -> bool {
        self.move_shuffled_cells();
        let (rows, cols) = (self.margins.rows(), self.margins.cols());
        let is_cut = |row| [cols.start, cols.end].map(|col| self.grid[row].glyph(col));
        if self.images.is_used() || rows.clone().any(|row| is_cut(row).contains(&Glyph::SPACER)) {
            return false;
        }
        (self.parsing.shuffle.top, self.parsing.shuffle.cols) = (rows.start, cols);
        self.parsing.shuffle.holders.extend(rows.start as u16..rows.end as u16);
        true
    }

    fn shuffle_rows(&mut self, rows: Range<usize>, count: usize, up: bool) {
        self.spend(rows.len() + count * self.cols);
        let Shuffle { top, cols, holders, .. } = &mut self.parsing.shuffle;
        let holders = &mut holders[rows.start - *top..rows.end - *top];
        let leaving = if up { 0..count } else { rows.len() - count..rows.len() };
        for &holder in &holders[leaving] {
            self.grid[holder.into()].erase(cols.clone(), self.pen.rendition.blank());
        }
        if up {
            holders.rotate_left(count);
        } else {
            holders.rotate_right(count);
        }
    }

    /// Copies each row's cells from their holder. That holder is then free to get its own, and so
    /// on round a cycle, whose last row gets the cells that the first had.
    fn move_shuffled_cells(&mut self) {
        self.spend_rows(self.parsing.shuffle.holders.len());
        let Shuffle { top, cols, holders, .. } = &mut self.parsing.shuffle;
        let mut first_cells = Row::default();
        for first in *top..*top + holders.len() {
            if usize::from(holders[first - *top]) == first {
                continue;
            }
            first_cells.copy_from(&self.grid[first]);
            let mut row = first;
            loop {
                let holder = usize::from(std::mem::replace(&mut holders[row - *top], row as u16));
                if holder == first {
                    self.grid[row].copy_cells(cols.start, &first_cells, cols.clone());
                    break;
                }
                let (target, source) = self.grid.pair(row, holder);
                target.copy_cells(cols.start, source, cols.clone());
                row = holder;
            }
        }
        holders.clear();
    }

    /// The row of the grid that holds the cell in this column of the cursor's row, and the column
    /// up to which it holds those after it.
    #[inline(always)]
    fn holder_at(&self, col: usize) -> (usize, usize) {
        let (Shuffle { top, cols, holders, .. }, row) = (&self.parsing.shuffle, self.cursor.row);
        match holders.get(row.wrapping_sub(*top)) {
            Some(_) if col < cols.start => (row, cols.start),
            Some(&holder) if col < cols.end => (holder.into(), cols.end),
            _ => (row, self.cols),
        }
    }

    /// Prints a run of text during a shuffle. Returns its bytes, or `None` if it needs more than
    /// filling cells on one side of a margin.
    #[inline(always)]
    pub(crate) fn print_shuffled(&mut self, input: &[u8]) -> Option<usize> {
        if !self.takes_runs(Recent::CONNECTING) {
            return None;
        }
        let is_ascii = input[0].is_ascii();
        if self.cursor.pending_wrap {
            if !is_ascii || !self.has_side_margins() {
                return None;
            }
            self.wrap(Wrap::Yes);
        }
        let (row, end) = self.holder_at(self.cursor.col);
        let end = end.min(self.right_edge());
        let bytes =
            if is_ascii { self.put_ascii(row, end, input) } else { self.put_text(row, end, input) };
        (bytes > 0).then_some(bytes)
    }

    /// ECH, or with a count past the edge EL, during a shuffle. `None` if cells may be protected, or
    /// if it would change the colour at the end of a row whose last cells are held by another.
    #[inline(always)]
    pub(crate) fn erase_shuffled(&mut self, count: usize) -> Option<()> {
        let (Position { mut col, row, .. }, blank) = (self.cursor, self.pen.rendition.blank());
        let (end, (last_holder, _)) = (self.cols.min(col + count), self.holder_at(self.cols - 1));
        let recolors = [row, last_holder].iter().any(|&row| self.grid[row].fill() != blank);
        if self.pen_state.protections != 0 || end == self.cols && last_holder != row && recolors {
            return None;
        }
        self.end_text();
        self.spend_rows(1);
        self.cursor.pending_wrap = false;
        while col < end {
            let (holder, held_end) = self.holder_at(col);
            let (holder, part_end) = (&mut self.grid[holder], held_end.min(end));
            if part_end == self.cols {
                // Whether a row wraps does not move with its cells.
                let wrap = holder.wrap;
                holder.erase_from(col, blank);
                holder.wrap = wrap;
                self.grid[row].wrap = Wrap::No;
            } else {
                holder.erase(col..part_end, blank);
            }
            col = part_end;
        }
        Some(())
    }
}
