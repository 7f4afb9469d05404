//! The pane's side of the search: it drives its viewer's, a few slices at a time.
//!
//! The lock is released between slices, so the child's output goes on. What one call leaves undone
//! the next draw takes up, and [`Pane::timeout`] asks for that draw.

use nestty_emulator::{Direction, MatchCount, Scroll, Search, Span, View, ViewMut};

use super::bar::Bar;
use super::{Outcome, Pane};

/// The most bytes that the search bar holds.
const MAX_QUERY: usize = 4096;
/// The slices of search in one call. They reach any match in the default scrollback.
const SLICES_PER_CALL: usize = 12;

#[derive(Debug)]
pub(super) struct State {
    pub(super) bar: Option<Bar>,
    /// The way that the bar searches, and that a repeat goes.
    pub(super) direction: Direction,
    /// Whether the last call left work undone.
    pub(super) unfinished: bool,
}

impl Default for State {
    fn default() -> Self {
        Self { bar: None, direction: Direction::Backward, unfinished: false }
    }
}

impl Pane {
    /// Highlights the matches of `search`, and shows the nearest one at or above the bottom of the
    /// view. Returns that match, which counts as the selection while nothing else is selected.
    ///
    /// This is for an app with a search field of its own; [`Action::OpenSearch`] opens the pane's.
    /// [`Action::PreviousMatch`], [`Action::NextMatch`] and [`Action::CloseSearch`] serve both.
    /// It returns once it has the answer. [`start_search`](Self::start_search) never waits.
    ///
    /// [`Action::OpenSearch`]: super::Action::OpenSearch
    /// [`Action::PreviousMatch`]: super::Action::PreviousMatch
    /// [`Action::NextMatch`]: super::Action::NextMatch
    /// [`Action::CloseSearch`]: super::Action::CloseSearch
    pub fn search(&mut self, search: Search) -> Option<Span> {
        self.start_search(search, Direction::Backward);
        while self.with_view(|view| view.is_seeking()) {
            self.advance_search();
        }
        self.with_view(|view| view.current_match())
    }

    /// Starts a search, as the search bar does. In a long scrollback it goes on over the next
    /// draws, which [`timeout`](Self::timeout) asks for.
    pub fn start_search(&mut self, search: Search, direction: Direction) {
        self.search.direction = direction;
        self.with_view_mut(|view| view.search(search, direction));
        self.advance_search();
    }

    /// The number of the current match and of all matches, once they have been counted.
    pub fn match_count(&self) -> Option<MatchCount> {
        self.with_view(|view| view.match_count())
    }

    /// Whether the search bar is open, and so takes the keys.
    pub fn is_searching(&self) -> bool {
        self.search.bar.is_some()
    }

    pub(super) fn advance_search(&mut self) {
        let advance = |_| self.with_view_mut(|view| view.advance_search());
        self.search.unfinished = (0..SLICES_PER_CALL).all(advance);
        self.changed = true;
    }

    pub(super) fn open_search(&mut self, direction: Direction) -> Outcome {
        if self.is_copy_mode() && !self.is_searching() {
            self.drop_search();
        }
        self.search.direction = direction;
        self.search.bar.get_or_insert_default();
        Outcome::Handled
    }

    pub(super) fn close_search(&mut self) -> Outcome {
        let had_bar = self.search.bar.take().is_some();
        let had_search = self.with_view_mut(|view| {
            if view.view().copy_cursor().is_none() {
                select_match(view);
            }
            view.end_search()
        });
        Outcome::handled_if(had_search || had_bar)
    }

    /// Ends the search, and leaves no match selected.
    fn drop_search(&self) {
        self.with_view_mut(|view| view.end_search());
    }

    pub(super) fn step_search(&mut self, direction: Direction) -> Outcome {
        let has_search = self.with_view_mut(|view| view.next_match(direction));
        self.advance_search();
        Outcome::handled_if(has_search)
    }

    pub(super) fn type_query(&mut self, text: &str) -> Outcome {
        self.edit_search(|bar| {
            for character in text.chars().filter(|&it| it == '\t' || !it.is_control()) {
                if bar.query.len() + character.len_utf8() > MAX_QUERY {
                    break;
                }
                bar.query.push(character);
            }
        })
    }

    pub(super) fn edit_search(&mut self, edit: impl FnOnce(&mut Bar)) -> Outcome {
        let Some(bar) = &mut self.search.bar else {
            return Outcome::Ignored;
        };
        edit(bar);
        let compile = if bar.regex { Search::regex } else { Search::literal };
        let search = compile(&bar.query);
        bar.problem = search.as_ref().err().map(ToString::to_string);
        match search {
            Ok(search) if !bar.query.is_empty() => self.start_search(search, self.search.direction),
            _ => self.drop_search(),
        }
        self.changed = true;
        Outcome::Handled
    }
}

/// The text to copy. To the user, the current match is the selection while there is no other.
pub(super) fn selection_or_match(view: View<'_>) -> Option<String> {
    view.selected_text().or_else(|| Some(view.screen().text(view.current_match()?)))
}

/// Returns whether there was either.
pub(super) fn clear_selection_or_match(view: &mut ViewMut<'_>) -> bool {
    if view.view().selection().is_some() {
        view.clear_selection();
        return true;
    }
    let had_match = view.view().current_match().is_some();
    view.clear_current_match();
    had_match
}

/// Selects the current match, unless something else is selected.
pub(super) fn select_match(view: &mut ViewMut<'_>) {
    if let (None, Some(found)) = (view.view().selection(), view.view().current_match()) {
        view.select(found);
    }
}

/// Stops following the output before it carries the current match out of view. `live_top` is the
/// top line of the last frame, if that one followed.
pub(super) fn hold_view(view: &mut ViewMut<'_>, live_top: Option<u64>) {
    let seen = view.view();
    if let (Some(top), Some(found)) = (live_top, seen.current_match())
        && seen.scroll_offset() == 0
        && (top..seen.top()).contains(&found.start.line)
    {
        view.scroll(Scroll::To(top));
    }
}
