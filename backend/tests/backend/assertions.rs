//! Each assertion fails when it should, and says why.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use nestty_backend::EmulatorBackend;
use nestty_emulator::ProgressState;
use ratatui::Terminal;
use ratatui::style::Stylize;

use crate::show;

fn sample() -> EmulatorBackend {
    let mut backend = EmulatorBackend::new(6, 2);
    let text = "old\r\n\x1b[1;31m漢\x1b[mab\r\ncd\x1b]2;top\x07\x1b]9;4;1;37\x07";
    backend.write_all(text.as_bytes()).unwrap();
    backend
}

#[track_caller]
fn failure(assertion: impl FnOnce(&EmulatorBackend)) -> String {
    let panic = catch_unwind(AssertUnwindSafe(|| assertion(&sample()))).expect_err("it must fail");
    *panic.downcast::<String>().unwrap()
}

#[test]
fn true_assertions_pass() {
    let backend = sample();
    backend.assert_lines(["漢ab", "cd    "]);
    backend.assert_buffer_lines(["漢".red().bold() + "ab".into(), "cd".into()]);
    backend.assert_scrollback_lines(["old"]);
    backend.assert_cursor_position((2, 1));
    backend.assert_progress(ProgressState::Normal, 37);
}

#[test]
fn wrong_text_shows_both_rows() {
    let expected = "the screen differs (- expected, + actual)
    0 \"漢ab\"
-   1 \"cx\"
+   1 \"cd\"
";
    assert_eq!(failure(|it| it.assert_lines(["漢ab", "cx"])), expected);
}

#[test]
fn rows_that_are_left_out_or_added_fail() {
    assert!(failure(|it| it.assert_lines(["漢ab"])).contains("+   1 \"cd\""));
    assert!(failure(|it| it.assert_lines(["漢ab", "cd", "e"])).contains("-   2 \"e\""));
    assert!(failure(|it| it.assert_scrollback_empty()).contains("+   0 \"old\""));
}

#[test]
fn a_wrong_style_is_named_with_its_columns() {
    let message = failure(|it| it.assert_buffer_lines(["漢ab", "cd"]));
    assert!(message.contains("row 0, 0..2: expected unstyled, found fg=Red BOLD"), "{message}");
}

#[test]
fn a_wrong_cursor_or_progress_says_what_was_found() {
    let message = failure(|it| it.assert_cursor_hidden());
    assert!(message.starts_with("expected the cursor hidden, found it at (2, 1)"));
    assert!(failure(|it| it.assert_cursor_position((1, 2))).contains("at (1, 2)"));
    let message = failure(|it| it.assert_progress(ProgressState::Error, 37));
    assert_eq!(message, "expected progress Error 37, found Normal 37");
}

#[test]
fn display_gives_the_rows_and_its_alternate_form_all_the_rest() {
    assert_eq!(sample().to_string(), "\"漢ab  \"\n\"cd    \"\n");
    let expected = "^old
\"漢ab  \"
\"cd    \"
row 0, 0..2: fg=Red BOLD
cursor: (2, 1)
title: \"top\"
progress: Normal 37
";
    assert_eq!(format!("{:#}", sample()), expected);
}

#[test]
fn on_the_wire_a_named_colour_equals_its_index() {
    crossterm::style::force_color_output(true);
    let mut terminal = Terminal::new(EmulatorBackend::new(3, 1).wire(true)).unwrap();
    show(&mut terminal, "abc".red());
    terminal.backend().assert_buffer_lines(["abc".red()]);
    assert!(format!("{:#}", terminal.backend()).contains("0..3: fg=1\n"));
}
