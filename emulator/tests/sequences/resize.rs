//! Reflow. The properties in the crate's own tests cover it more widely.

use crate::{cursor, fed, feed, link_at, style_at};

#[test]
fn text_keeps_its_style_its_link_and_its_cursors() {
    let mut vt = fed(10, 4, "abcd^[7e^[[31m^[]8;;x:y\x07f^[]8;;\x07^[[mg");
    vt.resize(3, 4);
    assert_eq!((vt.screen().lines().join("|"), cursor(&vt)), ("abc|def|g|".into(), (1, 2)));
    assert_eq!((style_at(&vt, 2, 1), link_at(&vt, 2, 1)), ("0;31".into(), Some("x:y".into())));
    feed(&mut vt, "^[8");
    assert_eq!(cursor(&vt), (1, 1));
}

#[test]
fn a_screen_of_one_column_loses_no_wide_character() {
    let mut vt = fed(4, 3, "漢");
    vt.resize(1, 3);
    feed(&mut vt, "字");
    vt.resize(6, 3);
    feed(&mut vt, "x");
    assert_eq!(vt.screen().lines(), ["漢字x", "", ""]);
}

#[test]
fn the_main_screen_reflows_behind_the_alternate_one_which_is_cut() {
    let mut vt = fed(6, 2, "abcde^[[?1049h\r12345");
    vt.resize(3, 2);
    assert_eq!(vt.screen().lines(), ["123", ""]);
    feed(&mut vt, "^[[?1049lf");
    assert_eq!(vt.screen().lines(), ["abc", "def"]);
}

#[test]
fn a_full_screen_that_grows_takes_back_its_scrollback() {
    let mut vt = fed(3, 2, "1\r\n2\r\n3");
    vt.resize(3, 4);
    assert_eq!((vt.screen().lines().join("|"), cursor(&vt)), ("1|2|3|".into(), (1, 2)));
}
