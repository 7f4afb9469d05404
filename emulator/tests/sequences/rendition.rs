//! Attributes, colours and the cursor's look.

use nestty_emulator::{CursorShape, Rgb, Theme};

use crate::{fed, feed, output, reply, style_at};

fn selected(parameters: &str) -> String {
    style_at(&fed(2, 1, &format!("^[[{parameters}mx")), 0, 0)
}

#[test]
fn every_attribute_is_set_and_reset() {
    let pairs = [(1, 22), (2, 22), (3, 23), (4, 24), (5, 25), (6, 25), (7, 27), (8, 28), (9, 29)];
    for (on, off) in pairs.into_iter().chain([(53, 55)]) {
        assert_eq!(selected(&format!("{on}")), format!("0;{on}"));
        assert_eq!(selected(&format!("{on};{off}")), "0");
    }
}

#[test]
fn underlines_have_styles_and_a_colour() {
    assert_eq!(["21", "4:3", "4:5", "4;4:0"].map(selected), ["0;4:2", "0;4:3", "0;4:5", "0"]);
    assert_eq!(
        ["58:5:9", "58;2;1;2;3", "58:5:9;59"].map(selected),
        ["0;58;5;9", "0;58;2;1;2;3", "0"]
    );
}

#[test]
fn extended_colours_come_with_semicolons_or_colons() {
    for form in ["38;2;1;2;3;1", "38:2:1:2:3;1", "38:2::1:2:3;1", "1;38:2:0:1:2:3"] {
        assert_eq!(selected(form), "0;1;38;2;1;2;3", "{form}");
    }
    assert_eq!(["38;5;256;1", "1;38;2;1"].map(selected), ["0;1", "0;1"]);
}

#[test]
fn erasing_and_scrolling_leave_only_the_background() {
    for erase in ["^[[K", "^[[2J", "^[[X", "^[[@", "^[[9P", "^[[L", "^[[M", "^[[S", "^[[$z"] {
        assert_eq!(style_at(&fed(3, 1, &format!("abc\r^[[1;4;31;42m{erase}")), 0, 0), "0;42");
    }
}

#[test]
fn the_cursor_has_a_shape_and_may_blink() {
    let look = |style: u8| {
        let cursor = fed(2, 1, &format!("^[[4 q^[[{style} q")).screen().cursor();
        (cursor.shape, cursor.blinking)
    };
    use CursorShape::{Bar, Block, Default, Underline};
    assert_eq!(
        [0, 1, 3, 6].map(look),
        [(Default, false), (Block, true), (Underline, true), (Bar, false)]
    );
}

#[test]
fn each_colour_is_set_queried_and_reset() {
    let slots = [("4;1", "104;1"), ("4;200", "104"), ("5;0", "105;0")];
    for (slot, reset) in slots.into_iter().chain([("10", "110"), ("11", "111"), ("12", "112")]) {
        let (set, ask) = (format!("^[]{slot};#102030\x07"), format!("^[]{slot};?^[\\"));
        assert_eq!(reply(&format!("{set}{ask}")), format!("^[]{slot};rgb:1010/2020/3030^[\\"));
        assert_eq!(reply(&format!("{set}^[]{reset}\x07{ask}")), reply(&ask));
    }
}

#[test]
fn queries_are_answered_from_the_theme() {
    let (mut vt, mut theme) = (fed(2, 1, ""), Theme::xterm());
    theme.ansi[2] = Rgb::new(1, 2, 3);
    vt.set_theme(theme);
    feed(&mut vt, "^[]11;?\x07^[]4;2;?\x07");
    assert_eq!(output(&mut vt), "^[]11;rgb:ffff/ffff/ffff\x07^[]4;2;rgb:0101/0202/0303\x07");
}

#[test]
fn a_pop_restores_the_parts_that_the_push_selected() {
    for (parts, expected) in
        [("", "0;1;4;31;42"), ("30", "0;3;31;45"), ("1;3;4;31", "0;1;4;34;42"), ("99", "0;3;34;45")]
    {
        let mut vt = nestty_emulator::Emulator::new(10, 2);
        vt.feed(format!("\x1b[1;4;31;42m\x1b[{parts}#{{\x1b[0;3;34;45m").as_bytes());
        let restored =
            nestty_emulator::Emulator::restore(&vt.snapshot(), vt.config().clone()).unwrap();
        let mut replayed = nestty_emulator::Emulator::new(10, 2);
        replayed.feed(&vt.replay().to_bytes());
        for mut vt in [vt, restored, replayed] {
            vt.feed(b"\x1b[#}x");
            assert_eq!(
                vt.screen().row(0).unwrap().cell(0).unwrap().style().sgr(),
                expected,
                "{parts}"
            );
        }
    }
}
