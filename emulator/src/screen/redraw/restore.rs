//! Giving the lines that a redraw reaches their old rows back.
//!
//! They are cut to the new width, as in a terminal that never rewraps. Lines that the editor does
//! not reach before it prints stay rewrapped.

use std::ops::Range;

use super::{Redraw, Step};
use crate::screen::reflow::{Gathered, rows_in_use};
use crate::screen::{Position, Screen};
use crate::storage::Wrap;

/// Narrowing can push a prompt far up. Following it further than this many screens would mean
/// holding all the rows below it as cells.
const REACH_SCREENS: usize = 4;

impl Screen {
    /// For a resize that is about to come.
    pub(super) fn new_redraw(&self) -> Redraw {
        let top = self.history.end_line();
        // A line that starts further up than this is never restored.
        let first = self.history.line_start(top).max(top.saturating_sub(self.rows as u64));
        let lines = first..top + self.rows as u64;
        let mut rows: Vec<_> = lines.filter_map(|line| self.copy_of_row(line)).collect();
        let cursor = Position::new(self.cursor.col, (self.line_of_cursor() - first) as usize);
        rows.truncate(rows_in_use(&rows).max(cursor.row + 1));
        Redraw {
            rows,
            cols: self.cols,
            cursor,
            has_moved: false,
            restored: 0..0,
            restored_line: 0,
            has_printed: false,
        }
    }

    /// The old row that the editor believes the cursor to be on.
    pub(super) fn old_cursor_row(&self, old: &Redraw) -> Option<usize> {
        if old.is_untouched() {
            return Some(old.cursor.row);
        }
        let below_first = self.line_of_cursor().checked_sub(old.restored_line)?;
        let row = old.restored.start + below_first as usize;
        (row < old.rows.len()).then_some(row)
    }

    /// Restores the lines that `step` counts on. Returns whether the redraw goes on.
    pub(super) fn restore_for(&mut self, old: &mut Redraw, step: Step) -> bool {
        let Some(row) = self.old_cursor_row(old) else { return false };
        let is_at_row_start = old.has_moved && old.cursor.col == 0;
        match step {
            Step::ToColumn(col) => old.move_to(col),
            Step::Left(count) => old.move_to(old.cursor.col.saturating_sub(count)),
            Step::Right(count) => old.move_to(old.cursor.col + count),
            Step::Up(count) => return self.restore(old, row.saturating_sub(count)..row + 1),
            // An inline app makes room below the place that it was told of, which must not move.
            Step::Down(_) if self.resizing.inline.has_asked => return false,
            // Past the last row it starts a new line, as after Enter.
            Step::Down(count) if row + count >= old.rows.len() => return false,
            Step::Down(count) => return self.restore(old, row..row + count + 1),
            Step::EraseCells | Step::EraseRest | Step::EraseBelow => {
                if is_at_row_start {
                    return self.restore(old, row..row + 1);
                }
                // At the editor's own width, the screen is now a better guide than the old rows.
                return !old.is_untouched() || old.cols != self.cols;
            }
            Step::Print if is_at_row_start => return self.restore(old, row..row + 1),
            Step::Print => return !old.is_untouched() || old.cols != self.cols,
            Step::Other => return false,
        }
        true
    }

    /// Adds the cell that has just been printed to the old rows. It is the echo of a key, which was on
    /// its way when the size changed. Returns false if it would reach the old edge.
    pub(super) fn note_echo(&self, old: &mut Redraw) -> bool {
        let Some((col, width)) = self.previous_cell() else { return false };
        let fits = old.cursor.col + width < old.cols;
        if fits {
            let source = &self.grid[self.cursor.row];
            old.rows[old.cursor.row].copy_cells(old.cursor.col, source, col..col + width);
            old.cursor.col += width;
        }
        fits
    }

    /// Restores the lines that these old rows belong to. Returns false if one has changed.
    fn restore(&mut self, old: &mut Redraw, rows: Range<usize>) -> bool {
        if old.restored.start <= rows.start && rows.end <= old.restored.end {
            return true;
        }
        self.rearrange(|screen, gathered| screen.restore_gathered(old, rows, gathered)).is_some()
    }

    fn restore_gathered(
        &mut self,
        old: &mut Redraw,
        wanted: Range<usize>,
        gathered: &mut Gathered,
    ) -> Option<()> {
        if old.is_untouched() {
            let rows = old.line_of(old.cursor.row);
            let first = self.restore_line(old, &rows, gathered.resized_line, gathered)?;
            let col = old.cursor.col.min(self.cols - 1);
            gathered.place_cursor(first + (old.cursor.row - rows.start) as u64, col);
            (old.restored, old.restored_line) = (rows, first);
        }
        while wanted.end > old.restored.end {
            let rows = old.line_of(old.restored.end);
            let below = old.restored_line + old.restored.len() as u64;
            self.restore_line(old, &rows, below, gathered)?;
            old.restored.end = rows.end;
        }
        while wanted.start < old.restored.start {
            let rows = old.line_of(old.restored.start - 1);
            let above = old.restored_line.checked_sub(1)?;
            old.restored_line = self.restore_line(old, &rows, above, gathered)?;
            old.restored.start = rows.start;
        }
        Some(())
    }

    /// Puts old `rows` in place of the line that `line` is a row of, and returns its first row.
    /// Does nothing if it is out of reach, or if something else has changed its text.
    fn restore_line(
        &mut self,
        old: &Redraw,
        rows: &Range<usize>,
        line: u64,
        gathered: &mut Gathered,
    ) -> Option<u64> {
        let lines = self.history.line_start(line)..self.history.line_end(line)? + 1;
        if self.history.end_line() - lines.end > (REACH_SCREENS * self.rows) as u64 {
            return None;
        }
        let mut rows = old.rows[rows.clone()].to_vec();
        rows.last_mut()?.wrap = Wrap::No;
        let (mut old_text, mut text) = (String::new(), String::new());
        for row in &mut rows {
            row.glyphs().iter().for_each(|&glyph| row.append_glyph(glyph, &mut old_text));
            if old.cols != self.cols {
                row.truncate(self.cols);
                row.wrap = Wrap::No;
            }
        }
        for line in lines.clone() {
            self.history.append_text(line, &mut text);
        }
        crate::storage::tabs::show(&mut text, 0);
        if old_text.replace(' ', "") != text.replace(' ', "") {
            return None;
        }
        gathered.needed = gathered.needed.min(lines.start);
        self.replace_lines(lines.clone(), rows, gathered);
        Some(lines.start)
    }
}
