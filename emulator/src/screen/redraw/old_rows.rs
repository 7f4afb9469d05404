//! The first redraw after a resize, which counts on the rows as they were before.
//!
//! A step that counts on them first *restores* the lines that it reaches: they get their old rows
//! back, cut to the new width, as in a terminal that never rewraps. Lines that the editor does not
//! reach before it prints stay rewrapped, and lose nothing.

use std::ops::Range;

use super::origin::count_lines;
use super::{Manner, Step};
use crate::screen::reflow::{Gathered, rows_in_use};
use crate::screen::{Position, Screen};
use crate::storage::{Row, Wrap};

/// The screen as the line editor last knew it.
#[derive(Clone, Debug)]
pub(in crate::screen) struct OldRows {
    /// The rows in use, from the start of a line.
    pub(in crate::screen) rows: Vec<Row>,
    pub(in crate::screen) cols: usize,
    /// Where in `rows` the editor believes the cursor to be, until a line is restored.
    pub(in crate::screen) cursor: Position,
    /// Whether the editor has moved it along its row.
    pub(in crate::screen) has_moved: bool,
    /// Which of `rows` have been restored.
    pub(in crate::screen) restored: Range<usize>,
    /// The line that the first of those now is.
    pub(in crate::screen) restored_line: u64,
}

impl OldRows {
    fn is_untouched(&self) -> bool {
        self.restored.is_empty()
    }

    /// The rows of the line that `row` belongs to.
    fn line_of(&self, row: usize) -> Range<usize> {
        let ends_line = |row: &Row| row.wrap == Wrap::No;
        let start = self.rows[..row].iter().rposition(ends_line).map_or(0, |before| before + 1);
        let count = self.rows[row..].iter().position(ends_line);
        start..count.map_or(self.rows.len(), |count| row + count + 1)
    }

    fn move_to(&mut self, col: usize) {
        (self.cursor.col, self.has_moved) = (col.min(self.cols - 1), true);
    }
}

impl Screen {
    /// Those above the line `limit` are left out, so that no redraw can have them cut.
    pub(super) fn old_rows(&self, limit: u64) -> OldRows {
        let top = self.history.end_line();
        // A line that starts further up than this is never restored.
        let first = self.history.line_start(top).max(top.saturating_sub(self.rows as u64));
        let first = first.max(limit).min(self.line_of_cursor());
        let lines = first..top + self.rows as u64;
        let mut rows: Vec<_> = lines.filter_map(|line| self.copy_of_row(line)).collect();
        let cursor = Position::new(self.cursor.col, (self.line_of_cursor() - first) as usize);
        rows.truncate(rows_in_use(&rows).max(cursor.row + 1));
        OldRows {
            rows,
            cols: self.cols,
            cursor,
            has_moved: false,
            restored: 0..0,
            restored_line: 0,
        }
    }

    /// The old row that the editor believes the cursor to be on.
    fn old_cursor_row(&self, old: &OldRows) -> Option<usize> {
        if old.is_untouched() {
            return Some(old.cursor.row);
        }
        let below_first = self.line_of_cursor().checked_sub(old.restored_line)?;
        let row = old.restored.start + below_first as usize;
        (row < old.rows.len()).then_some(row)
    }

    /// Readies `old` for a further resize, which may come while the editor is on its way up. The
    /// restored rows become old rows as they are now. Returns false if the editor has left them.
    pub(super) fn keep_restored(&self, old: &mut OldRows) -> bool {
        let Some(cursor_row) = self.old_cursor_row(old) else { return false };
        old.cursor.row = cursor_row;
        let restored = std::mem::take(&mut old.restored);
        for (row, line) in old.rows[restored].iter_mut().zip(old.restored_line..) {
            if let Some(now) = self.copy_of_row(line) {
                if now.marks().iter().any(|mark| usize::from(mark.col) > old.cols) {
                    return false;
                }
                *row = now;
                row.truncate(old.cols);
            }
        }
        true
    }

    /// How many lines of text there were from the cursor's row on, if a prompt can start there.
    pub(super) fn old_lines_from_cursor(&self, old: &OldRows, manner: Manner) -> Option<usize> {
        let row = self.old_cursor_row(old)?;
        // zsh and fish get past output with no final newline by wrapping blanks, so their prompt
        // may start within a line.
        let can_start = old.line_of(row).start == row || manner != Manner::RowByRow;
        (can_start && !old.is_untouched()).then(|| count_lines(&old.rows[row..]).max(1))
    }

    /// Restores the lines that `step` counts on. Returns whether later steps may count on more.
    pub(super) fn restore_for(&mut self, old: &mut OldRows, step: Step) -> bool {
        let Some(row) = self.old_cursor_row(old) else { return false };
        let is_at_row_start = old.has_moved && old.cursor.col == 0;
        match step {
            Step::ToColumn(col) => old.move_to(col),
            Step::Left(count) => old.move_to(old.cursor.col.saturating_sub(count)),
            Step::Right(count) => old.move_to(old.cursor.col + count),
            Step::Up(count) => return self.restore(old, row.saturating_sub(count)..row + 1),
            Step::Ask | Step::Title | Step::EndUnderline => {}
            // An inline app makes room below the place that it was told of, which must not move.
            Step::Down(_) if self.resizing.inline.has_asked => return false,
            // Past the last row it starts a new line, as after Enter.
            Step::Down(count) if row + count >= old.rows.len() => return false,
            Step::Down(count) => return self.restore(old, row..row + count + 1),
            Step::Erase | Step::EraseBelow => {
                return !is_at_row_start || self.restore(old, row..row + 1);
            }
            Step::Print | Step::Other => {
                if is_at_row_start {
                    self.restore(old, row..row + 1);
                }
                return false;
            }
        }
        true
    }

    /// Restores the lines that these old rows belong to. Returns false if one has changed.
    fn restore(&mut self, old: &mut OldRows, rows: Range<usize>) -> bool {
        if old.restored.start <= rows.start && rows.end <= old.restored.end {
            return true;
        }
        self.rearrange(|screen, gathered| screen.restore_gathered(old, rows, gathered)).is_some()
    }

    fn restore_gathered(
        &mut self,
        old: &mut OldRows,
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
        old: &OldRows,
        rows: &Range<usize>,
        line: u64,
        gathered: &mut Gathered,
    ) -> Option<u64> {
        let lines = self.history.line_start(line)..self.history.line_end(line)? + 1;
        if self.history.end_line() - lines.end > self.redraw_reach() {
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
