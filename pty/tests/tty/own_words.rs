use std::io::Write;

use nestty_emulator::{Color, Emulator, Event, MouseTracking, Style};
use nestty_pty::Tty;

use crate::common::{start, text};

fn red() -> Style {
    Style::default().with_fg(Color::Ansi(1))
}

fn fed(bytes: &[u8]) -> Emulator {
    let mut vt = Emulator::new(8, 5);
    vt.feed(bytes);
    vt
}

#[test]
fn a_line_goes_below_the_text_whatever_the_child_has_left() {
    for left in [
        &b""[..],
        b"\r\n",
        b"\x1b[H",
        b"\x1b(0\x1b[4h\x1b[?7l\x1b[8;44m\x1b]8;;x:y\x07",
        b"\x1b[1;2r\x1b[?69h\x1b[2;3s\x1b[?6h",
        b"\x1b[?2026h",
        b"\x1b[?2l",
        b"\x1b]2;half",
        b"\x1bP+q",
        b"\x1b[3",
        b"\xe6\xbc",
    ] {
        let mut vt = fed(&[b"one\r\ntwo", left].concat());
        vt.print_line("restarted\x1b\x07", red());
        let lines = ["one", "two", "restarte", "d", ""];
        assert_eq!(vt.screen().lines(), lines, "{}", left.escape_ascii());
        let row = vt.screen().row(2).unwrap();
        assert_eq!((row.cell(0).unwrap().style(), row.cell(0).unwrap().link()), (red(), None));
    }
}

#[test]
fn the_child_goes_on_with_its_settings_and_its_half_sequence() {
    let mut vt = fed(b"\x1b(0\x1b]2;ti");
    vt.print_line("a\r\n\nb\n", red());
    vt.feed(b"tle\x07q");
    assert_eq!(vt.screen().lines(), ["a", "", "b", "─", ""]);
    assert_eq!(vt.title(), "title");
}

#[test]
fn a_line_on_the_alternate_screen_shows_now_and_stays() {
    let mut vt = fed(b"main\x1b[?1049h\x1b[Hfull");
    vt.print_line("exit 1", red());
    assert_eq!(vt.screen().lines()[..2], ["full", "exit 1"]);
    vt.feed(b"\x1b[?1049lnext");
    assert_eq!(vt.screen().lines()[..3], ["main", "exit 1", "next"]);
}

#[test]
fn clear_keeps_the_modes_and_reset_does_not() {
    let (tty, mut guest) = Tty::builder().size(8, 2).in_process();
    guest.write_all(b"1\r\n2\r\n\x1bV3\x1bW\x1b[?1002h\x1b[?1049h4\x1b]2;ti").unwrap();
    tty.clear();
    guest.write_all(b"tle\x07\x1b[?1049lx\x1b]2;never ends").unwrap();
    assert_eq!((text(&tty), tty.title()), (vec!["x".into()], "title".into()));
    assert_eq!(tty.with(Emulator::mouse_tracking), MouseTracking::Drags);
    tty.reset();
    guest.write_all(b"y").unwrap();
    assert_eq!((text(&tty), tty.title()), (vec!["y".into()], String::new()));
    assert_eq!(tty.with(Emulator::mouse_tracking), MouseTracking::Off);
}

#[test]
fn a_restart_never_writes_over_earlier_output() {
    for left in [r"\033[?47h\033[H", r"\033[?1047h\033[9H", r"\033[?1049h", r"\033[H"] {
        let mut tty = start(&format!(r"printf 'one\ntwo\n{left}'"));
        tty.wait();
        tty.restart().unwrap();
        tty.wait();
        tty.with_mut(Emulator::reset_modes);
        assert_eq!(text(&tty), ["one", "two", "one", "two"], "{left}");
    }
}

#[test]
fn the_modes_of_input_can_be_read() {
    let read = |vt: &Emulator| {
        let keys = [vt.wants_application_cursor_keys(), vt.wants_application_keypad()];
        (keys, vt.wants_bracketed_paste(), vt.wants_focus_reports(), vt.kitty_keyboard_flags())
    };
    assert_eq!(read(&fed(b"\x1b[?1;2004h")), ([true, false], true, false, 0));
    assert_eq!(read(&fed(b"\x1b=\x1b[?1004h\x1b[>5u")), ([false, true], false, true, 5));
}

#[test]
fn a_command_has_a_start_an_end_and_a_code() {
    let (tty, mut guest) = Tty::builder().in_process();
    guest.write_all(b"\x1b]133;A\x07$ \x1b]133;B\x07").unwrap();
    assert_eq!(tty.shell_command(), None);
    guest.write_all(b"make\r\n\x1b]133;C\x07").unwrap();
    let running = tty.shell_command().unwrap();
    assert!(running.running && running.started.is_some() && running.finished.is_none());
    assert_eq!(tty.take_events(), [Event::CommandStarted]);
    guest.write_all(b"\x1b]133;D;2\x07\x1b]133;A\x07\x1b]133;D;0\x07").unwrap();
    let ended = tty.shell_command().unwrap();
    assert_eq!((ended.running, ended.exit_code, ended.started), (false, Some(2), running.started));
    assert!(ended.finished >= ended.started);
    guest.write_all(b"\x1b]133;C\x07").unwrap();
    drop(guest);
    assert!(!tty.shell_command().unwrap().running);
}
