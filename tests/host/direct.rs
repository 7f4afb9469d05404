//! Frames on a host that is written to at once, so that each can be checked.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use nestty::{
    DefaultTerminal, Emulator, EmulatorBackend, Pane, Remote, TerminalView, Tty, Underline,
};
use ratatui::prelude::*;
use ratatui::widgets::Clear;
use ratatui::{TerminalOptions, Viewport};

#[derive(Clone)]
struct Screen(Arc<Mutex<(Emulator, Option<Remote>)>>);

impl Write for Screen {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (vt, remote) = &mut *self.0.lock().unwrap();
        vt.feed(bytes);
        remote.as_ref().unwrap().receive(&vt.take_output());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Screen {
    fn open(cols: u16, rows: u16, setup: &str, viewport: Viewport) -> (Self, DefaultTerminal) {
        let mut vt = Emulator::new(cols, rows);
        vt.feed(setup.as_bytes());
        let screen = Self(Arc::new(Mutex::new((vt, None))));
        let remote = Remote::new(screen.clone(), cols, rows);
        screen.0.lock().unwrap().1 = Some(remote.clone());
        let terminal = match viewport {
            Viewport::Fullscreen => remote.terminal(),
            viewport => remote.terminal_with_options(TerminalOptions { viewport }),
        };
        (screen, terminal.unwrap())
    }

    fn lines(&self) -> Vec<String> {
        self.0.lock().unwrap().0.screen().lines()
    }
}

#[test]
fn joined_emoji_look_the_same_after_any_frames_as_in_a_first_one() {
    const PIECES: [&str; 7] = ["👩‍💻", "👨‍👩‍👧", "a", "漢", " ", "  ", "     "];
    let mut dice = fastrand::Rng::with_seed(22);
    for setup in ["", "\x1b[?2027l"] {
        let (host, mut terminal) = Screen::open(24, 4, setup, Viewport::Fullscreen);
        let mut rows = vec![vec![" "; 7]; 4];
        for _ in 0..300 {
            match dice.u8(..5) {
                0 => rows.rotate_left(1),
                _ => rows[dice.usize(..4)][dice.usize(..7)] = PIECES[dice.usize(..7)],
            }
            let mut child = Emulator::new(40, 4);
            child.feed(
                rows.iter().map(|it| it.concat()).collect::<Vec<_>>().join("\r\n").as_bytes(),
            );
            let draw = |frame: &mut Frame| {
                let view = TerminalView::new(child.screen()).pin_widths(true);
                frame.render_widget(view, Rect::new(0, 0, 15, 4));
                (0..4).for_each(|y| frame.render_widget("|", Rect::new(15, y, 1, 1)));
            };
            let (fresh, mut first) = Screen::open(24, 4, setup, Viewport::Fullscreen);
            terminal.draw(draw).unwrap();
            first.draw(draw).unwrap();
            assert_eq!(host.lines(), fresh.lines(), "{setup:?} {rows:?}");
            let vt = &host.0.lock().unwrap().0;
            assert!((0..4).all(|y| vt.screen().row(y).unwrap().cell(15).unwrap().symbol() == "|"));
        }
    }
}

#[test]
fn an_inline_viewport_stays_in_place_through_a_resize_with_a_hidden_cursor_in_it() {
    let (host, mut terminal) = Screen::open(10, 8, "one\r\ntwo\r\n", Viewport::Inline(3));
    let (tty, guest) = Tty::builder().size(10, 3).in_process();
    guest.with_mut(|vt| vt.feed(b"a\r\nb\r\nc\x1b[?25l\x1b[1;2H"));
    let mut pane = Pane::new(tty);
    for cols in [10, 12, 14] {
        let remote = {
            let (vt, remote) = &mut *host.0.lock().unwrap();
            vt.resize(cols, 8);
            remote.clone().unwrap()
        };
        remote.resize(cols, 8);
        terminal.draw(|frame| pane.draw(frame, frame.area())).unwrap();
        assert_eq!(host.lines(), ["one", "two", "a", "b", "c", "", "", ""]);
        let cursor = host.0.lock().unwrap().0.screen().cursor();
        assert_eq!((cursor.col, cursor.row, cursor.visible), (1, 2, false));
    }
}

#[test]
fn a_link_reaches_the_emulators_backend_but_not_what_is_drawn_over_it() {
    let mut child = Emulator::new(4, 1);
    child.feed(b"\x1b]8;;https://a.example\x07\x1b[4:3mlink");
    let mut terminal = Terminal::new(EmulatorBackend::new(4, 1)).unwrap();
    for covered in [0, 2, 0] {
        let draw = |frame: &mut Frame| {
            frame.render_widget(TerminalView::new(child.screen()), frame.area());
            frame.render_widget(Clear, Rect::new(0, 0, covered, 1));
        };
        assert!(
            terminal.draw(draw).unwrap().buffer.content.iter().all(|it| it.symbol().len() == 1)
        );
        let line = terminal.backend().emulator().screen().row(0).unwrap();
        for (x, cell) in (0..).zip(line.cells()) {
            let has = [cell.link().is_some(), cell.style().underline() == Underline::Curly];
            assert_eq!(has, [x >= covered; 2], "{x} of {covered}");
        }
    }
}

#[test]
fn the_pointers_shape_is_a_plain_name_and_is_kept_until_a_reset() {
    let mut vt = Emulator::new(4, 1);
    vt.feed(b"\x1b]22;wait\x07\x1b]22;>help\x07\x1b]22;not a name\x07\x1b]22;?wait\x07");
    let mut restored = Emulator::restore(&vt.snapshot(), nestty::Config::default()).unwrap();
    assert_eq!(restored.pointer_shape(), Some("help"));
    restored.feed(b"\x1b]22;<\x07");
    assert_eq!(restored.pointer_shape(), Some("wait"));
    restored.feed(b"\x1bc");
    assert_eq!(restored.pointer_shape(), None);
}
