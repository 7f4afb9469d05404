use std::io;
use std::time::Duration;

use nestty_pty::Tty;

use crate::common::{PATIENCE, sh, start};

#[test]
fn a_time_out_shows_the_screen() {
    let tty = start(r"printf 'one\n\nthree'; read line");
    tty.wait_for_text("three", PATIENCE).unwrap();
    let error = tty.wait_for_text("four", Duration::from_millis(20)).unwrap_err();
    let expected = "\"four\" did not appear within 20ms; the screen shows:
   0 │one
   1 │
   2 │three";
    assert_eq!((error.to_string().as_str(), format!("{error:?}").as_str()), (expected, expected));
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::TimedOut);
    assert_eq!(tty.wait_timeout(Duration::ZERO), None);
}

#[test]
fn an_exit_ends_the_wait_and_is_named() {
    let error = start("exit 3").wait_until(|_| false, Duration::MAX).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the condition did not hold before the child ended with exit code 3; the screen is blank"
    );
    assert_eq!(error.exit_status().unwrap().code(), 3);
}

#[test]
fn text_is_found_across_wraps_and_lines_and_after_the_exit() {
    let tty = Tty::spawn(sh(r"printf 'abcd efgh漢字\nnext\n$ '"), 5, 10).unwrap();
    tty.wait();
    for text in ["abcd efgh漢字", "字\nnext", "$ "] {
        tty.wait_for_text(text, Duration::ZERO).unwrap();
    }
    for text in ["abcdefgh", "字next", "$ x"] {
        tty.wait_for_text(text, Duration::ZERO).unwrap_err();
    }
}

#[test]
fn a_condition_can_look_at_anything_in_the_emulator() {
    let tty = start(r"printf '\033]9;4;1;37\a'; read line");
    tty.wait_until(|vt| vt.progress().value == 37, PATIENCE).unwrap();
}
