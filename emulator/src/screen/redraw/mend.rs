//! Making the restored lines whole again, as far as a redraw has not replaced them.

use std::ops::Range;

use super::{Redraw, Step};
use crate::screen::reflow::Gathered;
use crate::screen::{Position, Screen};
use crate::storage::{Glyph, History, Row, Wrap};

impl Screen {
    /// Takes what `step` replaces out of the old rows, so that it does not come back.
    pub(super) fn note_replaced(&self, old: &mut Redraw, step: Step) {
        let Some(row) = self.old_cursor_row(old).filter(|row| old.restored.contains(row)) else {
            return;
        };
        let erased = match step {
            Step::Print | Step::EraseCells => row..row,
            Step::EraseRest => row..row + 1,
            Step::EraseBelow => row..old.restored.end,
            _ => return,
        };
        // A row that has changed is no longer a part of a longer line.
        let first = row.saturating_sub(1).max(old.restored.start);
        old.rows[first..erased.end.max(row + 1)].iter_mut().for_each(|it| it.wrap = Wrap::No);
        old.rows[erased].iter_mut().for_each(|it| it.truncate(self.cols));
    }

    /// Gives the restored rows their cut ends and their wraps back, and wraps them at the present
    /// width. Then `old` has them as they are now, and none counts as restored. `None` if `old` is
    /// of no further use.
    pub(super) fn mend(&mut self, old: &mut Redraw) -> Option<()> {
        if self.alternate || old.restored_line > self.history.end_line() + self.rows as u64 {
            return None;
        }
        if old.is_untouched() {
            return Some(());
        }
        let cursor = self.old_cursor_row(old).map(|row| Position::new(self.cursor.col, row));
        let restored = std::mem::take(&mut old.restored);
        let first_line = std::mem::take(&mut old.restored_line);
        let line_of = |row: usize| first_line + (row - restored.start) as u64;
        let mut cut_lines = Vec::new();
        for row in restored.clone() {
            if line_of(row) < self.history.first_line() {
                old.rows[row] = Row::default();
                continue;
            }
            // A row that was cut to nothing is not kept below the screen.
            let now = self.copy_of_row(line_of(row)).unwrap_or_default();
            // The editor has printed through a row that now wraps.
            if old.is_cut(row, self.cols) && now.wrap == Wrap::No {
                let rows = old.line_of(row);
                let rows = rows.start.max(restored.start)..rows.end.min(restored.end);
                if cut_lines.last().is_none_or(|(last, _)| *last != rows) {
                    cut_lines.push((rows.clone(), line_of(rows.start)));
                }
            }
            old.rows[row] = with_cut_end(now, &old.rows[row], self.cols, old.cols);
        }
        if !cut_lines.is_empty() {
            self.rearrange(|screen, gathered| {
                // From the bottom, so that the lines still to come keep their numbers.
                for (rows, line) in cut_lines.into_iter().rev() {
                    screen.rewrap_old_rows(old, rows, line, cursor, gathered);
                }
            });
        }
        old.cursor.row = cursor?.row;
        let has_stray_mark =
            |row: &Row| row.marks().iter().any(|mark| usize::from(mark.col) > old.cols);
        (!old.rows[restored].iter().any(has_stray_mark)).then_some(())
    }

    /// Wraps the old `rows`, which are one line, at the present width. They replace as many rows
    /// from `line` on. `cursor` counts in old rows.
    fn rewrap_old_rows(
        &mut self,
        old: &Redraw,
        rows: Range<usize>,
        line: u64,
        cursor: Option<Position>,
        gathered: &mut Gathered,
    ) {
        let mut text = History::new(usize::MAX, old.cols);
        for row in rows.clone() {
            text.append(&mut old.rows[row].clone(), old.cols, usize::MAX);
        }
        text.end_wrap();
        let cursor = cursor.filter(|cursor| rows.contains(&cursor.row));
        let cursor = cursor.and_then(|it| text.bookmark((it.row - rows.start) as u64, it.col));
        text.rewrap(self.cols);
        let cursor = cursor.map(|bookmark| text.locate(bookmark));

        let lines = line..line + rows.len() as u64;
        // Rows that show nothing have not been gathered.
        while self.history.end_line() < lines.end {
            self.history.append(&mut Row::default(), self.cols, 0);
        }
        self.replace_lines(lines, text.split_off(0, self.cols), gathered);
        if let Some((row, col)) = cursor {
            gathered.place_cursor(line + row, col.min(self.cols - 1));
        }
    }
}

/// A row as it is `now` on a screen of `cols` columns, with the wrap and the end that `old` had on
/// one of `old_cols`.
fn with_cut_end(mut now: Row, old: &Row, cols: usize, old_cols: usize) -> Row {
    now.truncate(old_cols);
    if old.len() > cols {
        let lost_wide_cell = old.glyph(cols) == Glyph::SPACER && now.glyph(cols - 1).is_blank();
        let start = cols - usize::from(lost_wide_cell);
        now.copy_cells(start, old, start..old.len());
    }
    now.wrap = old.wrap;
    now
}
