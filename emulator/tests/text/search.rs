use nestty_emulator::Direction::{Backward, Forward};
use nestty_emulator::{Emulator, Search, SelectionKind, Span};

use crate::{at, keeping, numbered, showing, span};

fn all(vt: &Emulator, search: &Search) -> Vec<Span> {
    vt.screen().matches(search, vt.screen().line_range())
}

fn texts(vt: &Emulator, search: &Search) -> Vec<String> {
    all(vt, search).into_iter().map(|found| vt.screen().text(found)).collect()
}

fn literal(text: &str) -> Search {
    Search::literal(text).unwrap()
}

fn regex(pattern: &str) -> Search {
    Search::regex(pattern).unwrap()
}

#[test]
fn a_capital_makes_case_matter() {
    let vt = showing(40, 2, "error Error ERROR ошибка Ошибка");
    assert_eq!(texts(&vt, &literal("error")), ["error", "Error", "ERROR"]);
    assert_eq!(texts(&vt, &literal("Error")), ["Error"]);
    assert_eq!(texts(&vt, &literal("ошибка")), ["ошибка", "Ошибка"]);
    assert_eq!(texts(&vt, &literal("Ошибка")), ["Ошибка"]);
    assert_eq!(texts(&vt, &regex(r"\be\S+r\b")), ["error", "Error", "ERROR"]);
    assert_eq!(texts(&vt, &regex("[A-Z]{2,}")), ["ERROR"]);
    assert_eq!(texts(&vt, &regex("(?-i)error")), ["error"]);
}

#[test]
fn a_literal_has_no_special_characters() {
    let vt = showing(40, 2, r"abc a.c [x]\d");
    assert_eq!(texts(&vt, &literal("a.c")), ["a.c"]);
    assert_eq!(texts(&vt, &literal(r"[x]\d")), [r"[x]\d"]);
}

#[test]
fn a_match_crosses_wraps_and_the_top_of_the_screen_but_no_line_end() {
    let vt = showing(5, 2, "a needle\nnee\ndle\nnee漢字le");
    assert_eq!(all(&vt, &literal("needle")), [span((0, 2), (1, 2))]);
    assert_eq!(all(&vt, &literal("漢字l")), [span((4, 3), (5, 2))]);
    assert_eq!(all(&vt, &regex(r"nee\s*dle")).len(), 1);
    assert_eq!(all(&showing(5, 1, "abcd漢"), &literal("d漢")), [span((0, 3), (1, 1))]);
}

#[test]
fn anchors_are_the_ends_of_a_line_and_not_its_wraps() {
    let vt = showing(3, 5, "abcabc\nabc");
    assert_eq!(all(&vt, &regex("^a")), [span((0, 0), (0, 0)), span((2, 0), (2, 0))]);
    assert_eq!(all(&vt, &regex("c$")), [span((1, 2), (1, 2)), span((2, 2), (2, 2))]);
}

#[test]
fn a_match_covers_whole_cells() {
    let vt = showing(20, 1, "漢e\u{301}👨‍👩‍👧x");
    assert_eq!(all(&vt, &literal("e")), [span((0, 2), (0, 2))]);
    assert_eq!(all(&vt, &regex("[👨👧]")), [span((0, 3), (0, 4))]);
    assert_eq!(all(&vt, &literal("x")), [span((0, 5), (0, 5))]);
}

#[test]
fn a_match_is_never_empty() {
    let vt = showing(10, 3, "baab");
    assert_eq!(texts(&vt, &regex("a*")), ["aa"]);
    assert_eq!(vt.screen().find(&literal(""), at(0, 0), Forward), None);
    assert_eq!(vt.screen().find(&regex("^"), at(0, 0), Backward), None);
}

#[test]
fn a_bad_pattern_is_an_error_of_one_line() {
    for (pattern, reason) in
        [("(a", "unclosed group"), (r"\p{Nope}", "property"), ("a{9999}{9999}", "limit")]
    {
        let message = Search::regex(pattern).unwrap_err().to_string();
        assert!(message.contains(reason) && !message.contains('\n'), "{message}");
    }
}

#[test]
fn next_and_previous_visit_every_match_and_go_round() {
    // Wide enough that the rows are read in many blocks.
    let vt = showing(2000, 3, &"x ab x\n\n".repeat(30));
    let (search, screen) = (literal("x"), vt.screen());
    let found = all(&vt, &search);
    assert_eq!(found.len(), 60);
    for (index, this) in found.iter().enumerate() {
        assert_eq!(screen.find(&search, this.start, Forward), Some(found[(index + 1) % 60]));
        assert_eq!(screen.find(&search, this.start, Backward), Some(found[(index + 59) % 60]));
    }
    assert_eq!(screen.find(&search, at(u64::MAX, u16::MAX), Forward), Some(found[0]));
    assert_eq!(screen.find(&search, at(u64::MAX, u16::MAX), Backward), Some(found[59]));
}

#[test]
fn a_single_match_is_found_from_its_own_start() {
    let vt = showing(10, 3, "a\nb\nc");
    for direction in [Forward, Backward] {
        assert_eq!(
            vt.screen().find(&literal("b"), at(1, 0), direction),
            Some(span((1, 0), (1, 0)))
        );
    }
}

#[test]
fn the_highlights_of_some_lines_include_a_match_that_starts_above() {
    let vt = showing(4, 5, "..needle.\nneedle");
    assert_eq!(vt.screen().matches(&literal("needle"), 1..2), [span((0, 2), (1, 3))]);
    assert_eq!(vt.screen().matches(&literal("needle"), 2..3), []);
    assert_eq!(vt.screen().matches(&literal("needle"), 90..99), []);
}

#[test]
fn the_matches_are_those_of_the_plain_text_at_any_width() {
    let mut random = fastrand::Rng::with_seed(44);
    let pieces = ["a", "b", "ab", "漢", "é", "-", "\n"];
    let text: String = (0..30_000).map(|_| random.choice(pieces).unwrap()).collect();
    let mut vt = keeping(100_000, 80, 5, &text);
    for cols in [80, 7, 2, 333] {
        vt.resize(cols, 5);
        for needle in ["ab漢", "é-", "aa"] {
            assert_eq!(texts(&vt, &literal(needle)), text.matches(needle).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_line_that_never_ends_is_searched_all_along() {
    let vt = showing(100, 5, &format!("{}needle", "-".repeat(991)).repeat(200));
    assert_eq!(texts(&vt, &literal("needle")), ["needle"; 200]);
}

#[test]
fn a_match_stays_valid_while_output_streams() {
    let mut vt = keeping(50, 20, 4, &numbered(0..10));
    let found = vt.screen().find(&literal("line 8"), at(0, 0), Forward).unwrap();
    vt.feed(numbered(10..50).as_bytes());
    assert_eq!(vt.screen().text(found), "line 8");
    vt.feed(numbered(50..80).as_bytes());
    assert_eq!(vt.screen().text(found), "");
    assert_eq!(vt.screen().find(&literal("line 8"), found.start, Forward), None);
    let next = vt.screen().find(&literal("line 70"), found.start, Backward);
    assert_eq!(next, Some(span((70, 0), (70, 6))));
}

#[test]
fn the_alternate_screen_is_searched_alone() {
    let vt = showing(10, 2, "old\nold\nold\x1b[?1049hnew");
    assert_eq!(texts(&vt, &regex("old|new")), ["new"]);
}

#[test]
fn everything_works_deep_in_a_million_rows() {
    let filler = "-\n".repeat(500_000);
    let text = format!("{filler}\x1b]133;A\x07see https://example.com/needle\n{filler}");
    let mut vt = keeping(1_100_000, 40, 10, &text);
    let bottom = at(vt.screen().line_range().end, 0);
    let found = vt.screen().find(&literal("needle"), bottom, Backward).unwrap();
    assert_eq!(found, span((500_000, 24), (500_000, 29)));
    assert_eq!(vt.screen().matches(&literal("needle"), 499_990..500_010), [found]);
    assert_eq!(vt.screen().previous_prompt(bottom.line), Some(500_000));
    vt.start_selection(SelectionKind::Word, found.start);
    vt.resize(12, 10);
    let selection = vt.screen().selection().unwrap().span();
    assert_eq!(vt.screen().text(selection), "https://example.com/needle");
    assert_eq!(vt.screen().link_at(selection.end).unwrap().span, selection);
}

/// Each is spelled in two or more ways that look the same.
const SPELLINGS: [&[&str]; 6] = [
    &["caf\u{e9}", "cafe\u{301}"],
    &["\u{304c}", "\u{304b}\u{3099}"],
    &["\u{d55c}", "\u{1112}\u{1161}\u{11ab}", "\u{d558}\u{11ab}"],
    &["vi\u{1ec7}t", "vi\u{ea}\u{323}t", "vie\u{323}\u{302}t", "vie\u{302}\u{323}t"],
    &["\u{c5}", "\u{212b}", "A\u{30a}"],
    &["\u{4e0d}", "\u{f967}"],
];

#[test]
fn composed_and_decomposed_text_match_alike_on_the_screen_and_far_back() {
    let filler = "another line of text\r\n".repeat(5000);
    for spellings in SPELLINGS {
        for text in spellings {
            let mut vt = showing(40, 2, "");
            vt.feed(format!("{filler}o\u{308} {text}!\r\n{filler}o\u{308} {text}!").as_bytes());
            for query in spellings {
                let (screen, search) = (vt.screen(), literal(query));
                let oldest = screen.find(&search, at(0, 0), Forward).unwrap();
                let newest = screen.find(&search, oldest.start, Forward).unwrap();
                assert!(oldest != newest, "{query:?} in {text:?}");
                assert_eq!([screen.text(oldest), screen.text(newest)], [*text; 2]);
                assert_eq!(all(&vt, &search), [oldest, newest]);
            }
        }
    }
}

#[test]
fn a_class_takes_a_letter_with_its_accent() {
    let vt = showing(20, 1, &format!("cafe\u{301}!{}", "\nanother line".repeat(10_000)));
    for pattern in ["caf[éè]!", "caf.!", r"caf\w!", r"\w+!", r"\p{L}+!", "caf[à-ü]!"] {
        let found = vt.screen().find(&regex(pattern), at(9000, 0), Forward);
        assert_eq!(found, Some(span((0, 0), (0, 4))), "{pattern}");
    }
}

#[test]
fn a_tab_matches_the_blanks_that_it_left() {
    let vt = showing(30, 1, "ok\tpkg/a\t\t0s");
    assert_eq!(all(&vt, &literal("ok\tpkg/a\t\t0s")), [span((0, 0), (0, 25))]);
    assert_eq!(all(&vt, &regex(r"k\tp")), [span((0, 1), (0, 8))]);
    assert_eq!(all(&vt, &literal("pkg\t/a")), []);
}
