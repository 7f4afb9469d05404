//! Puts ratatui's cells on an emulator's screen.

use nestty_emulator::internal::Painter;
use nestty_emulator::{Config, Emulator, Style};
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};
use ratatui_core::layout::Position;
use unicode_segmentation::UnicodeSegmentation;

use crate::{Content, style_of};

/// Paints ratatui's cells on an emulator's screen.
#[derive(Debug, Default)]
pub struct Brush {
    /// Interprets symbols that are more than one cluster, or hold escape sequences.
    scratch: Option<Box<Emulator>>,
}

impl Brush {
    /// Paints the cells of one `Backend::draw` call. It leaves the cursor after the last, as a real
    /// terminal does: ratatui relies on that to find an inline viewport again after a resize.
    pub fn draw<'a>(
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
    pub fn paint(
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

        let screen = scratch.live();
        let width = width.unwrap_or(screen.cursor().col.max(1));
        let line = screen.row(0);
        let cells = line.iter().flat_map(|line| line.cells());
        let mut link = None;
        for (offset, cell) in (0..width).zip(cells).filter(|(_, cell)| cell.width() > 0) {
            let wide = cell.width() == 2 && offset + 1 < width;
            if link != cell.link() {
                link = cell.link();
                painter.copy_link(link);
            }
            let col = col.saturating_add(offset);
            painter.put(col, row, cell.symbol(), wide, cell.style());
        }
        painter.copy_link(None);
        width
    }
}
