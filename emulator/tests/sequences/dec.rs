//! DEC's and xterm's modes, margins, rectangles and character sets.

use crate::{cursor, fed, feed, screen, style_at};

/// After `text` on a screen that is full of letters, its rows joined by `|`.
fn edited(text: &str) -> String {
    screen(5, 3, &format!("abcdefghijklmno^[[H{text}")).join("|")
}

/// Columns 2 to 4 of rows 1 and 2.
const MARGINS: &str = "^[[?69h^[[2;4s^[[1;2r";

#[test]
fn origin_mode_counts_from_the_margins_and_stays_inside() {
    assert_eq!(edited(&format!("{MARGINS}^[[?6h1^[[9;9H2")), "a1cde|fgh2j|klmno");
}

#[test]
fn insert_mode_pushes_text_up_to_the_right_margin() {
    assert_eq!(edited("^[[4h12"), "12abc|fghij|klmno");
    assert_eq!(edited(&format!("{MARGINS}^[[1;2H^[[4h1")), "a1bce|fghij|klmno");
}

#[test]
fn newline_mode_adds_a_carriage_return() {
    assert_eq!(screen(5, 3, "a\nb^[[20h\nc"), ["a", " b", "c"]);
}

#[test]
fn without_autowrap_the_last_column_is_overwritten() {
    assert_eq!(screen(3, 2, "^[[?7labcde"), ["abe", ""]);
}

#[test]
fn reverse_wrap_lets_backspace_reach_the_row_above() {
    assert_eq!(cursor(&fed(3, 2, "abcd\x08\x08")), (0, 1));
    assert_eq!(cursor(&fed(3, 2, "^[[?45habcd\x08\x08")), (2, 0));
}

#[test]
fn side_margins_bound_every_operation() {
    for (operation, expected) in [
        ("12345", "a123e|f45ij|klmno"),
        ("^[[S", "aghie|f   j|klmno"),
        ("^[[T", "a   e|fbcdj|klmno"),
        ("^[[L", "a   e|fbcdj|klmno"),
        ("^[[M", "aghie|f   j|klmno"),
        ("^[M", "a   e|fbcdj|klmno"),
        ("\n\n", "aghie|f   j|klmno"),
        ("^[[@", "a bce|fghij|klmno"),
        ("^[[P", "acd e|fghij|klmno"),
        ("^[[C^[['}", "ab ce|fg hj|klmno"),
        ("^[[C^[['~", "abd e|fgi j|klmno"),
        ("^[[ @", "acd e|fhi j|klmno"),
        ("^[[ A", "a bce|f ghj|klmno"),
        ("^[6", "a bce|f ghj|klmno"),
        ("^[9^[9^[9", "acd e|fhi j|klmno"),
        ("\t1\r2", "a2c1e|fghij|klmno"),
    ] {
        assert_eq!(edited(&format!("{MARGINS}^[[1;2H{operation}")), expected, "{operation:?}");
    }
}

#[test]
fn ich_beyond_the_margins_still_cancels_a_pending_wrap() {
    assert_eq!(screen(5, 2, "^[[?69h^[[1;3s^[[1;5Ha^[[@b"), ["    b", ""]);
}

#[test]
fn a_tab_in_either_direction_keeps_a_pending_wrap() {
    assert_eq!(screen(10, 2, "0123456789\ta"), ["0123456789", "a"]);
    assert_eq!(screen(10, 2, "0123456789^[[Za"), ["0123456789", "a"]);
    assert_eq!(cursor(&fed(10, 2, "0123456789^[[Z")), (8, 0));
}

#[test]
fn rectangles_are_filled_erased_and_copied() {
    assert_eq!(edited("^[[42;1;2;2;3$x"), "a**de|f**ij|klmno");
    assert_eq!(edited("^[[2;2;9;3$z"), "abcde|f  ij|k  no");
    assert_eq!(edited("^[[1;1;2;3;1;2;2$v"), "abcde|fabcj|kfgho");
}

#[test]
fn attribute_changes_follow_the_text_unless_a_rectangle_is_asked_for() {
    assert_eq!(style_at(&fed(5, 3, "^[[1;2;2;3;1$r"), 4, 0), "0;1");
    let mut vt = fed(5, 3, "^[[2*x^[[1;2;2;3;1$r");
    assert_eq!([style_at(&vt, 4, 0), style_at(&vt, 2, 1)], ["0", "0;1"]);
    feed(&mut vt, "^[[;;;;1;7$t");
    assert_eq!([style_at(&vt, 4, 0), style_at(&vt, 2, 1)], ["0;1;7", "0;7"]);
}

#[test]
fn protected_cells_survive_selective_erases_and_guarded_cells_all() {
    let protected = "a^[[1\"qb^[[0\"qc";
    for (erase, left) in [("^[[?2J", " b"), ("^[[?2K", " b"), ("^[[${", " b"), ("^[[2J", "")] {
        assert_eq!(screen(5, 1, &format!("{protected}{erase}")), [left], "{erase}");
    }
    assert_eq!(screen(5, 1, "a^[Vb^[Wc^[[2J"), [" b"]);
    assert_eq!(screen(5, 1, "a^[Vb^[Wc^[[!p^[[2J"), [""]);
}

#[test]
fn rep_repeats_the_last_cell() {
    assert_eq!(screen(4, 2, "ab^[[3b"), ["abbb", "b"]);
    assert_eq!(screen(5, 2, "漢^[[2b"), ["漢漢", "漢"]);
    assert_eq!(screen(5, 1, "e\u{301}^[[b"), ["e\u{301}e\u{301}"]);
}

#[test]
fn decaln_fills_the_screen_and_goes_home() {
    assert_eq!(screen(2, 2, "\n^[#8a"), ["aE", "EE"]);
}

#[test]
fn all_four_character_sets_can_be_shifted_in() {
    assert_eq!(screen(9, 1, "^[)0q\x0eq\x0f^[*0^[Nqq^[+A^[O#^[nq^[o#"), ["q──q£─£"]);
}

#[test]
fn vt52_mode_has_its_own_sequences() {
    assert_eq!(screen(5, 3, "^[[?2l^[Y!\"a^[Ab^[<^[[3Hc"), ["   b", "  a", "c"]);
}

#[test]
fn a_lower_conformance_level_has_no_side_margins() {
    assert_eq!(screen(4, 2, "^[[63\"p^[[?69h^[[1;2sabc"), ["abc", ""]);
}

#[test]
fn each_way_to_the_alternate_screen_has_its_own_effects() {
    assert_eq!(screen(5, 1, "a^[[?47hb^[[?47l^[[?47h"), [" b"]);
    assert_eq!(screen(5, 1, "a^[[?1047hb^[[?1047l^[[?47h"), [""]);
    assert_eq!(screen(5, 1, "a^[[?1048hbc^[[?1048ld"), ["adc"]);
    assert_eq!(screen(5, 1, "a^[[?1049hbc^[[?1049ld"), ["ad"]);
}

#[test]
fn modes_are_saved_and_restored() {
    assert_eq!(screen(2, 2, "^[[?7s^[[?7l^[[?7rabc"), ["ab", "c"]);
}

#[test]
fn a_full_reset_leaves_nothing_behind() {
    let vt = fed(3, 2, "1\n2\n3^[]2;t\x07^[[?1049h^[[?5h^[[?7;25l^[[31m^[(0^[cqqqq");
    assert_eq!(vt.screen().lines(), ["qqq", "q"]);
    assert_eq!((vt.screen().history_len(), vt.title(), &*style_at(&vt, 0, 0)), (0, "", "0"));
    assert!(vt.screen().cursor().visible && !vt.screen().is_reverse_video());
}

#[test]
fn only_a_region_that_starts_at_the_top_feeds_the_scrollback() {
    let history =
        |region| fed(5, 3, &format!("a\r\nb\r\nc^[[{region}r^[[S")).screen().history_lines();
    assert_eq!(history("1;2"), ["a"]);
    assert!(history("2;3").is_empty());
}

#[test]
fn unknown_and_malformed_sequences_are_skipped() {
    let noise = "a^[[?1;2$$zb^[[1:2Hc^[P1$z..^[\\d^[_G..^[\\e^[[1\x18f^[%Gg^[^[[mh";
    assert_eq!(screen(9, 1, noise), ["abcdefgh"]);
}
