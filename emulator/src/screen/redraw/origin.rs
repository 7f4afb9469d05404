//! The later redraws of a prompt. Each starts where the first did, however far the shell goes up.
//!
//! A redraw that is meant for another width can leave any muddle from the origin on, and the next
//! one removes it. What must not be removed is output. So the origin is given up when the editor
//! stops, and it no longer holds once text starts on a line that the prompt did not have.

use super::{Manner, Opening, Redraw, Stage, Step};
use crate::modes::Modes;
use crate::screen::{Anchor, Point, Screen};
use crate::storage::{MarkKind, Row, Wrap};

/// Where the first redraw started.
#[derive(Clone, Copy, Debug)]
pub(in crate::screen) struct Origin {
    pub(in crate::screen) anchor: Anchor,
    pub(in crate::screen) manner: Manner,
    /// The lines of text from there on, or 0 once there have come to be more.
    pub(in crate::screen) lines: usize,
}

impl Origin {
    /// Whether the prompt still starts there. If not it may have moved down, past output or a list
    /// of completions, and all that is known is that no redraw starts above.
    pub(super) fn holds(self) -> bool {
        self.lines > 0
    }
}

/// How many lines with any text these rows have.
pub(super) fn count_lines(rows: &[Row]) -> usize {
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
    /// The cursor's row starts a line from now on, so that no rewrapping puts output into it.
    pub(super) fn origin_at_cursor(&mut self, manner: Manner, lines: usize) -> Origin {
        if let Some(above) = self.cursor.row.checked_sub(1) {
            self.grid[above].wrap = Wrap::No;
        }
        Origin { anchor: self.anchor_line(self.line_of_cursor()), manner, lines }
    }

    /// The line of `origin`, if it is within reach and no earlier text has been rewrapped into it.
    pub(in crate::screen) fn origin_line(&self, origin: &Origin) -> Option<u64> {
        let Point { line, col } = self.anchors.live(origin.anchor)?.point;
        let is_within_reach = line >= self.history.first_line()
            && line + self.redraw_reach() >= self.history.end_line();
        (is_within_reach && col == 0).then_some(line)
    }

    /// If `step` would take the cursor above the line `origin`, takes it that far and returns true.
    fn stop_at_origin(&mut self, origin: u64, step: Step) -> bool {
        let row = origin.saturating_sub(self.history.end_line()) as usize;
        match (step, self.cursor.row.checked_sub(row)) {
            (Step::Up(count), Some(room)) if count > room => {
                self.cursor.row = row;
                self.cursor.pending_wrap = false;
                true
            }
            _ => false,
        }
    }

    /// Follows `step` by the origin. Returns whether the step is still to be carried out, or `None`
    /// if there is no origin from now on.
    pub(super) fn follow_later(
        &mut self,
        redraw: &mut Redraw,
        before: Opening,
        step: Step,
        manner: Option<Manner>,
    ) -> Option<bool> {
        let origin = redraw.origin.as_mut()?;
        let line = self.origin_line(origin)?;
        let is_editing = !self.alternate && self.modes.contains(Modes::BRACKETED_PASTE);
        let has_caught_up = redraw.unanswered == 0;
        match step {
            // fish turns bracketed paste off while it prepares a redraw.
            Step::Ask | Step::Title => {}
            Step::Other => return None,
            _ if !is_editing => return None,
            Step::Up(count) if has_caught_up && line + count as u64 > self.line_of_cursor() => {
                return None;
            }
            _ if !origin.holds() => {}
            _ if manner == Some(origin.manner) && has_caught_up => {
                return (self.line_of_cursor() == line).then_some(true);
            }
            _ if manner == Some(origin.manner) => {
                self.return_to_origin(line);
                redraw.count_answer(before);
            }
            Step::Print if before.went_down && self.lines_to_cursor(line) > origin.lines => {
                origin.lines = 0;
                if has_caught_up {
                    return None;
                }
            }
            // A list of completions has been closed. Output could take its lines unnoticed.
            Step::Up(_) if before.stage == Stage::ErasedUnder => {
                origin.lines = origin.lines.min(self.lines_to_cursor(line) - 1).max(1);
            }
            _ => {}
        }
        Some(!self.stop_at_origin(line, step))
    }

    /// How many lines of text there are from the row `first` to the cursor's, which counts as text.
    fn lines_to_cursor(&mut self, first: u64) -> usize {
        self.spend_repaint();
        let lines = first..self.line_of_cursor();
        let above: Vec<_> = lines.filter_map(|line| self.copy_of_row(line)).collect();
        let starts_line = above.last().is_none_or(|row| row.wrap == Wrap::No);
        (count_lines(&above) + usize::from(starts_line)).max(1)
    }

    /// Removes the text from the line `origin` on, and puts the cursor there.
    fn return_to_origin(&mut self, origin: u64) {
        // The shell may have marked the prompt that it is about to draw, and bash's mark may be
        // from before the resize.
        let rows = [self.copy_of_row(origin), self.copy_of_row(self.line_of_cursor())];
        let mut row = Row::default();
        let mut marks = rows.iter().flatten().flat_map(Row::marks);
        if let Some(&mark) = marks.find(|mark| mark.kind == MarkKind::Prompt) {
            row.add_mark(mark, 1);
        }
        self.rearrange(|screen, gathered| {
            let end = screen.history.end_line();
            if origin < end {
                screen.replace_lines(origin..end, vec![row], gathered);
                gathered.place_cursor(origin, 0);
                gathered.needed = origin;
            }
        });
    }
}
