//! Bytes in; screen, events and replies out. `^[` in these tests stands for ESC.

mod budget;
mod colors;
mod dec;
#[cfg(feature = "images")]
mod images;
mod leftovers;
mod protocols;
mod redraw;
mod rendition;
mod reports;
mod resize;
mod terminfo;
mod unicode;

use nestty_emulator::{Config, Emulator, Event, Permissions};

fn feed(vt: &mut Emulator, text: &str) {
    vt.feed(text.replace("^[", "\x1b").as_bytes());
}

/// An emulator whose child has every permission, after `text`.
fn fed(cols: u16, rows: u16, text: &str) -> Emulator {
    let mut config = Config::default();
    config.permissions = Permissions::all();
    let mut vt = Emulator::with_config(cols, rows, config);
    feed(&mut vt, text);
    vt
}

fn screen(cols: u16, rows: u16, text: &str) -> Vec<String> {
    fed(cols, rows, text).screen().lines()
}

fn cursor(vt: &Emulator) -> (u16, u16) {
    (vt.screen().cursor().col, vt.screen().cursor().row)
}

fn output(vt: &mut Emulator) -> String {
    String::from_utf8(vt.take_output()).unwrap().replace('\x1b', "^[")
}

fn reply(text: &str) -> String {
    output(&mut fed(20, 6, text))
}

fn events(text: &str) -> Vec<Event> {
    let mut vt = fed(20, 6, text);
    std::iter::from_fn(|| vt.poll_event()).collect()
}

/// The SGR parameters that select the cell's style.
fn style_at(vt: &Emulator, col: u16, row: u16) -> String {
    vt.screen().row(row).unwrap().cell(col).unwrap().style().sgr()
}

fn link_at(vt: &Emulator, col: u16, row: u16) -> Option<String> {
    Some(vt.screen().row(row)?.cell(col)?.link()?.uri().into())
}
