//! The later redraws of a drag. Each starts where the first did, however far the shell goes up.

use super::{Redraw, Step};
use crate::modes::Modes;
use crate::screen::{Anchor, Screen};
use crate::storage::{MarkKind, Row, Wrap};

/// How a shell starts a redraw. Neither does the same while it edits a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::screen) enum Manner {
    /// As bash: CR, an erase and CR, then up, an erase and CR for each further row.
    RowByRow,
    /// As zsh and fish: CR twice, then up.
    AtOnce,
}

/// How much of the start of a redraw the last steps have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::screen) enum Opening {
    None,
    Return,
    ReturnAndErase,
    GoingUp(Manner),
}

impl Opening {
    /// Gives the manner if `step` is the first of a redraw proper, with the cursor at its start.
    pub(super) fn advance(&mut self, step: Step) -> Option<Manner> {
        use Manner::{AtOnce, RowByRow};
        let found;
        (*self, found) = match (*self, step) {
            (Self::None, Step::ToColumn(0)) => (Self::Return, None),
            (Self::Return, Step::ToColumn(0)) => (Self::GoingUp(AtOnce), None),
            (Self::Return, Step::Erase) => (Self::ReturnAndErase, None),
            (Self::ReturnAndErase, Step::ToColumn(0)) => (Self::GoingUp(RowByRow), None),
            (Self::GoingUp(_), Step::ToColumn(0) | Step::Up(_))
            | (Self::GoingUp(RowByRow), Step::Erase) => (*self, None),
            (Self::GoingUp(AtOnce), Step::Erase) => (Self::ReturnAndErase, Some(AtOnce)),
            (Self::GoingUp(manner), Step::Print) => (Self::None, Some(manner)),
            _ => (Self::None, None),
        };
        found
    }
}

/// Where the first redraw started.
#[derive(Clone, Copy, Debug)]
pub(in crate::screen) struct Origin {
    pub(in crate::screen) anchor: Anchor,
    pub(in crate::screen) manner: Manner,
    /// The lines of text from there on. If there come to be more, the prompt has moved on.
    pub(in crate::screen) lines: usize,
}

/// How many lines with any text these rows have.
pub(super) fn count_lines<'a>(rows: impl IntoIterator<Item = &'a Row>) -> usize {
    let (mut count, mut is_counted) = (0, false);
    for row in rows {
        if !is_counted && row.trimmed_len() > 0 {
            (count, is_counted) = (count + 1, true);
        }
        is_counted &= row.wrap != Wrap::No;
    }
    count
}

impl Screen {
    pub(super) fn origin_at_cursor(&mut self, manner: Manner, lines: usize) -> Origin {
        let anchor = self.anchor_line(self.history.end_line() + self.cursor.row as u64);
        Origin { anchor, manner, lines }
    }

    /// The line of `origin`, if the text from there on can still be the same prompt.
    pub(super) fn origin_line(&self, origin: &Origin) -> Option<u64> {
        let (line, top) = (self.anchors.live(origin.anchor)?.point.line, self.history.end_line());
        if line < self.history.first_line() || line + self.redraw_reach() < top {
            return None;
        }
        let above: Vec<_> = (line..top).filter_map(|it| self.history.row(it, self.cols)).collect();
        let on_screen = (line.saturating_sub(top) as usize..self.rows).map(|row| &self.grid[row]);
        (count_lines(above.iter().chain(on_screen)) <= origin.lines).then_some(line)
    }

    /// If `step` would take the cursor above `origin`, takes it that far and returns true.
    pub(super) fn stop_at_origin(&mut self, origin: &Origin, step: Step) -> bool {
        let line = self.anchors.live(origin.anchor).map_or(0, |spot| spot.point.line);
        let row = line.saturating_sub(self.history.end_line()) as usize;
        match (step, self.cursor.row.checked_sub(row)) {
            (Step::Up(count), Some(room)) if count > room => {
                self.cursor.row = row;
                self.cursor.pending_wrap = false;
                true
            }
            _ => false,
        }
    }

    /// A step after the first redraw has begun. Returns whether later steps matter.
    pub(super) fn follow_later(
        &mut self,
        redraw: &mut Redraw,
        origin: &Origin,
        step: Step,
    ) -> bool {
        let before = redraw.opening;
        let starts_redraw = redraw.opening.advance(step) == Some(origin.manner);
        // The text is checked before a redraw erases any of it, and as output goes on.
        let is_checked = match step {
            Step::Other => return false,
            Step::Down(_) | Step::Ask => true,
            _ => before == Opening::Return && redraw.opening != Opening::None,
        };
        if is_checked {
            self.spend_repaint();
            if !self.modes.contains(Modes::BRACKETED_PASTE) || self.origin_line(origin).is_none() {
                return false;
            }
        }
        if starts_redraw {
            self.return_to_origin(origin);
            redraw.unanswered -= 1;
        }
        redraw.unanswered > 0
    }

    /// Removes the text from `origin` on, and puts the cursor there.
    fn return_to_origin(&mut self, origin: &Origin) {
        let Some(line) = self.anchors.live(origin.anchor).map(|spot| spot.point.line) else {
            return;
        };
        self.rearrange(|screen, gathered| {
            let Some(old) = screen.history.row(line, screen.cols) else { return };
            let mut row = Row::default();
            // bash has already marked the prompt that it is about to draw.
            if let Some(&mark) = old.marks().iter().find(|mark| mark.kind == MarkKind::Prompt) {
                row.add_mark(mark, 1);
            }
            screen.replace_lines(line..screen.history.end_line(), vec![row], gathered);
            gathered.place_cursor(line, 0);
            gathered.needed = line;
        });
    }
}
