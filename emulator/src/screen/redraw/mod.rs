//! A line editor's redraw after a resize.
//!
//! A shell answers a resize by going up as many rows as its prompt had at the old width, and
//! drawing the prompt again. If those rows have been rewrapped, it goes too far and erases output,
//! or not far enough and leaves a copy. How much it redraws cannot be known beforehand: bash takes
//! the prompt's last line, zsh and fish take all of them, and some programs take nothing.
//!
//! So a resize rewraps everything, and if a line editor is at work it also starts a [`Redraw`].
//! While there is one, the parser reports each [`Step`] before it carries it out. The first redraw
//! is guided by the [`OldRows`]. If the size has changed more than once by then, as in a drag, that
//! redraw may be meant for a width that has passed, and the shell loses count of its rows. The
//! redraws after it are therefore led to its [`Origin`].

mod old_rows;
mod origin;

pub(super) use old_rows::OldRows;
pub(super) use origin::{Manner, Opening, Origin};

use super::Screen;
use super::reflow::Gathered;
use crate::modes::Modes;
use crate::storage::MarkKind;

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
    Erase,
    Print,
    /// Asking where the cursor is, as fish does before a redraw if the height has changed.
    Ask,
    /// Something that no redraw by relative motions does, such as going to a given row.
    Other,
}

#[derive(Clone, Debug)]
pub(super) struct Redraw {
    /// The resizes that have had no redraw. A shell may answer several with one.
    pub(super) unanswered: usize,
    pub(super) opening: Opening,
    pub(super) guide: Guide,
}

#[derive(Clone, Debug)]
pub(super) enum Guide {
    OldRows(OldRows),
    Origin(Origin),
}

impl Screen {
    /// Whether the parser must call [`Self::follow_redraw`].
    #[inline]
    pub(crate) fn awaits_redraw(&self) -> bool {
        self.redraw.is_some()
    }

    /// Call it before a resize.
    pub(super) fn expect_redraw(&mut self) {
        let still_holds = self.redraw.as_ref().is_some_and(|redraw| match &redraw.guide {
            // An editor that has not begun to answer still knows the screen as it was then.
            Guide::OldRows(old) => old.is_untouched(),
            Guide::Origin(origin) => self.origin_line(origin).is_some(),
        });
        if self.alternate || !still_holds {
            self.end_redraw();
        }
        if let Some(redraw) = &mut self.redraw {
            redraw.unanswered = redraw.unanswered.saturating_add(1);
        } else if !self.alternate && self.is_editing() {
            let guide = Guide::OldRows(self.old_rows());
            self.redraw = Some(Box::new(Redraw { unanswered: 1, opening: Opening::None, guide }));
        }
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
        let Some(mut redraw) = self.redraw.take() else { return true };
        let (goes_on, is_due) = match &redraw.guide {
            _ if self.alternate => (false, true),
            Guide::OldRows(_) => (self.follow_first(&mut redraw, step), true),
            &Guide::Origin(origin) => {
                let is_stopped = self.stop_at_origin(&origin, step);
                (self.follow_later(&mut redraw, &origin, step), !is_stopped)
            }
        };
        self.redraw = Some(redraw);
        if !goes_on {
            self.end_redraw();
        }
        is_due
    }

    /// A step before or in the first redraw. Returns whether later steps matter.
    fn follow_first(&mut self, redraw: &mut Redraw, step: Step) -> bool {
        let Guide::OldRows(old) = &mut redraw.guide else { return false };
        let goes_on = self.restore_for(old, step);
        if let Some(manner) = redraw.opening.advance(step)
            && redraw.unanswered > 1
            && let Some(lines) = self.old_lines_from_cursor(old)
        {
            redraw.unanswered -= 1;
            redraw.guide = Guide::Origin(self.origin_at_cursor(manner, lines));
            return true;
        }
        goes_on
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

    fn end_redraw(&mut self) {
        if let Some(Guide::Origin(origin)) = self.redraw.take().map(|redraw| redraw.guide) {
            self.anchors.remove(origin.anchor);
        }
    }
}
