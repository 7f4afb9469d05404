use std::num::NonZeroU16;

use ratatui::style::Color;

use super::{Snapshot, Terminal};

pub fn new((cols, rows): (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    Box::new(vt100::Parser::new(side(rows), side(cols), scrollback))
}

fn side(length: u16) -> NonZeroU16 {
    NonZeroU16::new(length).expect("a valid size")
}

impl Terminal for vt100::Parser {
    fn feed(&mut self, text: &str) {
        self.process(text.as_bytes());
    }

    fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.set_size(side(rows), side(cols));
    }

    fn snapshot(&self) -> Snapshot {
        let screen = self.screen();
        let (rows, cols) = screen.size();
        let mut snapshot = Snapshot::new(screen.scrollback_len());
        for row in 0..rows.get() {
            let cells = (0..cols.get()).filter_map(|col| screen.cell(row, col));
            snapshot.add_row(cells.filter(|cell| !cell.is_wide_continuation()).map(|cell| {
                let symbol = if cell.has_contents() { cell.contents() } else { " " };
                (symbol.into(), [cell.fgcolor(), cell.bgcolor()].map(color))
            }));
        }
        snapshot
    }
}

fn color(color: vt100::Color) -> Color {
    match color {
        vt100::Color::Default => Color::Reset,
        vt100::Color::Idx(index) => Color::Indexed(index),
        vt100::Color::Rgb(r, g, b) => Color::Rgb(r, g, b),
    }
}
