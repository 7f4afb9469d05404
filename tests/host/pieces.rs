//! Large images on a slow link.

use std::io::Write;
use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use fastrand::Rng;
use nestty::{Config, Emulator, Format, Session, TerminalView};
use ratatui::prelude::*;
use ratatui::widgets::Clear;

use crate::link::Link;

const PROTOCOLS: [&str; 4] = ["kitty", "iterm2", "sixel", "blocks"];
/// Of the pane. The host has one more row.
const SIZE: (u16, u16) = (100, 32);
/// Small, so that a picture has many cells and is still quick to encode.
const CELL: (u16, u16) = (4, 8);

fn emulator(rows: u16) -> Emulator {
    let mut config = Config::default();
    config.images = true;
    let mut vt = Emulator::with_config(SIZE.0, rows, config);
    vt.set_cell_size(CELL.0, CELL.1);
    vt
}

/// A picture of so many cells that does not compress, in colours that sixel keeps.
fn noise(cols: u16, rows: u16, dice: &mut Rng) -> String {
    let (width, height) = (usize::from(cols * CELL.0), usize::from(rows * CELL.1));
    let pixels: Vec<u8> = (0..3 * width * height).map(|_| 51 * dice.u8(..6)).collect();
    format!("\x1b_Ga=T,q=2,f=24,i=1,s={width},v={height};{}\x1b\\\r\n", STANDARD.encode(pixels))
}

/// Each cell of the pane's rows, as its pixels or else its text.
fn look(vt: &Emulator) -> Vec<Vec<u8>> {
    let (screen, cols) = (vt.screen(), usize::from(SIZE.0));
    let mut cells = Vec::new();
    for line in (0..SIZE.1).filter_map(|row| screen.row(row)) {
        cells.extend(line.cells().map(|cell| cell.symbol().as_bytes().to_vec()));
    }
    for placed in screen.images() {
        let (pixels, start) = (placed.render(), placed.start());
        let mut own = vec![Vec::new(); cells.len()];
        for (y, pixels) in (0..).zip(pixels.rgba().chunks(4 * pixels.width() as usize)) {
            let row = (start.line + y / u64::from(CELL.1)).checked_sub(screen.top_line());
            let Some(row) = row.filter(|&row| row < SIZE.1.into()) else { continue };
            let first = row as usize * cols + usize::from(start.col);
            for (cell, pixels) in own[first..].iter_mut().zip(pixels.chunks(4 * CELL.0 as usize)) {
                cell.extend(pixels.iter().filter(|_| pixels[3] != 0));
            }
        }
        cells.iter_mut().zip(own).filter(|(_, own)| !own.is_empty()).for_each(|(a, b)| *a = b);
    }
    cells
}

struct App {
    link: Link,
    session: Session,
    pane: Emulator,
    protocol: &'static str,
}

impl App {
    fn new(protocol: &'static str) -> Self {
        let (session, link) = Link::open(emulator(SIZE.1 + 1), protocol);
        Self { link, session, pane: emulator(SIZE.1), protocol }
    }

    fn draw(&mut self, output: &str, popup: Rect) {
        self.pane.feed(output.as_bytes());
        let (screen, area) = (self.pane.screen(), Rect::new(0, 0, SIZE.0, SIZE.1));
        let draw = |frame: &mut Frame| {
            frame.render_widget(TerminalView::new(screen), area);
            frame.render_widget(Clear, popup);
            frame.set_cursor_position((screen.cursor().col, screen.cursor().row));
        };
        self.session.draw(draw).unwrap();
    }

    /// Delivers until the host shows the pane and its cursor. Returns how many bytes that took.
    #[track_caller]
    fn deliver_all(&mut self) -> usize {
        let cursor =
            |vt: &Emulator| Some(vt.screen().cursor()).map(|it| (it.col, it.row, it.visible));
        let text = |vt: &Emulator| vt.export(Format::Ansi).to_string();
        let (mirror, pane) = (self.session.terminal().backend().emulator(), &self.pane);
        let (pane_look, mirror_text) = (look(pane), text(mirror));
        self.link.deliver_until(usize::MAX, |host| {
            cursor(host) == cursor(pane)
                && match self.protocol {
                    "blocks" => text(host) == mirror_text,
                    _ => look(host) == pane_look,
                }
        })
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.link.remote.close();
    }
}

#[test]
fn text_overtakes_a_picture_which_then_arrives_whole_without_a_further_frame() {
    for protocol in PROTOCOLS {
        let mut app = App::new(protocol);
        app.draw(&noise(99, 30, &mut Rng::with_seed(1)), Rect::ZERO);
        app.draw("typed", Rect::ZERO);
        let before = app.link.deliver_until(512, |host| host.screen().lines()[30] == "typed");
        let after = app.deliver_all();
        assert!(before < 20_000 && after > 60_000, "{protocol}: {before} and {after} bytes");
    }
}

#[test]
fn the_text_that_a_picture_replaces_goes_at_once() {
    for protocol in PROTOCOLS {
        let mut app = App::new(protocol);
        app.draw("\x1b[29Hold text", Rect::ZERO);
        app.deliver_all();
        app.draw(&format!("\x1b[2J\x1b[H{}new", noise(99, 30, &mut Rng::with_seed(2))), Rect::ZERO);
        app.link.deliver_until(512, |host| host.screen().lines()[30] == "new");
        assert_eq!(app.link.host.screen().lines()[28], "", "{protocol}");
    }
}

#[test]
fn a_picture_that_is_gone_before_its_turn_is_not_sent() {
    for protocol in PROTOCOLS {
        let mut app = App::new(protocol);
        app.draw(&noise(99, 30, &mut Rng::with_seed(3)), Rect::ZERO);
        app.draw("\x1b[2J\x1b[Hgone", Rect::ZERO);
        assert!(app.deliver_all() < 25_000, "{protocol}");
    }
}

#[test]
fn the_host_ends_with_the_last_frame_whatever_happens_between_the_pieces() {
    for (protocol, seed) in PROTOCOLS.into_iter().flat_map(|it| (0..3).map(move |seed| (it, seed)))
    {
        let (mut app, mut dice) = (App::new(protocol), Rng::with_seed(seed));
        for _ in 0..12 {
            let output = match dice.u8(..6) {
                0 | 1 => noise(dice.u16(40..=100), dice.u16(12..=20), &mut dice),
                2 => format!("\x1b[2J\x1b[H{}", noise(60, 25, &mut dice)),
                3 => "漢字 text\r\n".repeat(dice.usize(..8)),
                _ => String::new(),
            };
            let popup = Rect::new(dice.u16(..60), dice.u16(..20), dice.u16(..40), dice.u16(..12));
            app.draw(&output, if dice.bool() { popup } else { Rect::ZERO });
            match dice.u8(..12) {
                0 => app.session.terminal_mut().backend_mut().write_all(b"\x1b[m").unwrap(),
                1 => app.session.terminal_mut().hide_cursor().unwrap(),
                2..7 => _ = app.link.deliver(dice.usize(..30_000), Duration::from_millis(20)),
                _ => {}
            }
        }
        app.draw("end", Rect::ZERO);
        app.deliver_all();
    }
}
