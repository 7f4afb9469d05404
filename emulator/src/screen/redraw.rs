//! A line editor's redraw after a resize.
//!
//! A shell answers a resize by going up as many rows as its prompt had at the old width, and
//! drawing the prompt again. If those rows have been rewrapped, it goes too far and erases output,
//! or not far enough and leaves a copy. How much it redraws cannot be known beforehand: bash takes
//! the prompt's last line, zsh and fish take all of them, and some programs take nothing.
//!
//! So a resize rewraps everything, and if a line editor is at work it also keeps the old rows in a
//! [`Redraw`]. While there is one, the parser reports each [`Step`] before it is carried out. A step
//! that counts on the old rows first *restores* the lines that it reaches: they get their old rows
//! back, cut to the new width, as in a terminal that never rewraps. The first character ends the
//! `Redraw`. Lines that the editor did not reach stay rewrapped, and lose nothing.

use std::ops::Range;

use super::reflow::{Gathered, rows_in_use};
use super::{Position, Screen};
use crate::modes::Modes;
use crate::storage::{MarkKind, Row, Wrap};

/// What the child is about to do.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    ToColumn(usize),
    Left(usize),
    Right(usize),
    Up(usize),
    Down(usize),
    Erase,
    /// Printing, or anything else after which the old rows do not matter.
    Draw,
}

/// The screen as the line editor last knew it.
#[derive(Clone, Debug)]
pub(super) struct Redraw {
    /// The rows in use, from the start of a line.
    pub(super) rows: Vec<Row>,
    pub(super) cols: usize,
    /// Where in `rows` the editor believes the cursor to be, until a line is restored.
    pub(super) cursor: Position,
    /// Whether the editor has moved it along its row.
    pub(super) has_moved: bool,
    /// Which of `rows` have been restored.
    pub(super) restored: Range<usize>,
    /// The line that the first of those now is.
    pub(super) restored_line: u64,
}

impl Redraw {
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
    /// Whether the parser must call [`Self::follow_redraw`].
    #[inline]
    pub(crate) fn awaits_redraw(&self) -> bool {
        self.redraw.is_some()
    }

    /// Call it before a resize to `cols` columns.
    pub(super) fn expect_redraw(&mut self, cols: usize) {
        // An editor that has not answered the last resize still knows the screen before that one.
        let unanswered = self.redraw.take().filter(|redraw| redraw.restored.is_empty());
        if self.alternate {
            return;
        }
        self.redraw = match unanswered {
            Some(redraw) if redraw.cols == cols => None,
            Some(redraw) => Some(redraw),
            None if cols != self.cols && self.is_editing() => Some(Box::new(self.old_rows())),
            None => None,
        };
    }

    /// Whether a line editor is at work. Without marks, shells show it by bracketed paste.
    fn is_editing(&self) -> bool {
        let on_screen = (0..=self.cursor.row).rev().find_map(|row| self.grid[row].marks().last());
        let last_mark = on_screen.map(|mark| mark.kind);
        let last_mark = last_mark.or_else(|| Some(self.history.marks().next_back()?.1));
        self.modes.contains(Modes::BRACKETED_PASTE)
            || matches!(last_mark, Some(MarkKind::Prompt | MarkKind::Input))
    }

    fn old_rows(&self) -> Redraw {
        let top = self.history.end_line();
        // A line that starts further up than this is never restored.
        let first = self.history.line_start(top).max(top.saturating_sub(self.rows as u64));
        let above = (first..top).filter_map(|line| self.history.row(line, self.cols));
        let mut rows: Vec<_> =
            above.chain((0..self.rows).map(|row| self.grid[row].clone())).collect();
        let cursor = Position::new(self.cursor.col, (top - first) as usize + self.cursor.row);
        rows.truncate(rows_in_use(&rows).max(cursor.row + 1));
        Redraw { rows, cols: self.cols, cursor, has_moved: false, restored: 0..0, restored_line: 0 }
    }

    /// Readies the screen for `step`, which the caller then carries out as usual.
    pub(crate) fn follow_redraw(&mut self, step: Step) {
        if let Some(mut redraw) = self.redraw.take()
            && !self.alternate
            && self.prepare(&mut redraw, step)
        {
            self.redraw = Some(redraw);
        }
    }

    /// Returns whether the old rows may still matter after `step`.
    fn prepare(&mut self, redraw: &mut Redraw, step: Step) -> bool {
        let row = if redraw.restored.is_empty() {
            redraw.cursor.row
        } else {
            let line = self.history.end_line() + self.cursor.row as u64;
            let Some(offset) = line.checked_sub(redraw.restored_line) else { return false };
            redraw.restored.start.saturating_add(offset as usize)
        };
        let is_at_row_start = redraw.has_moved && redraw.cursor.col == 0;
        match step {
            _ if row >= redraw.rows.len() => return false,
            Step::ToColumn(col) => redraw.move_to(col),
            Step::Left(count) => redraw.move_to(redraw.cursor.col.saturating_sub(count)),
            Step::Right(count) => redraw.move_to(redraw.cursor.col + count),
            Step::Up(count) => return self.restore(redraw, row.saturating_sub(count)..row + 1),
            // Past the last row it starts a new line, as after Enter.
            Step::Down(count) if row + count >= redraw.rows.len() => return false,
            Step::Down(count) => return self.restore(redraw, row..row + count + 1),
            Step::Erase => return !is_at_row_start || self.restore(redraw, row..row + 1),
            Step::Draw => {
                if is_at_row_start {
                    self.restore(redraw, row..row + 1);
                }
                return false;
            }
        }
        true
    }

    /// Restores the lines that these old rows belong to. Returns false if one has changed.
    fn restore(&mut self, redraw: &mut Redraw, rows: Range<usize>) -> bool {
        if redraw.restored.start <= rows.start && rows.end <= redraw.restored.end {
            return true;
        }
        self.spend_repaint();
        let was_held = self.is_synchronizing();
        self.release_frame();
        let images = self.lift_images();
        let mut gathered = self.gather();
        let is_done = self.restore_gathered(redraw, rows, &mut gathered).is_some();
        self.spread(gathered, self.cols, self.rows);
        self.lay_images(images, self.cols);
        self.settle_anchors();
        if was_held {
            self.hold_frame();
        }
        is_done
    }

    fn restore_gathered(
        &mut self,
        redraw: &mut Redraw,
        wanted: Range<usize>,
        gathered: &mut Gathered,
    ) -> Option<()> {
        if redraw.restored.is_empty() {
            let rows = redraw.line_of(redraw.cursor.row);
            let first = self.restore_line(redraw, &rows, gathered.cursor_line(), gathered)?;
            let col = redraw.cursor.col.min(self.cols - 1);
            gathered.place_cursor(first + (redraw.cursor.row - rows.start) as u64, col);
            (redraw.restored, redraw.restored_line) = (rows, first);
        }
        while wanted.end > redraw.restored.end {
            let rows = redraw.line_of(redraw.restored.end);
            let below = redraw.restored_line + redraw.restored.len() as u64;
            self.restore_line(redraw, &rows, below, gathered)?;
            redraw.restored.end = rows.end;
        }
        while wanted.start < redraw.restored.start {
            let rows = redraw.line_of(redraw.restored.start - 1);
            let above = redraw.restored_line.checked_sub(1)?;
            redraw.restored_line = self.restore_line(redraw, &rows, above, gathered)?;
            redraw.restored.start = rows.start;
        }
        Some(())
    }

    /// Puts old `rows` in place of the line that `line` is a row of, and returns its first row.
    /// Does nothing if their texts differ, because something else has written to the screen.
    fn restore_line(
        &mut self,
        redraw: &Redraw,
        rows: &Range<usize>,
        line: u64,
        gathered: &mut Gathered,
    ) -> Option<u64> {
        let lines = self.history.line_start(line)..self.history.line_end(line)? + 1;
        // The rows below must fit on the screen, or in what is kept of the rows cut off.
        if self.history.end_line() - lines.end > gathered.height.max(self.rows) as u64 {
            return None;
        }
        let mut rows = redraw.rows[rows.clone()].to_vec();
        let (mut old_text, mut text) = (String::new(), String::new());
        for row in &mut rows {
            row.glyphs().iter().for_each(|&glyph| row.append_glyph(glyph, &mut old_text));
            row.truncate(self.cols);
            row.wrap = Wrap::No;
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
