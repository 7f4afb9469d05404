use fastrand::Rng;
use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Config, Emulator, Format, MouseTracking, Style};

use crate::showing;

/// Feeds the export to a new emulator, and compares cells, wraps and cursor.
#[track_caller]
fn assert_round_trip(vt: &Emulator, case: &str) {
    let original = vt.screen();
    for scrollback in [false, true] {
        let ansi = vt.export(Format::Ansi).scrollback(scrollback).to_string();
        let copy = showing(original.size().0, original.size().1, &ansi);
        let copy = copy.screen();
        let case = format!("{case}\nexported as {ansi:?}");
        assert_eq!(
            copy.history_len(),
            if scrollback { original.history_len() } else { 0 },
            "{case}"
        );
        assert_eq!(copy.cursor(), original.cursor(), "{case}");
        for (a, b) in copy.line_range().rev().zip(original.line_range().rev()) {
            let (new, old) = (copy.line(a).unwrap(), original.line(b).unwrap());
            for (col, (new, old)) in new.cells().zip(old.cells()).enumerate() {
                assert_eq!(new, old, "line {a}, column {col}, of {case}");
            }
            let shape = |line: &nestty_emulator::Line<'_>| (line.is_wrapped(), line.text_columns());
            // The last row has no row to wrap into.
            if b + 1 < original.line_range().end {
                assert_eq!(shape(&new), shape(&old), "line {a} of {case}");
            }
        }
    }
}

const TEXT: [&str; 18] = [
    "a",
    "word ",
    "  ",
    "a longer line of text",
    "é",
    "漢",
    "漢字漢",
    "e\u{301}",
    "\u{301}",
    "❤\u{fe0f}",
    "👍🏽",
    "👩\u{200d}",
    "👩\u{200d}💻",
    "🇩",
    "🇩🇪",
    "क्षि",
    "\r\n",
    "\t",
];

fn piece(random: &mut Rng) -> String {
    let (a, b) = (random.u8(0..9), random.u8(0..14));
    match random.u8(0..20) {
        0 => format!(
            "\x1b[{}m",
            random.choice([0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 21, 53, 31, 44, 92, 105]).unwrap()
        ),
        1 => format!(
            "\x1b[4:{};{}8;{}m",
            a % 6,
            3 + b % 3,
            ["5;200", "5;1", "2;1;2;3"][usize::from(a % 3)]
        ),
        2 => format!("\x1b[{a};{b}{}", random.choice(['H', 'H', 'r']).unwrap()),
        3 | 4 => format!(
            "\x1b[{}{}",
            a % 3,
            random.choice("@PXLMSTJKDbq".chars().collect::<Vec<_>>()).unwrap()
        ),
        5 => format!("\x1b]8;{}\x07", random.choice([";", ";", ";x:a;b", "id=1;x:b"]).unwrap()),
        6 => format!(
            "\x1b[?{}{}",
            random.choice([12, 25, 1049, 2027]).unwrap(),
            ['h', 'l'][usize::from(b % 2)]
        ),
        7 => format!("\x1b[{} q", a % 7),
        _ => random.choice(TEXT).unwrap().into(),
    }
}

#[test]
fn a_new_emulator_gets_the_same_cells_wraps_and_cursor() {
    for seed in 0..3000 {
        let mut random = Rng::with_seed(seed);
        let mut vt = Emulator::new(random.u16(2..14), random.u16(1..7));
        let mut case = format!("seed {seed} at {:?}:", vt.screen().size());
        for _ in 0..random.usize(0..60) {
            if random.u8(0..30) == 0 {
                vt.resize(random.u16(2..14), random.u16(1..7));
                case += &format!(" {:?}", vt.screen().size());
            }
            let piece = piece(&mut random);
            vt.feed(piece.as_bytes());
            case += &format!(" {piece:?}");
        }
        assert_round_trip(&vt, &case);
    }
}

#[test]
fn cells_that_would_join_stay_apart() {
    let vt = showing(10, 1, "\x1b[2G🇪\r🇩\x1b[4G👩\u{200d}\x1b[6G💻");
    assert_eq!(vt.screen().row(0).unwrap().cell(0).unwrap().symbol(), "🇩");
    assert_round_trip(&vt, "");
}

#[test]
fn the_widths_of_wcwidth_are_kept() {
    let mut config = Config::default();
    config.grapheme_clusters = false;
    let mut vt = Emulator::with_config(20, 1, config);
    vt.feed("❤\u{fe0f}👍🏽🇩🇪⌚\u{fe0e}|".as_bytes());
    assert_eq!(vt.screen().cursor().col, 10);
    assert_round_trip(&vt, "");
}

#[test]
fn a_screen_of_one_column_comes_back() {
    assert_round_trip(&showing(1, 3, "a漢❤\u{fe0f} \r\n\x1b[41mb"), "");
}

#[test]
fn a_width_that_no_sequence_gives_shifts_nothing() {
    let mut vt = Emulator::new(8, 1);
    vt.paint().put(0, 0, "a", true, Style::default());
    vt.paint().put(2, 0, "漢", false, Style::default());
    vt.paint().put(3, 0, "|", false, Style::default());
    assert_eq!(
        showing(8, 1, &vt.export(Format::Ansi).to_string()).screen().lines(),
        ["a \u{fffd}|"]
    );
}

#[test]
fn without_the_cursor_it_is_a_file_for_cat() {
    let vt = showing(20, 9, "plain \x1b[1;31mred\r\nmore\x1b[?25l\x1b[5H");
    let file = vt.export(Format::Ansi).cursor(false).to_string();
    assert_eq!(file, "plain \x1b[0;1;31mred\x1b[0m\r\n\x1b[0;1;31mmore\x1b[0m\r\n");
    assert_eq!(showing(20, 9, "").export(Format::Ansi).cursor(false).to_string(), "");
}

#[test]
fn it_asks_nothing_of_the_reader_and_leaves_its_pen_plain() {
    let vt = showing(
        20,
        2,
        "\x1b]2;title\x07\x1b]4;1;#123456\x07\x1b[?1000h\x1b]8;;x:y\x07\x1b[41mtext",
    );
    let mut reader = showing(20, 2, &format!("{}!", vt.export(Format::Ansi)));
    assert_eq!(
        (reader.poll_event(), reader.has_output(), reader.mouse_tracking() != MouseTracking::Off),
        (None, false, false)
    );
    let row = reader.screen().row(0).unwrap();
    let after = row.cell(4).unwrap();
    assert_eq!((after.symbol(), after.style(), after.link()), ("!", Style::default(), None));
}

#[test]
fn an_emoji_that_vs15_makes_narrow_is_kept_in_the_last_column() {
    for row in ["abcd", "ab漢", "abc⌚\u{fe0e}", "\x1b[41ma\x1b[mbcd"] {
        for after in ["", "wrapped"] {
            let mut vt = Emulator::new(5, 3);
            vt.feed(format!("{row}\x1b[1;5H\x1b[32m?{after}").as_bytes());
            vt.paint().put(4, 0, "⌚\u{fe0e}", false, nestty_emulator::Style::default());
            let mut copy = Emulator::new(5, 3);
            copy.feed(vt.export(Format::Ansi).to_string().as_bytes());
            for row in 0..3 {
                let (ours, theirs) =
                    (vt.screen().row(row).unwrap(), copy.screen().row(row).unwrap());
                assert!(ours.cells().eq(theirs.cells()), "{ours:?} {theirs:?}");
                assert_eq!(ours.is_wrapped(), theirs.is_wrapped());
            }
        }
    }
}

#[test]
fn a_cell_that_ends_in_blanks_is_exported_from_the_scrollback() {
    let mut vt = Emulator::new(10, 1);
    vt.paint().put(0, 0, "a   ", false, Style::default());
    vt.feed(b"\r\nb");
    let export = vt.export(Format::Ansi).scrollback(true).cursor(false);
    assert_eq!(export.to_string(), "a\x1b(B\r\nb\r\n");
}

/// The reader may be a terminal that joins all that UAX #29 does.
#[test]
fn korean_initials_in_the_scrollback_are_kept_apart_from_the_next_cell() {
    for initial in ['\u{1100}', '\u{a960}'] {
        // The second initial ends its row.
        let vt = showing(6, 1, &format!("{initial}가{initial}가\r\nb"));
        let export = vt.export(Format::Ansi).scrollback(true).cursor(false);
        assert_eq!(export.to_string(), format!("{initial}\x1b(B가").repeat(2) + "\r\nb\r\n");
    }
}
