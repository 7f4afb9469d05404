use alacritty_terminal::event::VoidListener;
use alacritty_terminal::grid::Dimensions;
use alacritty_terminal::index::{Column, Line, Point};
use alacritty_terminal::term::cell::Flags;
use alacritty_terminal::term::search::RegexSearch;
use alacritty_terminal::term::test::TermSize;
use alacritty_terminal::term::{Config, Term};
use alacritty_terminal::vte::ansi::{self, Processor};
use ratatui::style::Color;

use super::{Snapshot, Terminal};

struct Alacritty {
    parser: Processor,
    term: Term<VoidListener>,
}

pub fn new((cols, rows): (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    let config = Config { scrolling_history: scrollback, ..Config::default() };
    let term = Term::new(config, &TermSize::new(cols.into(), rows.into()), VoidListener);
    Box::new(Alacritty { parser: Processor::new(), term })
}

impl Terminal for Alacritty {
    fn feed(&mut self, text: &str) {
        self.parser.advance(&mut self.term, text.as_bytes());
    }

    fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.term.resize(TermSize::new(cols.into(), rows.into()));
    }

    fn snapshot(&self) -> Snapshot {
        let grid = self.term.grid();
        let mut snapshot = Snapshot::new(grid.history_size());
        for row in 0..grid.screen_lines() {
            let cells = grid[Line(row as i32)].into_iter();
            let cells = cells.filter(|cell| !cell.flags.contains(Flags::WIDE_CHAR_SPACER));
            snapshot.add_row(cells.map(|cell| {
                let symbol = [&[cell.c], cell.zerowidth().unwrap_or_default()].concat();
                (String::from_iter(symbol), [cell.fg, cell.bg].map(color))
            }));
        }
        snapshot
    }

    fn search(&self, pattern: &str) -> Option<bool> {
        let mut search = RegexSearch::new(pattern).expect("a valid pattern");
        let bottom = Point::new(self.term.bottommost_line(), self.term.last_column());
        let top = Point::new(self.term.topmost_line(), Column(0));
        Some(self.term.regex_search_left(&mut search, bottom, top).is_some())
    }
}

fn color(color: ansi::Color) -> Color {
    match color {
        ansi::Color::Named(name) => {
            u8::try_from(name as usize).map_or(Color::Reset, Color::Indexed)
        }
        ansi::Color::Indexed(index) => Color::Indexed(index),
        ansi::Color::Spec(rgb) => Color::Rgb(rgb.r, rgb.g, rgb.b),
    }
}
