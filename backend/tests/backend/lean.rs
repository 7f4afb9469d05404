//! `HostBackend` scrolls and erases in place of sending cells, and spares what is not its own.

use std::io::Write;

use nestty_backend::{EmulatorBackend, HostBackend};
use ratatui::backend::Backend;
use ratatui::layout::Rect;
use ratatui::widgets::{Block, Paragraph};
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::remote::{Remote, remote};
use crate::{inline, show};

const ALTERNATE: &[u8] = b"\x1b[?1049h";
/// It covers two cells by two, even if they are small.
const SIXEL: &str = "\x1bPq\"1;1;10;18#0;2;100;0;0!10~-!10~-!10~\x1b\\";

/// Lines of 30 letters that have little in common, from number `first` on.
fn log(first: usize) -> Paragraph<'static> {
    let letter = |line: usize, at: usize| char::from(b'a' + ((line * (at + 7) + at) % 23) as u8);
    let line = |line| (0..30).map(|at| letter(line, at)).collect::<String>();
    Paragraph::new((first..first + 20).map(line).collect::<Vec<_>>().join("\n"))
}

fn full_screen(device: Remote) -> Terminal<HostBackend<Remote>> {
    let mut backend = device.backend();
    backend.write_all(ALTERNATE).unwrap();
    Terminal::new(backend).unwrap()
}

/// What was sent since the last call, after which the host must show what the mirror holds.
#[track_caller]
fn sent(terminal: &mut Terminal<HostBackend<Remote>>) -> String {
    let mirrored = terminal.backend().emulator().screen().lines();
    assert_eq!(remote(terminal).vt.screen().lines(), mirrored);
    remote(terminal).take()
}

#[test]
fn text_that_moves_inside_a_border_is_not_sent_again() {
    let mut terminal = full_screen(Remote::new(40, 20));
    show(&mut terminal, log(5).block(Block::bordered()));
    sent(&mut terminal);
    for (first, new_lines) in [(6, 1), (9, 3), (8, 1), (4, 4)] {
        show(&mut terminal, log(first).block(Block::bordered()));
        let sent = sent(&mut terminal);
        assert!(sent.len() < 40 + 50 * new_lines, "{sent:?}");
    }
}

#[test]
fn panes_side_by_side_scroll_apart_between_side_margins() {
    let mut device = Remote::new(80, 20);
    device.side_margins = true;
    let mut terminal = full_screen(device);
    let mut draw = |left, right| {
        let draw = |frame: &mut ratatui::Frame| {
            frame.render_widget(log(left).block(Block::bordered()), Rect::new(0, 0, 40, 20));
            frame.render_widget(log(right).block(Block::bordered()), Rect::new(40, 0, 40, 20));
        };
        terminal.draw(draw).unwrap();
        sent(&mut terminal)
    };
    draw(1, 10);
    let one = draw(2, 10);
    assert!(one.len() < 120, "{one:?}");
    let both = draw(3, 9);
    assert!(both.len() < 240, "{both:?}");
}

#[test]
fn a_host_without_side_margins_is_sent_none() {
    let mut terminal = full_screen(Remote::new(80, 20));
    for first in 1..4 {
        let draw = |frame: &mut ratatui::Frame| {
            frame.render_widget(log(first), Rect::new(0, 0, 40, 20));
            frame.render_widget(log(10), Rect::new(40, 0, 40, 20));
        };
        terminal.draw(draw).unwrap();
        assert!(!sent(&mut terminal).contains("?69"));
    }
}

#[test]
fn an_inline_app_scrolls_nothing_into_the_scrollback() {
    for (before, height) in [("", 12), ("$ app\r\n", 8)] {
        let mut terminal = inline(Remote::new(40, 12).after(before).backend(), height);
        show(&mut terminal, log(1));
        for first in 2..6 {
            remote(&mut terminal).take();
            show(&mut terminal, log(first));
            assert!(remote(&mut terminal).take().len() < 130);
        }
        let mirrored = terminal.backend().emulator().screen().lines();
        let screen = remote(&mut terminal).vt.screen();
        assert_eq!(screen.history_len(), 0);
        assert_eq!(screen.lines()[1..], mirrored[1..]);
        assert_eq!(screen.lines()[0] == "$ app", !before.is_empty());
    }
}

#[test]
fn text_beside_a_fixed_viewport_is_neither_scrolled_nor_erased() {
    let beside: String = (1..=8).map(|row| format!("\x1b[{row};36H{row}")).collect();
    let backend = Remote::new(40, 8).after(&beside).backend();
    let viewport = Viewport::Fixed(Rect::new(0, 0, 30, 8));
    let mut terminal = Terminal::with_options(backend, TerminalOptions { viewport }).unwrap();
    show(&mut terminal, log(1));
    show(&mut terminal, log(2));
    show(&mut terminal, "");
    let expected: Vec<_> = (1..=8).map(|row| format!("{row:36}")).collect();
    assert_eq!(remote(&mut terminal).vt.screen().lines(), expected);
}

#[test]
fn blanks_are_erased() {
    let mut terminal = full_screen(Remote::new(42, 2));
    show(&mut terminal, Paragraph::new(format!("{0}\n{0} |", "x".repeat(40))));
    sent(&mut terminal);
    show(&mut terminal, Paragraph::new(format!("a\nb{:>41}", "|")));
    assert_eq!(sent(&mut terminal), "\x1b[?2026h\x1b[1Ha\x1b[K\x1b[2Hb\x1b[39X\x1b[?2026l");
}

#[test]
fn nothing_is_erased_or_scrolled_while_the_app_has_margins_or_a_background_set() {
    for setup in ["\x1b[2;5r", "\x1b[44m"] {
        let mut terminal = full_screen(Remote::new(40, 20));
        show(&mut terminal, log(1));
        terminal.backend_mut().write_all(setup.as_bytes()).unwrap();
        show(&mut terminal, log(2));
        show(&mut terminal, "");
        assert!(!sent(&mut terminal).contains(['M', 'L', 'K', 'X']), "{setup:?}");
    }
}

/// The host has `##` in the place of the sixel, at columns 34 and 35 of rows 2 and 3.
fn with_image(piece: usize) -> Terminal<HostBackend<Remote>> {
    let mut terminal = full_screen(Remote::new(40, 8));
    show(&mut terminal, log(1));
    for bytes in format!("\x1b[3;35H{SIXEL}").as_bytes().chunks(piece) {
        terminal.backend_mut().write_all(bytes).unwrap();
    }
    Write::flush(terminal.backend_mut()).unwrap();
    remote(&mut terminal).vt.feed(b"\x1b[3;35H##\x1b[4;35H##");
    terminal
}

fn rows_of_image(terminal: &mut Terminal<HostBackend<Remote>>) -> Vec<usize> {
    let lines = remote(terminal).vt.screen().lines();
    (0..lines.len()).filter(|&row| lines[row].ends_with("##")).collect()
}

#[test]
fn an_image_that_the_app_wrote_outlasts_scrolls_erases_and_repaints() {
    for piece in [1, 1000] {
        let mut terminal = with_image(piece);
        show(&mut terminal, log(2));
        show(&mut terminal, "");
        remote(&mut terminal).damaged = true;
        show(&mut terminal, "");
        assert_eq!(rows_of_image(&mut terminal), [2, 3]);
    }
}

#[test]
fn a_repaint_erases_what_lies_around_an_image() {
    let mut terminal = with_image(1000);
    remote(&mut terminal).vt.feed(b"\x1b[3;38H??\x1b[6;35H??");
    remote(&mut terminal).damaged = true;
    show(&mut terminal, log(1));
    assert_eq!(rows_of_image(&mut terminal), [2, 3]);
    assert!(!remote(&mut terminal).vt.screen().lines().concat().contains('?'));
}

#[test]
fn cells_are_live_inside_the_apps_own_synchronized_update() {
    let mut terminal = Remote::new(8, 1).terminal();
    show(&mut terminal, "OLDOLD");
    terminal.backend_mut().write_all(b"\x1b[?2026h").unwrap();
    show(&mut terminal, "");
    show(&mut terminal, "👨‍👩‍👧");
    terminal.backend_mut().write_all(b"\x1b[?2026l").unwrap();
    Write::flush(terminal.backend_mut()).unwrap();
    assert_eq!(remote(&mut terminal).vt.screen().lines(), ["👨‍👩‍👧"]);
}

#[test]
fn the_cursor_is_live_inside_the_apps_own_synchronized_update() {
    fn check(mut backend: impl Backend + Write) {
        backend.write_all(b"\x1b[?2026h").unwrap();
        backend.set_cursor_position((3, 1)).unwrap();
        assert_eq!(backend.get_cursor_position().unwrap(), (3, 1).into());
    }
    check(Remote::new(8, 2).backend());
    check(EmulatorBackend::new(8, 2));
}
