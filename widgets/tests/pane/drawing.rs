//! Fitting the child to the area, the cursor and the theme.

use nestty_emulator::{Event, Rgb, Theme};
use nestty_pty::Tty;
use nestty_widgets::{Action, ColorDepth};
use ratatui::prelude::*;

use crate::rig::*;

const REPORTS_SIZE: &str = "while read line; do stty size; done";

#[test]
fn a_new_area_reaches_the_child() {
    let mut rig = Rig::running(REPORTS_SIZE, 20, 4);
    rig.resize(33, 7);
    rig.type_text("\n");
    rig.wait_for("7 33");
}

#[test]
fn an_empty_area_leaves_the_child_its_size_and_text() {
    let mut rig = Rig::new(20, 4);
    rig.print("one\ntwo");
    for (cols, rows) in [(0, 0), (0, 9), (9, 0)] {
        rig.resize(cols, rows);
        assert_eq!(rig.draw(), None);
        assert_eq!(rig.pane.tty().size(), (20, 4));
    }
    rig.resize(20, 4);
    assert_eq!(rig.rows(), ["one", "two", "", ""]);
}

#[test]
fn without_fitting_the_screen_is_clipped_or_padded() {
    let mut rig = Rig::new(6, 2);
    rig.pane.options_mut().fit = false;
    rig.print("abcdef\nghi");
    rig.resize(2, 1);
    assert_eq!(rig.rows(), ["ab"]);
    assert_eq!(rig.draw(), None, "the cursor is clipped");
    rig.resize(9, 3);
    assert_eq!(rig.rows(), ["abcdef", "ghi", ""]);
    assert_eq!(rig.pane.tty().size(), (6, 2));
}

#[test]
fn a_thumbnail_shows_the_last_rows_and_the_mouse_finds_them() {
    let mut rig = Rig::new(10, 8);
    let options = rig.pane.options_mut();
    (options.fit, options.last_rows) = (false, true);
    rig.print("one\ntwo\nthree\nfour");
    rig.resize(10, 2);
    assert_eq!(rig.rows(), ["three", "four"]);
    assert_eq!(rig.draw(), Some((4, 1)));
    assert_eq!(rig.drag(NONE, (0, 0), (3, 1)), copied("three\nfour"));
    assert_eq!(rig.pane.tty().size(), (10, 8));
}

#[test]
fn a_pane_scrolls_sideways_and_the_mouse_follows() {
    let mut rig = Rig::new(12, 1);
    rig.pane.options_mut().fit = false;
    rig.print("abcdefghij");
    rig.resize(4, 1);
    rig.pane.options_mut().first_column = 3;
    assert!(rig.pane.needs_draw());
    assert_eq!(rig.rows(), ["defg"]);
    assert_eq!(rig.drag(NONE, (1, 0), (2, 0)), copied("ef"));

    rig.pane.options_mut().first_column = 99;
    rig.print("\x1b[?1000;1006h");
    assert_eq!(rig.rows(), ["ij"]);
    assert_eq!(rig.draw(), Some((2, 0)));
    rig.mouse(DOWN, 0, 0);
    assert_eq!(rig.sent(), "\x1b[<0;9;1M");
}

#[test]
fn the_apps_background_shows_through_a_transparent_pane() {
    let mut rig = Rig::new(3, 1);
    rig.print("a\x1b[41mb");
    let mut backgrounds = |transparent| {
        rig.pane.options_mut().transparent = transparent;
        let mut buffer = Buffer::empty(Rect::new(0, 0, 5, 3));
        buffer.set_style(buffer.area, Style::new().on_blue());
        (&mut rig.pane).render(buffer.area, &mut buffer);
        [0, 1, 2, 3].map(|x| buffer[(x, 1)].bg)
    };
    assert_eq!(backgrounds(true), [Color::Blue, Color::Blue, Color::Red, Color::Blue]);
    assert_eq!(backgrounds(false), [Color::Reset, Color::Reset, Color::Red, Color::Reset]);
}

#[test]
fn a_terminal_that_is_put_in_is_fitted_too() {
    let mut rig = Rig::new(20, 4);
    *rig.pane.tty_mut() = Tty::spawn(sh(REPORTS_SIZE), 80, 24).unwrap();
    rig.draw();
    rig.type_text("\n");
    rig.wait_for("4 20");
}

#[test]
fn the_real_cursor_shows_only_where_the_user_would_type() {
    let mut rig = Rig::new(20, 4);
    rig.print_lines(0..10);
    rig.print("漢a");
    assert_eq!(rig.draw(), Some((3, 3)));
    assert_eq!(rig.pane.cursor_position(), Some(at(3, 3)));

    rig.pane.perform(Action::LineUp);
    assert_eq!(rig.draw(), None, "scrolled out of view");
    rig.pane.perform(Action::Bottom);
    rig.pane.set_focused(false);
    assert_eq!(rig.draw(), None, "not focused");
    rig.pane.set_focused(true);
    rig.print("\x1b[?25l");
    assert_eq!(rig.draw(), None, "hidden by the child");
}

#[test]
fn a_drawn_cursor_replaces_the_real_one() {
    let mut rig = Rig::new(20, 2);
    rig.pane.options_mut().drawn_cursor = true;
    rig.print("abc\x08\x08");
    assert_eq!(rig.draw(), None);
    assert_eq!(rig.marked(|cell| cell.modifier.contains(Modifier::REVERSED)), ["b", ""]);
}

#[test]
fn a_theme_colours_the_cells_and_answers_the_child() {
    let mut rig = Rig::new(20, 4);
    let mut theme = Theme::default();
    theme.background = Rgb::new(255, 255, 255);
    rig.pane.options_mut().theme = Some(theme);
    rig.draw();
    assert_eq!(rig.buffer[at(0, 0)].bg, Color::Rgb(255, 255, 255));
    rig.print("\x1b]11;?\x07");
    assert_eq!(rig.sent(), "\x1b]11;rgb:ffff/ffff/ffff\x07");

    rig.pane.options_mut().color_depth = ColorDepth::Ansi16;
    rig.draw();
    assert_eq!(rig.buffer[at(0, 0)].bg, Color::White);
}

#[test]
fn the_last_whole_frame_shows_during_synchronized_output() {
    let mut config = nestty_emulator::Config::default();
    config.sync_timeout = PATIENCE;
    let (tty, guest) = Tty::builder().size(10, 1).config(config).in_process();
    let mut rig = Rig::over(tty);
    guest.with_mut(|vt| vt.feed(b"old\x1b[?2026h\r\x1b[Kne"));
    assert_eq!(rig.rows(), ["old"]);
    guest.with_mut(|vt| vt.feed(b"w\x1b[?2026l"));
    assert_eq!(rig.rows(), ["new"]);
}

#[test]
fn a_child_that_starts_at_the_panes_size_is_not_resized() {
    let script = "trap 'echo resized' WINCH; echo ready; while :; do read it && echo got $it; done";
    let mut rig = Rig::running(script, 20, 6);
    rig.wait_for("ready");
    rig.pane.tty_mut();
    rig.draw();
    rig.type_text("a\n");
    rig.wait_for("got a");
    assert_eq!(rig.rows()[..4], ["ready", "a", "got a", ""]);
    rig.resize(21, 6);
    rig.type_text("b\n");
    rig.wait_for("resized");
}

#[test]
fn a_resize_reflows_and_replays_nothing() {
    let mut rig = Rig::new(10, 4);
    rig.print("\x07\x1b[5na line that wraps");
    assert_eq!(rig.sent(), "\x1b[0n");
    assert!(rig.pane.tty().take_events().contains(&Event::Bell));
    rig.resize(20, 4);
    assert_eq!(rig.rows()[0], "a line that wraps");
    assert_eq!(rig.sent(), "");
    assert!(!rig.pane.tty().take_events().contains(&Event::Bell));
}
