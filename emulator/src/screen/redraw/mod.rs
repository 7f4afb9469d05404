//! A line editor's redraw after a resize.
//!
//! A shell answers a resize by going up as many rows as its prompt had at the old width, and
//! drawing the prompt again. If those rows have been rewrapped, it goes too far and erases output,
//! or not far enough and leaves a copy. How much it redraws cannot be known beforehand: bash takes
//! the prompt's last line, zsh and fish take all of them, and some programs take nothing.
//!
//! So a resize rewraps everything, and if a line editor is at work it also starts a [`Redraw`].
//! While there is one, the parser reports each [`Step`] before it carries it out. The first redraw
//! is guided by the [`OldRows`], and shows where the prompt starts: its [`Origin`].
//!
//! In a drag the shell's output lags. A redraw may be meant for a width that has passed, or be cut
//! in two by the next resize, and then neither the shell nor the screen knows how many rows the
//! other counts. So the later redraws are known by their [`Opening`] and led to the origin.
//!
//! Once each resize has had its redraw, the editor is left alone. The origin is still kept for as
//! long as redraws start there, since the next resize may come in the middle of one.

mod old_rows;
mod opening;
mod origin;

pub(super) use old_rows::OldRows;
pub(super) use opening::{Manner, Opening, Stage};
pub(super) use origin::Origin;

use super::Screen;
use super::reflow::Gathered;
use crate::modes::Modes;
use crate::storage::{MarkKind, Row};

/// Narrowing can push a prompt far up. Following it further than this many screens would mean
/// holding all the rows below it as cells.
const REACH_SCREENS: usize = 4;

/// What the child is about to do.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    ToColumn(usize),
    Left(usize),
    Right(usize),
    Up(usize),
    Down(usize),
    /// Erasing within the cursor's row.
    Erase,
    EraseBelow,
    Print,
    /// Asking where the cursor is, as fish does before a redraw if the height has changed.
    Ask,
    /// Setting the title, as fish does before each redraw.
    Title,
    /// SGR 24 alone, which zsh sends before the erase that starts a redraw.
    EndUnderline,
    /// Something that no redraw by relative motions does, such as going to a given row.
    Other,
}

/// It has old rows, an origin or both.
#[derive(Clone, Debug, Default)]
pub(super) struct Redraw {
    /// The resizes that have had no redraw. A shell may answer several with one.
    pub(super) unanswered: usize,
    pub(super) opening: Opening,
    pub(super) old_rows: Option<OldRows>,
    pub(super) origin: Option<Origin>,
}

impl Redraw {
    /// Call it at the start of a redraw that had this opening.
    fn count_answer(&mut self, opening: Opening) {
        // fish also repaints in that way when there has been no resize.
        if opening.stage != Stage::TitleAndReturn {
            self.unanswered = self.unanswered.saturating_sub(1);
        }
    }
}

impl Screen {
    /// Whether the parser must call [`Self::follow_redraw`].
    #[inline]
    pub(crate) fn awaits_redraw(&self) -> bool {
        self.resizing.redraw.is_some()
    }

    /// Call it before a resize.
    pub(super) fn expect_redraw(&mut self) {
        let mut redraw = self.resizing.redraw.take().unwrap_or_default();
        let origin_line = redraw.origin.and_then(|origin| self.origin_line(&origin));
        if self.alternate || origin_line.is_none() {
            self.set_origin(&mut redraw, None);
        }
        // An editor that has not printed yet still counts the rows as they were then.
        redraw.old_rows.take_if(|old| self.alternate || !self.keep_restored(old));
        if redraw.old_rows.is_none() && redraw.origin.is_none() {
            *redraw = Redraw::default();
        }
        let has_guide = redraw.old_rows.is_some() || redraw.origin.is_some_and(Origin::holds);
        if !has_guide && !self.alternate && self.is_editing() {
            redraw.old_rows = Some(self.old_rows(origin_line.unwrap_or(0)));
        }
        redraw.unanswered = redraw.unanswered.saturating_add(1);
        self.keep_redraw(redraw);
    }

    /// Whether a line editor is at work. Without marks, shells show it by bracketed paste.
    fn is_editing(&self) -> bool {
        let on_screen = (0..=self.cursor.row).rev().find_map(|row| self.grid[row].marks().last());
        let last_mark = on_screen.map(|mark| mark.kind);
        let last_mark = last_mark.or_else(|| Some(self.history.marks().next_back()?.1));
        self.modes.contains(Modes::BRACKETED_PASTE)
            || matches!(last_mark, Some(MarkKind::Prompt | MarkKind::Input))
    }

    /// Readies the screen for `step`. Returns false if the caller must not carry the step out.
    pub(crate) fn follow_redraw(&mut self, step: Step) -> bool {
        let Some(mut redraw) = self.resizing.redraw.take() else { return true };
        let before = redraw.opening;
        let manner = redraw.opening.advance(step);
        let mut is_due = true;
        if !self.follow_first(&mut redraw, before, step, manner) {
            match self.follow_later(&mut redraw, before, step, manner) {
                Some(is_still_due) => is_due = is_still_due,
                None => self.set_origin(&mut redraw, None),
            }
        }
        self.keep_redraw(redraw);
        is_due
    }

    /// Follows `step` by the old rows, if there are any. Returns whether it has shown the origin.
    fn follow_first(
        &mut self,
        redraw: &mut Redraw,
        before: Opening,
        step: Step,
        manner: Option<Manner>,
    ) -> bool {
        let Some(mut old) = redraw.old_rows.take() else { return false };
        if self.alternate {
            return false;
        }
        let goes_on = self.restore_for(&mut old, step);
        if let Some(manner) = manner
            && self.modes.contains(Modes::BRACKETED_PASTE)
            && let Some(lines) = self.old_lines_from_cursor(&old, manner)
        {
            let origin = self.origin_at_cursor(manner, lines);
            self.set_origin(redraw, Some(origin));
            redraw.count_answer(before);
            // This is the weakest sign of a shell, and with no new width there is nothing to mend.
            if before.stage == Stage::TitleAndReturn && old.cols == self.cols {
                redraw.unanswered = 0;
            }
            return true;
        }
        redraw.old_rows = goes_on.then_some(old);
        false
    }

    fn line_of_cursor(&self) -> u64 {
        self.history.end_line() + self.cursor.row as u64
    }

    /// A row of the scrollback or of the screen.
    fn copy_of_row(&self, line: u64) -> Option<Row> {
        match line.checked_sub(self.history.end_line()) {
            Some(row) => (row < self.rows as u64).then(|| self.grid[row as usize].clone()),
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

    /// How many rows back a redraw is followed.
    fn redraw_reach(&self) -> u64 {
        (REACH_SCREENS * self.rows) as u64
    }

    fn set_origin(&mut self, redraw: &mut Redraw, origin: Option<Origin>) {
        if let Some(old) = std::mem::replace(&mut redraw.origin, origin) {
            self.anchors.remove(old.anchor);
        }
    }

    /// Goes on with `redraw`, if it has anything left to go by.
    pub(super) fn keep_redraw(&mut self, redraw: Box<Redraw>) {
        if redraw.old_rows.is_some() || redraw.origin.is_some() {
            self.resizing.redraw = Some(redraw);
        }
    }
}
