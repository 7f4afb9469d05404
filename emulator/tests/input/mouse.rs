//! Mouse tracking, alternate scroll and focus.

use nestty_emulator::MouseAction::{self, *};
use nestty_emulator::MouseButton::{Back, Forward, Left, Middle, Right};
use nestty_emulator::{Modifiers, MouseInput, MouseTracking};

use crate::{ALT, CTRL, NONE, SHIFT, after, output};

/// The report for an event, on a screen large enough to strain every encoding.
fn report(modes: &str, action: MouseAction, (col, row): (u16, u16), held: Modifiers) -> Vec<u8> {
    let mut vt = after(&format!("\x1b[?{modes}h"));
    vt.resize(2500, 300);
    let mut mouse = MouseInput::new(action, col, row);
    mouse.modifiers = held;
    assert_eq!(vt.send_mouse(mouse).unwrap(), vt.has_output());
    vt.take_output()
}

#[test]
fn each_tracking_mode_takes_its_own_events() {
    let events = [Press(Left), Release(Left), Drag(Left), Move];
    for (mode, taken) in [("25", 0), ("9", 1), ("1000", 2), ("1002", 3), ("1003", 4)] {
        for (index, action) in events.into_iter().enumerate() {
            let reported = !report(mode, action, (0, 0), NONE).is_empty();
            assert_eq!(reported, index < taken, "{action:?} in mode {mode}");
        }
        assert_eq!(
            after(&format!("\x1b[?{mode}h")).mouse_tracking() != MouseTracking::Off,
            taken > 0
        );
    }
}

#[test]
fn the_last_mode_set_wins_and_a_reset_ends_tracking() {
    assert_eq!(report("1003;1000", Move, (0, 0), NONE), b"");
    assert_eq!(report("1000;1006;1015", Press(Left), (0, 0), NONE), b"\x1b[32;1;1M");
    assert_eq!(after("\x1b[?1003h\x1b[?1000l").mouse_tracking(), MouseTracking::Off);
    assert_eq!(after("\x1b[?1003h\x1bc").mouse_tracking(), MouseTracking::Off);
}

#[test]
fn buttons_and_modifiers_add_up() {
    for (action, held, code) in [
        (Press(Left), NONE, 0),
        (Press(Middle), NONE, 1),
        (Press(Right), NONE, 2),
        (Press(Left), SHIFT, 4),
        (Press(Left), ALT, 8),
        (Press(Right), CTRL | SHIFT, 22),
        (Drag(Middle), NONE, 33),
        (Move, CTRL, 51),
        (WheelUp, NONE, 64),
        (WheelDown, NONE, 65),
        (WheelLeft, NONE, 66),
        (WheelRight, NONE, 67),
    ] {
        let at = (4, 2);
        assert_eq!(report("1003", action, at, held), [0x1b, b'[', b'M', 32 + code, 37, 35]);
        assert_eq!(report("1003;1005", action, at, held), [0x1b, b'[', b'M', 32 + code, 37, 35]);
        assert_eq!(report("1003;1006", action, at, held), format!("\x1b[<{code};5;3M").as_bytes());
        assert_eq!(
            report("1003;1015", action, at, held),
            format!("\x1b[{};5;3M", 32 + code).as_bytes()
        );
    }
}

#[test]
fn only_sgr_says_which_button_came_up() {
    assert_eq!(report("1000", Release(Right), (0, 0), CTRL), b"\x1b[M3!!");
    assert_eq!(report("1000;1015", Release(Right), (0, 0), NONE), b"\x1b[35;1;1M");
    assert_eq!(report("1000;1006", Release(Right), (0, 0), NONE), b"\x1b[<2;1;1m");
}

#[test]
fn x10_has_no_modifiers() {
    assert_eq!(report("9", Press(Right), (0, 0), CTRL | ALT), b"\x1b[M\"!!");
}

#[test]
fn a_position_beyond_the_encoding_is_dropped_unless_it_ends_a_drag() {
    assert_eq!(report("1000", Press(Left), (222, 95), NONE), b"\x1b[M \xff\x80");
    assert_eq!(report("1000", Press(Left), (223, 0), NONE), b"");
    assert_eq!(report("1000", Release(Left), (223, 0), NONE), b"\x1b[M#\xff!");
    assert_eq!(
        report("1000;1005", Press(Left), (2014, 95), NONE),
        "\x1b[M \u{7ff}\u{80}".as_bytes()
    );
    assert_eq!(report("1000;1005", Press(Left), (2015, 0), NONE), b"");
}

#[test]
fn a_position_off_the_screen_moves_to_its_edge() {
    assert_eq!(report("1002;1006", Drag(Left), (u16::MAX, 300), NONE), b"\x1b[<32;2500;300M");
}

#[test]
fn the_wheel_is_arrows_on_the_alternate_screen() {
    let wheel = |modes: &str, action| {
        let mut vt = after(modes);
        vt.send_mouse(MouseInput::new(action, 0, 0)).unwrap();
        output(&mut vt)
    };
    assert_eq!(wheel("", WheelUp), "");
    assert_eq!(wheel("\x1b[?1049h", WheelUp), "\x1b[A");
    assert_eq!(wheel("\x1b[?1049;1h", WheelDown), "\x1bOB");
    assert_eq!(wheel("\x1b[?1049h", Press(Left)), "");
    assert_eq!(wheel("\x1b[?1049h\x1b[?1007l", WheelUp), "");
    assert_eq!(wheel("\x1b[?1049;1000;1006h", WheelUp), "\x1b[<64;1;1M");
}

#[test]
fn focus_is_reported_only_on_request() {
    let mut vt = after("");
    assert_eq!(vt.send_focus(true), Ok(false));
    vt.feed(b"\x1b[?1004h");
    assert_eq!((vt.send_focus(false), vt.send_focus(true)), (Ok(true), Ok(true)));
    assert_eq!(output(&mut vt), "\x1b[O\x1b[I");
}

#[test]
fn the_side_buttons_have_xterms_numbers_in_each_encoding() {
    assert_eq!(report("1002;1006", Press(Back), (0, 0), NONE), b"\x1b[<128;1;1M");
    assert_eq!(report("1002;1006", Release(Forward), (0, 0), NONE), b"\x1b[<129;1;1m");
    assert_eq!(report("1002;1015", Drag(Back), (0, 0), NONE), b"\x1b[192;1;1M");
    assert_eq!(report("1002", Drag(Forward), (0, 0), CTRL), b"\x1b[M\xd1!!");
    assert_eq!(report("1002;1005", Press(Back), (0, 0), NONE), "\x1b[M\u{a0}!!".as_bytes());
}

#[test]
fn a_position_in_pixels_is_the_middle_of_a_cell_of_the_reported_size() {
    let mut vt = after("\x1b[?1003;1006;1016h");
    vt.resize(80, 24);
    vt.feed(b"\x1b[?2048h\x1b[16t");
    vt.send_mouse(MouseInput::new(Press(Left), 40, 12)).unwrap();
    assert_eq!(output(&mut vt), "\x1b[48;24;80;384;640t\x1b[6;16;8t\x1b[<0;325;201M");

    vt.set_cell_size(1000, 3);
    vt.send_mouse(MouseInput::new(Release(Left), 500, 0)).unwrap();
    assert_eq!(output(&mut vt), "\x1b[48;24;80;72;80000t\x1b[<0;79501;2m");

    vt.set_cell_size(0, 0);
    assert_eq!(output(&mut vt), "\x1b[48;24;80;384;640t");
}

#[test]
fn mode_1016_is_reported_as_set_only_while_positions_are_pixels() {
    for (modes, expected) in [
        ("1000;1006;1016", "\x1b[?1016;1$y\x1b[<0;13;25M"),
        ("1000;1016;1006", "\x1b[?1016;2$y\x1b[<0;2;2M"),
    ] {
        let mut vt = after(&format!("\x1b[?{modes}h"));
        vt.feed(b"\x1b[?1016$p");
        vt.send_mouse(MouseInput::new(Press(Left), 1, 1)).unwrap();
        assert_eq!(output(&mut vt), expected);
    }
}
