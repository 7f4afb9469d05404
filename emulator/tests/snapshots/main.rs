//! Snapshots, as an app sees them. The properties in `src/properties` try any state.

mod bad_files;
mod frame;
mod version_1;

use nestty_emulator::{Config, Emulator, Event, Key, Limit, Permissions};

fn fed(cols: u16, rows: u16, text: &str) -> Emulator {
    let mut vt = Emulator::new(cols, rows);
    vt.feed(text.as_bytes());
    vt
}

fn restored(vt: &Emulator, config: Config) -> Emulator {
    Emulator::restore(&vt.snapshot(), config).unwrap()
}

fn numbered_lines(count: usize) -> String {
    (0..count).map(|number| format!("\x1b[3{}mline {number}\r\n", number % 8)).collect()
}

#[test]
fn a_long_scrollback_comes_back_whole() {
    let mut config = Config::default();
    config.scrollback = 50_000;
    let mut vt = Emulator::with_config(20, 3, config.clone());
    vt.feed(numbered_lines(60_000).as_bytes());
    // Narrowing leaves more rows than the limit.
    vt.resize(7, 3);
    let copy = restored(&vt, config);
    assert!(copy.screen().history_len() > 50_000);
    assert_eq!(copy.screen().line_range(), vt.screen().line_range());
    assert!(copy.screen().history_lines() == vt.screen().history_lines());
    assert!(copy.snapshot() == vt.snapshot());
}

#[test]
fn a_smaller_scrollback_drops_the_oldest_rows() {
    let vt = fed(20, 2, &numbered_lines(100));
    for (limit, expected) in [(2, &["line 97", "line 98"][..]), (0, &[])] {
        let mut config = Config::default();
        config.scrollback = limit;
        let copy = restored(&vt, config);
        assert_eq!(copy.screen().history_lines(), expected);
        assert_eq!(copy.screen().top_line(), vt.screen().top_line());
    }
}

#[test]
fn permissions_come_from_the_config() {
    let mut config = Config::default();
    config.permissions = Permissions::all();
    let mut trusted = Emulator::with_config(80, 2, config);
    trusted.set_clipboard("secret");
    trusted.feed(b"\x1b]2;title\x07\x1b[?40;3h\x1b[2h");

    let mut vt = restored(&trusted, Config::default());
    vt.feed(b"\x1b[21t\x1b]52;c;?\x07");
    vt.send_key(Key::Char('k')).unwrap();
    vt.feed(b"\x1bc");
    assert_eq!((vt.take_output(), vt.screen().size()), (b"k".to_vec(), (132, 2)));
}

#[test]
fn nothing_happens_twice() {
    let vt =
        restored(&fed(9, 2, "\x07\x1b[6n\x1b[?2048h\x1b]2;t\x07\x1b[1\x07"), Config::default());
    assert_eq!((vt.has_events(), vt.has_output(), vt.title()), (false, false, "t"));
}

#[test]
fn what_was_cleared_is_not_in_the_file() {
    let vt = fed(9, 2, "\x1b]8;;http://secret\x07secret\x1b]8;;\x07\r\n\n\n\x1b[2J\x1b[3J");
    for (_, content) in frame::open(&vt.snapshot()) {
        assert!(!String::from_utf8_lossy(&content).contains("secret"));
    }
}

#[test]
fn a_long_string_goes_on_and_one_past_its_limit_is_still_dropped() {
    let mut vt = fed(9, 2, &format!("\x1b]52;c;{}", "YWJj".repeat(1 << 20)));
    let mut copy = restored(&vt, Config::default());
    copy.feed(b"\x07");
    let text = "abc".repeat(1 << 20);
    assert!(copy.poll_event() == Some(Event::Clipboard { primary: false, text }));

    vt.feed(&[b"YWJj".repeat(1 << 20), vec![0xc2]].concat());
    let mut copy = restored(&vt, Config::default());
    copy.feed(b"\x9cok");
    assert_eq!(copy.poll_event(), Some(Event::LimitExceeded(Limit::String)));
    assert_eq!((copy.poll_event(), &*copy.screen().lines()[0]), (None, "ok"));
}

#[test]
fn the_widest_rows_with_a_colour_in_each_cell_come_back() {
    let cluster = format!("e{}", "\u{301}".repeat(63));
    let cell = |n: u32| format!("\x1b[38;2;{};{};0;58;5;{}m{cluster}", n % 256, n / 256, n % 7);
    let vt = fed(4096, 3, &(0..4096 * 4).map(cell).collect::<String>());
    assert!(restored(&vt, Config::default()).snapshot() == vt.snapshot());
}

#[test]
fn history_only_starts_below_all_the_text() {
    let after = |text| {
        let mut vt = fed(10, 3, text).history_only();
        vt.feed(b"$ q");
        [vt.screen().history_lines(), vt.screen().lines()].concat().join("|")
    };
    assert_eq!(after(""), "$ q||");
    assert_eq!(after("done\r\n"), "done|$ q|");
    assert_eq!(after("a\r\nb\r\nc\x1b[H\x1b(0"), "a|b|c|$ q");
    assert_eq!(after("a\r\n\x1b[?47hvim\x1b[1;2r\x1b[?2026h\x1b]2;"), "a|$ q|");
    assert_eq!(after("0123456789"), "0123456789|$ q|");
}

#[test]
fn a_mark_between_the_scrollback_and_the_screen_stays() {
    let vt = fed(4, 1, "abcd\x1b]133;C\x07ef\x1b]133;D;7\x07");
    let mut copy = restored(&vt, Config::default());
    assert_eq!(copy.screen().last_command(), vt.screen().last_command());
    copy.resize(9, 1);
    assert_eq!(copy.screen().last_command().unwrap().exit_code, Some(7));
}

#[test]
fn a_replay_spares_the_cell_after_an_emoji_that_was_made_narrow() {
    let mut vt = Emulator::new(10, 1);
    vt.feed("⌚\u{fe0e}\x1b[2Gab\r\x1b[4h⌚\u{fe0e}".as_bytes());
    let mut viewer = Emulator::new(10, 1);
    viewer.feed(&vt.replay().to_bytes());
    assert_eq!(viewer.screen().lines(), vt.screen().lines());
}

#[test]
fn a_replay_leaves_no_background_of_the_saved_pen_on_the_alternate_screen() {
    let vt = fed(4, 2, "\x1b[42m\x1b[?1049h\x1b[m\x1b[2Jx");
    let mut viewer = Emulator::new(4, 2);
    viewer.feed(&vt.replay().to_bytes());
    let blank = viewer.screen().row(1).unwrap().cell(0).unwrap().style();
    assert_eq!(blank.sgr(), "0");
}

#[test]
fn a_replay_leaves_no_saved_cursor_of_its_own() {
    // The last cell of the first row is an emoji that U+FE0E makes narrow.
    let vt = fed(4, 3, "abcde\x1b[H⌚\u{fe0e}\r\x1b[3@");
    let mut viewer = Emulator::new(4, 3);
    viewer.feed(&vt.replay().to_bytes());
    viewer.feed(b"\x1b[2;2H\x1b8");
    assert_eq!((viewer.screen().cursor().col, viewer.screen().cursor().row), (0, 0));
}

#[test]
fn a_sequence_that_a_c1_control_has_begun_in_vt52_mode_goes_on() {
    let mut copy = restored(&fed(9, 1, "\x1b[?2l\u{9b}2"), Config::default());
    copy.feed(b"Cx");
    assert_eq!(copy.screen().lines(), ["  x"]);
}

#[test]
fn a_replay_keeps_a_wrap_that_became_pending_at_a_side_margin() {
    for (then, next) in [("\x1b7\x1b[3;1H", "\x1b8q"), ("\x1b[?69l", "q")] {
        let mut vt = fed(10, 4, &format!("\x1b[?69h\x1b[1;4sabcd{then}"));
        let mut viewer = Emulator::new(10, 4);
        viewer.feed(&vt.replay().to_bytes());
        [&mut vt, &mut viewer].into_iter().for_each(|it| it.feed(next.as_bytes()));
        assert_eq!(viewer.screen().lines(), ["abcd", "q", "", ""]);
        assert_eq!(viewer.screen().lines(), vt.screen().lines());
    }
}
