use nestty_emulator::Emulator;

use crate::{keeping, numbered, showing, span};

const PROMPT: &str = "\x1b]133;A\x07$ \x1b]133;B\x07";
const OUTPUT: &str = "\x1b]133;C\x07";

fn command(line: &str, output: &str, exit_code: i32) -> String {
    format!("{PROMPT}{line}\n{OUTPUT}{output}\x1b]133;D;{exit_code}\x07")
}

#[track_caller]
fn last(vt: &Emulator) -> (String, Option<i32>) {
    let command = vt.screen().last_command().expect("a finished command");
    (command.output, command.exit_code)
}

#[test]
fn prompts_are_found_above_and_below() {
    let vt = showing(20, 3, &(command("a", "1\n2\n", 0) + &command("b", "3\n", 0) + PROMPT));
    let screen = vt.screen();
    let previous = [0, 1, 3, 5, 99].map(|line| screen.previous_prompt(line));
    assert_eq!(previous, [None, Some(0), Some(0), Some(3), Some(5)]);
    assert_eq!(
        [0, 3, 4, 5].map(|line| screen.next_prompt(line)),
        [Some(3), Some(5), Some(5), None]
    );
}

#[test]
fn the_last_command_has_its_output_and_exit_code() {
    let vt = showing(
        8,
        3,
        &(command("a", "old\n", 0) + &command("b", "a long line\n\nend\n", 2) + PROMPT),
    );
    assert_eq!(last(&vt), ("a long line\n\nend".into(), Some(2)));
    let command = vt.screen().last_command().unwrap();
    assert_eq!((command.span, command.truncated), (Some(span((3, 0), (6, 7))), false));
}

#[test]
fn output_without_a_final_newline_ends_before_the_prompt() {
    assert_eq!(
        last(&showing(20, 3, &(command("a", "bare", 0) + PROMPT))),
        ("bare".into(), Some(0))
    );
}

#[test]
fn output_that_just_fills_its_row_keeps_its_last_character() {
    assert_eq!(last(&showing(5, 3, &(command("a", "12345", 0) + PROMPT))).0, "12345");
}

#[test]
fn a_silent_command_has_no_output() {
    let vt = showing(20, 3, &(command("false", "", 1) + PROMPT));
    assert_eq!(last(&vt), (String::new(), Some(1)));
    assert_eq!(vt.screen().last_command().unwrap().span, None);
}

#[test]
fn a_running_command_and_an_empty_command_line_are_passed_over() {
    let first = command("a", "done\n", 3);
    for rest in
        [format!("{PROMPT}b\n{OUTPUT}working\n"), format!("{PROMPT}\n\x1b]133;D;0\x07{PROMPT}")]
    {
        assert_eq!(last(&showing(20, 9, &(first.clone() + &rest))), ("done".into(), Some(3)));
    }
}

#[test]
fn the_next_prompt_ends_a_command_in_a_shell_that_marks_no_end() {
    let vt = showing(20, 5, &format!("{PROMPT}a\n{OUTPUT}out\n{PROMPT}"));
    assert_eq!(last(&vt), ("out".into(), None));
}

#[test]
fn there_is_no_command_before_one_has_finished() {
    for text in
        ["plain\ntext".into(), format!("\x1b]133;D;0\x07{PROMPT}"), format!("{PROMPT}a\n{OUTPUT}x")]
    {
        assert_eq!(showing(20, 5, &text).screen().last_command(), None, "{text:?}");
    }
}

#[test]
fn output_longer_than_the_scrollback_says_so() {
    let vt = keeping(3, 20, 2, &(command("a", &numbered(0..50), 4) + PROMPT));
    assert_eq!(last(&vt), ("line 46\nline 47\nline 48\nline 49".into(), Some(4)));
    assert!(vt.screen().last_command().unwrap().truncated);
}

#[test]
fn marks_stay_with_their_text_through_resizes() {
    let output = "some output that wraps\n漢字漢字漢字";
    let mut vt = showing(
        30,
        4,
        &(command("a", "x\n", 0) + &command("make", &format!("{output}\n"), 2) + PROMPT),
    );
    for (cols, rows) in [(7, 4), (2, 2), (13, 9), (30, 4)] {
        vt.resize(cols, rows);
        assert_eq!(last(&vt), (output.into(), Some(2)), "at {cols}x{rows}");
        let screen = vt.screen();
        let second = screen.next_prompt(screen.line_range().start).unwrap();
        assert!(screen.text(span((second, 0), (second + 5, 0))).starts_with("$ make\n"));
    }
}
