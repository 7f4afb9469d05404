//! The things that a pane does for a key binding or for the app.

use nestty_emulator::Direction::{Backward, Forward};
use nestty_emulator::{Direction, Motion, Point, Scroll, SelectionKind, Span, View, ViewMut};

use super::copy::{self, Jump};
use super::search;
use super::{Outcome, Pane};

/// Something that a [`Pane`] can do, through a key binding or [`Pane::perform`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Scrolls back one line.
    LineUp,
    /// Scrolls forward one line.
    LineDown,
    /// Scrolls back a screen, less one line.
    PageUp,
    /// Scrolls forward a screen, less one line.
    PageDown,
    /// Scrolls to the oldest line.
    Top,
    /// Scrolls to the live screen.
    Bottom,
    /// Scrolls to the prompt above the view. The shell must mark its prompts with OSC 133.
    PreviousPrompt,
    /// Scrolls to the next prompt, or to the bottom if there is none.
    NextPrompt,
    /// Selects the scrollback and the screen.
    SelectAll,
    /// Drops the selection.
    ClearSelection,
    /// Gives the selection as [`Outcome::Copy`], and drops it.
    Copy,
    /// Gives the last command's output as [`Outcome::Copy`]. The shell must mark it with OSC 133.
    CopyLastOutput,
    /// Gives the child's terminal its default modes again, for one that a program has left unusable.
    /// The text stays.
    Reset,
    /// Gives [`Outcome::Repaint`], for a host on which something else has printed.
    Repaint,
    /// Opens the search bar, which takes the keys until it closes.
    OpenSearch,
    /// Closes the search bar and removes the highlights. The current match stays selected.
    CloseSearch,
    /// Goes to the match above the current one, wrapping round.
    PreviousMatch,
    /// Goes to the match below the current one, wrapping round.
    NextMatch,
    /// Switches the search bar between literal text and a regular expression.
    ToggleRegex,
    /// Deletes the last character in the search bar.
    DeleteCharacter,
    /// Empties the search bar.
    ClearQuery,
    /// Gives the user a cursor to move through the scrollback and select with. The view stops
    /// following the output, and the pane takes every key until the mode is left; see
    /// [`Bindings::copy_mode`](super::Bindings::copy_mode).
    ///
    /// The actions below that move the copy cursor or select enter copy mode by themselves.
    EnterCopyMode,
    /// Drops the selection and the search, and goes back to the output.
    LeaveCopyMode,
    /// Drops the selection of copy mode, or leaves the mode if there is none.
    Cancel,
    /// Moves back a character, or to the end of the row above.
    MoveLeft,
    /// Moves on a character, or to the start of the row below.
    MoveRight,
    /// Moves up a row, as near to the same column as there is text.
    MoveUp,
    /// Moves down a row.
    MoveDown,
    /// Moves to the start of the next word.
    MoveNextWord,
    /// Moves back to the start of a word.
    MovePreviousWord,
    /// Moves on to the end of a word.
    MoveWordEnd,
    /// Moves to the start of the next big word.
    MoveNextBigWord,
    /// Moves back to the start of a big word.
    MovePreviousBigWord,
    /// Moves on to the end of a big word.
    MoveBigWordEnd,
    /// Moves to the start of the line.
    MoveLineStart,
    /// Moves to the line's first character that is not blank.
    MoveLineText,
    /// Moves to the line's last character.
    MoveLineEnd,
    /// Moves to the blank line above the paragraph.
    MovePreviousParagraph,
    /// Moves to the blank line below the paragraph.
    MoveNextParagraph,
    /// Moves to the prompt above, in a shell that marks its prompts with OSC 133.
    MovePreviousPrompt,
    /// Moves to the prompt below.
    MoveNextPrompt,
    /// Moves up a page, with the view.
    MovePageUp,
    /// Moves down a page, with the view.
    MovePageDown,
    /// Moves up half a page, with the view.
    MoveHalfPageUp,
    /// Moves down half a page, with the view.
    MoveHalfPageDown,
    /// Moves to the first row in view.
    MoveViewTop,
    /// Moves to the middle row in view.
    MoveViewMiddle,
    /// Moves to the last row in view.
    MoveViewBottom,
    /// Moves to the oldest line.
    MoveTop,
    /// Moves to the end of the last line that has text.
    MoveBottom,
    /// Moves the copy cursor along its line to the character that is typed next.
    JumpForward,
    /// The same, backwards.
    JumpBackward,
    /// Moves it on to just short of that character.
    JumpTillForward,
    /// The same, backwards.
    JumpTillBackward,
    /// Makes the last jump again.
    RepeatJump,
    /// Makes the last jump the other way.
    ReverseJump,
    /// Starts the selection afresh at the copy cursor. A block stays a block.
    BeginSelection,
    /// Makes the selection one of whole lines, or starts one.
    SelectLines,
    /// Switches the selection to or from a block, or starts a block.
    ToggleBlock,
    /// Switches the selection to or from a block, or starts one of characters.
    SelectOrToggleBlock,
    /// Moves the copy cursor to the selection's other end.
    OtherEnd,
    /// Gives the selection as [`Outcome::Copy`], and leaves copy mode.
    CopyAndLeave,
    /// The same with the text from the copy cursor to the end of its line.
    CopyToLineEnd,
    /// Opens the search bar, to search down from the copy cursor.
    SearchForward,
    /// The same, upwards.
    SearchBackward,
    /// Closes the search bar and keeps the search.
    AcceptSearch,
    /// Goes to the next match in the search's direction.
    RepeatSearch,
    /// Goes to the next match the other way.
    ReverseSearch,
}

impl Pane {
    /// Carries out an action.
    ///
    /// The outcome is [`Outcome::Ignored`] if the action does not apply: a copy with no selection,
    /// or scrolling on the alternate screen, for example.
    pub fn perform(&mut self, action: Action) -> Outcome {
        self.changed = true;
        let count = self.copy.take_count();
        let page = |view: View<'_>| count * usize::from(view.screen().size().1.max(2) - 1);
        match action {
            Action::LineUp => self.scroll(|_| Scroll::Up(count)),
            Action::LineDown => self.scroll(|_| Scroll::Down(count)),
            Action::PageUp => self.scroll(|view| Scroll::Up(page(view))),
            Action::PageDown => self.scroll(|view| Scroll::Down(page(view))),
            Action::Top => self.scroll(|_| Scroll::Top),
            Action::Bottom => self.scroll(|_| Scroll::Bottom),
            Action::PreviousPrompt => self.scroll(|view| {
                view.screen().previous_prompt(view.top()).map_or(Scroll::Up(0), Scroll::To)
            }),
            Action::NextPrompt => self.scroll(|view| {
                view.screen().next_prompt(view.top()).map_or(Scroll::Bottom, Scroll::To)
            }),
            Action::SelectAll => {
                self.with_view_mut(select_all);
                Outcome::Handled
            }
            Action::ClearSelection => {
                Outcome::handled_if(self.with_view_mut(search::clear_selection_or_match))
            }
            Action::Copy => self.with_view_mut(|view| {
                let text = search::selection_or_match(view.view());
                search::clear_selection_or_match(view);
                Outcome::copy(text).unwrap_or(Outcome::Ignored)
            }),
            Action::CopyLastOutput => {
                let output = self.last_command().map(|command| command.output);
                Outcome::copy(output).unwrap_or(Outcome::Ignored)
            }
            Action::Reset => {
                self.tty.reset_modes();
                Outcome::Handled
            }
            Action::Repaint => Outcome::Repaint,
            Action::OpenSearch => self.open_search(Backward),
            Action::CloseSearch => self.close_search(),
            Action::PreviousMatch => self.step_search(Backward),
            Action::NextMatch => self.step_search(Forward),
            Action::ToggleRegex => self.edit_search(|bar| bar.regex = !bar.regex),
            Action::DeleteCharacter => self.edit_search(|bar| _ = bar.query.pop()),
            Action::ClearQuery => self.edit_search(|bar| bar.query.clear()),
            Action::EnterCopyMode => self.in_copy_mode(|_| {}),
            Action::Cancel if self.with_view(|view| view.selection().is_some()) => {
                self.perform(Action::ClearSelection)
            }
            Action::Cancel | Action::LeaveCopyMode => self.leave_copy_mode(),
            Action::MoveLeft => self.move_copy_cursor(Motion::Left, count),
            Action::MoveRight => self.move_copy_cursor(Motion::Right, count),
            Action::MoveUp => self.move_copy_cursor(Motion::Up, count),
            Action::MoveDown => self.move_copy_cursor(Motion::Down, count),
            Action::MoveNextWord => self.move_copy_cursor(Motion::NextWord, count),
            Action::MovePreviousWord => self.move_copy_cursor(Motion::PreviousWord, count),
            Action::MoveWordEnd => self.move_copy_cursor(Motion::WordEnd, count),
            Action::MoveNextBigWord => self.move_copy_cursor(Motion::NextBigWord, count),
            Action::MovePreviousBigWord => self.move_copy_cursor(Motion::PreviousBigWord, count),
            Action::MoveBigWordEnd => self.move_copy_cursor(Motion::BigWordEnd, count),
            Action::MoveLineStart => self.move_copy_cursor(Motion::LineStart, count),
            Action::MoveLineText => self.move_copy_cursor(Motion::LineText, count),
            Action::MoveLineEnd => self.move_copy_cursor(Motion::LineEnd, count),
            Action::MovePreviousParagraph => {
                self.move_copy_cursor(Motion::PreviousParagraph, count)
            }
            Action::MoveNextParagraph => self.move_copy_cursor(Motion::NextParagraph, count),
            Action::MovePreviousPrompt => self.move_copy_cursor(Motion::PreviousPrompt, count),
            Action::MoveNextPrompt => self.move_copy_cursor(Motion::NextPrompt, count),
            Action::MovePageUp => self.move_copy_cursor(Motion::PageUp, count),
            Action::MovePageDown => self.move_copy_cursor(Motion::PageDown, count),
            Action::MoveHalfPageUp => self.move_copy_cursor(Motion::HalfPageUp, count),
            Action::MoveHalfPageDown => self.move_copy_cursor(Motion::HalfPageDown, count),
            Action::MoveViewTop => self.move_copy_cursor(Motion::ViewTop, count),
            Action::MoveViewMiddle => self.move_copy_cursor(Motion::ViewMiddle, count),
            Action::MoveViewBottom => self.move_copy_cursor(Motion::ViewBottom, count),
            Action::MoveTop => self.move_copy_cursor(Motion::Top, count),
            Action::MoveBottom => self.move_copy_cursor(Motion::Bottom, count),
            Action::JumpForward => self.await_jump(Jump { till: false, direction: Forward }, count),
            Action::JumpBackward => {
                self.await_jump(Jump { till: false, direction: Backward }, count)
            }
            Action::JumpTillForward => {
                self.await_jump(Jump { till: true, direction: Forward }, count)
            }
            Action::JumpTillBackward => {
                self.await_jump(Jump { till: true, direction: Backward }, count)
            }
            Action::RepeatJump => self.repeat_jump(false, count),
            Action::ReverseJump => self.repeat_jump(true, count),
            Action::BeginSelection => self.in_copy_mode(copy::begin_selection),
            Action::SelectLines => {
                self.select_or_change(SelectionKind::Line, |_| SelectionKind::Line)
            }
            Action::ToggleBlock => self.select_or_change(SelectionKind::Block, copy::toggle_block),
            Action::SelectOrToggleBlock => {
                self.select_or_change(SelectionKind::Character, copy::toggle_block)
            }
            Action::OtherEnd => self.in_copy_mode(|view| view.swap_selection_ends()),
            Action::CopyAndLeave => self.copy_and_leave(),
            Action::CopyToLineEnd => {
                self.in_copy_mode(copy::select_to_line_end);
                self.copy_and_leave()
            }
            Action::SearchForward => self.search_in_copy_mode(Forward),
            Action::SearchBackward => self.search_in_copy_mode(Backward),
            Action::AcceptSearch => Outcome::handled_if(self.search.bar.take().is_some()),
            Action::RepeatSearch => self.step_search(self.search.direction),
            Action::ReverseSearch => self.step_search(copy::opposite(self.search.direction)),
        }
    }

    fn move_copy_cursor(&self, motion: Motion, count: usize) -> Outcome {
        self.in_copy_mode(|view| view.move_copy_cursor(motion, count))
    }

    fn search_in_copy_mode(&mut self, direction: Direction) -> Outcome {
        self.in_copy_mode(|_| {});
        self.open_search(direction)
    }

    pub(super) fn scroll(&self, to: impl FnOnce(View<'_>) -> Scroll) -> Outcome {
        self.with_view_mut(|view| {
            view.scroll(to(view.view()));
            Outcome::handled_if(!view.view().screen().is_alternate())
        })
    }
}

fn select_all(view: &mut ViewMut<'_>) {
    let screen = view.view().screen();
    let mut lines = screen.line_range();
    let start = Point { line: lines.start, col: 0 };
    let has_text = |line: &u64| screen.line(*line).is_some_and(|it| it.text_columns() > 0);
    let end = Point { line: lines.rfind(has_text).unwrap_or(start.line), col: screen.size().0 - 1 };
    view.select(Span { start, end });
}
