//! The things that a pane does for a key binding or for the app.

use nestty_emulator::{Direction, Emulator, Point, Screen, Scroll, Span};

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
}

impl Pane {
    /// Carries out an action.
    ///
    /// The outcome is [`Outcome::Ignored`] if the action does not apply: a copy with no selection,
    /// or scrolling on the alternate screen, for example.
    pub fn perform(&mut self, action: Action) -> Outcome {
        let page = |screen: &Screen| usize::from(screen.size().1.saturating_sub(1).max(1));
        match action {
            Action::LineUp => self.scroll(|_| Scroll::Up(1)),
            Action::LineDown => self.scroll(|_| Scroll::Down(1)),
            Action::PageUp => self.scroll(|screen| Scroll::Up(page(screen))),
            Action::PageDown => self.scroll(|screen| Scroll::Down(page(screen))),
            Action::Top => self.scroll(|_| Scroll::Top),
            Action::Bottom => self.scroll(|_| Scroll::Bottom),
            Action::PreviousPrompt => self.scroll(|screen| {
                (screen.previous_prompt(screen.view_top())).map_or(Scroll::Up(0), Scroll::To)
            }),
            Action::NextPrompt => self.scroll(|screen| {
                (screen.next_prompt(screen.view_top())).map_or(Scroll::Bottom, Scroll::To)
            }),
            Action::SelectAll => {
                self.tty.with_mut(select_all);
                Outcome::Handled
            }
            Action::ClearSelection => self.tty.with_mut(|vt| {
                let selected = vt.screen().selection().is_some();
                vt.clear_selection();
                Outcome::handled_if(selected)
            }),
            Action::Copy => self.tty.with_mut(|vt| {
                let text = vt.screen().selected_text();
                vt.clear_selection();
                Outcome::copy(text).unwrap_or(Outcome::Ignored)
            }),
            Action::CopyLastOutput => {
                let output = self.last_command().map(|command| command.output);
                Outcome::copy(output).unwrap_or(Outcome::Ignored)
            }
            Action::OpenSearch => self.open_search(),
            Action::CloseSearch => self.close_search(),
            Action::PreviousMatch => self.step_search(Direction::Backward),
            Action::NextMatch => self.step_search(Direction::Forward),
            Action::ToggleRegex => self.edit_search(|bar| bar.regex = !bar.regex),
            Action::DeleteCharacter => self.edit_search(|bar| _ = bar.query.pop()),
            Action::ClearQuery => self.edit_search(|bar| bar.query.clear()),
        }
    }

    pub(super) fn scroll(&self, to: impl FnOnce(&Screen) -> Scroll) -> Outcome {
        self.tty.with_mut(|vt| {
            vt.scroll_view(to(vt.screen()));
            Outcome::handled_if(!vt.screen().is_alternate())
        })
    }
}

fn select_all(vt: &mut Emulator) {
    let screen = vt.screen();
    let mut lines = screen.line_range();
    let start = Point { line: lines.start, col: 0 };
    let has_text = |line: &u64| screen.line(*line).is_some_and(|it| it.text_columns() > 0);
    let end = Point { line: lines.rfind(has_text).unwrap_or(start.line), col: screen.size().0 - 1 };
    vt.select(Span { start, end });
}
