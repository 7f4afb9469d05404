//! Snapshots and their lighter forms, after any history.

use std::sync::LazyLock;

use fastrand::Rng;

use super::{assert_same, emulator, for_each_seed, picture, size, state, stream, text};
use crate::modes::Modes;
use crate::unicode::cluster_width;
use crate::{Emulator, Format, Key, KeyInput, Modifiers};

static MODES: LazyLock<Vec<u16>> =
    LazyLock::new(|| Modes::all_private().map(|(number, _)| number).collect());

/// State that shows only in later replies or input.
const SETTINGS: &[&str] = &[
    "\x1b[>5u",
    "\x1b[=3u",
    "\x1b[<u",
    "\x1b[>4;2m",
    "\x1b[22t",
    "\x1b[22;1t",
    "\x1b[23t",
    "\x1b]1;icon\x07",
    "\x1b]0;both\x07",
    "\x1b[>0;1t",
    "\x1b]7;file:///tmp\x07",
    "\x1b]10;#102030\x07",
    "\x1b]5;1;red\x07",
    "\x1b]9;4;4;20\x07",
    "\x1b[63\"p",
    "\x1b[1\"q",
    "\x1b[2*x",
    "\x1b[#{",
    "\x1b[5 q",
    "\x1b*A\x1bn",
    "\x1b-A",
    "\x1b[20h",
    "\x1b[2;4;53m",
];
/// Asks for, or brings to light, all of that.
const PROBE: &str = "\x18\x1b<\x1b[?u\x1b[<u\x1b[?u\x1b[?4m\x1b[20t\x1b[21t\x1b[23t\x1b[20t\x1b[21t\
    \x1b]4;1;?\x07\x1b]5;1;?\x07\x1b]10;?\x07\x1b[2$w\x1bP$qm\x1b\\\x1bP$qr\x1b\\\x1bP$qs\x1b\\\
    \x1bP$q\"p\x1b\\\x1bP$q\"q\x1b\\\x1bP$q q\x1b\\\x1bP$q*x\x1b\\\x1b[#}\x1bP$qm\x1b\\\x1b[20$p";

/// Output with more settings than usual.
fn output(rng: &mut Rng, pieces: usize) -> Vec<u8> {
    let piece = |_| match rng.u8(..10) {
        0 => SETTINGS[rng.usize(..SETTINGS.len())].into(),
        1 => {
            let (mode, action) = (MODES[rng.usize(..MODES.len())], b"hhlsr"[rng.usize(..5)]);
            format!("\x1b[?{mode}{}", char::from(action)).into()
        }
        _ => stream::output(rng, 1),
    };
    (0..pieces).flat_map(piece).collect()
}

/// Feeds and resizes, and ends at any byte. Returns what it did, and the bytes that come next.
fn live_a_while(vt: &mut Emulator, rng: &mut Rng) -> (String, Vec<u8>) {
    let mut story = format!("{:?} at {:?}", vt.config(), vt.screen().size());
    for _ in 0..rng.u8(..4) {
        let (bytes, (cols, rows)) = (output(rng, 20), size(rng));
        vt.feed(&bytes);
        vt.resize(cols, rows);
        story += &format!(", {:?}, to {cols}x{rows}", String::from_utf8_lossy(&bytes));
    }
    let mut bytes = output(rng, 60);
    let rest = bytes.split_off(rng.usize(..=bytes.len()));
    vt.feed(&bytes);
    vt.take_output();
    while vt.poll_event().is_some() {}
    let [bytes, next] = [&bytes, &rest].map(|bytes| String::from_utf8_lossy(bytes));
    (format!("{story}, {bytes:?}, then {next:?}"), rest)
}

/// The settings, as the child and the app can find them out.
fn settings(vt: &Emulator) -> Vec<String> {
    let mut vt = vt.clone();
    let _ = vt.send_key(KeyInput::new(Key::Enter, Modifiers::CONTROL));
    vt.feed(PROBE.as_bytes());
    for number in &*MODES {
        vt.feed(format!("\x1b[?{number}$p\x1b[?{number}r\x1b[?{number}$p").as_bytes());
    }
    let replies = String::from_utf8_lossy(&vt.take_output()).into_owned();
    let rest = format!("{:?}", (vt.title(), vt.directory(), vt.progress()));
    replies.split('\x1b').map(String::from).chain([rest]).collect()
}

#[test]
fn a_restored_emulator_goes_on_as_the_original() {
    for_each_seed(|rng| {
        let mut original = emulator(rng);
        let (story, rest) = live_a_while(&mut original, rng);
        let bytes = original.snapshot();
        let restored = Emulator::restore(&bytes, original.config().clone());
        let mut restored = restored.unwrap_or_else(|error| panic!("{error}: {story}"));
        restored.check_invariants();
        assert!(!restored.has_output() && !restored.has_events());
        assert_same(&picture(&original), &picture(&restored), &story);
        assert_eq!(original.screen().line_range(), restored.screen().line_range());
        assert!(restored.snapshot() == bytes, "a second snapshot differs: {story}");

        let sizes = [size(rng), size(rng)];
        let (first, second) = rest.split_at(rng.usize(..=rest.len()));
        for (bytes, (cols, rows)) in [first, second].into_iter().zip(sizes) {
            let resizes = rng.bool();
            for vt in [&mut original, &mut restored] {
                vt.feed(bytes);
                if resizes {
                    vt.resize(cols, rows);
                }
            }
            assert_same(&picture(&original), &picture(&restored), &story);
        }
        assert_same(&settings(&original), &settings(&restored), &story);
        assert_same(&state(original), &state(restored), &story);
    });
}

#[test]
fn history_only_keeps_the_text_and_nothing_else() {
    for_each_seed(|rng| {
        let mut old = emulator(rng);
        let (story, _) = live_a_while(&mut old, rng);
        let mut new = old.history_only();
        new.check_invariants();
        old.reset_modes();
        // The fresh row may have pushed the oldest out.
        let has_room = old.screen().history_len() < old.config().scrollback;
        assert!(text(&old).ends_with(&text(&new)), "{story}");
        assert!(text(&old) == text(&new) || !has_room, "{story}");

        let (cursor, (cols, rows)) = (new.screen().cursor(), new.screen().size());
        let below = &new.screen().lines()[cursor.row.into()..];
        assert!(cursor.col == 0 && below.concat().is_empty(), "{story}");
        let mut blank = Emulator::with_config(cols, rows, new.config().clone());
        for vt in [&mut new, &mut blank] {
            vt.feed(b"\x1b]7;file:///same\x07");
        }
        assert_same(&settings(&new), &settings(&blank), &story);
    });
}

/// What a user sees. A replay leaves out the marks, and may write a blank where one was erased.
fn looks(vt: &Emulator) -> Vec<String> {
    let screen = vt.screen();
    let rows = (0..screen.size().1).filter_map(|row| screen.row(row)).map(|line| {
        let cells =
            line.cells().map(|it| format!("{}{:?}{:?}", it.symbol(), it.style(), it.link()));
        cells.collect()
    });
    let rest = (screen.cursor(), screen.is_alternate(), screen.is_reverse_video(), vt.title());
    rows.chain([format!("{rest:?} {:?}", vt.progress())]).collect()
}

/// Whether autowrap was off when a cluster grew wide in the last column. A replay cuts such a one.
fn has_squeezed_cluster(vt: &Emulator) -> bool {
    let mut vt = vt.clone();
    ["", "\x18\x1b[?2026l", "\x1b[?47l"].into_iter().any(|step| {
        vt.feed(step.as_bytes());
        let mut lines = vt.screen().line_range().filter_map(|line| vt.screen().line(line));
        lines.any(|line| line.cells().any(|it| it.width() == 1 && cluster_width(it.symbol()) > 1))
    })
}

/// An export of a range reads cells, and one of the whole scrollback reads its packed rows.
#[test]
fn the_scrollback_is_printed_as_its_cells_would_be() {
    for_each_seed(|rng| {
        let mut vt = emulator(rng);
        let (story, _) = live_a_while(&mut vt, rng);
        vt.feed(&b"\x18\n".repeat(8));
        let export = vt.export(Format::Ansi);
        let of_cells = export.range(vt.screen().line_range()).to_string();
        let packed = export.scrollback(true).cursor(false).to_string();
        assert!(of_cells.starts_with(&packed), "{of_cells:?}\n{packed:?}\n{story}");
    });
}

#[test]
fn a_replay_brings_another_terminal_to_the_same_state() {
    // What a replay leaves out, or no sequence can make: see `Replay`.
    let is_left_out = |piece: &[u8]| {
        let piece = String::from_utf8_lossy(piece);
        let exact = ["\x1bV", "\x1bl", "\x1b[?2l", "\x1bN", "\x1b[?40;3h"];
        exact.contains(&&*piece)
            || ["\"q", "Z", "?2027l"].iter().any(|end| piece.ends_with(end))
            || ["7;file", "?3h", "?3s", "1004s", "2031s", "2048s"]
                .iter()
                .any(|it| piece.contains(it))
            || piece.starts_with(['\u{301}', '\u{fe0f}', '\u{fe0e}', '\u{200d}', '\u{600}'])
    };
    for_each_seed(|rng| {
        let (cols, rows) = (rng.u16(4..14), rng.u16(2..8));
        let permissions = crate::Permissions { report_title: true, ..Default::default() };
        let config = crate::Config { permissions, ..Default::default() };
        let [mut original, mut viewer] =
            [(); 2].map(|()| Emulator::with_config(cols, rows, config.clone()));
        let pieces = (0..60).map(|_| output(rng, 1)).filter(|piece| !is_left_out(piece));
        let mut bytes: Vec<u8> = pieces.flatten().collect();
        bytes.truncate(rng.usize(..=bytes.len()));
        original.feed(&bytes);
        if has_squeezed_cluster(&original) {
            return;
        }
        viewer.feed(&stream::log(rng, 10));
        let replay = original.replay().to_bytes();
        viewer.feed(&replay);
        let [bytes, replay] = [&bytes, &replay].map(|bytes| String::from_utf8_lossy(bytes));
        let story = format!("at {cols}x{rows} after {bytes:?}\nreplayed as {replay:?}");

        let reports_size = original.terminal.screen.modes.contains(Modes::SIZE_REPORTS);
        assert_eq!(viewer.take_output().is_empty(), !reports_size, "{story}");
        original.take_output();
        assert_same(&looks(&original), &looks(&viewer), &story);
        for next in ["", "1mq#x", "\x1b[?2026l\tq\n\n\nq", "\x1b8q", "\x1b[?1049lq"] {
            for vt in [&mut original, &mut viewer] {
                vt.feed(next.as_bytes());
            }
            assert_same(&looks(&original), &looks(&viewer), &format!("{story}\nthen {next:?}"));
            assert_same(&settings(&original), &settings(&viewer), &story);
        }
        assert_eq!(original.screen().history_lines(), viewer.screen().history_lines(), "{story}");
    });
}

/// What shells' redraws are made of.
const REDRAW_PIECES: &[&str] = &[
    "\r\x1b[K\r",
    "\r\r",
    "\r\x1b[24m\x1b[J",
    "\x1b]0;title\x07\r",
    "\x1b[A",
    "\x1b[3A",
    "\x1b[J",
    "\x1b[K",
    "\x1b[9C",
    "\r\n",
    "\x1b]133;A\x07",
    "$ ",
    "some text that wraps, 漢字",
    "\x1b[?2004h",
];

#[test]
fn any_redraws_keep_the_invariants_and_go_on_from_a_snapshot() {
    for_each_seed(|rng| {
        let mut vt = emulator(rng);
        let mut restored = vt.clone();
        for turn in 0..80 {
            let bytes = match rng.u8(..40) {
                _ if turn == 0 => b"\x1b[?2004h".to_vec(),
                0 => stream::output(rng, 1),
                _ => REDRAW_PIECES[rng.usize(..REDRAW_PIECES.len())].into(),
            };
            let new_size = (rng.u8(..4) == 0).then(|| size(rng));
            for vt in [&mut vt, &mut restored] {
                vt.feed(&bytes);
                if let Some((cols, rows)) = new_size {
                    vt.resize(cols, rows);
                }
                vt.check_invariants();
            }
            if rng.u8(..20) == 0 {
                let config = vt.config().clone();
                restored = Emulator::restore(&restored.snapshot(), config).expect("a snapshot");
            }
        }
        assert_same(&picture(&vt), &picture(&restored), "after a restore");
    });
}

#[test]
fn a_restored_emulator_with_images_is_resized_as_the_original() {
    for_each_seed(|rng| {
        let config = crate::Config { images: true, ..Default::default() };
        let (cols, rows) = size(rng);
        let mut vt = Emulator::with_config(cols, rows, config.clone());
        let mut restored = vt.clone();
        let mut story = format!("at {cols}x{rows}");
        for _ in 0..12 {
            let bytes = stream::images(rng, 3);
            let new_size = (rng.u8(..3) == 0).then(|| size(rng));
            story += &format!(", {:?}, to {new_size:?}", String::from_utf8_lossy(&bytes));
            restored = Emulator::restore(&restored.snapshot(), config.clone()).expect(&story);
            let [original, copy] = [&mut vt, &mut restored].map(|vt| {
                vt.feed(&bytes);
                if let Some((cols, rows)) = new_size {
                    vt.resize(cols, rows);
                }
                vt.check_invariants();
                let images = vt.screen().images_on(0..u64::MAX).into_iter();
                let images = images.map(|it| format!("{:?}", (it.start(), it.size(), it.id())));
                images.chain(picture(vt)).collect::<Vec<_>>()
            });
            assert_same(&original, &copy, &story);
        }
    });
}
