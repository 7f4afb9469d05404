//! Images out: from an emulator, through a view and a backend, to a host that is an emulator too.

use std::io::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty::{Config, Device, Emulator, Graphics, HostBackend, Scroll, TerminalView};
use ratatui::backend::WindowSize;
use ratatui::prelude::*;
use ratatui::widgets::Clear;

const PROTOCOLS: [Graphics; 3] = [Graphics::Kitty, Graphics::Iterm2, Graphics::Sixel];
const PALETTE: [(char, [u8; 4]); 4] =
    [('R', [255, 0, 0, 255]), ('G', [0, 255, 0, 255]), ('B', [0, 0, 255, 255]), ('.', [0; 4])];

fn emulator(cols: u16, rows: u16, input: &str) -> Emulator {
    let mut config = Config::default();
    config.images = true;
    let mut vt = Emulator::with_config(cols, rows, config);
    vt.feed(input.as_bytes());
    vt
}

/// Shows an image through kitty's protocol, with a cell for each letter.
fn image(keys: &str, rows: &[&str]) -> String {
    let pixel = |letter| PALETTE.iter().find(|it| it.0 == letter).unwrap().1;
    let pixels: Vec<u8> = rows.concat().chars().flat_map(pixel).collect();
    let (cols, rows) = (rows[0].len(), rows.len());
    let keys = format!("a=T,q=2,s={cols},v={rows},c={cols},r={rows},{keys}");
    format!("\x1b_G{keys};{}\x1b\\", STANDARD.encode(pixels))
}

/// A host of 8 by 4 cells, each of 10 by 20 pixels.
struct Remote {
    vt: Emulator,
    graphics: Graphics,
    received: Vec<u8>,
    damaged: bool,
}

impl Write for Remote {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.vt.feed(bytes);
        self.received.extend(bytes);
        assert_eq!(self.vt.take_output(), b"", "a reply would arrive as input");
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Remote {
    fn size(&self) -> io::Result<Size> {
        Ok(self.vt.screen().size().into())
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        let columns_rows = self.size()?;
        Ok(WindowSize {
            columns_rows,
            pixels: (columns_rows.width * 10, columns_rows.height * 20).into(),
        })
    }

    fn graphics(&self) -> Graphics {
        self.graphics
    }

    fn take_damage(&mut self) -> io::Result<bool> {
        Ok(std::mem::take(&mut self.damaged))
    }
}

struct App(Terminal<HostBackend<Remote>>);

impl App {
    fn new(graphics: Graphics) -> Self {
        let mut vt = emulator(8, 4, "");
        vt.set_cell_size(10, 20);
        let remote = Remote { vt, graphics, received: Vec::new(), damaged: false };
        Self(Terminal::new(HostBackend::new(remote).unwrap()).unwrap())
    }

    fn remote(&mut self) -> &mut Remote {
        self.0.backend_mut().device_mut()
    }

    /// Returns what the host received.
    fn draw(&mut self, render: impl FnOnce(&mut Frame)) -> String {
        self.0.draw(render).unwrap();
        String::from_utf8(std::mem::take(&mut self.remote().received)).unwrap()
    }

    /// Draws each emulator at its column and row.
    fn show(&mut self, panes: &[(&Emulator, u16, u16)]) -> String {
        self.draw(|frame| panes.iter().for_each(|&(vt, x, y)| view(frame, vt, x, y)))
    }

    /// What the host shows: the letter of the colour in the middle of a cell, or else its text.
    fn seen(&mut self) -> Vec<String> {
        let screen = self.remote().vt.screen();
        let text = |row| {
            let line = screen.row(row).unwrap();
            let letter = |cell: nestty::Cell| cell.symbol().chars().next().unwrap_or(' ');
            line.cells().map(letter).map(|it| if it == '\u{10eeee}' { '.' } else { it }).collect()
        };
        let mut rows: Vec<Vec<char>> = (0..screen.size().1).map(text).collect();
        for placed in screen.images() {
            let (pixels, (cols, height)) = (placed.render(), placed.size());
            let top = (placed.start().line - screen.top_line()) as usize;
            for Position { x, y } in Rect::new(0, 0, cols, height).positions() {
                let at = (u32::from(y) * 20 + 10) * pixels.width() + u32::from(x) * 10 + 5;
                let pixel = pixels.rgba().as_chunks::<4>().0[at as usize];
                let letter = PALETTE.iter().find(|it| it.1 == pixel).map_or('?', |it| it.0);
                rows[top + usize::from(y)][usize::from(placed.start().col + x)] = letter;
            }
        }
        rows.iter().map(|row| String::from_iter(row).trim_end().into()).collect()
    }
}

fn view(frame: &mut Frame, vt: &Emulator, x: u16, y: u16) {
    let area = Rect::from((Position::new(x, y), Size::from(vt.screen().size())));
    frame.render_widget(TerminalView::new(vt.screen()), area);
}

fn rendered(vt: &Emulator) -> Buffer {
    let mut buffer = Buffer::empty(Rect::from((Position::ORIGIN, vt.screen().size().into())));
    TerminalView::new(vt.screen()).render(buffer.area, &mut buffer);
    buffer
}

#[test]
fn a_plain_buffer_gets_half_blocks() {
    let keys = |cols| format!("c={cols},r=1");
    let buffer = rendered(&emulator(5, 1, &image(&keys(4), &["RG..", "B.B."])));
    let look = |x| (buffer[(x, 0)].symbol(), buffer[(x, 0)].fg, buffer[(x, 0)].bg);
    assert_eq!(look(0), ("▀", Color::Rgb(255, 0, 0), Color::Rgb(0, 0, 255)));
    assert_eq!(look(1), ("▀", Color::Rgb(0, 255, 0), Color::Reset));
    assert_eq!(look(2), ("▄", Color::Rgb(0, 0, 255), Color::Reset));
    assert_eq!(
        (look(3).0, look(3).2, look(4)),
        (" ", Color::Reset, (" ", Color::Reset, Color::Reset))
    );
}

#[test]
fn text_is_in_front_of_an_image_only_if_its_z_is_negative() {
    let first = |z| rendered(&emulator(3, 1, &(image(z, &["RR"]) + "\ra")))[(0, 0)].clone();
    assert_eq!((first("z=-1").symbol(), first("z=-1").bg), ("a", Color::Rgb(255, 0, 0)));
    assert_eq!(first("z=0").symbol(), "▀");
    let cut = rendered(&emulator(4, 1, &format!("漢\x1b[2G{}", image("", &["R"]))));
    assert_eq!([0, 1].map(|x| cut[(x, 0)].symbol()), [" ", "▀"]);
}

#[test]
fn a_childs_placeholders_never_reach_the_buffer() {
    let cells = "\x1b[38;5;7m\u{10eeee}\x1b[38;5;9m\u{10eeee}\u{305}";
    let buffer = rendered(&emulator(3, 1, &(image("U=1,i=7", &["R"]) + cells)));
    assert_eq!([0, 1].map(|x| buffer[(x, 0)].symbol()), ["▀", " "]);
}

#[test]
fn the_host_gets_an_image_once_clipped_to_its_pane() {
    let vt = emulator(3, 2, &image("C=1", &["RGBR", "GB.G", "BBBB"]));
    for graphics in PROTOCOLS {
        let mut app = App::new(graphics);
        assert!(!app.show(&[(&vt, 1, 1)]).contains('▀'));
        assert_eq!(app.seen(), ["", " RGB", " GB.", ""], "{graphics:?}");
        assert_eq!(app.show(&[(&vt, 1, 1)]), "");
        let again = emulator(3, 2, &image("C=1", &["RGBR", "GB.G", "BBBB"]));
        assert_eq!(app.show(&[(&again, 1, 1)]), "");
    }
    let mut app = App::new(Graphics::HalfBlocks);
    app.show(&[(&vt, 1, 1)]);
    assert_eq!(app.seen(), ["", " ▀▀▀", " ▀▀", ""]);
}

#[test]
fn a_popup_stays_in_front_and_the_image_comes_back() {
    let vt = emulator(5, 3, &image("", &["RRR.", "GGG.", "BBB."]));
    for graphics in PROTOCOLS {
        let mut app = App::new(graphics);
        for _ in 0..2 {
            app.draw(|frame| {
                view(frame, &vt, 0, 0);
                frame.render_widget(Clear, Rect::new(1, 1, 3, 1));
                frame.render_widget("x", Rect::new(1, 1, 1, 1));
            });
            assert_eq!(app.seen(), ["RRR.", "Gx", "BBB.", ""], "{graphics:?}");
            app.show(&[(&vt, 0, 0)]);
            assert_eq!(app.seen(), ["RRR.", "GGG.", "BBB.", ""], "{graphics:?}");
        }
    }
}

#[test]
fn nothing_is_left_when_a_pane_scrolls_moves_or_closes() {
    for graphics in PROTOCOLS {
        let mut vt = emulator(4, 3, &image("", &["RG", "BR"]));
        let mut app = App::new(graphics);
        app.show(&[(&vt, 0, 0)]);
        vt.feed(b"\r\na\r\nb");
        let sent = app.show(&[(&vt, 0, 0)]);
        assert_eq!(app.seen(), ["BR", "a", "b", ""], "{graphics:?}");
        assert!(!sent.contains("\x1b_G"), "kitty has the image already");
        vt.scroll_view(Scroll::Top);
        app.show(&[(&vt, 3, 1)]);
        assert_eq!(app.seen(), ["", "   RG", "   BR", "   a"], "{graphics:?}");
        let sent = app.show(&[]);
        assert_eq!(app.seen(), ["", "", "", ""], "{graphics:?}");
        assert_eq!(sent.contains("a=d,d=I"), graphics == Graphics::Kitty);
        assert_eq!(app.show(&[]), "");
    }
}

#[test]
fn two_panes_may_use_the_same_id_and_images_may_overlap() {
    let left = emulator(4, 2, &(image("i=1,C=1", &["RRR"]) + &image("i=2", &[".G"])));
    let right = emulator(4, 2, &image("i=1", &["BB"]));
    for graphics in PROTOCOLS {
        let mut app = App::new(graphics);
        app.show(&[(&left, 0, 0), (&right, 4, 0)]);
        assert_eq!(app.seen()[0], "RGR BB", "{graphics:?}");
    }
}

#[test]
fn a_change_that_half_blocks_cannot_show_is_sent() {
    // One pixel differs, which no sample of a half block meets.
    let dotted = |bits| emulator(2, 2, &format!("\x1bP0;1q#1;2;100;0;0!8~-!8~-!8N$#0{bits}\x1b\\"));
    let (before, after) = (dotted("?"), dotted("@"));
    assert_eq!(rendered(&before), rendered(&after));
    for graphics in PROTOCOLS {
        let mut app = App::new(graphics);
        app.show(&[(&before, 0, 0)]);
        let shown = app.remote().vt.screen().images()[0].render();
        app.show(&[(&after, 0, 0)]);
        assert_ne!(app.remote().vt.screen().images()[0].render(), shown, "{graphics:?}");
    }
}

#[test]
fn images_come_back_after_a_clear_a_resize_and_damage() {
    let vt = emulator(3, 2, &image("", &["RG"]));
    for graphics in PROTOCOLS {
        let mut app = App::new(graphics);
        let upsets: [fn(&mut App); 4] = [
            |_| {},
            |app| app.0.clear().unwrap(),
            |app| app.remote().vt.resize(6, 4),
            |app| {
                app.remote().vt.feed(b"\x1bc");
                app.remote().damaged = true;
            },
        ];
        for upset in upsets {
            upset(&mut app);
            app.show(&[(&vt, 1, 0)]);
            assert_eq!(app.seen(), [" RG", "", "", ""], "{graphics:?}");
        }
    }
}

#[test]
fn the_last_row_keeps_half_blocks_where_an_image_could_scroll_it() {
    let vt = emulator(3, 2, &image("", &["RG", "BB"]));
    for (graphics, last) in PROTOCOLS.into_iter().zip(["BB", "▀▀", "▀▀"]) {
        let mut app = App::new(graphics);
        app.show(&[(&vt, 0, 2)]);
        assert_eq!(app.seen(), ["", "", "RG", last]);
    }
}

#[test]
fn images_pass_through_two_levels() {
    let vt = emulator(3, 2, &image("", &["RG", ".B"]));
    for (inner, outer) in PROTOCOLS.into_iter().flat_map(|it| PROTOCOLS.map(|outer| (it, outer))) {
        let (mut middle, mut top) = (App::new(inner), App::new(outer));
        middle.show(&[(&vt, 1, 0)]);
        top.show(&[(&middle.remote().vt, 1, 1)]);
        assert_eq!(top.seen(), ["", "  RG", "  .B", ""], "{inner:?} in {outer:?}");
    }
}

#[test]
fn a_photo_keeps_its_colours_in_sixel() {
    let (width, height) = (70_u32, 60);
    let color = |at: u32| [at % width * 3, at / width * 4, at % width + at / width, 255];
    let pixels: Vec<u8> = (0..width * height).flat_map(color).map(|it| it as u8).collect();
    let mut vt = emulator(8, 4, "");
    vt.set_cell_size(10, 20);
    vt.feed(
        format!("\x1b_Ga=T,s={width},v={height};{}\x1b\\", STANDARD.encode(&pixels)).as_bytes(),
    );
    for (graphics, tolerance) in PROTOCOLS.into_iter().zip([0, 0, 20]) {
        let mut app = App::new(graphics);
        app.show(&[(&vt, 0, 0)]);
        let shown = app.remote().vt.screen().images()[0].render();
        assert_eq!((shown.width(), shown.height()), (width, height));
        let worst = shown.rgba().iter().zip(&pixels).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
        assert!(worst <= tolerance, "{graphics:?} is off by {worst}");
    }
}

#[test]
fn a_huge_placement_costs_only_what_is_in_view() {
    let vt = emulator(8, 3, &image("c=4000,r=4000,C=1", &["R"]));
    let mut app = App::new(Graphics::Kitty);
    app.show(&[(&vt, 0, 0)]);
    assert_eq!(app.seen()[2], "RRRRRRRR");
    assert!(app.remote().vt.screen().images()[0].image().width() <= 2048);
}
