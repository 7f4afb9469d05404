//! Clusters and wide characters.

use nestty_emulator::Emulator;

use crate::{cursor, fed, screen};

/// The text and the width of each cell up to the cursor, with the bytes fed one at a time.
fn cells(text: &str) -> Vec<(String, u16)> {
    let mut vt = Emulator::new(20, 1);
    text.as_bytes().chunks(1).for_each(|byte| vt.feed(byte));
    let row = vt.screen().row(0).unwrap();
    let cells = row.cells().take(cursor(&vt).0.into()).filter(|cell| cell.width() > 0);
    cells.map(|cell| (cell.symbol().into(), cell.width())).collect()
}

#[test]
fn a_cluster_that_arrives_in_pieces_takes_one_cell() {
    for (cluster, width) in [
        ("e\u{301}\u{323}", 1),
        ("❤\u{fe0f}", 2),
        ("⌚\u{fe0e}", 1),
        ("1\u{fe0f}\u{20e3}", 2),
        ("👨\u{200d}👩\u{200d}👧", 2),
        ("👍🏽", 2),
        ("🇯🇵", 2),
        ("\u{1112}\u{1161}\u{11ab}", 2),
        ("क्षि", 2),
    ] {
        assert_eq!(cells(&cluster.repeat(2)), vec![(cluster.to_owned(), width); 2]);
    }
}

#[test]
fn without_mode_2027_each_code_point_has_its_own_width() {
    let widths = |text: &str| cursor(&fed(20, 1, &format!("^[[?2027l{text}"))).0;
    assert_eq!(["❤\u{fe0f}", "👩\u{200d}💻", "e\u{301}"].map(widths), [1, 4, 1]);
}

#[test]
fn a_wide_character_that_does_not_fit_wraps_whole() {
    assert_eq!(screen(5, 2, "abcd漢e"), ["abcd", "漢e"]);
    assert_eq!(screen(5, 2, "abcd❤\u{fe0f}e"), ["abcd", "❤\u{fe0f}e"]);
}

#[test]
fn no_operation_leaves_half_a_wide_character() {
    for (operation, expected) in [
        ("x", " x字"),
        ("^[[X", "  字"),
        ("^[[1K", "  字"),
        ("^[[K", ""),
        ("^[[P", " 字"),
        ("^[[G^[[@", " 漢"),
        ("^[[ @", " 字"),
        ("^[[1;2;1;3$z", ""),
        ("^[[1;2;1;4;1;1;1$v", " 字"),
    ] {
        assert_eq!(screen(4, 1, &format!("漢字^[[2G{operation}")), [expected], "{operation}");
    }
}

#[test]
fn invalid_utf8_shows_as_the_standard_library_shows_it() {
    let bytes = b"a\xc0\xafb\xe0\x80\xafc\xed\xa0\x80d\xf4\x90\x80\x80e\xe6\xbcf\xff....";
    let mut vt = Emulator::new(40, 1);
    vt.feed(bytes);
    assert_eq!(vt.screen().lines(), [String::from_utf8_lossy(bytes)]);
}

/// Each width is what glibc's `wcswidth` and Python's wcwidth both give.
#[test]
fn text_takes_the_columns_that_programs_count_in_both_modes() {
    for (text, width) in [
        ("বা", 2),
        ("கா", 2),
        ("ಕೀ", 2),
        ("ស្ត", 2),
        ("\u{17a4}\u{17d8}", 2),
        ("น้ำ", 2),
        ("กำำ", 3),
        ("ﾊﾟｸﾞ", 4),
        ("漢ﾟ", 3),
        ("\u{600}12", 3),
        ("\u{605}漢", 3),
        ("\u{600}\u{601}\u{602}1", 4),
        ("\u{1100}\u{1100}\u{1161}", 4),
        ("\u{1100}가", 4),
        ("a🏽", 3),
        ("漢🏽", 4),
        ("a\u{13430}b\u{fff9}", 2),
    ] {
        for mode in ['h', 'l'] {
            let vt = fed(20, 1, &format!("^[[?2027{mode}{text}"));
            assert_eq!(cursor(&vt).0, width, "{text:?} after {mode}");
        }
    }
}

#[test]
fn a_syllable_with_a_spacing_mark_or_a_conjunct_is_one_wide_cell() {
    for cluster in ["বা", "கா", "ស្ត", "ﾊﾟ", "\u{600}7", "☝🏽", "क्\u{200d}ष"]
    {
        assert_eq!(cells(cluster), [(cluster.to_owned(), 2)]);
    }
}

#[test]
fn rep_makes_at_most_a_mebibyte_of_a_long_cluster() {
    let cluster = format!("e{}", "\u{e0100}".repeat(63));
    let lines = crate::screen(400, 20, &format!("{cluster}^[[65535b"));
    assert_eq!(lines.concat().matches(&cluster).count(), 1 + (1 << 20) / cluster.len());
}

#[test]
fn repeated_clusters_keep_their_text_through_scrolls_between_margins() {
    let (a, b) = ("a\u{301}\u{302}", "b\u{303}");
    let row = format!("^[[3;2H{a}^[[2b{b}^[[2b{a}^[[S");
    let lines = crate::screen(10, 3, &format!("^[[?69h^[[2;9s{}", row.repeat(50)));
    let expected = format!(" {}{}{a}", a.repeat(3), b.repeat(3));
    assert_eq!(lines, [&expected, &expected, ""]);
}
