//! From a child's start to its end.

use std::io::ErrorKind;
use std::path::PathBuf;

use nestty::{Key, Signal, Tty};

use crate::child::{is_held, role};
use crate::{PATIENCE, Scratch, eventually, exit_code, lines, sees, start};

/// A child with one child of its own on the console and one on none, and the files that those hold.
fn family(scratch: &Scratch, keep_jobs: bool) -> (Tty, [PathBuf; 2]) {
    let files = ["attached", "detached"].map(|name| scratch.0.join(name));
    let tty = start(role("parent").args(&files).keep_jobs(keep_jobs));
    sees(&tty, "both started");
    assert!(files.iter().all(is_held));
    (tty, files)
}

#[test]
fn a_line_is_typed_and_answered() {
    let tty = start(role("greet"));
    sees(&tty, "name?");
    tty.paste("Zoë").unwrap();
    tty.send_key(Key::Enter).unwrap();
    sees(&tty, "hello, Zoë!");
    assert_eq!(exit_code(&tty), 0);
    assert_eq!(tty.write("more").unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[test]
fn the_exit_code_has_all_its_bits() {
    // 259 also means "still active", and the last is that of an access violation.
    for code in [0, 7, 259, 0xC000_0005_u32.cast_signed()] {
        assert_eq!(exit_code(&start(role("exit").arg(code.to_string()))), code);
    }
}

#[test]
fn the_last_output_is_shown_before_the_exit() {
    for last in [1, 1, 1, 20, 2000] {
        let tty = start(role("count").arg(last.to_string()));
        assert_eq!(exit_code(&tty), 0);
        let mut shown = lines(&tty);
        shown.retain(|line| line.starts_with("line"));
        assert_eq!(shown, (1..=last).map(|n| format!("line {n}")).collect::<Vec<_>>());
    }
}

#[test]
fn the_console_starts_with_its_size_and_is_not_resized() {
    let tty = start(role("size"));
    sees(&tty, "size (100, 30)");
    assert!(tty.with(|vt| vt.config().conpty));
    // Under Wine every resize is an error.
    assert_eq!(tty.take_error().map(|error| error.to_string()), None);
}

#[test]
fn a_resize_reaches_the_child() {
    let tty = start(role("size"));
    sees(&tty, "size (100, 30)");
    tty.resize(60, 20);
    eventually("the child saw it", || {
        tty.send_key(Key::Enter).unwrap();
        tty.screen_text().contains("size (60, 20)")
    });
}

#[test]
fn progress_is_reported_and_cleared_at_the_exit() {
    let tty = start(role("progress"));
    eventually("the progress came", || tty.progress().value == 37);
    tty.send_key(Key::Enter).unwrap();
    assert_eq!(exit_code(&tty), 0);
    assert_eq!(tty.progress(), Default::default());
}

#[test]
fn a_kill_takes_the_grandchildren_too() {
    let scratch = Scratch::new("kill");
    let (tty, files) = family(&scratch, true);
    tty.kill().unwrap();
    assert_eq!(exit_code(&tty), 1);
    eventually("they died", || !files.iter().any(is_held));
}

#[test]
fn so_does_a_stop() {
    let scratch = Scratch::new("stop");
    let (tty, files) = family(&scratch, true);
    tty.stop().unwrap();
    exit_code(&tty);
    eventually("they died", || !files.iter().any(is_held));
}

#[test]
fn what_the_child_leaves_behind_is_ended_unless_jobs_are_kept() {
    let scratch = Scratch::new("left");
    let (tty, files) = family(&scratch, false);
    tty.send_key(Key::Enter).unwrap();
    assert_eq!(exit_code(&tty), 0);
    eventually("they died", || !files.iter().any(is_held));
}

#[test]
fn a_drop_in_a_flood_ends_the_child() {
    let scratch = Scratch::new("flood");
    let file = scratch.0.join("held");
    let tty = start(role("flood").arg(&file));
    eventually("it scrolled", || lines(&tty).len() > 100);
    assert!(is_held(&file));
    drop(tty);
    eventually("it died", || !is_held(&file));
}

#[test]
fn a_restart_replaces_a_running_child_or_one_that_has_ended() {
    let mut tty = start(role("greet"));
    let asked = |tty: &Tty, times| {
        eventually("it asked", || lines(tty).iter().filter(|it| *it == "name?").count() == times);
    };
    asked(&tty, 1);
    for (name, times) in [("Ann", 2), ("Bo", 3)] {
        tty.restart().unwrap();
        assert_eq!(tty.exit_status(), None);
        asked(&tty, times);
        tty.write(format!("{name}\r")).unwrap();
        sees(&tty, &format!("hello, {name}!"));
        assert_eq!(exit_code(&tty), 0);
    }
}

#[test]
fn an_interrupt_is_ctrl_c_and_other_signals_are_unsupported() {
    let tty = start(role("greet"));
    sees(&tty, "name?");
    assert_eq!(tty.signal(Signal::Quit).unwrap_err().kind(), ErrorKind::Unsupported);
    assert!(tty.process_id().is_some());
    assert!(tty.foreground_process().is_none() && tty.directory().is_none());
    // Under Wine the first Ctrl+C often has no effect.
    eventually("it was interrupted", || {
        _ = tty.signal(Signal::Interrupt);
        tty.wait_timeout(PATIENCE / 60).is_some()
    });
    assert!(!tty.screen_text().contains("hello"));
}
