//! A line that is taken in raw mode, and is too long for the mode in which the child gets to it.

use std::fs;

use nestty_pty::Tty;

use crate::Scratch;
use crate::common::{PATIENCE, sh};
use crate::input::{SIGINT, ctrl};

/// A child that is in raw mode until the gate opens, and then runs `script` in line mode.
fn switching(name: &str, script: &str) -> (Scratch, Tty) {
    let scratch = Scratch::new(name);
    let tty =
        scratch.start(&format!("stty -icanon -echo; echo ready; GATE; stty icanon; {script}"));
    tty.wait_for_text("ready", PATIENCE).unwrap();
    (scratch, tty)
}

/// Numbered, so that a loss or a change of order shows.
fn line(length: usize) -> String {
    let mut line: String = (0..length / 5 + 1).map(|number| format!("{number:5}")).collect();
    line.truncate(length);
    line
}

#[track_caller]
fn assert_got(scratch: &Scratch, tty: &Tty, expected: &str) {
    assert!(tty.wait_timeout(PATIENCE).unwrap().success());
    assert_eq!(tty.take_error().map(|error| error.to_string()), None);
    let got = fs::read_to_string(scratch.0.join("got")).unwrap();
    assert!(got == expected, "{} bytes came for {}", got.len(), expected.len());
}

#[test]
fn short_lines_arrive_whole_across_the_change_of_mode() {
    let (scratch, tty) = switching("short", "head -n 100 >got");
    let paste = format!("{}\n", line(1000)).repeat(100);
    tty.paste(&paste).unwrap();
    scratch.open_gate();
    assert_got(&scratch, &tty, &paste);
}

#[test]
#[cfg(target_os = "linux")]
fn bytes_that_the_child_has_read_are_no_part_of_its_next_line() {
    let scratch = Scratch::new("after-raw");
    let tty = scratch.start(
        "stty -icanon -echo; echo ready; dd bs=1 count=3999 of=/dev/null 2>/dev/null
        stty icanon; echo lines; GATE; head -n 1 >got",
    );
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.write("x".repeat(4000)).unwrap();
    tty.wait_for_text("lines", PATIENCE).unwrap();
    tty.paste(&format!("{}\n", line(200))).unwrap();
    scratch.open_gate();
    assert_got(&scratch, &tty, &format!("x{}\n", line(200)));
}

#[test]
fn it_waits_for_raw_mode_while_nothing_reads() {
    for first in ["".to_owned(), "short\n".repeat(1000)] {
        let paste = format!("{first}{}\n", line(20_000));
        let (start, rest) = (first.len(), paste.len() - first.len());
        let read = |count| format!("dd bs=1 count={count} >>got 2>/dev/null");
        let script = format!("{}; sleep 0.3; stty -icanon; {}", read(start), read(rest));
        let (scratch, tty) = switching("raw-again", &script);
        tty.paste(&paste).unwrap();
        scratch.open_gate();
        assert_got(&scratch, &tty, &paste);
    }
}

#[test]
fn ctrl_c_overtakes_it_while_it_waits() {
    let (scratch, tty) = switching("overtaken", "head -n 1000 >got; echo read; exec sleep 1000");
    tty.paste(&format!("{}{}\n", "short\n".repeat(1000), line(5000))).unwrap();
    scratch.open_gate();
    tty.wait_for_text("read\n", PATIENCE).unwrap();
    tty.send_key(ctrl('c')).unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().signal(), Some(SIGINT));
}

#[test]
#[cfg(target_os = "linux")]
fn it_is_dropped_with_an_error_if_the_child_waits_for_it_in_line_mode() {
    let (scratch, tty) = switching("dropped", "head -n 2 >got");
    tty.paste(&format!("first\n{}\nlast\n", "x".repeat(20_000))).unwrap();
    scratch.open_gate();
    tty.wait_for_text("were dropped", PATIENCE).unwrap();
    assert_eq!(tty.take_error().unwrap().kind(), std::io::ErrorKind::InvalidInput);
    tty.send_keys("again<Enter>").unwrap();
    assert!(tty.wait_timeout(PATIENCE).unwrap().success());
    let got = fs::read_to_string(scratch.0.join("got")).unwrap();
    assert_eq!(got.replace('x', ""), "first\nagain\n");
}

#[test]
fn ctrl_d_gets_past_it_and_the_refusal_does_not_outlive_the_child() {
    let script = sh("until [ -e gate ]; do sleep 0.02; done; cat >got");
    let scratch = Scratch::new("ctrl-d");
    let tty = Tty::builder().spawn_when_sized(script.current_dir(&scratch.0)).unwrap();
    tty.paste(&line(20_000)).unwrap();
    tty.resize(80, 24);
    // Any call tries to send the line, and finds that it has to wait.
    tty.with_mut(|_| ());
    tty.send_key(ctrl('d')).unwrap();
    assert!(tty.screen_text().contains("were dropped"));
    scratch.open_gate();
    assert_got(&scratch, &tty, "");
}

#[test]
#[cfg(target_os = "linux")]
fn its_unread_start_counts_when_more_of_it_comes_in_line_mode() {
    let (scratch, tty) = switching("both", "echo lines; rm gate; GATE; cat >got");
    let start = format!("{}{}", "short\n".repeat(1000), line(3000));
    tty.paste(&start).unwrap();
    scratch.open_gate();
    tty.wait_for_text("lines", PATIENCE).unwrap();
    assert_eq!(tty.paste(&line(3000)).unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
    tty.send_keys("end<Enter><C-d>").unwrap();
    crate::common::eventually("the gate has shut", || !scratch.0.join("gate").exists());
    scratch.open_gate();
    assert_got(&scratch, &tty, &format!("{start}end\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn it_reaches_a_shell_after_the_command_before_it() {
    let (scratch, long) = (Scratch::new("shell"), line(20_000));
    let tty = scratch.start("PS1=ready HISTFILE= exec bash --norc");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.write(format!("sleep 1.5\necho '{long}' >got; exit\n")).unwrap();
    assert_got(&scratch, &tty, &format!("{long}\n"));
}
