use nestty_emulator::SelectionKind::{self, Block, Character, Line, Word};
use nestty_emulator::{Emulator, Point};

use crate::{at, keeping, numbered, showing, span};

fn drag(vt: &mut Emulator, kind: SelectionKind, from: Point, to: Point) -> String {
    vt.start_selection(kind, from);
    vt.extend_selection(to);
    selected(vt)
}

#[track_caller]
fn selected(vt: &Emulator) -> String {
    vt.screen().selected_text().expect("a selection")
}

fn word(text: &str, col: u16) -> String {
    drag(&mut showing(60, 3, text), Word, at(0, col), at(0, col))
}

#[test]
fn a_drag_includes_both_ends_in_either_direction() {
    let mut vt = showing(10, 3, "hello\nworld");
    assert_eq!(drag(&mut vt, Character, at(0, 3), at(1, 1)), "lo\nwo");
    assert_eq!(drag(&mut vt, Character, at(1, 1), at(0, 3)), "lo\nwo");
    let selection = vt.screen().selection().unwrap();
    assert_eq!([0, 1, 2].map(|line| selection.columns(line)), [Some(3..10), Some(0..2), None]);
}

#[test]
fn wrapped_lines_are_joined_and_keep_the_spaces_at_the_wrap() {
    let mut vt = showing(5, 2, "abcd  efghi\nnext  \n\nend");
    assert_eq!(drag(&mut vt, Character, at(0, 0), at(6, 4)), "abcd  efghi\nnext \n\nend");
    assert_eq!(drag(&mut vt, Character, at(0, 2), at(1, 1)), "cd  e");
}

#[test]
fn a_line_that_just_fills_its_row_is_not_joined() {
    let mut vt = showing(5, 3, "abcde\nfg");
    assert_eq!(drag(&mut vt, Character, at(0, 0), at(1, 4)), "abcde\nfg");
}

#[test]
fn the_column_that_a_wide_character_skips_is_no_space() {
    for rows in [1, 3] {
        let mut vt = showing(5, rows, "abcd漢e");
        assert_eq!(drag(&mut vt, Character, at(0, 0), at(1, 4)), "abcd漢e");
        assert_eq!(drag(&mut vt, Character, at(0, 3), at(1, 0)), "d漢");
    }
}

#[test]
fn either_half_selects_a_whole_cluster() {
    let mut vt = showing(10, 1, "a漢👨‍👩‍👧e\u{301}");
    assert_eq!(drag(&mut vt, Character, at(0, 2), at(0, 3)), "漢👨‍👩‍👧");
    assert_eq!(vt.screen().selection().unwrap().columns(0), Some(1..5));
    assert_eq!(drag(&mut vt, Character, at(0, 5), at(0, 5)), "e\u{301}");
}

#[test]
fn a_word_is_a_path_an_option_or_a_url() {
    assert_eq!(word("cat (src/main.rs) now", 8), "src/main.rs");
    assert_eq!(word("ls --color=auto, ok", 5), "--color=auto");
    assert_eq!(word("src/lib.rs:12:5", 3), "src/lib.rs");
    assert_eq!(word("see https://example.com/a_(b)?c=d.", 20), "https://example.com/a_(b)?c=d");
    assert_eq!(word("│привет│", 3), "привет");
    assert_eq!(word("你好，世界", 7), "世界");
    assert_eq!(word("a   b", 2), "   ");
    assert_eq!(word("a(b", 1), "(");
    assert_eq!(word("a", 9), "");
}

#[test]
fn words_are_followed_over_wraps_and_grow_by_words() {
    let mut vt = showing(6, 2, "one twothree four");
    assert_eq!(drag(&mut vt, Word, at(1, 2), at(1, 2)), "twothree");
    assert_eq!(drag(&mut vt, Word, at(1, 2), at(0, 1)), "one twothree");
    assert_eq!(drag(&mut vt, Word, at(1, 2), at(2, 2)), "twothree four");
}

#[test]
fn a_line_includes_all_its_wraps() {
    let mut vt = showing(4, 2, "a\nlong line\nb");
    assert_eq!(drag(&mut vt, Line, at(2, 1), at(2, 1)), "long line");
    assert_eq!(drag(&mut vt, Line, at(2, 1), at(0, 3)), "a\nlong line");
}

#[test]
fn a_block_is_a_line_for_each_row() {
    let mut vt = showing(6, 4, "abcdefghij\nk\n漢字語");
    assert_eq!(drag(&mut vt, Block, at(0, 3), at(2, 1)), "bcd\nhij\n");
    assert_eq!(vt.screen().selection().unwrap().columns(1), Some(1..4));
    assert_eq!(drag(&mut vt, Block, at(1, 2), at(3, 2)), "ij\n\n字");
}

#[test]
fn points_beyond_the_text_are_clipped() {
    let mut vt = showing(5, 2, "ab\ncd");
    for kind in [Character, Word, Line, Block] {
        assert_eq!(drag(&mut vt, kind, at(0, 0), at(u64::MAX, u16::MAX)), "ab\ncd");
        vt.start_selection(kind, at(9, 0));
        assert_eq!(vt.screen().selection(), None);
    }
}

#[test]
fn there_is_nothing_to_extend_after_clearing() {
    let mut vt = showing(5, 2, "ab");
    vt.select(span((0, 0), (0, 1)));
    vt.clear_selection();
    vt.extend_selection(at(0, 1));
    assert_eq!(vt.screen().selected_text(), None);
}

#[test]
fn a_selection_holds_while_output_streams_until_its_text_is_gone() {
    let mut vt = keeping(100, 20, 4, &numbered(0..3));
    vt.select(span((1, 5), (2, 5)));
    for number in 3..104 {
        vt.feed(numbered(number..number + 1).as_bytes());
        assert_eq!(selected(&vt), "1\nline 2");
    }
    vt.feed(b"\n");
    assert_eq!(selected(&vt), "line 2");
    vt.feed(b"\n");
    assert_eq!(vt.screen().selection(), None);
}

#[test]
fn a_selection_keeps_its_text_through_any_resizes() {
    let text = "the quick 狐狸 jumps over e\u{301}very lazy dog\n".repeat(12);
    let mut random = fastrand::Rng::with_seed(43);
    for _ in 0..200 {
        let mut vt = showing(50, 6, &text);
        let kind = random.choice([Character, Word, Line]).unwrap();
        let mut point = || at(random.u64(0..12), random.u16(0..40));
        let expected = drag(&mut vt, kind, point(), point());
        for _ in 0..4 {
            vt.resize(random.u16(2..60), random.u16(1..20));
            assert_eq!(selected(&vt), expected, "{kind:?} at {:?}", vt.screen().size());
        }
    }
}

#[test]
fn a_selection_follows_its_text_in_a_scrolling_region() {
    let mut vt = showing(10, 4, "\x1b[?1049hhead\none\ntwo\nfoot\x1b[2;3r");
    let top = vt.screen().top_line();
    vt.select(span((top + 2, 0), (top + 2, 2)));
    vt.feed(b"\x1b[3H\nthree");
    assert_eq!(selected(&vt), "two");
}

#[test]
fn a_selection_under_an_inline_app_stays_as_rows_leave_above_it() {
    let mut vt = showing(10, 4, "one\ntwo\nthree\nfoot\x1b[1;3r");
    vt.select(span((3, 0), (3, 3)));
    vt.feed(b"\x1b[3H\nfour\nfive");
    assert_eq!(selected(&vt), "foot");
}

#[test]
fn a_switch_of_screens_or_a_reset_ends_the_selection() {
    for sequence in ["\x1b[?1049h", "\x1bc"] {
        let mut vt = showing(10, 2, "text");
        vt.select(span((0, 0), (0, 3)));
        vt.feed(sequence.as_bytes());
        assert_eq!(vt.screen().selection(), None, "{sequence:?}");
    }
}

#[test]
fn copied_text_keeps_the_tabs_that_were_printed() {
    for (text, expected) in [
        ("a\tb\t\tc  \td", "a\tb\t\tc  \td"),
        ("\t漢\t é\t", "\t漢\t é"),
        ("1234567\tx\x1b[2Iy", "1234567\tx\t\ty"),
        ("some text\r\tX", "some texX"),
        ("\tb\r\x1b[7Ca", "       ab"),
    ] {
        let mut vt = showing(40, 2, &format!("{text}\n"));
        let shown = vt.screen().lines().remove(0);
        assert!(!shown.contains(char::is_control));
        assert_eq!(drag(&mut vt, Line, at(0, 0), at(0, 0)), expected);
        assert_eq!(drag(&mut vt, Block, at(0, 0), at(0, 39)), shown);
        vt.feed(b"\n\n");
        assert_eq!(vt.screen().history_lines()[0], shown);
        vt.resize(5, 2);
        assert_eq!(drag(&mut vt, Line, at(0, 0), at(0, 0)), expected);
    }
}

#[test]
fn a_word_ends_at_any_scripts_punctuation() {
    for line in
        ["［test］", "〔test〕", "｢test｣", "｛test｝", "＜test＞", "¿test؟", "·test।", "—test・"]
    {
        assert_eq!(word(line, 3), "test", "{line}");
    }
    assert_eq!(word("(サーバー＿e\u{301}.rs)", 3), "サーバー＿e\u{301}.rs");
}

#[test]
fn the_app_can_choose_what_else_ends_a_word() {
    let mut config = nestty_emulator::Config::default();
    config.word_delimiters = "/".into();
    let mut vt = Emulator::with_config(30, 1, config);
    vt.feed(b"src/main.rs:12:5 x");
    vt.start_selection(SelectionKind::Word, at(0, 6));
    assert_eq!(vt.screen().selected_text().unwrap(), "main.rs:12:5");
}
