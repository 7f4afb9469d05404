//! Each limit holds, and no flood takes much memory or leaves the emulator unusable.

use nestty_emulator::{Config, Emulator, Event, Limit, Permissions, Point};

const KIB: usize = 1024;
const MIB: usize = 1024 * KIB;
/// The most that any one flood may make an emulator of 120x40 hold at any moment.
const MAX_HEAP: u64 = 32_000_000;
/// The same when every store is full at once.
const MAX_TOTAL_HEAP: u64 = 64_000_000;
/// More than [`MAX_HEAP`], so that keeping a flood fails the test.
const ENDLESS: usize = 40 * MIB;

fn fed(text: &str) -> Emulator {
    let mut vt = Emulator::new(120, 40);
    vt.feed(text.as_bytes());
    vt
}

fn events(vt: &mut Emulator) -> Vec<Event> {
    std::iter::from_fn(|| vt.poll_event()).collect()
}

fn link_at(vt: &Emulator, line: u64) -> Option<String> {
    vt.screen().link_at(Point { line, col: 0 }).map(|link| link.uri)
}

/// Checks that `sequence` is dropped with one event, and that the text after it is kept.
#[track_caller]
fn dropped(sequence: &str, limit: Limit) -> Emulator {
    let mut vt = fed(&format!("{sequence}after"));
    assert_eq!(events(&mut vt), [Event::LimitExceeded(limit)]);
    assert_eq!(vt.screen().lines()[0], "after");
    vt
}

#[test]
fn the_screen_has_1_to_4096_columns_and_rows() {
    assert_eq!(Emulator::new(0, 0).screen().size(), (1, 1));
    assert_eq!(Emulator::new(u16::MAX, 4097).screen().size(), (4096, 4096));
    let mut config = Config::default();
    config.permissions = Permissions::all();
    let mut vt = Emulator::with_config(80, 24, config);
    vt.resize(4097, 0);
    assert_eq!(vt.screen().size(), (4096, 1));
    vt.feed(b"\x1b[8;65535;65535t");
    assert_eq!(vt.screen().size(), (4096, 4096));
}

#[test]
fn a_title_has_at_most_4_kib() {
    let title = "é;;".repeat(KIB);
    assert_eq!(fed(&format!("\x1b]2;{title}\x07")).title(), title);
    assert_eq!(dropped(&format!("\x1b]2;{title}x\x07"), Limit::Title).title(), "");
    assert_eq!(fed(&format!("\x1b]2;old\x07\x1b]0;{title}x\x07")).title(), "old");
}

#[test]
fn a_link_has_at_most_4_kib() {
    let uri = format!("x:{}", "u".repeat(4 * KIB - 2));
    assert_eq!(link_at(&fed(&format!("\x1b]8;;{uri}\x07text")), 0), Some(uri.clone()));
    for long in [format!(";{uri}x"), format!("id={uri}x;x:y")] {
        let vt = dropped(&format!("\x1b]8;;x:old\x07\x1b]8;{long}\x07"), Limit::Link);
        assert_eq!(link_at(&vt, 0), None);
    }
}

#[test]
fn a_notification_has_at_most_4_kib() {
    let body = "n".repeat(4 * KIB);
    let notification = Event::Notification { title: String::new(), body: body.clone() };
    assert_eq!(events(&mut fed(&format!("\x1b]9;{body}\x07"))), [notification]);
    dropped(&format!("\x1b]9;{body}x\x07"), Limit::Notification);
    dropped(&format!("\x1b]777;notify;title;{body}x\x07"), Limit::Notification);
    dropped(&format!("\x1b]777;notify;{body}x;body\x07"), Limit::Notification);
}

#[test]
fn a_directory_has_at_most_4_kib() {
    let path = format!("/{}", "d".repeat(4 * KIB));
    assert_eq!(dropped(&format!("\x1b]7;file://{path}\x07"), Limit::Directory).directory(), None);
    assert_eq!(dropped(&format!("\x1b]9;9;{path}\x07"), Limit::Directory).directory(), None);
}

#[test]
fn any_other_string_has_at_most_8_mib() {
    let string = format!("5555;{}", "s".repeat(8 * MIB - 5));
    let delivered = events(&mut fed(&format!("\x1b]{string}\x1b\\")));
    assert!(delivered == [Event::UnknownOsc(string.clone().into())]);
    dropped(&format!("\x1b]{string}x\x1b\\"), Limit::String);
    dropped(&format!("\x1b]52;c;{string}\x07"), Limit::String);
    dropped(&format!("\x1bP+q{string}x\x1b\\"), Limit::String);
}

#[test]
fn a_cluster_has_at_most_64_code_points() {
    for mode in ["h", "l"] {
        let vt = fed(&format!("\x1b[?2027{mode}e{}x", "\u{301}".repeat(500)));
        assert_eq!(vt.screen().lines()[0], format!("e{}x", "\u{301}".repeat(63)));
    }
}

#[test]
fn replies_past_1_mib_are_dropped_whole() {
    let reply = "\x1b[1;1R";
    let mut vt = fed(&"\x1b[6n".repeat(300_000));
    vt.send_key('k').unwrap();
    assert!(vt.take_output() == (reply.repeat(MIB / reply.len()) + "k").as_bytes());
    vt.feed(b"\x1b[6n");
    assert_eq!(vt.take_output(), reply.as_bytes());
}

#[test]
fn the_oldest_rows_go() {
    let vt = fed(&(0..12_000).map(|number| format!("\r\n{number}")).collect::<String>());
    let history = vt.screen().history_lines();
    assert_eq!((history.len(), history[0].as_str()), (10_000, "1960"));
}

#[test]
fn the_oldest_links_go_and_leave_their_text() {
    let uri = |number: u64| format!("x:{number}{}", "u".repeat(4000));
    let vt = fed(&(0..3000).map(|n| format!("\x1b]8;;{}\x07text\r\n", uri(n))).collect::<String>());
    assert_eq!((link_at(&vt, 0), link_at(&vt, 2999)), (None, Some(uri(2999))));
    assert_eq!(vt.screen().history_lines()[0], "text");
}

#[test]
fn the_oldest_pushed_titles_go() {
    let mut vt = fed(&(0..100).map(|n| format!("\x1b]2;{n}\x07\x1b[22t")).collect::<String>());
    vt.feed("\x1b[23t".repeat(100).as_bytes());
    assert_eq!(vt.title(), "90");
}

#[test]
fn the_oldest_pushed_keyboard_flags_go() {
    let mut vt = fed(&format!("\x1b[>3u{}", "\x1b[>1u".repeat(100)));
    vt.feed(b"\x1b[?u\x1b[<99u\x1b[?u");
    assert_eq!(vt.take_output(), b"\x1b[?1u\x1b[?0u");
}

#[test]
fn the_oldest_events_go() {
    let mut vt = fed(&(0..5000).map(|n| format!("\x1b]2;{n}\x07")).collect::<String>());
    let events = events(&mut vt);
    assert_eq!((events.len(), events.last()), (1024, Some(&Event::Title("4999".into()))));
}

/// Feeds `start`, then `unit(0)`, `unit(1)` and so on up to `bytes`, with nobody taking events
/// or replies. It goes in the pieces of a PTY, and again in a single call.
fn survives<U: AsRef<[u8]>>(most: u64, bytes: usize, start: &str, unit: impl Fn(usize) -> U) {
    let mut flood = start.as_bytes().to_vec();
    for index in 0.. {
        flood.extend_from_slice(unit(index).as_ref());
        if flood.len() >= bytes {
            break;
        }
    }
    for piece in [4 * KIB, flood.len()] {
        let heap = allocation_counter::measure(|| {
            let mut vt = Emulator::new(120, 40);
            flood.chunks(piece).for_each(|chunk| vt.feed(chunk));
            vt.resize(100, 30);
            assert_works(vt);
        });
        assert!(heap.bytes_max < most, "{} bytes, in pieces of {piece}", heap.bytes_max);
    }
}

/// Ends any string, and does no more to recover than a program that clears the screen.
fn assert_works(mut vt: Emulator) {
    vt.feed(b"\x1b\\\x1b[?2026l\x1b[!p\x1b[H\x1b[2J");
    vt.take_output();
    vt.feed("\x1b]2;title\x07é漢\x1b]8;;x:y\x07\r\nlink\x1b[6n".as_bytes());
    assert_eq!(vt.screen().lines()[..3], ["é漢", "link", ""]);
    assert_eq!(link_at(&vt, vt.screen().top_line() + 1).as_deref(), Some("x:y"));
    assert_eq!(vt.take_output(), b"\x1b[2;5R");
    assert_eq!(std::iter::from_fn(|| vt.poll_event()).last(), Some(Event::Title("title".into())));
}

/// A test for each flood.
macro_rules! floods {
    ($($name:ident: $bytes:expr, $start:expr, $unit:expr;)*) => {$(
        #[test]
        fn $name() {
            survives(MAX_HEAP, $bytes, $start, $unit);
        }
    )*};
}

fn longest_cluster() -> String {
    format!("e{}", "\u{e0100}".repeat(63))
}

floods! {
    an_endless_osc: ENDLESS, "\x1b]2;", |_| [b'a'; KIB];
    an_endless_osc_of_separators: ENDLESS, "\x1b]4", |_| [b';'; KIB];
    an_endless_dcs: ENDLESS, "\x1bP+q", |_| [b'4'; KIB];
    an_endless_apc: ENDLESS, "\x1b_", |_| [b'a'; KIB];
    an_endless_csi: ENDLESS, "\x1b[", |_| "12;34:5".repeat(KIB);
    an_endless_number: ENDLESS, "\x1b[", |_| [b'9'; KIB];
    an_endless_line: ENDLESS, "", |_| [b'x'; KIB];
    an_endless_line_of_wide_characters: ENDLESS, "", |_| "a漢".repeat(KIB);
    an_endless_line_of_colours: ENDLESS, "", |n| format!("\x1b[38;5;{};58;5;{}mx", n % 256, n % 255);
    invalid_utf8: 12 * MIB, "", |_| [0xff; KIB];
    truncated_utf8: 12 * MIB, "", |_| b"\xf0\x9f\xe2\x82\xc3".repeat(KIB);
    combining_marks_on_one_cell: ENDLESS, "e", |_| "\u{301}".repeat(KIB);
    combining_marks_on_every_cell: ENDLESS, "", |_| longest_cluster();
    joiners_without_end: ENDLESS, "", |_| "👩\u{200d}".repeat(KIB);
    flags_without_end: 12 * MIB, "", |_| "🇦".repeat(KIB);
    short_links: ENDLESS, "", |n| format!("\x1b]8;;x:{n}\x07x");
    long_links: ENDLESS, "", |n| format!("\x1b]8;id={n};x:{}\x07x", "u".repeat(4000));
    pushed_titles: ENDLESS, "", |n| format!("\x1b]2;{n}{}\x07\x1b[22t", "t".repeat(4000));
    one_title_pushed_for_ever: 4 * MIB, &format!("\x1b]2;{}\x07", "t".repeat(4000)), |_| "\x1b[22t";
    pushed_keyboard_flags: 4 * MIB, "", |_| "\x1b[>1u\x1b[?1049h\x1b[>1u\x1b[?1049l";
    shell_marks: ENDLESS, "", |n| format!("\x1b]133;A\x07\x1b]133;D;{n}\x07x");
    replies_that_nobody_takes: 12 * MIB, "", |_| "\x1b[c\x1b[6n\x1b[>q\x1bP$qm\x1b\\\x1b]4;1;?\x07";
    long_colour_queries: ENDLESS, "", |_| format!("\x1b]4{}\x07", ";1;?".repeat(2 * MIB - 1));
    long_capability_queries: ENDLESS, "", |_| format!("\x1bP+q{}\x1b\\", "544e;".repeat(MIB));
    bells_that_nobody_takes: 4 * MIB, "", |_| [7; KIB];
    notifications_that_nobody_takes: ENDLESS, "", |_| format!("\x1b]9;{}\x07", "n".repeat(4000));
    clipboard_writes_that_nobody_takes: ENDLESS, "", |_| format!("\x1b]52;c;{}\x07", "QUFB".repeat(2 * MIB - 2));
    unknown_strings_that_nobody_takes: ENDLESS, "", |_| format!("\x1b]5555;{}\x07", "u".repeat(8 * MIB - 5));
    a_frame_that_is_never_finished: ENDLESS, "\x1b[?2026h", |_| "text\r\n".repeat(KIB);
    frames_without_end: MIB, &"full".repeat(1200), |_| "\x1b[?2026hx\x1b[?2026l";
    huge_counts: 256 * KIB, "", |n| format!("x\x1b[65535{}", COUNTED[n % COUNTED.len()]);
    huge_counts_between_margins: 256 * KIB, "\x1b[?69h\x1b[2;119s\x1b[2;39r", |n| format!("\x1b[9;9Hx\x1b[65535{}", COUNTED[n % COUNTED.len()]);
    huge_repeats: 16 * KIB, "", |n| format!("{}\x1b[65535b", ["x", "漢", "e\u{301}"][n % 3]);
    huge_rectangles: 256 * KIB, "", |_| "\x1b[65;1;1;65535;65535$x\x1b[1;1;65535;65535;1;2;2$v\x1b[1;1;65535;65535;7$t";
}

#[test]
fn everything_at_once() {
    survives(MAX_TOTAL_HEAP, 2 * ENDLESS, "", everything);
}

/// The ends of the sequences that take a count, but for REP.
const COUNTED: [&str; 25] = [
    "@", "A", "B", "C", "D", "E", "F", "G", "I", "L", "M", "P", "S", "T", "X", "Z", "`", "a", "d",
    "e", " @", " A", "'}", "'~", ";65535H",
];

/// Fills each store in turn, so that all are full together.
fn everything(step: usize) -> String {
    let cell = |n| format!("\x1b]8;;x:{n}\x07\x1b[38;5;{}m{}", n % 256, longest_cluster());
    match step % 5 {
        0 => (0..100_000).map(cell).collect(),
        1 => {
            format!("\x1b[?1049h{}\x1b[?2026l\x1b[?2026h", (0..4800).map(cell).collect::<String>())
        }
        2 => "\x1b[c".repeat(100_000),
        3 => format!("\x1b]5555;{}\x07", "u".repeat(8 * MIB - 5)),
        _ => format!("\x1b]52;c;{}\x07\x1b[?1049l", "QUFB".repeat(2 * MIB - 2)),
    }
}

fn with_scrollback(cols: u16, rows: usize) -> Emulator {
    let mut config = Config::default();
    config.scrollback = rows;
    Emulator::with_config(cols, 40, config)
}

#[test]
fn a_reflow_by_way_of_two_columns_takes_little_memory_and_changes_nothing() {
    let mut vt = with_scrollback(400, 30_000);
    let line = |n: usize| format!("\x1b[3{}m{n}漢\x1b[m{}\r\n", n % 8, "x".repeat(n % 390));
    vt.feed((0..30_000).map(line).collect::<String>().as_bytes());
    let before = vt.screen().history_lines();
    let heap = allocation_counter::measure(|| {
        vt.resize(2, 40);
        assert!(vt.screen().history_len() > 2_000_000);
        vt.resize(400, 40);
    });
    assert!(heap.bytes_max < MIB as u64, "{} bytes", heap.bytes_max);
    assert!(vt.screen().history_lines() == before);
    assert_eq!(before[12_345], format!("12345漢{}", "x".repeat(12_345 % 390)));
}

#[test]
fn the_limit_on_the_bytes_of_the_scrollback_falls_with_the_width() {
    // A row of these takes 10 kB, so the bytes run out before the rows do.
    let rows = format!("{}\x1b[39b\r\n", longest_cluster()).repeat(2000);
    let mut kept = None;
    let heap = allocation_counter::measure(|| {
        let vt = kept.insert(with_scrollback(4000, 2000));
        vt.feed(rows.as_bytes());
        let held = vt.screen().history_len();
        vt.resize(40, 40);
        assert_eq!((held, vt.screen().history_len()), (1961, 1961));
        vt.feed(rows.as_bytes());
    });
    assert!(heap.bytes_current < 6 * MIB as i64, "{} bytes", heap.bytes_current);
}
