//! A line editor's redraw after a resize.
//!
//! A shell answers a resize by going up as many rows as its prompt had at the old width, and
//! drawing the prompt again. If those rows have been rewrapped, it goes too far and erases output,
//! or not far enough and leaves a copy. How much it redraws cannot be known beforehand: bash takes
//! the prompt's last line, zsh and fish take all of them, and some programs take nothing.
//!
//! So a resize rewraps everything, and if a line editor may be at work it also starts a [`Redraw`].
//! While there is one, the parser calls [`Screen::before_step`] and [`Screen::after_step`] around
//! each operation.
//!
//! 1. Each line that the editor reaches gets its old rows back, cut to the new width ([`restore`]).
//! 2. When the redraw ends, what the editor has not replaced is made whole again ([`mend`]).
//!
//! So only the program's own erasing and printing removes text, even if it is no line editor.

mod mend;
mod restore;

use std::ops::Range;

use super::reflow::Gathered;
use super::{Position, Screen};
use crate::modes::Modes;
use crate::storage::{MarkKind, Row, Wrap};

/// What the child is about to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    ToColumn(usize),
    Left(usize),
    Right(usize),
    Up(usize),
    Down(usize),
    /// Erasing or deleting some cells of the cursor's row.
    EraseCells,
    /// Erasing to the end of the cursor's row.
    EraseRest,
    EraseBelow,
    Print,
    /// Something that no redraw by relative motions does, such as going to a given row.
    Other,
}

/// The screen as the line editor last knew it, and how far its redraw has come.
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
    /// Whether the editor has printed on a restored row, after which no more rows are restored.
    pub(super) has_printed: bool,
}

impl Redraw {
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

    /// Whether a restored row lacks something on a screen of `cols` columns: its end, or its wrap.
    fn is_cut(&self, row: usize, cols: usize) -> bool {
        let row = &self.rows[row];
        self.cols != cols && (row.wrap != Wrap::No || row.len() > cols && row.trimmed_len() > cols)
    }

    fn move_to(&mut self, col: usize) {
        (self.cursor.col, self.has_moved) = (col.min(self.cols - 1), true);
    }
}

impl Screen {
    /// Whether the parser must report each step.
    #[inline]
    pub(crate) fn awaits_redraw(&self) -> bool {
        self.resizing.redraw.is_some()
    }

    /// Whether a line editor may be at work. Without marks, shells show it by bracketed paste.
    pub(crate) fn is_editing(&self) -> bool {
        let on_screen = (0..=self.cursor.row).rev().find_map(|row| self.grid[row].marks().last());
        let last_mark = on_screen.map(|mark| mark.kind);
        let last_mark = last_mark.or_else(|| Some(self.history.marks().next_back()?.1));
        !self.alternate
            && (self.modes.contains(Modes::BRACKETED_PASTE)
                || matches!(last_mark, Some(MarkKind::Prompt | MarkKind::Input)))
    }

    /// Call it before a resize.
    pub(super) fn expect_redraw(&mut self) {
        if let Some(mut redraw) = self.resizing.redraw.take() {
            // An editor that has not printed yet still counts the rows as they were then.
            if self.mend(&mut redraw).is_some() && !redraw.has_printed {
                self.resizing.redraw = Some(redraw);
                return;
            }
        }
        if self.is_editing() {
            self.resizing.redraw = Some(Box::new(self.new_redraw()));
        }
    }

    /// Readies the screen for `step`.
    pub(crate) fn before_step(&mut self, step: Step) {
        let Some(mut redraw) = self.resizing.redraw.take() else { return };
        let goes_on = match step {
            _ if self.alternate => false,
            _ if redraw.has_printed => step != Step::Other,
            _ => self.restore_for(&mut redraw, step),
        };
        if goes_on {
            self.note_replaced(&mut redraw, step);
            redraw.has_printed |= step == Step::Print && !redraw.is_untouched();
        }
        self.keep_or_end(redraw, goes_on);
    }

    /// Call it when `step` has been carried out.
    pub(crate) fn after_step(&mut self, step: Step) {
        let Some(mut redraw) = self.resizing.redraw.take() else { return };
        if redraw.has_printed && self.cursor.pending_wrap {
            // It has printed to the end of the row.
            self.note_replaced(&mut redraw, Step::EraseRest);
        }
        let goes_on = match step {
            _ if redraw.has_printed => self.has_more_to_replace(&redraw),
            Step::Print => self.note_echo(&mut redraw),
            _ => true,
        };
        self.keep_or_end(redraw, goes_on);
    }

    /// Whether the editor has yet to come down to the last restored row, and one of them is cut.
    fn has_more_to_replace(&self, redraw: &Redraw) -> bool {
        self.old_cursor_row(redraw).is_some_and(|row| row + 1 < redraw.restored.end)
            && redraw.restored.clone().any(|row| redraw.is_cut(row, self.cols))
    }

    fn keep_or_end(&mut self, mut redraw: Box<Redraw>, goes_on: bool) {
        if goes_on {
            self.resizing.redraw = Some(redraw);
        } else {
            self.mend(&mut redraw);
        }
    }

    /// Call it when no more of a redraw can come.
    pub(crate) fn end_redraw(&mut self) {
        self.before_step(Step::Other);
    }

    fn line_of_cursor(&self) -> u64 {
        self.history.end_line() + self.cursor.row as u64
    }

    /// A row of the scrollback, of the main screen, or hidden below it.
    fn copy_of_row(&self, line: u64) -> Option<Row> {
        match line.checked_sub(self.history.end_line()) {
            Some(row) => self.rows_of(false).nth(usize::try_from(row).ok()?).cloned(),
            None => self.history.row(line, self.cols),
        }
    }

    /// Lets `change` work on the screen's rows while they are in the scrollback. The size stays.
    fn rearrange<T>(&mut self, change: impl FnOnce(&mut Self, &mut Gathered) -> T) -> T {
        self.spend_repaint();
        let was_held = self.is_synchronizing();
        self.release_frame();
        let images = self.lift_images();
        let mut gathered = self.gather();
        let result = change(self, &mut gathered);
        self.spread(gathered, self.cols, self.rows);
        self.lay_images(images, self.cols);
        self.settle_anchors();
        if was_held {
            self.hold_frame();
        }
        result
    }
}
