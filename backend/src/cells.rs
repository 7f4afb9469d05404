//! Puts ratatui's cells on an emulator's screen.

use nestty_emulator::{Attributes, Color, Config, Emulator, Painter, Rgb, Style, Underline};
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};
use ratatui_core::layout::Position;
use ratatui_core::style::{Color as UiColor, Modifier};
use unicode_segmentation::UnicodeSegmentation;

use crate::content::Content;

const ATTRIBUTES: [(Modifier, Attributes); 8] = [
    (Modifier::BOLD, Attributes::BOLD),
    (Modifier::DIM, Attributes::DIM),
    (Modifier::ITALIC, Attributes::ITALIC),
    (Modifier::SLOW_BLINK, Attributes::BLINK),
    (Modifier::RAPID_BLINK, Attributes::RAPID_BLINK),
    (Modifier::REVERSED, Attributes::REVERSE),
    (Modifier::HIDDEN, Attributes::HIDDEN),
    (Modifier::CROSSED_OUT, Attributes::STRIKE),
];

#[inline]
fn color(color: UiColor) -> Color {
    Color::Ansi(match color {
        UiColor::Reset => return Color::Default,
        UiColor::Indexed(index) => return Color::Indexed(index),
        UiColor::Rgb(r, g, b) => return Color::Rgb(Rgb::new(r, g, b)),
        UiColor::Black => 0,
        UiColor::Red => 1,
        UiColor::Green => 2,
        UiColor::Yellow => 3,
        UiColor::Blue => 4,
        UiColor::Magenta => 5,
        UiColor::Cyan => 6,
        UiColor::Gray => 7,
        UiColor::DarkGray => 8,
        UiColor::LightRed => 9,
        UiColor::LightGreen => 10,
        UiColor::LightYellow => 11,
        UiColor::LightBlue => 12,
        UiColor::LightMagenta => 13,
        UiColor::LightCyan => 14,
        UiColor::White => 15,
    })
}

#[inline]
pub(crate) fn style_of(cell: &Cell) -> Style {
    let mut style = Style::default();
    if !cell.modifier.is_empty() {
        let mut attributes = Attributes::empty();
        for (modifier, attribute) in ATTRIBUTES {
            attributes.set(attribute, cell.modifier.contains(modifier));
        }
        style = style.with_attributes(attributes);
        if cell.modifier.contains(Modifier::UNDERLINED) {
            style = style.with_underline(Underline::Single);
        }
    }
    #[cfg(feature = "underline-color")]
    if cell.underline_color != UiColor::Reset {
        style = style.with_underline_color(color(cell.underline_color));
    }
    style.with_fg(color(cell.fg)).with_bg(color(cell.bg))
}

/// The style with each of its three colours passed through `map`.
pub(crate) fn map_colors(style: Style, map: impl Fn(Color) -> Color) -> Style {
    style
        .with_fg(map(style.fg()))
        .with_bg(map(style.bg()))
        .with_underline_color(map(style.underline_color()))
}

/// A named colour as the palette index that crossterm sends for it.
pub(crate) fn indexed(color: Color) -> Color {
    match color {
        Color::Ansi(index) => Color::Indexed(index),
        other => other,
    }
}

/// Paints ratatui's cells.
#[derive(Debug, Default)]
pub(crate) struct Brush {
    /// Interprets symbols that are more than one cluster, or hold escape sequences.
    scratch: Option<Box<Emulator>>,
}

impl Brush {
    /// Paints the cells of one `Backend::draw` call. It leaves the cursor after the last, as a real
    /// terminal does: ratatui relies on that to find an inline viewport again after a resize.
    pub(crate) fn draw<'a>(
        &mut self,
        painter: &mut Painter,
        content: impl Iterator<Item = (u16, u16, &'a Cell)>,
    ) {
        let (mut content, mut end) = (Content::new(content), None);
        while let Some((at @ Position { x, y }, cell)) = content.peek() {
            let style = style_of(cell);
            let mut width = painter.put_narrow(x, y, content.take_run(at, cell), style);
            if width == 0 {
                width = self.paint(painter, x, y, cell, style);
                content.take_cell(width);
            }
            end = Some((x.saturating_add(width), y));
        }
        if let Some((col, row)) = end {
            painter.move_to(col, row);
        }
    }

    /// Paints one cell, and returns how many columns it takes.
    pub(crate) fn paint(
        &mut self,
        painter: &mut Painter,
        col: u16,
        row: u16,
        cell: &Cell,
        style: Style,
    ) -> u16 {
        let symbol = cell.symbol();
        let forced = match cell.diff_option {
            CellDiffOption::ForcedWidth(width) => Some(width.get()),
            _ => None,
        };
        if symbol.bytes().any(|byte| byte.is_ascii_control()) {
            return self.paint_text(painter, (col, row), symbol, style, forced);
        }
        let width = forced.unwrap_or_else(|| symbol.cell_width().max(1));
        if width > 2 && symbol.graphemes(true).nth(1).is_some() {
            return self.paint_text(painter, (col, row), symbol, style, Some(width));
        }
        painter.put(col, row, symbol, width > 1, style);
        for hidden in col.saturating_add(2)..col.saturating_add(width) {
            painter.put(hidden, row, " ", false, Style::default());
        }
        width
    }

    /// Paints what a terminal would show for `text`, cut or padded to `width` if that is known.
    /// The scratch emulator keeps whatever else the text does away from the real screen.
    fn paint_text(
        &mut self,
        painter: &mut Painter,
        (col, row): (u16, u16),
        text: &str,
        style: Style,
        width: Option<u16>,
    ) -> u16 {
        let scratch = self.scratch.get_or_insert_with(|| {
            let mut config = Config::default();
            config.scrollback = 0;
            Box::new(Emulator::with_config(1, 1, config))
        });
        let room = width.unwrap_or_else(|| u16::try_from(text.len()).unwrap_or(u16::MAX));
        scratch.feed(b"\x1bc");
        scratch.resize(room.saturating_add(2), 1);
        scratch.feed(format!("\x1b[?7l\x1b[{}m", style.sgr()).as_bytes());
        scratch.feed(text.as_bytes());
        scratch.finish();
        scratch.take_output();
        while scratch.poll_event().is_some() {}

        let screen = scratch.screen();
        let width = width.unwrap_or(screen.cursor().col.max(1));
        let line = screen.row(0);
        let cells = line.iter().flat_map(|line| line.cells());
        for (offset, cell) in (0..width).zip(cells).filter(|(_, cell)| cell.width() > 0) {
            let wide = cell.width() == 2 && offset + 1 < width;
            painter.set_link(cell.link().map(|link| link.uri()));
            let col = col.saturating_add(offset);
            painter.put(col, row, cell.symbol(), wide, cell.style());
        }
        painter.set_link(None);
        width
    }
}
