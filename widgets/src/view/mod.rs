//! Drawing a screen into a ratatui buffer.

mod block;
mod color;
mod overlay;
mod render;
mod text;

use nestty_emulator::{ColorDepth, Damage, Point, Screen, Span, Theme, View, Viewer};
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::Style;
use ratatui_widgets::block::{Block, BlockExt};

pub(crate) use block::{draw_block, draw_block_over};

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
    view: View<'a>,
    damage: Option<&'a Damage>,
    block: Option<Block<'a>>,
    cursor: bool,
    theme: Option<&'a Theme>,
    color_depth: ColorDepth,
    selection_style: Style,
    highlights: Vec<(Span, Style)>,
    pin_widths: bool,
    pass_through: bool,
    last_rows: bool,
    first_column: u16,
    first_row: u16,
    transparent: bool,
}

impl<'a> TerminalView<'a> {
    /// A view of `screen` with no block and no cursor.
    pub fn new(screen: &'a Screen) -> Self {
        Self {
            screen,
            view: screen.view(Viewer::DEFAULT),
            damage: None,
            block: None,
            cursor: false,
            theme: None,
            color_depth: ColorDepth::default(),
            selection_style: Style::new().reversed(),
            highlights: Vec::new(),
            pin_widths: false,
            pass_through: false,
            last_rows: false,
            first_column: 0,
            first_row: 0,
            transparent: false,
        }
    }

    /// Shows what this viewer has scrolled to and selected, in place of the default one. In copy
    /// mode its copy cursor takes the place of the child's.
    pub fn viewer(mut self, viewer: Viewer) -> Self {
        self.view = self.screen.view(viewer);
        self
    }

    /// Draws only the rows that `damage` last found changed, into a buffer that still holds this
    /// view's last draw. A `Frame`'s buffer does not: ratatui clears it. A view that shows only some
    /// of the screen's rows or columns draws them all.
    pub fn changed_rows(mut self, damage: &'a Damage) -> Self {
        self.damage = Some(damage);
        self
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

    /// Rounds colours to those that the host terminal has. nestty's own backend does that by itself.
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

    /// Passes OSC 8 links, underline styles and overlines on to the host through a backend that is
    /// not nestty's. nestty's own get them anyway, unless the view is rendered on another thread or
    /// into a buffer that is then moved or kept.
    ///
    /// A ratatui cell has no place for these, so they travel as escape sequences inside its
    /// symbol. That suits backends that print symbols as they are, such as crossterm's, though not
    /// every host takes them. `TestBackend` shows the sequences.
    pub fn pass_through(mut self, passed: bool) -> Self {
        self.pass_through = passed;
        self
    }

    /// In an area that is lower than the screen, shows the last rows that have text in place of
    /// the first rows, as a thumbnail should.
    pub fn last_rows(mut self, last: bool) -> Self {
        self.last_rows = last;
        self
    }

    /// Scrolls sideways over a screen that is wider than the area, so that this column is at the
    /// left. It stops when the screen's last column is at the right.
    pub fn first_column(mut self, col: u16) -> Self {
        self.first_column = col;
        self
    }

    /// Moves down a screen that is higher than the area, so that this row is at the top. It stops
    /// when the screen's last row is at the bottom.
    pub fn first_row(mut self, row: u16) -> Self {
        self.first_row = row;
        self
    }

    /// Lets the background that the buffer already has, or the block's, show through the cells
    /// that have the default one. A child that sets a default background of its own (OSC 11) or
    /// reverse video still gets it.
    pub fn transparent(mut self, transparent: bool) -> Self {
        self.transparent = transparent;
        self
    }

    /// The cell that is in the top left corner when the view is drawn in `area`.
    pub fn origin(&self, area: Rect) -> Point {
        let area = self.block.inner_if_some(area);
        let ((cols, rows), top) = (self.screen.size(), self.view.top());
        let col = self.first_column.min(cols.saturating_sub(area.width));
        let has_text = |row: &u16| {
            self.screen.line(top + u64::from(*row)).is_some_and(|line| line.text_columns() > 0)
        };
        let last = if self.last_rows { (area.height..rows).rfind(has_text) } else { None };
        let first_row = self.first_row.min(rows.saturating_sub(area.height));
        let line = top + u64::from(last.map_or(first_row, |last| last + 1 - area.height));
        let Some(cursor) = self.view.copy_cursor() else { return Point { line, col } };
        let (across, down) = (area.width.saturating_sub(1), area.height.saturating_sub(1));
        Point {
            line: line.clamp(cursor.line.saturating_sub(down.into()), cursor.line),
            col: col.clamp(cursor.col.saturating_sub(across), cursor.col),
        }
    }

    /// Where the cursor is when the view is drawn in `area`, for `Frame::set_cursor_position`.
    /// `None` if it is hidden, clipped or scrolled out of view.
    pub fn cursor_position(&self, area: Rect) -> Option<Position> {
        self.position_of(self.cursor_in_view()?, area)
    }

    /// Where the child's cursor is, also while it is hidden.
    #[cfg(feature = "pty")]
    pub(crate) fn cursor_place(&self, area: Rect) -> Option<Position> {
        self.position_of(self.childs_cursor()?, area)
    }

    fn position_of(&self, cursor: Point, area: Rect) -> Option<Position> {
        let origin = self.origin(area);
        let area = self.block.inner_if_some(area);
        let x = cursor.col.checked_sub(origin.col)?;
        let y = u16::try_from(cursor.line.checked_sub(origin.line)?).ok()?;
        (x < area.width && y < area.height)
            .then(|| Position::new(area.x.saturating_add(x), area.y.saturating_add(y)))
    }

    /// The cursor's cell, unless it is hidden or scrolled out of view.
    fn cursor_in_view(&self) -> Option<Point> {
        self.view.copy_cursor().or(self.childs_cursor().filter(|_| self.screen.cursor().visible))
    }

    fn childs_cursor(&self) -> Option<Point> {
        let cursor = self.screen.cursor();
        let line = self.screen.top_line() + u64::from(cursor.row);
        (line < self.view_end()).then_some(Point { line, col: cursor.col })
    }

    /// The number of the first line below the view.
    fn view_end(&self) -> u64 {
        self.view.line_range().end
    }
}
