//! What holds for any input. Set `NESTTY_SEEDS` to a number or a range, such as `7000..8000`, to try
//! other seeds than the quick default.

mod snapshots;
mod stream;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

use crate::{
    Config, Dialect, Direction, Emulator, Format, Permissions, Point, Scroll, Search, SelectionKind,
};

fn for_each_seed(property: impl Fn(&mut Rng)) {
    let seeds = std::env::var("NESTTY_SEEDS").unwrap_or_else(|_| "1500".into());
    let (start, end) = seeds.split_once("..").unwrap_or(("0", &seeds));
    let [start, end] = [start, end].map(|number| number.parse().expect("a number"));
    for seed in start..end {
        let result = catch_unwind(AssertUnwindSafe(|| property(&mut Rng::with_seed(seed))));
        assert!(result.is_ok(), "with seed {seed}");
    }
}

fn size(rng: &mut Rng) -> (u16, u16) {
    (if rng.u8(..8) == 0 { rng.u16(..70) } else { rng.u16(..14) }, rng.u16(..8))
}

fn emulator(rng: &mut Rng) -> Emulator {
    let config = Config {
        scrollback: [0, 3, 1000][rng.usize(..3)],
        dialect: if rng.u8(..8) == 0 { Dialect::WindowsConsole } else { Dialect::Xterm },
        permissions: Permissions { resize: false, ..Permissions::all() },
        ..Config::default()
    };
    let (cols, rows) = size(rng);
    Emulator::with_config(cols, rows, config)
}

/// Each line with all its cells, then the marks and the cursor.
fn picture(vt: &Emulator) -> Vec<String> {
    let screen = vt.screen();
    let first = screen.line_range().start;
    let lines = screen.line_range().filter_map(|line| screen.line(line)).map(|line| {
        // The column that a wide character skips is no part of the text.
        let len = if line.is_wrapped() { line.text_columns() } else { u16::MAX };
        let cells = line.cells().take(len.into()).map(|cell| {
            format!("{}{:?}{}", cell.symbol(), cell.style(), cell.link().map_or("", |it| it.uri()))
        });
        format!("{:?} wraps={} {}", line.text(), line.is_wrapped(), cells.collect::<String>())
    });
    let marks = screen.marks().map(|(Point { line, col }, kind)| {
        // The end of a line that wraps is the start of the next.
        let wraps = screen.line(line).is_some_and(|it| it.is_wrapped() && col >= it.text_columns());
        format!("{kind:?} {:?}", if wraps { (line + 1 - first, 0) } else { (line - first, col) })
    });
    let marks: BTreeSet<_> = marks.collect();
    lines.chain(marks).chain([format!("{:?} {}", screen.cursor(), screen.history_len())]).collect()
}

/// All that an app or the child can see. It prints, to bring a pending wrap and the pen to light.
fn state(mut vt: Emulator) -> Vec<String> {
    let mut state = picture(&vt);
    vt.feed(b"\x18\x1b[?2026l.\x1b8.");
    state.extend(picture(&vt));
    state.extend(std::iter::from_fn(|| vt.poll_event()).map(|event| format!("{event:?}")));
    state.extend(vt.screen().commands().map(|command| format!("{command:?}")));
    state.push(vt.take_output().escape_ascii().to_string());
    state
}

#[track_caller]
fn assert_same(left: &[String], right: &[String], context: &str) {
    let differing = left.iter().zip(right).find(|(left, right)| left != right);
    assert!(left == right, "{differing:#?}\n{context}");
}

fn shown(vt: &Emulator, bytes: &[u8]) -> String {
    format!("at {:?} after {:?}", vt.screen().size(), String::from_utf8_lossy(bytes))
}

/// All the text, less blanks and the ends of lines.
fn text(vt: &Emulator) -> String {
    let screen = vt.screen();
    [screen.history_lines(), screen.lines()].concat().concat().replace(' ', "")
}

fn point(vt: &Emulator, rng: &mut Rng) -> Point {
    let lines = vt.screen().line_range();
    Point { line: rng.u64(lines.start.saturating_sub(2)..lines.end + 2), col: rng.u16(..16) }
}

fn act_as_the_user(vt: &mut Emulator, rng: &mut Rng, search: &Search) {
    use SelectionKind::{Block, Character, Line, Word};
    let at = point(vt, rng);
    match rng.u8(..8) {
        0 => vt.start_selection([Character, Word, Line, Block][rng.usize(..4)], at),
        1 => vt.extend_selection(at),
        2 => vt.scroll_view(Scroll::To(at.line)),
        3 => _ = vt.screen().find(search, at, Direction::Forward),
        4 => _ = vt.screen().find(search, at, Direction::Backward),
        5 => _ = vt.screen().link_at(at),
        6 => _ = vt.screen().last_command(),
        _ => {
            let format = [Format::Text, Format::Ansi, Format::Html, Format::Svg][rng.usize(..4)];
            let _ = vt.export(format).scrollback(rng.bool()).to_string();
        }
    }
    let _ = vt.screen().selected_text();
}

#[test]
fn the_invariants_hold_after_any_mix_of_calls() {
    let search = Search::regex("[a漢]+|x.*z|$").expect("a valid pattern");
    for_each_seed(|rng| {
        let mut vt = emulator(rng);
        for _ in 0..60 {
            match rng.u8(..20) {
                0..12 => vt.feed(&stream::output(rng, 4)),
                12..15 => {
                    let (cols, rows) = size(rng);
                    vt.resize(cols, rows);
                }
                15 if rng.u8(..4) == 0 => vt.reset_modes(),
                15 => vt.finish(),
                _ => act_as_the_user(&mut vt, rng, &search),
            }
            vt.check_invariants();
        }
    });
}

#[test]
fn any_cuts_give_the_same_state() {
    for_each_seed(|rng| {
        let (mut whole, mut cut) = (emulator(&mut rng.clone()), emulator(rng));
        let bytes = stream::output(rng, 80);
        let (context, longest) = (shown(&whole, &bytes), rng.usize(1..20));
        whole.feed(&bytes);
        let mut rest = &bytes[..];
        while !rest.is_empty() {
            let (piece, later) = rest.split_at(rng.usize(..=longest).min(rest.len()));
            cut.feed(piece);
            rest = later;
        }
        assert_same(&state(whole), &state(cut), &context);
    });
}

#[test]
fn a_clone_goes_on_as_the_original() {
    for_each_seed(|rng| {
        let (mut whole, mut cloned) = (emulator(&mut rng.clone()), emulator(rng));
        let mut bytes = stream::output(rng, 20);
        // A sequence that is longer than what the parser keeps of it.
        bytes.extend([&b"\x1b["[..], b"\x1b[?", b"\x1b[2;", b"\x1b("][rng.usize(..4)]);
        for _ in 0..rng.u8(..5) {
            let piece = ["0", "1", "4", ";", "1;", ":", " ", "$", "?", "\n"][rng.usize(..10)];
            bytes.extend(piece.repeat([1, 1, 7, 31, 40][rng.usize(..5)]).bytes());
        }
        bytes.extend([b"mHpq0"[rng.usize(..5)], b'x']);
        whole.feed(&bytes);
        for piece in bytes.chunks(rng.usize(1..9)) {
            cloned.feed(piece);
            cloned = cloned.clone();
        }
        let context = shown(&whole, &bytes);
        assert_same(&state(whole), &state(cloned), &context);
    });
}

#[test]
fn the_fast_path_equals_vte() {
    for_each_seed(|rng| {
        let (mut fast, mut slow) = (emulator(&mut rng.clone()), emulator(rng));
        slow.disable_fast_path();
        let bytes = stream::output(rng, 80);
        let context = shown(&fast, &bytes);
        fast.feed(&bytes);
        slow.feed(&bytes);
        assert_same(&state(fast), &state(slow), &context);
    });
}

#[test]
fn lines_that_bypass_the_screen_end_up_as_the_others_do() {
    for_each_seed(|rng| {
        let (mut fast, mut slow) = (emulator(&mut rng.clone()), emulator(rng));
        slow.disable_fast_path();
        let setup = ["", "", "", "\x1b[20h", "\x1b[?2026h", "\x1b[?2027l", "\x1b[3g\x1b[4G\x1bH"]
            [rng.usize(..7)];
        let bytes = [setup.into(), stream::lines(rng, 300)].concat();
        let (context, budget) = (shown(&fast, &bytes), [usize::MAX, 900, 200][rng.usize(..3)]);
        let mut rest = &bytes[..];
        while !rest.is_empty() {
            rest = &rest[fast.feed_some(rest, budget)..];
            fast.check_invariants();
        }
        slow.feed(&bytes);
        // A snapshot also has what does not show: tabs, and blanks that were written.
        assert!(fast.snapshot() == slow.snapshot(), "{context}");
        assert_same(&state(fast), &state(slow), &context);
    });
}

#[test]
fn windows_side_by_side_are_the_same_on_both_paths() {
    for_each_seed(|rng| {
        let (mut fast, mut slow) = (emulator(&mut rng.clone()), emulator(rng));
        slow.disable_fast_path();
        let bytes = stream::windows(rng, fast.screen().size(), 100);
        let context = shown(&fast, &bytes);
        fast.feed(&bytes);
        fast.check_invariants();
        slow.feed(&bytes);
        assert_same(&state(fast.clone()), &state(slow.clone()), &context);
        // A resize shows which blanks were written, and the colour at the end of each row.
        let (cols, rows) = size(rng);
        for vt in [&mut fast, &mut slow] {
            vt.resize(cols, rows);
        }
        assert_same(&picture(&fast), &picture(&slow), &context);
    });
}

#[test]
fn colours_that_were_erased_never_come_back() {
    for_each_seed(|rng| {
        let (mut coloured, mut plain) = (emulator(&mut rng.clone()), emulator(rng));
        let (cols, rows) = plain.screen().size();
        for (vt, sgr) in [(&mut coloured, "4;31;42"), (&mut plain, "0")] {
            for row in 1..=rows {
                let text = "x".repeat(cols.into());
                vt.feed(format!("\x1b[{row}H\x1b[{sgr}m{text}\x1b[m\r\x1b[K").as_bytes());
            }
        }
        let bytes = if rng.bool() {
            stream::output(rng, 30)
        } else {
            stream::windows(rng, (cols, rows), 30)
        };
        let context = shown(&plain, &bytes);
        coloured.feed(&bytes);
        plain.feed(&bytes);
        assert_same(&state(coloured), &state(plain), &context);
    });
}

#[test]
fn rep_equals_printing_the_character_again() {
    for_each_seed(|rng| {
        let (mut repeated, mut printed) = (emulator(&mut rng.clone()), emulator(rng));
        let (cols, rows) = repeated.screen().size();
        let mut bytes = stream::output(rng, 30);
        let sides = format!("\x1b[?69h\x1b[{};{}s", rng.u16(..=cols), rng.u16(..=cols));
        let place = format!("\x1b[{};{}H", rng.u16(..=rows), rng.u16(..=cols));
        let setup = ["\x18\x1b<\x0f\x1b(B\x1b[?7h", &sides, "\x1b[4h", &place];
        bytes.extend(
            setup[0]
                .bytes()
                .chain(setup[1..].iter().filter(|_| rng.bool()).flat_map(|it| it.bytes())),
        );
        let (character, count) = (["x", "漢"][rng.usize(..2)], rng.usize(1..400));
        let context = format!("{count} of {character} {}", shown(&repeated, &bytes));
        for vt in [&mut repeated, &mut printed] {
            vt.feed(&bytes);
            vt.feed(format!("x{character}").as_bytes());
        }
        repeated.feed(format!("\x1b[{count}b").as_bytes());
        printed.feed(character.repeat(count).as_bytes());
        repeated.check_invariants();
        assert_same(&state(repeated), &state(printed), &context);
    });
}

#[test]
fn going_back_to_the_first_size_gives_back_the_original() {
    for_each_seed(|rng| {
        let (cols, rows) = (rng.u16(2..30), rng.u16(1..8));
        let [mut still, mut resized] = [(); 2].map(|()| Emulator::new(cols, rows));
        let [before, after] = [60, 12].map(|most| rng.usize(..most));
        let [before, after] = [before, after].map(|pieces| stream::log(rng, pieces));
        for vt in [&mut still, &mut resized] {
            vt.feed(&before);
            // The saved cursor follows this character. A wide one might wrap away from it.
            vt.feed(b"\x1b7a");
            let top = vt.screen().top_line();
            vt.feed(&after);
            // Once the screen has scrolled, a saved cursor belongs to no text.
            if vt.screen().top_line() != top {
                vt.feed(b"\x1b7");
            }
        }
        let mut context = shown(&still, &[before, after].join(&b"\x1b7a"[..]));
        for _ in 0..rng.u8(1..4) {
            let narrower = rng.u16(..=cols);
            resized.resize(narrower, rows);
            context += &format!(", {narrower} wide");
        }
        resized.resize(cols, rows);
        assert_same(&state(still), &state(resized), &context);
    });
}

#[test]
fn no_resize_loses_text() {
    for_each_seed(|rng| {
        let mut vt = Emulator::new(rng.u16(1..30), rng.u16(1..8));
        let mut expected = String::new();
        for _ in 0..6 {
            let bytes = stream::log(rng, 10);
            let mut roomy = Emulator::new(200, 11);
            roomy.feed(&bytes);
            expected += &text(&roomy);
            vt.feed(&bytes);
            let (cols, rows) = size(rng);
            vt.resize(cols, rows);
            assert_eq!(text(&vt), expected, "{}", shown(&vt, &bytes));
        }
    });
}

#[test]
fn no_motions_after_a_resize_lose_text() {
    const MOTIONS: &[&str] = &["\r", "\x08", "\x1b[A", "\x1b[3A", "\x1b[B", "\x1b[2B", "\x1b[5C"];
    for_each_seed(|rng| {
        let (rows, mut bytes) = (rng.u16(1..8), stream::log(rng, 30));
        let mut vt = Emulator::new(rng.u16(2..30), rows);
        bytes.extend(b"\x1b[?2004h");
        vt.feed(&bytes);
        let (expected, mut context) = (text(&vt), shown(&vt, &bytes));
        for _ in 0..3 {
            let cols = rng.u16(1..30);
            let motions: String = (0..3).map(|_| MOTIONS[rng.usize(..MOTIONS.len())]).collect();
            vt.resize(cols, rows);
            vt.feed(motions.as_bytes());
            context += &format!(", {cols} wide, {motions:?}");
        }
        vt.finish();
        // This shows the rows that are hidden below the cursor.
        vt.resize(30, 600);
        assert_eq!(text(&vt), expected, "{context}");
    });
}
