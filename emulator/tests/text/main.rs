//! Selection, search, links and prompts.

mod anchors;
mod commands;
mod links;
mod prompts;
mod search;
mod selection;
mod viewers;

use nestty_emulator::{Config, Emulator, Point, Span};

/// An emulator that keeps `scrollback` rows and has been given `text`.
fn keeping(scrollback: usize, cols: u16, rows: u16, text: &str) -> Emulator {
    let mut config = Config::default();
    config.scrollback = scrollback;
    config.newline_mode = true;
    let mut vt = Emulator::with_config(cols, rows, config);
    vt.feed(text.as_bytes());
    vt
}

fn showing(cols: u16, rows: u16, text: &str) -> Emulator {
    keeping(10_000, cols, rows, text)
}

/// Lines are numbered from 0 until a resize.
fn at(line: u64, col: u16) -> Point {
    Point { line, col }
}

fn span(start: (u64, u16), end: (u64, u16)) -> Span {
    Span::new(at(start.0, start.1), at(end.0, end.1))
}

fn numbered(lines: std::ops::Range<u32>) -> String {
    lines.map(|number| format!("line {number}\n")).collect()
}
