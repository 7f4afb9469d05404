//! Copy mode: a cursor of the viewer's own, which the free end of its selection follows.

use super::{View, ViewMut};
use crate::screen::{CopyCursor, Ends};
use crate::{Motion, Point, Scroll, SelectionKind};

impl View<'_> {
    /// Where the copy cursor is, in copy mode. It is always in view.
    ///
    /// It follows its text. If that is scrolled away, it goes to the oldest line or to the child's
    /// cursor. It also goes to the child's cursor when the child erases the scrollback.
    pub fn copy_cursor(&self) -> Option<Point> {
        let spot = self.screen.shown_spot(self.state.copy_cursor?.anchor);
        Some(self.nearest_cell(spot.map_or_else(|| self.child_cursor(), |spot| spot.point)))
    }

    fn child_cursor(&self) -> Point {
        let cursor = self.screen.cursor();
        Point { line: self.screen.top_line() + u64::from(cursor.row), col: cursor.col }
    }

    fn nearest_cell(&self, Point { line, col }: Point) -> Point {
        let lines = self.screen.line_range();
        Point {
            line: line.clamp(lines.start, lines.end - 1),
            col: col.min(self.screen.size().0 - 1),
        }
    }

    fn selects_block(&self) -> bool {
        self.selection_ends().is_some_and(|(kind, _)| kind == SelectionKind::Block)
    }
}

impl ViewMut<'_> {
    /// Gives the viewer a cursor, and stops its view from following the output.
    ///
    /// It drops the selection. The cursor starts at the current match or at the child's cursor,
    /// whichever is first in view, or else in the view's last row.
    ///
    /// ```
    /// use nestty_emulator::{Emulator, Motion, SelectionKind, Viewer};
    ///
    /// let mut vt = Emulator::new(30, 3);
    /// vt.feed(b"commit 4f2a9c1 (main)\r\n");
    /// let mut view = vt.view_mut(Viewer::DEFAULT);
    /// view.enter_copy_mode();
    /// view.move_copy_cursor(Motion::Up, 1);
    /// view.move_copy_cursor(Motion::NextWord, 1);
    /// view.start_selection(SelectionKind::Character, view.view().copy_cursor().unwrap());
    /// view.move_copy_cursor(Motion::WordEnd, 1);
    /// assert_eq!(view.view().selected_text().unwrap(), "4f2a9c1");
    /// ```
    pub fn enter_copy_mode(&mut self) {
        let view = self.view();
        if view.copy_cursor().is_some() {
            return;
        }
        let lines = view.line_range();
        let starts = [view.current_match().map(|it| it.start), Some(view.child_cursor())];
        let start = starts.into_iter().flatten().find(|point| lines.contains(&point.line));
        self.replace_selection(None);
        let start = start.unwrap_or(Point { line: lines.end - 1, col: 0 });
        self.place_copy_cursor(start, start.col);
    }

    /// Drops the cursor, the selection and the search, and follows the output again. Returns
    /// whether this was copy mode; if not it does nothing.
    pub fn leave_copy_mode(&mut self) -> bool {
        let Some(cursor) = self.view().state.copy_cursor else { return false };
        self.end_search();
        self.replace_selection(None);
        self.state().copy_cursor = None;
        self.free([cursor.anchor]);
        self.set_top(None);
        true
    }

    /// Puts the copy cursor at `point`, entering copy mode if need be. The view and the free end of
    /// the selection follow.
    pub fn set_copy_cursor(&mut self, point: Point) {
        self.enter_copy_mode();
        self.clear_current_match();
        self.place_copy_cursor(point, point.col);
    }

    /// Moves the copy cursor `count` times, entering copy mode if need be. The view and the free
    /// end of the selection follow. One move by word or paragraph passes 20,000 lines at most.
    pub fn move_copy_cursor(&mut self, motion: Motion, count: usize) {
        self.enter_copy_mode();
        self.clear_current_match();
        let view = self.view();
        let Some(from) = view.copy_cursor() else { return };
        let (top, rows, times) = (view.top(), self.screen.rows, count as u64);
        let (page, half) =
            ((rows - 1).max(1).saturating_mul(count), (rows / 2).max(1).saturating_mul(count));
        let sideways = u16::try_from(count).unwrap_or(u16::MAX);
        let point = match motion {
            Motion::Up => return self.move_to_line(from.line.saturating_sub(times)),
            Motion::Down => return self.move_to_line(from.line.saturating_add(times)),
            Motion::PageUp => {
                return self.turn(Scroll::Up(page), from.line.saturating_sub(page as u64));
            }
            Motion::PageDown => {
                return self.turn(Scroll::Down(page), from.line.saturating_add(page as u64));
            }
            Motion::HalfPageUp => {
                return self.turn(Scroll::Up(half), from.line.saturating_sub(half as u64));
            }
            Motion::HalfPageDown => {
                return self.turn(Scroll::Down(half), from.line.saturating_add(half as u64));
            }
            Motion::ViewTop => Point { line: top, col: 0 },
            Motion::ViewMiddle => Point { line: top + (rows as u64 - 1) / 2, col: 0 },
            Motion::ViewBottom => Point { line: top + rows as u64 - 1, col: 0 },
            // A block can be wider than the text of the cursor's row.
            Motion::Left if view.selects_block() => {
                self.screen
                    .character_at(Point { col: from.col.saturating_sub(sideways), ..from })
                    .start
            }
            Motion::Right if view.selects_block() => {
                let col = self.screen.character_at(from).end.col.saturating_add(sideways);
                self.screen.character_at(Point { col, ..from }).start
            }
            _ => self.screen.follow_motion(from, motion, count),
        };
        self.place_copy_cursor(point, if motion == Motion::LineEnd { u16::MAX } else { point.col });
    }

    /// Gives the selection another kind, with the same ends. Does nothing if there is none.
    pub fn set_selection_kind(&mut self, kind: SelectionKind) {
        if let Some(ends) = &mut self.state().selection {
            ends.kind = kind;
        }
    }

    /// Makes the fixed end of the selection the free one. In copy mode the cursor goes there.
    pub fn swap_selection_ends(&mut self) {
        let Some((_, [fixed, _])) = self.view().selection_ends() else { return };
        let selection = &mut self.state().selection;
        *selection = selection.map(Ends::reversed);
        if self.view().copy_cursor().is_some() {
            self.place_copy_cursor(fixed, fixed.col);
        }
    }

    fn turn(&mut self, scroll: Scroll, line: u64) {
        self.scroll(scroll);
        self.move_to_line(line);
    }

    /// Moves the copy cursor to `line`, as near to its goal column as there is text.
    pub(super) fn move_to_line(&mut self, line: u64) {
        let view = self.view();
        let (Some(CopyCursor { goal, .. }), Some(from)) =
            (view.state.copy_cursor, view.copy_cursor())
        else {
            return;
        };
        let mut point = view.nearest_cell(Point { line, col: goal });
        if point.line == from.line {
            return;
        }
        if !view.selects_block() {
            point =
                self.screen.character_at(point).start.min(self.screen.last_character(point.line));
        }
        self.place_copy_cursor(point, goal);
    }

    pub(super) fn place_copy_cursor(&mut self, point: Point, goal: u16) {
        let point = self.view().nearest_cell(point);
        let anchor = self.anchor(point);
        let old = self.state().copy_cursor.replace(CopyCursor { anchor, goal });
        self.free(old.map(|old| old.anchor));
        // The view has moved as far as it must to show the cursor, and stays there.
        self.set_top(Some(self.view().top()));
        if self.view().selection_ends().is_some() {
            self.extend_selection(point);
        }
    }
}
