//! The mouse on its way to the child.

use crossterm::event::MouseEventKind::{self, Moved, ScrollDown, ScrollUp};
use crossterm::event::{Event, MouseButton};
use nestty_widgets::Outcome;

use crate::rig::*;

fn tracking(mode: u16) -> Rig {
    let mut rig = Rig::new(20, 4);
    rig.print_lines(0..10);
    rig.print(&format!("\x1b[?{mode};1006h"));
    rig
}

#[test]
fn reports_are_in_the_panes_coordinates_and_the_childs_encoding() {
    let mut rig = tracking(1000);
    rig.click(NONE, 0, 0);
    rig.mouse_with(CONTROL, MouseEventKind::Down(MouseButton::Right), 19, 3);
    rig.mouse(MouseEventKind::Up(MouseButton::Right), 19, 3);
    assert_eq!(rig.sent(), "\x1b[<0;1;1M\x1b[<0;1;1m\x1b[<18;20;4M\x1b[<2;20;4m");

    rig.print("\x1b[?1006l");
    rig.click(NONE, 1, 2);
    assert_eq!(rig.sent(), "\x1b[M \"#\x1b[M#\"#");
}

#[test]
fn motion_is_reported_only_in_the_mode_for_it() {
    for (mode, expected) in [
        (1000, "\x1b[<0;2;2M\x1b[<0;3;2m"),
        (1002, "\x1b[<0;2;2M\x1b[<32;3;2M\x1b[<0;3;2m"),
        (1003, "\x1b[<35;1;1M\x1b[<0;2;2M\x1b[<32;3;2M\x1b[<0;3;2m"),
    ] {
        let mut rig = tracking(mode);
        rig.mouse(Moved, 0, 0);
        rig.drag(NONE, (1, 1), (2, 1));
        assert_eq!(rig.sent(), expected);
    }
}

#[test]
fn the_border_and_what_lies_outside_are_not_the_childs() {
    let mut rig = tracking(1003);
    for (col, row) in [(-1, 0), (0, -1), (20, 0), (0, 4), (-4, -3)] {
        for kind in [DOWN, UP, Moved, ScrollUp] {
            assert_eq!(rig.mouse(kind, col, row), Outcome::Ignored);
        }
    }
    rig.drag(NONE, (-3, 0), (2, 2));
    assert_eq!(rig.sent(), "");
}

#[test]
fn a_drag_that_leaves_the_pane_still_ends() {
    let mut rig = tracking(1002);
    rig.drag(NONE, (1, 1), (23, -2));
    assert_eq!(rig.sent(), "\x1b[<0;2;2M\x1b[<32;20;1M\x1b[<0;20;1m");
}

#[test]
fn a_drag_whose_release_is_lost_ends_too() {
    let endings: [fn(&mut Rig); 3] = [
        |rig| _ = rig.mouse(Moved, -4, 0),
        |rig| _ = rig.event(Event::FocusLost),
        |rig| rig.pane.set_focused(false),
    ];
    for ending in endings {
        let mut rig = tracking(1002);
        rig.mouse(DOWN, 1, 1);
        ending(&mut rig);
        assert_eq!(rig.sent(), "\x1b[<0;2;2M\x1b[<0;2;2m");
    }
}

#[test]
fn the_wheel_scrolls_history() {
    let mut rig = Rig::new(20, 4);
    rig.print_lines(0..10);
    rig.mouse(ScrollUp, 0, 0);
    assert_eq!(rig.rows()[0], "line 4");
    rig.mouse(ScrollDown, 0, 0);
    assert_eq!(rig.rows()[0], "line 7");
    assert_eq!(rig.sent(), "");

    rig.pane.options_mut().mouse.wheel_lines = 0;
    assert_eq!(rig.mouse(ScrollUp, 0, 0), Outcome::Ignored);
}

#[test]
fn the_wheel_becomes_arrows_on_the_alternate_screen() {
    let mut rig = Rig::new(20, 4);
    rig.print("\x1b[?1049h");
    rig.mouse(ScrollUp, 0, 0);
    assert_eq!(rig.sent(), "\x1b[A\x1b[A\x1b[A");

    rig.pane.options_mut().mouse.wheel_lines = 1;
    rig.print("\x1b[?1h");
    rig.mouse(ScrollDown, 0, 0);
    assert_eq!(rig.sent(), "\x1bOB");

    rig.print("\x1b[?1007l");
    assert_eq!(rig.mouse(ScrollDown, 0, 0), Outcome::Ignored);
    assert_eq!(rig.sent(), "");
}

#[test]
fn the_wheel_goes_to_a_child_that_tracks_the_mouse() {
    let mut rig = tracking(1000);
    rig.mouse(ScrollUp, 2, 1);
    assert_eq!(rig.sent(), "\x1b[<64;3;2M");
    assert_eq!(rig.rows()[0], "line 7");
}

#[test]
fn shift_overrides_the_childs_mouse() {
    let mut rig = tracking(1003);
    assert_eq!(rig.drag(SHIFT, (0, 0), (5, 0)), copied("line 7"));
    rig.mouse_with(SHIFT, ScrollUp, 0, 0);
    assert_eq!(rig.rows()[0], "line 4");
    assert_eq!(rig.sent(), "");
}

#[test]
fn the_override_can_be_rebound_and_the_childs_mouse_turned_off() {
    let mut rig = tracking(1000);
    rig.pane.options_mut().mouse.override_with = Some(nestty_emulator::Modifiers::CONTROL);
    assert_eq!(rig.drag(CONTROL, (0, 0), (3, 0)), copied("line"));
    rig.click(SHIFT, 0, 0);
    assert_eq!(rig.sent(), "\x1b[<4;1;1M\x1b[<4;1;1m");

    rig.pane.options_mut().mouse.to_child = false;
    assert_eq!(rig.drag(NONE, (0, 1), (5, 1)), copied("line 8"));
    assert_eq!(rig.sent(), "");
}

#[test]
fn no_report_leaks_to_the_shell_after_tracking_ends() {
    let mut rig = tracking(1003);
    rig.mouse(DOWN, 0, 0);
    rig.sent();
    rig.print("\x1b[?1003l");
    for kind in [DRAG, UP, Moved, ScrollUp, DOWN, UP] {
        rig.mouse(kind, 3, 1);
    }
    assert_eq!(rig.sent(), "");
}

#[test]
fn the_wheel_works_after_a_press_whose_release_never_came() {
    let mut rig = Rig::new(20, 3);
    rig.print_lines(0..20);
    rig.print("\x1b[?1000h");
    rig.mouse(DOWN, 1, 1);
    rig.print("\x1b[?1000l");
    assert_eq!(rig.mouse(crossterm::event::MouseEventKind::ScrollUp, 1, 1), Outcome::Handled);
    assert_eq!(rig.rows()[0], "line 15");
}
