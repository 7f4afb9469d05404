//! What `HostBackend` sends, and what a terminal makes of it.

use std::io::{self, Write};

use nestty_backend::{Device, HostBackend};
use ratatui::backend::Backend;
use ratatui::buffer::Cell;
use ratatui::layout::{Rect, Size};
use ratatui::style::Stylize;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::remote::{Remote, remote};
use crate::{inline, insert, show};

/// The scrollback and the screen.
fn all_lines(terminal: &mut Terminal<HostBackend<Remote>>) -> Vec<String> {
    let screen = remote(terminal).vt.screen();
    [screen.history_lines(), screen.lines()].concat()
}

#[test]
fn a_frame_is_synchronized_and_can_be_read_back() {
    let mut terminal = Remote::new(8, 1).terminal();
    show(&mut terminal, "hi".red());
    assert_eq!(
        remote(&mut terminal).take(),
        "\x1b[?2026h\x1b[1H\x1b[31mhi\x1b[m\x1b[?25l\x1b[?2026l"
    );
    assert_eq!(terminal.backend().emulator().screen().lines(), ["hi"]);
}

#[test]
fn an_unchanged_frame_sends_nothing() {
    for cursor in [None, Some((3, 1))] {
        let mut terminal = Remote::new(8, 2).terminal();
        let sent = [(); 3].map(|()| {
            let draw = |frame: &mut ratatui::Frame| {
                frame.render_widget("same ❤️", frame.area());
                cursor.inspect(|&at| frame.set_cursor_position(at));
            };
            terminal.draw(draw).unwrap();
            remote(&mut terminal).take().len()
        });
        assert!(matches!(sent, [(1..), 0, 0]), "{sent:?}");
    }
}

#[test]
fn emoji_do_not_shift_a_row_however_the_terminal_measures_them() {
    for setup in ["", "\x1b[?2027l"] {
        for emoji in ["❤️", "1️⃣", "👍🏽", "👨‍👩‍👧", "🇯🇵"] {
            let mut terminal = Remote::new(10, 2).after(setup).terminal();
            show(&mut terminal, "abcdefghij");
            show(&mut terminal, format!("{emoji}xdefgh{emoji}"));
            let screen = remote(&mut terminal).vt.screen();
            let line = screen.row(0).unwrap();
            let middle: String =
                line.cells().skip(2).take(5).map(|it| it.symbol().to_owned()).collect();
            assert_eq!(middle, "xdefg", "{emoji} {setup:?}");
            assert!(!line.text().contains(['b', 'j']), "{emoji} {setup:?}: {}", line.text());
            assert_eq!(screen.lines()[1], "", "{emoji} {setup:?}");
        }
    }
}

#[test]
fn the_terminal_is_asked_for_its_cursor_only_at_the_start_of_an_inline_app() {
    let mut terminal = inline(Remote::new(8, 4).after("$ app\r\n").backend(), 2);
    for line in ["1", "2", "3"] {
        insert(&mut terminal, line);
        terminal.clear().unwrap();
        show(&mut terminal, "status");
    }
    assert_eq!(all_lines(&mut terminal), ["$ app", "1", "2", "3", "status", ""]);
    assert_eq!(remote(&mut terminal).questions, 1);
    assert_eq!(terminal.backend().emulator().screen().lines(), ["2", "3", "status", ""]);
}

#[test]
fn an_inline_app_overwrites_nothing_on_a_terminal_that_does_not_tell() {
    let mut silent = Remote::new(8, 4).after("old\r\n$ app\r\n");
    silent.tells_cursor = false;
    let mut terminal = inline(silent.backend(), 2);
    insert(&mut terminal, "1");
    show(&mut terminal, "status");
    assert_eq!(all_lines(&mut terminal), ["old", "$ app", "1", "status", "", ""]);
}

#[test]
fn an_inline_viewport_follows_a_resize() {
    for (tells_cursor, rows) in [(true, 3), (true, 8), (false, 3)] {
        let mut device = Remote::new(8, 5);
        device.tells_cursor = tells_cursor;
        let mut terminal = inline(device.backend(), 1);
        insert(&mut terminal, "1\n2\n3\n4\n5\n6");
        show(&mut terminal, "before");
        remote(&mut terminal).vt.resize(10, rows);
        show(&mut terminal, "after");

        let lines = all_lines(&mut terminal).join(" ");
        assert_eq!(lines.trim(), "1 2 3 4 5 6 after", "{tells_cursor} {rows}");
        let mirrored = terminal.backend().emulator().screen().cursor().row;
        assert_eq!(mirrored, remote(&mut terminal).vt.screen().cursor().row);
    }
}

#[test]
fn lines_inserted_before_a_viewport_of_full_height_reach_the_scrollback() {
    for rows in [1, 2, 3] {
        let mut terminal = inline(Remote::new(8, rows).backend(), rows);
        let status = ratatui::text::Text::from("a\nb\nc");
        show(&mut terminal, &status);
        insert(&mut terminal, "one\n漢字x");
        show(&mut terminal, &status);
        let expected = ["one", "漢字x", "a", "b", "c"];
        assert_eq!(all_lines(&mut terminal), expected[..2 + usize::from(rows)]);
    }
}

#[test]
fn clearing_a_fixed_viewport_needs_no_frame_after_it() {
    let viewport = Viewport::Fixed(Rect::new(1, 0, 2, 1));
    let backend = Remote::new(5, 1).after("vwxyz").backend();
    let mut terminal = Terminal::with_options(backend, TerminalOptions { viewport }).unwrap();
    show(&mut terminal, "ab");
    assert_eq!(all_lines(&mut terminal), ["vabyz"]);
    terminal.clear().unwrap();
    assert_eq!(all_lines(&mut terminal), ["v  yz"]);
}

#[test]
fn a_damaged_screen_is_painted_again() {
    let mut terminal = Remote::new(8, 2).terminal();
    show(&mut terminal, "漢a".bold());
    remote(&mut terminal).vt.feed(b"\x1b[Hjunk\r\njunk");
    remote(&mut terminal).damaged = true;
    show(&mut terminal, "漢a".bold());
    assert_eq!(all_lines(&mut terminal), ["漢a", ""]);
}

#[test]
fn written_bytes_reach_the_emulator_and_the_device() {
    let mut backend = Remote::new(8, 1).backend();
    crossterm::execute!(backend, crossterm::style::Print("hi\x1b]2;top\x07")).unwrap();
    assert_eq!(backend.emulator().title(), "top");
    assert_eq!(backend.device_mut().take(), "hi\x1b]2;top\x07");
}

#[test]
fn control_characters_in_cells_are_not_sent() {
    for symbol in ["\n", "\r", "\x07", "\x7f", "\u{9b}", "\u{9d}", "a\u{90}"] {
        let mut backend = Remote::new(8, 1).backend();
        backend.draw([(0, 0, &Cell::new(symbol))].into_iter()).unwrap();
        Backend::flush(&mut backend).unwrap();
        let sent = backend.device_mut().take().replace("\x1b[", "");
        assert!(!sent.contains(char::is_control), "{symbol:?}: {sent:?}");
    }
}

struct Unplugged(Size);

impl Write for Unplugged {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for Unplugged {
    fn size(&self) -> io::Result<Size> {
        Ok(self.0)
    }
}

#[test]
fn a_size_of_nothing_is_80x24_and_a_huge_one_is_clamped() {
    for (reported, used) in [((0, 0), (80, 24)), ((9000, 2), (4096, 2))] {
        let backend = HostBackend::new(Unplugged(reported.into())).unwrap();
        assert_eq!(backend.size().unwrap(), used.into());
        assert_eq!(backend.emulator().screen().size(), used);
    }
}

#[test]
fn a_failed_write_is_the_frames_error() {
    let mut terminal =
        Terminal::new(HostBackend::new(Unplugged(Size::new(4, 1))).unwrap()).unwrap();
    let error = terminal.draw(|frame| frame.render_widget("hi", frame.area())).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::BrokenPipe);
}
