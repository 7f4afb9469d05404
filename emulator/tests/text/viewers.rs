//! Sliced search, motions, damage and finished lines.

use nestty_emulator::Direction::{Backward, Forward};
use nestty_emulator::{Damage, Emulator, Motion, Scroll, Search, SelectionKind, Viewer};

use crate::{at, keeping, numbered, showing, span};

const VIEWER: Viewer = Viewer::DEFAULT;

/// Runs the search to its end. Returns the count and how many slices that took.
fn finish(vt: &mut Emulator) -> (String, usize) {
    let mut view = vt.view_mut(VIEWER);
    let slices = std::iter::from_fn(|| view.advance_search().then_some(())).count();
    (view.view().match_count().unwrap().to_string(), slices)
}

#[test]
fn a_long_search_goes_in_slices_and_later_output_is_counted_in_one() {
    let mut vt = keeping(30_000, 200, 5, &numbered(0..30_000));
    vt.view_mut(VIEWER).search(Search::regex(r"^line \d*77$").unwrap(), Backward);
    let (count, slices) = finish(&mut vt);
    assert!(count == "300 of 300" && slices > 10, "{count} in {slices}");
    vt.feed(numbered(0..200).as_bytes());
    assert_eq!(finish(&mut vt), ("298 of 300".into(), 0));
    vt.resize(100, 5);
    vt.view_mut(VIEWER).next_match(Forward);
    assert_eq!(finish(&mut vt).0, "299 of 300");
}

#[test]
fn sifting_the_scrollback_loses_no_match() {
    let mut random = fastrand::Rng::with_seed(11);
    let words = ["foo", "Bar ", "é", "漢", "  ", "\n", "\x1b[41m \x1b[m\n", "\t"];
    let mut text = String::new();
    for index in 0..60_000 {
        text +=
            if index % 7000 == 99 { " rare\tword \n" } else { words[random.usize(..words.len())] };
    }
    let mut vt = showing(90, 4, &text);
    for pattern in ["rare +word$", r"\brare\b", "(?i)RARE", r"^ rare", "absent", r"word\z"] {
        let search = Search::regex(pattern).unwrap();
        let expected = vt.screen().matches(&search, vt.screen().line_range()).len();
        vt.view_mut(VIEWER).search(search, Backward);
        finish(&mut vt);
        assert_eq!(vt.screen().view(VIEWER).match_count().unwrap().total, expected, "{pattern}");
    }
}

#[test]
fn a_line_is_selected_whole_however_long() {
    let mut vt = showing(100, 3, &format!("before\n{}\nafter", "x".repeat(500_000)));
    for line in [1, 2500, 5000] {
        vt.start_selection(SelectionKind::Line, at(line, 3));
        assert_eq!(vt.screen().selection().unwrap().span(), span((1, 0), (5000, 99)));
    }
}

#[test]
fn motions_go_where_vi_s_do() {
    use Motion::*;
    // Rows: "  foo.bar ", "bazz漢 x", "", "ab", "$ last".
    let mut vt = showing(10, 3, "  foo.bar bazz漢 x\n\nab\n\x1b]133;A\x07$ last");
    #[rustfmt::skip]
    let moves = [
        ((0, 2), NextWord, (0, 5)), ((0, 2), NextBigWord, (1, 0)), ((1, 7), NextWord, (3, 0)),
        ((1, 0), WordEnd, (1, 4)), ((3, 0), PreviousWord, (1, 7)), ((1, 0), PreviousBigWord, (0, 2)),
        ((1, 4), Right, (1, 6)), ((1, 6), Left, (1, 4)), ((1, 7), Right, (2, 0)), ((0, 0), Left, (0, 0)),
        ((1, 3), LineStart, (0, 0)), ((1, 3), LineText, (0, 2)), ((0, 0), LineEnd, (1, 7)),
        ((0, 5), Down, (1, 4)), ((4, 5), Up, (3, 1)), ((0, 0), To('z', Forward), (1, 2)),
        ((0, 0), To('$', Forward), (0, 0)), ((4, 2), PreviousParagraph, (2, 0)),
        ((0, 0), NextPrompt, (4, 0)), ((0, 0), Bottom, (4, 5)), ((4, 0), Top, (0, 0)),
    ];
    for (from, motion, to) in moves {
        let mut view = vt.view_mut(VIEWER);
        view.set_copy_cursor(at(from.0, from.1));
        view.move_copy_cursor(motion, 1);
        assert_eq!(view.view().copy_cursor(), Some(at(to.0, to.1)), "{motion:?} from {from:?}");
        assert!(view.view().line_range().contains(&to.0));
    }
}

#[test]
fn damage_names_the_rows_that_look_different() {
    let (mut vt, mut damage) = (showing(10, 3, "\x1b[?25la\nb\nc\nd"), Damage::default());
    let mut rows = |vt: &mut Emulator, bytes: &str| {
        vt.feed(bytes.as_bytes());
        let view = vt.screen().view(VIEWER);
        assert_eq!(damage.has_changed(view), damage.update(view));
        damage.rows().to_vec()
    };
    assert_eq!(rows(&mut vt, ""), [0, 1, 2]);
    assert_eq!(rows(&mut vt, "\x1b[H\x1b[1m\x1b]2;title\x07"), []);
    assert_eq!(rows(&mut vt, "\x1b[?2026h\x1b[2Hx"), []);
    assert_eq!(rows(&mut vt, "\x1b[?2026l"), [1]);
    assert_eq!(rows(&mut vt, "\x1b[H\x1b[?25h"), [0]);
    assert_eq!(rows(&mut vt, "\x1b]4;1;#123456\x07"), [0, 1, 2]);
    vt.select(span((3, 0), (3, 0)));
    assert_eq!(rows(&mut vt, ""), [2]);
    vt.scroll_view(Scroll::Up(1));
    assert_eq!(rows(&mut vt, ""), [0, 1, 2]);
    assert_eq!(rows(&mut vt.clone(), ""), [0, 1, 2], "another emulator");
}

#[test]
fn each_finished_line_is_given_once() {
    let mut vt = keeping(5, 6, 3, "");
    let take = |vt: &mut Emulator, bytes: &str| {
        vt.feed(bytes.as_bytes());
        let finished = vt.view_mut(VIEWER).take_finished_lines();
        let texts = finished.lines.map(|line| vt.screen().line(line).unwrap().text());
        format!("{}{}", if finished.missed { "…" } else { "" }, texts.collect::<Vec<_>>().join("|"))
    };
    assert_eq!(take(&mut vt, "one\na long li"), "one");
    vt.resize(20, 3);
    assert_eq!(take(&mut vt, "ne\n"), "a long line");
    assert_eq!(take(&mut vt, "\x1b[A\x1b[Jagain\n"), "");
    assert_eq!(take(&mut vt, "\x1b[?1049hvim\n\n"), "");
    assert_eq!(take(&mut vt, "\x1b[?1049l\x1b[H\x1b[2Jnew\n"), "new");
    assert_eq!(take(&mut vt, "1\n2\n3\n4\n5\n6\n7\n8\n"), "…2|3|4|5|6|7|8");
}

#[test]
fn a_range_a_span_or_a_block_is_exported_alone() {
    use nestty_emulator::Format;

    let mut vt = showing(6, 2, "zero\nab\x1b[1mcdefg\x1b[mh\nijkl\nlast");
    let read_back = |ansi: String| showing(6, 4, &ansi).screen().lines();
    let (text, ansi) = (vt.export(Format::Text), vt.export(Format::Ansi));
    assert_eq!(text.range(2..4).to_string(), "gh\nijkl\n");
    assert_eq!(text.span(span((1, 3), (3, 1))).to_string(), "defgh\nij\n");
    assert_eq!(read_back(ansi.span(span((1, 3), (3, 1))).to_string()), ["   def", "gh", "ij", ""]);
    for format in [Format::Text, Format::Ansi, Format::Html, Format::Svg] {
        let part = vt.export(format).range(0..1).cursor(true).to_string();
        assert!(part.contains("zero") && !part.contains("last"), "{part}");
        assert!(!vt.export(format).range(90..99).to_string().contains("last"));
    }
    vt.start_selection(SelectionKind::Block, at(1, 1));
    vt.extend_selection(at(3, 2));
    let block = vt.export(Format::Ansi).selection(vt.screen().selection().unwrap()).to_string();
    assert!(block.contains("b\x1b["), "the bold is kept: {block:?}");
    assert_eq!(read_back(block), ["bc", "h", "jk", ""]);
}

#[test]
fn copy_mode_starts_with_nothing_selected() {
    let mut vt = showing(20, 3, "one\ntwo\nthree");
    vt.select(span((0, 0), (0, 2)));
    vt.view_mut(Viewer::DEFAULT).enter_copy_mode();
    let view = vt.screen().view(Viewer::DEFAULT);
    assert_eq!((view.selection(), view.copy_cursor()), (None, Some(at(2, 5))));
}

#[test]
fn clearing_and_reprinting_does_not_throw_copy_mode_to_the_top() {
    let transcript: String = (0..60).map(|number| format!("line {number}\r\n")).collect();
    for (before, after) in [
        ("\x1b[3J\x1b[2J\x1b[H", ""),
        ("\x1b[?2026h\x1b[2J\x1b[H\x1b[3J", "\x1b[?2026l"),
        ("\x1b[H\x1b[J\x1b[3J", ""),
        ("\x1bc", ""),
    ] {
        for lines_back in [0, 2, 10] {
            let mut vt = Emulator::new(60, 5);
            vt.feed(transcript.as_bytes());
            vt.view_mut(Viewer::DEFAULT).enter_copy_mode();
            vt.scroll_view(Scroll::Up(lines_back));
            vt.feed(format!("{before}{transcript}{after}").as_bytes());
            let view = vt.screen().view(Viewer::DEFAULT);
            assert_eq!(view.scroll_offset(), 0, "{before:?} from {lines_back} lines back");
            assert!(view.copy_cursor().is_some());
        }
    }
}
