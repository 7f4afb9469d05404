//! The pane's side of copy mode: counts, jumps that wait for a character, and copying.

use nestty_emulator::{Direction, Motion, SelectionKind, ViewMut};

use super::{Outcome, Pane};

/// The most times that a count repeats a move.
const MAX_COUNT: usize = 9999;

#[derive(Debug, Default)]
pub(super) struct State {
    /// The digits typed before a move; 0 for none.
    count: usize,
    /// The jump that the next character completes.
    awaited: Option<Jump>,
    last_jump: Option<(Jump, char)>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Jump {
    /// Whether it stops short of the character.
    pub(super) till: bool,
    pub(super) direction: Direction,
}

impl State {
    /// How many times to do the action at hand.
    pub(super) fn take_count(&mut self) -> usize {
        std::mem::take(&mut self.count).max(1)
    }
}

pub(super) fn opposite(direction: Direction) -> Direction {
    match direction {
        Direction::Forward => Direction::Backward,
        Direction::Backward => Direction::Forward,
    }
}

impl Pane {
    /// Whether the pane is in copy mode; see [`Action::EnterCopyMode`](super::Action::EnterCopyMode).
    pub fn is_copy_mode(&self) -> bool {
        self.with_view(|view| view.copy_cursor().is_some())
    }

    /// Whether copy mode or the search bar takes every key. An app whose own keys are plain ones,
    /// such as `q`, should pass them on while this holds.
    pub fn takes_all_keys(&self) -> bool {
        self.is_searching() || self.is_copy_mode()
    }

    /// Takes a key that completes a jump or adds to the count. `typed` is `None` for a key that is
    /// no character, which calls a jump off.
    pub(super) fn take_copy_argument(&mut self, typed: Option<char>) -> bool {
        if let Some(jump) = self.copy.awaited.take() {
            let count = self.copy.take_count();
            if let Some(character) = typed {
                self.copy.last_jump = Some((jump, character));
                self.repeat_jump(false, count);
            }
            return true;
        }
        match typed.and_then(|it| it.to_digit(10)) {
            Some(digit) if digit > 0 || self.copy.count > 0 => {
                self.copy.count = (self.copy.count * 10 + digit as usize).min(MAX_COUNT);
                true
            }
            _ => false,
        }
    }

    pub(super) fn await_jump(&mut self, jump: Jump, count: usize) -> Outcome {
        (self.copy.awaited, self.copy.count) = (Some(jump), count);
        self.in_copy_mode(|_| {})
    }

    pub(super) fn repeat_jump(&mut self, reversed: bool, count: usize) -> Outcome {
        let Some((Jump { till, direction }, character)) = self.copy.last_jump else {
            return Outcome::Ignored;
        };
        let direction = if reversed { opposite(direction) } else { direction };
        let motion = if till { Motion::Till } else { Motion::To }(character, direction);
        self.in_copy_mode(|view| view.move_copy_cursor(motion, count))
    }

    /// Enters copy mode if need be, and does something there.
    pub(super) fn in_copy_mode(&self, change: impl FnOnce(&mut ViewMut<'_>)) -> Outcome {
        self.with_view_mut(|view| {
            view.enter_copy_mode();
            change(view);
        });
        Outcome::Handled
    }

    pub(super) fn leave_copy_mode(&mut self) -> Outcome {
        let left = self.with_view_mut(|view| view.leave_copy_mode());
        if left {
            (self.search.bar, self.copy.awaited) = (None, None);
        }
        Outcome::handled_if(left)
    }

    pub(super) fn copy_and_leave(&mut self) -> Outcome {
        let copied = Outcome::copy(self.selected_text());
        let left = self.leave_copy_mode();
        copied.unwrap_or(left)
    }

    /// Starts a selection of `kind` at the copy cursor. If there is one already, it gets the kind
    /// that `change` makes of its own.
    pub(super) fn select_or_change(
        &self,
        kind: SelectionKind,
        change: impl FnOnce(SelectionKind) -> SelectionKind,
    ) -> Outcome {
        self.in_copy_mode(|view| match own_kind(view) {
            Some(own) => view.set_selection_kind(change(own)),
            None => start_at_cursor(view, kind),
        })
    }
}

/// Starts the selection afresh at the copy cursor. A block stays a block.
pub(super) fn begin_selection(view: &mut ViewMut<'_>) {
    let is_block = own_kind(view) == Some(SelectionKind::Block);
    start_at_cursor(view, if is_block { SelectionKind::Block } else { SelectionKind::Character });
}

pub(super) fn select_to_line_end(view: &mut ViewMut<'_>) {
    start_at_cursor(view, SelectionKind::Character);
    view.move_copy_cursor(Motion::LineEnd, 1);
}

pub(super) fn toggle_block(kind: SelectionKind) -> SelectionKind {
    if kind == SelectionKind::Block { SelectionKind::Character } else { SelectionKind::Block }
}

fn own_kind(view: &ViewMut<'_>) -> Option<SelectionKind> {
    Some(view.view().selection()?.kind())
}

fn start_at_cursor(view: &mut ViewMut<'_>, kind: SelectionKind) {
    if let Some(cursor) = view.view().copy_cursor() {
        view.start_selection(kind, cursor);
    }
}
