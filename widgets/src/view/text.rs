//! Lines of a screen as ratatui's text.

use std::ops::Range;

use nestty_cells::Renderer;
use ratatui_core::buffer::Cell;
use ratatui_core::style::{Color, Modifier, Style};
use ratatui_core::text::{Line, Span};

use super::TerminalView;

impl TerminalView<'_> {
    /// A styled line for each of these lines of the screen or scrollback that exists, for a list, a
    /// transcript or `Terminal::insert_before`.
    ///
    /// The view's theme and colour depth apply, but not its highlights. Default colours are left
    /// unset, so the style of the widget that shows the lines fills them in. Plain blanks at the
    /// end of a line are left out.
    ///
    /// ```
    /// use nestty_emulator::Emulator;
    /// use nestty_widgets::TerminalView;
    /// use ratatui::prelude::*;
    ///
    /// let mut vt = Emulator::new(20, 2);
    /// vt.feed(b"test \x1b[32mok\x1b[m");
    /// let lines = TerminalView::new(vt.screen()).lines(0..1);
    /// assert_eq!(lines, [Line::from(vec!["test ".into(), "ok".green()])]);
    /// ```
    pub fn lines(&self, lines: Range<u64>) -> Vec<Line<'static>> {
        self.text(lines, false)
    }

    /// As [`lines`](Self::lines), with wrapped lines joined, for a widget that wraps them itself.
    pub fn joined_lines(&self, lines: Range<u64>) -> Vec<Line<'static>> {
        self.text(lines, true)
    }

    fn text(&self, lines: Range<u64>, join: bool) -> Vec<Line<'static>> {
        let (all, renderer) = (
            self.screen.line_range(),
            super::color::renderer(self.color_depth, self.screen, self.theme),
        );
        let mut cells = vec![Cell::EMPTY; self.screen.size().0.into()];
        let (mut text, mut is_open) = (Vec::new(), false);
        let numbers = lines.start.max(all.start)..lines.end.min(all.end);
        for line in numbers.filter_map(|number| self.screen.line(number)) {
            let mut out = if is_open { text.pop().unwrap_or_default() } else { Line::default() };
            append(&line, &renderer, &mut cells, &mut out.spans);
            text.push(out);
            is_open = join && line.is_wrapped();
        }
        text
    }
}

/// `cells` is room to draw the line in.
fn append(
    line: &nestty_emulator::Line<'_>,
    renderer: &Renderer,
    cells: &mut [Cell],
    spans: &mut Vec<Span<'static>>,
) {
    renderer.draw_line(Some(line), 0, cells, true);
    let mut end = usize::from(line.text_columns());
    if !line.is_wrapped() {
        let shows =
            |cell: nestty_emulator::Cell<'_>| cell.style() != nestty_emulator::Style::default();
        end = end.max(line.cells().rposition(shows).map_or(0, |last| last + 1));
    }
    for (source, drawn) in line.cells().zip(&cells[..end]).filter(|(source, _)| source.width() > 0)
    {
        let style = style_of(drawn);
        match spans.last_mut() {
            Some(last) if last.style == style => last.content.to_mut().push_str(source.symbol()),
            _ => spans.push(Span::styled(source.symbol().to_owned(), style)),
        }
    }
}

fn style_of(cell: &Cell) -> Style {
    let set = |color| (color != Color::Reset).then_some(color);
    let mut style = cell.style();
    (style.fg, style.bg, style.sub_modifier) = (set(cell.fg), set(cell.bg), Modifier::empty());
    #[cfg(feature = "underline-color")]
    {
        style.underline_color = set(cell.underline_color);
    }
    style
}
