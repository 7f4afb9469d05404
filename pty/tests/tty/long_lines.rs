//! A line that is taken in raw mode, and is too long for the mode in which the child gets to it.

use std::fs;
use std::io::ErrorKind;

use nestty_pty::Tty;

use crate::Scratch;
use crate::common::{PATIENCE, eventually};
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
#[cfg(target_os = "linux")]
fn it_arrives_whole_at_a_child_that_reads_lines() {
    let by_bytes = r#"for n in 1 2 3 4 5; do IFS= read -r line; printf '%s\n' "$line"; done >got"#;
    for reader in ["head -n 5 >got", by_bytes] {
        for length in [4096, 2 * 4094 - 6, 3 * 4094, 20_000] {
            let (scratch, tty) = switching("lines", reader);
            let long = line(length);
            let paste = format!("first\n{long}\n{}\n{long}\nlast\n", "ж".repeat(3000));
            tty.paste(&paste).unwrap();
            scratch.open_gate();
            assert_got(&scratch, &tty, &paste);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn it_arrives_whole_at_a_child_that_polls_before_it_reads() {
    let reader = r#"until read -t 0; do sleep 0.01; done; dd bs=9000 count=1 2>/dev/null"#;
    let script = format!("exec bash -c 'until grep -qs last got; do {reader} >>got; done'");
    // It has read the line's start, or else Ctrl+D says that it reads.
    for (before, after) in [("", ""), ("short\n".repeat(1000).as_str(), "\x04")] {
        let (scratch, tty) = switching("polls", &script);
        let paste = format!("{before}{}\nlast\n", line(20_000));
        tty.write(format!("{paste}{after}")).unwrap();
        scratch.open_gate();
        assert_got(&scratch, &tty, &paste);
    }
}

#[test]
fn it_waits_for_raw_mode_while_nothing_reads() {
    // Past the time after which a reader may be taken on trust.
    let pause = if cfg!(target_os = "linux") { 1.5 } else { 0.1 };
    for first in ["".to_owned(), "short\n".repeat(1000)] {
        let paste = format!("{first}{}\n", line(20_000));
        let (start, rest) = (first.len(), paste.len() - first.len());
        let read = |count| format!("dd bs=1 count={count} >>got 2>/dev/null");
        let script = format!("{}; sleep {pause}; stty -icanon; {}", read(start), read(rest));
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
fn its_loss_is_reported_where_it_cannot_be_handed_over_in_pieces() {
    let (scratch, tty) = switching("no-eof", "stty eof undef; head -n 2 >got");
    tty.paste(&format!("first\n{}\nlast\n", "x".repeat(20_000))).unwrap();
    scratch.open_gate();
    let mut error = None;
    eventually("the loss is reported", || {
        error = tty.take_error();
        error.is_some()
    });
    assert_eq!(error.unwrap().kind(), ErrorKind::InvalidInput);
    tty.send_keys("again<Enter>").unwrap();
    assert!(tty.wait_timeout(PATIENCE).unwrap().success());
    let got = fs::read_to_string(scratch.0.join("got")).unwrap();
    assert_eq!(got.replace('x', ""), "first\nagain\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_push_that_the_reader_leaves_for_raw_mode_is_reported() {
    let script = "dd bs=1 count=5000 of=got 2>/dev/null; stty -icanon; exec sleep 1000";
    let (scratch, tty) = switching("left", script);
    tty.paste(&line(20_000)).unwrap();
    scratch.open_gate();
    eventually("the NUL is reported", || {
        tty.take_error().is_some_and(|error| error.to_string().contains("NUL"))
    });
}

#[test]
#[cfg(target_os = "linux")]
fn its_unread_start_counts_when_more_of_it_comes_in_line_mode() {
    let (scratch, tty) = switching("both", "echo lines; rm gate; GATE; cat >got");
    let start = format!("{}{}", "short\n".repeat(1000), line(3000));
    tty.paste(&start).unwrap();
    scratch.open_gate();
    tty.wait_for_text("lines", PATIENCE).unwrap();
    assert_eq!(tty.paste(&line(3000)).unwrap_err().kind(), ErrorKind::InvalidInput);
    tty.send_keys("end<Enter><C-d>").unwrap();
    eventually("the gate has shut", || !scratch.0.join("gate").exists());
    scratch.open_gate();
    assert_got(&scratch, &tty, &format!("{start}end\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn it_reaches_the_command_that_a_shell_starts_or_else_the_shell() {
    let long = line(20_000);
    let for_command = format!("head -n 1 >got; exit\n{long}\n");
    let for_shell = format!("sleep 1.5\necho '{long}' >got; exit\n");
    for typed in [for_command, for_shell] {
        let scratch = Scratch::new("shell");
        let tty = scratch.start("PS1=ready HISTFILE= exec bash --norc");
        tty.wait_for_text("ready", PATIENCE).unwrap();
        tty.write(typed).unwrap();
        assert_got(&scratch, &tty, &format!("{long}\n"));
    }
}
