use nestty::{Config, Direction, Emulator, Point, Search};
use ratatui::style::Color;

use super::{Snapshot, Terminal};

pub fn config(scrollback: usize) -> Config {
    let mut config = Config::default();
    config.scrollback = scrollback;
    config
}

pub fn new((cols, rows): (u16, u16), scrollback: usize) -> Emulator {
    Emulator::with_config(cols, rows, config(scrollback))
}

pub fn without_clusters((cols, rows): (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    let mut config = config(scrollback);
    config.grapheme_clusters = false;
    Box::new(Emulator::with_config(cols, rows, config))
}

impl Terminal for Emulator {
    fn feed(&mut self, text: &str) {
        self.feed(text.as_bytes());
        self.take_output();
        // The peers hand their events to a listener that drops them.
        while self.poll_event().is_some() {}
    }

    fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.resize(cols, rows);
    }

    fn snapshot(&self) -> Snapshot {
        let screen = self.screen();
        let mut snapshot = Snapshot::new(screen.history_len());
        for line in (0..screen.size().1).filter_map(|row| screen.row(row)) {
            snapshot.add_row(line.cells().map(|cell| {
                (cell.symbol().into(), [cell.style().fg(), cell.style().bg()].map(color))
            }));
        }
        snapshot
    }

    fn save(&self) -> Option<Vec<u8>> {
        Some(self.snapshot())
    }

    fn restore(&self, file: &[u8]) -> Option<Box<dyn Terminal>> {
        Some(Box::new(Emulator::restore(file, self.config().clone()).ok()?))
    }

    fn search(&self, pattern: &str) -> Option<bool> {
        let search = Search::regex(pattern).expect("a valid pattern");
        let bottom = Point { line: self.screen().line_range().end - 1, col: 0 };
        Some(self.screen().find(&search, bottom, Direction::Backward).is_some())
    }
}

fn color(color: nestty::Color) -> Color {
    match color {
        nestty::Color::Ansi(index) | nestty::Color::Indexed(index) => Color::Indexed(index),
        nestty::Color::Rgb(rgb) => Color::Rgb(rgb.r, rgb.g, rgb.b),
        _ => Color::Reset,
    }
}
