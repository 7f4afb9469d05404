use ratatui::style::Color;
use rio_vt::ansi::CursorShape;
use rio_vt::config::colors::AnsiColor;
use rio_vt::crosswords::pos::{Column, Line, Pos};
use rio_vt::crosswords::search::RegexSearch;
use rio_vt::crosswords::{Crosswords, CrosswordsSize};
use rio_vt::event::{VoidListener, WindowId};
use rio_vt::performer::handler::Processor;

use super::{Snapshot, Terminal};

struct Rio {
    parser: Processor,
    term: Crosswords<VoidListener>,
}

/// With clustering off, its fastest setting. nestty keeps it on.
pub fn new(size: (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    build(size, scrollback, false)
}

pub fn with_clusters(size: (u16, u16), scrollback: usize) -> Box<dyn Terminal> {
    build(size, scrollback, true)
}

fn build((cols, rows): (u16, u16), scrollback: usize, clusters: bool) -> Box<dyn Terminal> {
    let (size, window) = (CrosswordsSize::new(cols.into(), rows.into()), WindowId::from(0));
    let mut term = Crosswords::new(size, CursorShape::Block, VoidListener, window, 0, scrollback);
    term.set_grapheme_clustering(clusters);
    Box::new(Rio { parser: Processor::default(), term })
}

impl Terminal for Rio {
    fn feed(&mut self, text: &str) {
        self.parser.advance(&mut self.term, text.as_bytes());
    }

    fn resize(&mut self, (cols, rows): (u16, u16)) {
        self.term.resize(CrosswordsSize::new(cols.into(), rows.into()));
    }

    fn snapshot(&self) -> Snapshot {
        let mut snapshot = Snapshot::new(self.term.history_size());
        for line in (0..self.term.screen_lines()).map(|row| Line(row as i32)) {
            let cells = (0..self.term.columns()).map(|col| Pos::new(line, Column(col)));
            let cells = cells.map(|at| (at, &self.term.grid[at.row][at.col]));
            snapshot.add_row(cells.filter(|(_, cell)| !cell.is_spacer()).map(|(at, cell)| {
                let symbol = match cell.is_bg_only() {
                    true => " ".into(),
                    false if cell.has_extras() => self.term.bounds_to_string(at, at),
                    false => cell.c().into(),
                };
                let style = self.term.grid.style_of(cell);
                (symbol, [style.fg, style.bg].map(color))
            }));
        }
        snapshot
    }

    fn search(&self, pattern: &str) -> Option<bool> {
        let mut search = RegexSearch::new(pattern).expect("a valid pattern");
        let bottom = Pos::new(self.term.bottommost_line(), Column(self.term.columns() - 1));
        let top = Pos::new(Line(-(self.term.history_size() as i32)), Column(0));
        Some(self.term.regex_search_left(&mut search, bottom, top).is_some())
    }
}

fn color(color: AnsiColor) -> Color {
    match color {
        AnsiColor::Named(name) => u8::try_from(name as usize).map_or(Color::Reset, Color::Indexed),
        AnsiColor::Indexed(index) => Color::Indexed(index),
        AnsiColor::Spec(rgb) => Color::Rgb(rgb.r, rgb.g, rgb.b),
    }
}
