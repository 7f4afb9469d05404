//! Drawing a screen into a ratatui buffer.

mod color;
mod escapes;
mod overlay;
mod row;
mod width;

use nestty_emulator::{Screen, Span, Theme};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::Style;
use ratatui_core::widgets::Widget;
use ratatui_widgets::block::{Block, BlockExt};

pub use color::ColorDepth;

/// A widget that draws what a [`Screen`] has in view, with its scroll position and selection.
///
/// The screen's top left corner goes to the area's. A larger screen is clipped and a smaller one
/// is padded with blanks, so nothing shows through from underneath. With the defaults, a buffer
/// that was drawn into an emulator comes back from this widget unchanged.
///
/// ```
/// use nestty_emulator::Emulator;
/// use nestty_widgets::TerminalView;
/// use ratatui::prelude::*;
/// use ratatui::widgets::Block;
///
/// let mut vt = Emulator::new(5, 1);
/// vt.feed(b"hello");
///
/// let mut buffer = Buffer::empty(Rect::new(0, 0, 7, 3));
/// TerminalView::new(vt.screen())
///     .block(Block::bordered())
///     .render(buffer.area, &mut buffer);
/// assert_eq!(buffer, Buffer::with_lines(["┌─────┐", "│hello│", "└─────┘"]));
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct TerminalView<'a> {
    screen: &'a Screen,
    block: Option<Block<'a>>,
    cursor: bool,
    theme: Option<&'a Theme>,
    color_depth: ColorDepth,
    selection_style: Style,
    highlights: Vec<(Span, Style)>,
    pin_widths: bool,
    pass_through: bool,
}

impl<'a> TerminalView<'a> {
    /// A view of `screen` with no block and no cursor.
    pub fn new(screen: &'a Screen) -> Self {
        Self {
            screen,
            block: None,
            cursor: false,
            theme: None,
            color_depth: ColorDepth::default(),
            selection_style: Style::new().reversed(),
            highlights: Vec::new(),
            pin_widths: false,
            pass_through: false,
        }
    }

    /// Surrounds the screen with a block.
    pub fn block(mut self, block: Block<'a>) -> Self {
        self.block = Some(block);
        self
    }

    /// Draws the cursor into its cell. To place the real one instead, use
    /// [`cursor_position`](Self::cursor_position).
    pub fn cursor(mut self, drawn: bool) -> Self {
        self.cursor = drawn;
        self
    }

    /// Draws the default colours and the 16 ANSI colours as this theme's RGB values. Without a
    /// theme they pass through and follow the host terminal's.
    pub fn theme(mut self, theme: &'a Theme) -> Self {
        self.theme = Some(theme);
        self
    }

    /// Rounds colours to those that the host terminal has.
    pub fn color_depth(mut self, depth: ColorDepth) -> Self {
        self.color_depth = depth;
        self
    }

    /// The style laid over the selection; reversed by default. Here and in
    /// [`highlight`](Self::highlight), reversing a reversed cell turns it back.
    pub fn selection_style(mut self, style: impl Into<Style>) -> Self {
        self.selection_style = style.into();
        self
    }

    /// Lays a style over some spans, such as the matches of a search. Calls add up, and the
    /// selection goes on top.
    pub fn highlight(
        mut self,
        spans: impl IntoIterator<Item = Span>,
        style: impl Into<Style>,
    ) -> Self {
        let style = style.into();
        self.highlights.extend(spans.into_iter().map(|span| (span, style)));
        self
    }

    /// Keeps every cell in its column on a host that measures an emoji differently than ratatui.
    ///
    /// This sets the diff option of such an emoji and of the cells that it may spill into. Where it
    /// could spill out of the area, only its first character is drawn.
    pub fn pin_widths(mut self, pinned: bool) -> Self {
        self.pin_widths = pinned;
        self
    }

    /// Passes OSC 8 links, underline styles and overlines on to the host.
    ///
    /// A ratatui cell has no place for these, so they travel as escape sequences inside its
    /// symbol. That suits nestty's backends and those that print symbols as they are, such as
    /// crossterm's; `TestBackend` shows the sequences.
    pub fn pass_through(mut self, passed: bool) -> Self {
        self.pass_through = passed;
        self
    }

    /// Where the cursor is when the view is drawn in `area`, for `Frame::set_cursor_position`.
    /// `None` if it is hidden, clipped or scrolled out of view.
    pub fn cursor_position(&self, area: Rect) -> Option<Position> {
        let area = self.block.inner_if_some(area);
        let cursor = self.screen.cursor();
        let offset = u16::try_from(self.screen.scroll_offset()).ok()?;
        let row = cursor.row.checked_add(offset)?;
        let in_view = cursor.col < area.width && row < area.height.min(self.screen.size().1);
        (cursor.visible && in_view)
            .then(|| Position::new(area.x.saturating_add(cursor.col), area.y.saturating_add(row)))
    }
}

impl Widget for TerminalView<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        (&self).render(area, buf);
    }
}

impl Widget for &TerminalView<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        let inner = draw_block(self.block.as_ref(), area, buf);
        let visible = inner.intersection(buf.area);
        if visible.is_empty() {
            return;
        }
        let first_col = visible.x - inner.x;
        let at_buffer_edge = visible.right() == buf.area.right();
        let selection = self.screen.selection();
        let palette = color::Palette::new(self.screen, self.theme, self.color_depth);
        for y in visible.top()..visible.bottom() {
            let start = buf.index_of(visible.x, y);
            let cells = &mut buf.content[start..start + usize::from(visible.width)];
            let number = self.screen.view_top() + u64::from(y - inner.y);
            let on_screen = y - inner.y < self.screen.size().1;
            let line = self.screen.line(number).filter(|_| on_screen);
            self.draw_row(line.as_ref(), first_col, cells, at_buffer_edge, &palette);
            if let Some(line) = &line {
                let selected = selection.as_ref().and_then(|it| it.columns(number));
                self.draw_highlights(line, number, selected, first_col, cells);
            }
        }
        if self.cursor
            && let Some(position) = self.cursor_position(area)
        {
            self.draw_cursor(position, visible, buf);
        }
    }
}

/// Draws the block, if there is one, on a cleared area. Returns the area inside it.
pub(crate) fn draw_block(block: Option<&Block<'_>>, area: Rect, buf: &mut Buffer) -> Rect {
    width::cut_overhang(area.intersection(buf.area), buf);
    let Some(block) = block else {
        return area;
    };
    let inner = block.inner(area);
    let visible = area.intersection(buf.area);
    for row in visible.rows() {
        let kept = row.intersection(inner);
        let kept = if kept.is_empty() { row.x..row.x } else { kept.left()..kept.right() };
        for x in (row.left()..kept.start).chain(kept.end..row.right()) {
            buf[(x, row.y)].reset();
        }
    }
    block.render(area, buf);
    inner
}
