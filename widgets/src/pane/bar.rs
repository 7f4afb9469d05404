//! What a pane writes over its text: the search bar, and labels in its corner.

use nestty_emulator::View;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::{Style, Stylize};
use ratatui_core::text::Line;
use ratatui_core::widgets::Widget;
use ratatui_widgets::clear::Clear;

use crate::view::draw_block;

#[derive(Debug, Default)]
pub(super) struct Bar {
    pub(super) query: String,
    pub(super) regex: bool,
    /// Why the query cannot be searched for.
    pub(super) problem: Option<String>,
}

impl Bar {
    /// Draws the bar over the last row of `text`, whose first row has line `top`, or over the first
    /// if that would hide the current match. Returns the place of its cursor.
    pub(super) fn draw(
        &self,
        view: View<'_>,
        top: u64,
        text: Rect,
        buf: &mut Buffer,
    ) -> Option<Position> {
        let last = top + u64::from(text.height.saturating_sub(1));
        let in_the_way = view.current_match().is_some_and(|span| span.end.line == last);
        let mut rows = text.intersection(buf.area).rows();
        let area = if in_the_way { rows.next() } else { rows.next_back() }?;
        Clear.render(area, buf);
        buf.set_style(area, Style::new().reversed());

        let label = if self.regex { " Regex: " } else { " Find: " };
        let typed =
            Line::from(vec![label.bold(), self.query.replace('\t', "⇥").into(), " ".into()]);
        let used = u16::try_from(typed.width()).map_or(area.width, |used| used.min(area.width));
        // Aligned to the right, a query that is too long loses its start rather than its end.
        let (mut left, mut right) = (area, area);
        (left.width, right.x, right.width) = (used, area.x + used, area.width - used);
        typed.right_aligned().render(left, buf);
        if let Some(note) = self.problem.clone().or_else(|| search_status(view)) {
            let note = Line::from(format!("{note} ")).italic();
            let fits = note.width() <= right.width.into();
            if fits { note.right_aligned() } else { note }.render(right, buf);
        }
        Some(Position::new(area.x + used.checked_sub(1)?, area.y))
    }
}

fn search_status(view: View<'_>) -> Option<String> {
    view.pattern()?;
    Some(match view.match_count() {
        _ if view.is_seeking() => "searching".into(),
        Some(count) => count.to_string(),
        None => "counting".into(),
    })
}

/// `3 of 17 [12/340]`: the match, and the lines scrolled back.
pub(super) fn copy_label(view: View<'_>) -> String {
    let status = search_status(view).map(|status| status + " ").unwrap_or_default();
    format!("{status}[{}/{}]", view.scroll_offset(), view.screen().history_len())
}

/// Draws `label` in the top right corner of `text`, or in the bottom one if it would hide the `cursor`.
pub(super) fn draw_label(
    label: String,
    cursor: Option<Position>,
    style: Style,
    text: Rect,
    buf: &mut Buffer,
) {
    let text = text.intersection(buf.area);
    let width = text.width.min(label.len() as u16);
    let mut area = Rect { x: text.right() - width, width, height: text.height.min(1), ..text };
    if cursor.is_some_and(|cursor| area.contains(cursor)) {
        area.y = text.bottom() - 1;
    }
    // A wide character must not reach into the label from the left.
    Clear.render(draw_block(None, area, buf), buf);
    Line::styled(label, style).right_aligned().render(area, buf);
}
