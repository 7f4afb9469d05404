//! The search, and the bar in which the user types it.
//!
//! The current match is the emulator's selection. So it holds through output and reflow, and a
//! copy takes it.

use nestty_emulator::{Direction, Emulator, Point, Screen, Scroll, Search, Span};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::{Style, Stylize};
use ratatui_core::text::Line;
use ratatui_core::widgets::Widget;
use ratatui_widgets::clear::Clear;

use super::{Outcome, Pane};

/// The most bytes that the search bar holds.
const MAX_QUERY: usize = 4096;

#[derive(Debug, Default)]
pub(super) struct State {
    pattern: Option<Search>,
    pub(super) bar: Option<Bar>,
}

#[derive(Debug, Default)]
pub(super) struct Bar {
    pub(super) query: String,
    pub(super) regex: bool,
    /// Why nothing is highlighted.
    problem: Option<String>,
}

impl Pane {
    /// Highlights the matches of `search`, and selects and shows the nearest one at or above the
    /// bottom of the view. Returns that match.
    ///
    /// This is for an app with a search field of its own; [`Action::OpenSearch`] opens the pane's.
    /// [`Action::PreviousMatch`], [`Action::NextMatch`] and [`Action::CloseSearch`] serve both.
    ///
    /// [`Action::OpenSearch`]: super::Action::OpenSearch
    /// [`Action::PreviousMatch`]: super::Action::PreviousMatch
    /// [`Action::NextMatch`]: super::Action::NextMatch
    /// [`Action::CloseSearch`]: super::Action::CloseSearch
    pub fn search(&mut self, search: Search) -> Option<Span> {
        let refining = self.search.pattern.is_some();
        let found = self.tty.with_mut(|vt| {
            // A longer query stays on the current match for as long as that still matches.
            let from = match selected(vt.screen()).filter(|_| refining) {
                Some(Span { start, .. }) => Point { col: start.col + 1, ..start },
                None => end_of_view(vt.screen()),
            };
            go_to_match(vt, &search, from, Direction::Backward)
        });
        self.search.pattern = Some(search);
        found
    }

    /// Whether the search bar is open, and so takes the keys.
    pub fn is_searching(&self) -> bool {
        self.search.bar.is_some()
    }

    pub(super) fn open_search(&mut self) -> Outcome {
        self.search.bar.get_or_insert_default();
        Outcome::Handled
    }

    pub(super) fn close_search(&mut self) -> Outcome {
        let State { pattern, bar } = std::mem::take(&mut self.search);
        Outcome::handled_if(pattern.is_some() || bar.is_some())
    }

    pub(super) fn step_search(&mut self, direction: Direction) -> Outcome {
        let Some(pattern) = &self.search.pattern else {
            return Outcome::Ignored;
        };
        let found = self.tty.with_mut(|vt| {
            let screen = vt.screen();
            let from = selected(screen).map_or_else(|| end_of_view(screen), |span| span.start);
            go_to_match(vt, pattern, from, direction)
        });
        if let Some(bar) = &mut self.search.bar {
            bar.report(found);
        }
        Outcome::Handled
    }

    pub(super) fn type_query(&mut self, text: &str) -> Outcome {
        self.edit_search(|bar| {
            for character in text.chars().filter(|it| !it.is_control()) {
                if bar.query.len() + character.len_utf8() > MAX_QUERY {
                    break;
                }
                bar.query.push(character);
            }
        })
    }

    pub(super) fn edit_search(&mut self, edit: impl FnOnce(&mut Bar)) -> Outcome {
        let Some(mut bar) = self.search.bar.take() else {
            return Outcome::Ignored;
        };
        edit(&mut bar);
        let compile = if bar.regex { Search::regex } else { Search::literal };
        match (!bar.query.is_empty()).then(|| compile(&bar.query)) {
            Some(Ok(search)) => bar.report(self.search(search)),
            failure => {
                bar.problem = failure.and_then(Result::err).map(|error| error.to_string());
                self.search.pattern = None;
                self.tty.with_mut(Emulator::clear_selection);
            }
        }
        self.search.bar = Some(bar);
        Outcome::Handled
    }
}

impl State {
    /// Stops following the output before it carries the current match out of view. `live_top` is
    /// the top line of the last frame, if that one followed.
    pub(super) fn hold_view(&self, vt: &mut Emulator, live_top: Option<u64>) {
        let screen = vt.screen();
        if let Some(top) = live_top.filter(|_| self.pattern.is_some())
            && screen.scroll_offset() == 0
            && selected(screen).is_some_and(|it| (top..screen.view_top()).contains(&it.start.line))
        {
            vt.scroll_view(Scroll::To(top));
        }
    }

    pub(super) fn matches_in_view(&self, screen: &Screen) -> Vec<Span> {
        let lines = screen.view_top()..end_of_view(screen).line + 1;
        (self.pattern.as_ref()).map_or_else(Vec::new, |pattern| screen.matches(pattern, lines))
    }
}

impl Bar {
    fn report(&mut self, found: Option<Span>) {
        self.problem = found.is_none().then(|| "no match".to_owned());
    }

    /// Draws the bar over the last row of `text`, or over the first if that would hide the current
    /// match. Returns the place of its cursor.
    pub(super) fn draw(&self, screen: &Screen, text: Rect, buf: &mut Buffer) -> Option<Position> {
        let last = screen.view_top() + u64::from(text.height.saturating_sub(1));
        let in_the_way = selected(screen).is_some_and(|span| span.end.line == last);
        let mut rows = text.intersection(buf.area).rows();
        let area = if in_the_way { rows.next() } else { rows.next_back() }?;
        Clear.render(area, buf);
        buf.set_style(area, Style::new().reversed());

        let label = if self.regex { " Regex: " } else { " Find: " };
        let typed = Line::from(vec![label.bold(), self.query.as_str().into(), " ".into()]);
        let used = u16::try_from(typed.width()).map_or(area.width, |used| used.min(area.width));
        // Aligned to the right, a query that is too long loses its start rather than its end.
        let (mut left, mut right) = (area, area);
        (left.width, right.x, right.width) = (used, area.x + used, area.width - used);
        typed.right_aligned().render(left, buf);
        if let Some(problem) = &self.problem {
            let problem = Line::from(format!("{problem} ")).italic();
            let fits = problem.width() <= right.width.into();
            if fits { problem.right_aligned() } else { problem }.render(right, buf);
        }
        Some(Position::new(area.x + used.checked_sub(1)?, area.y))
    }
}

pub(super) fn selected(screen: &Screen) -> Option<Span> {
    Some(screen.selection()?.span())
}

fn end_of_view(screen: &Screen) -> Point {
    let (col, rows) = screen.size();
    let line = screen.view_top() + u64::from(rows) - 1;
    Point { line, col }
}

/// Selects the nearest match and, if it is out of view, brings it to the middle.
fn go_to_match(vt: &mut Emulator, search: &Search, from: Point, way: Direction) -> Option<Span> {
    let Some(found) = vt.screen().find(search, from, way) else {
        vt.clear_selection();
        return None;
    };
    vt.select(found);
    let screen = vt.screen();
    if found.start.line < screen.view_top() || found.end.line > end_of_view(screen).line {
        let top = (found.start.line).saturating_sub(u64::from(screen.size().1 / 2));
        vt.scroll_view(Scroll::To(top));
    }
    Some(found)
}
