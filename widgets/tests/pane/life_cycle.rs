//! A child's life as its pane shows it.

use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crossterm::event::{Event, KeyCode, MouseEventKind};
use nestty_pty::{Signal, Tty};
use nestty_widgets::{Action, Outcome};

use crate::rig::*;

fn exit_code(rig: &Rig) -> i32 {
    rig.pane.tty().wait_timeout(PATIENCE).expect("the child ends").code()
}

#[test]
fn the_last_screen_stays_after_the_exit_and_can_be_scrolled_and_copied() {
    let mut rig = Rig::running(r"printf '\033[?1003ha\nb\nc\nd'; exit 7", 10, 2);
    assert_eq!(exit_code(&rig), 7);
    assert_eq!(rig.rows(), ["c", "d"]);
    assert_eq!(rig.draw(), None);
    rig.mouse(MouseEventKind::ScrollUp, 0, 0);
    assert_eq!(rig.key(NONE, KeyCode::Enter), Outcome::Ignored);
    assert_eq!(rig.drag(NONE, (0, 0), (0, 1)), copied("a\nb"));
}

#[test]
fn a_signal_and_a_kill_reach_the_child() {
    let script = "trap 'echo caught' TERM; echo ready; while :; do read line; done";
    let mut rig = Rig::running(script, 20, 4);
    rig.wait_for("ready");
    rig.pane.tty().signal(Signal::Terminate).unwrap();
    // A shell that has not begun to read yet runs the trap only after a line.
    rig.type_text("\n");
    rig.wait_for("caught");
    rig.pane.tty().kill().unwrap();
    assert_eq!(exit_code(&rig), 128 + 9);
}

#[test]
fn a_restart_runs_below_the_old_output_at_the_panes_size_and_without_its_modes() {
    let mut rig =
        Rig::running(r#"stty size; read line; printf '\033[?1003hgot %s\n' "$line""#, 20, 8);
    rig.wait_for("8 20");
    rig.type_text("one\n");
    exit_code(&rig);
    rig.resize(30, 9);
    rig.pane.tty_mut().restart().unwrap();
    rig.wait_for("9 30");
    rig.mouse(MouseEventKind::Moved, 1, 1);
    rig.type_text("two\n");
    exit_code(&rig);
    assert_eq!(rig.rows()[..6], ["8 20", "one", "got one", "9 30", "two", "got two"]);
}

#[test]
fn a_background_job_does_not_hide_the_exit() {
    let mut rig = Rig::running("trap '' HUP; sleep 1000 & echo last; exit 3", 20, 4);
    assert_eq!(exit_code(&rig), 3);
    assert_eq!(rig.rows()[0], "last");
}

#[test]
fn dropping_a_pane_ends_a_child_that_ignores_the_hang_up() {
    let mut rig = Rig::running("trap '' HUP TERM; echo ready; exec sleep 1000", 20, 4);
    rig.wait_for("ready");
    let probe = format!("kill -0 {}", rig.pane.tty().process_id().unwrap());
    // This succeeds for a zombie too.
    let exists = || {
        let mut sh = Command::new("sh");
        sh.args(["-c", &probe]).stderr(Stdio::null()).status().unwrap().success()
    };
    assert!(exists());
    drop(rig);
    eventually("the child is gone", || !exists());
}

#[test]
fn ctrl_c_ends_a_flood() {
    let mut rig = Rig::running("exec yes flood", 20, 4);
    rig.wait_for("flood");
    rig.key(CONTROL, KeyCode::Char('c'));
    assert_eq!(exit_code(&rig), 128 + 2);
}

#[test]
fn a_large_paste_waits_for_a_child_that_is_not_reading_and_arrives_whole() {
    let script =
        "stty raw -echo; trap 'go=1' TERM; echo ready; until [ $go ]; do sleep 1; done 2>&-
        head -c 10000000 | cksum";
    let mut rig = Rig::running(script, 40, 4);
    rig.wait_for("ready");
    assert_eq!(rig.event(Event::Paste("0123456789".repeat(1_000_000))), Outcome::Handled);
    let too_much = rig.event(Event::Paste("x".repeat(70 << 20)));
    assert!(matches!(too_much, Outcome::Refused(why) if why.kind() == ErrorKind::WouldBlock));
    assert_eq!(rig.rows()[0], "ready");
    rig.pane.tty().signal(Signal::Terminate).unwrap();
    rig.wait_for("1778236687 10000000");
}

#[test]
fn ctrl_c_overtakes_a_paste_that_the_child_is_not_reading() {
    let mut rig = Rig::running("stty -echo; echo ready; exec sleep 1000", 20, 4);
    rig.wait_for("ready");
    rig.event(Event::Paste("a line\n".repeat(100_000)));
    rig.key(CONTROL, KeyCode::Char('c'));
    assert_eq!(exit_code(&rig), 128 + 2);
}

#[test]
fn an_idle_pane_asks_for_no_redraw() {
    let mut rig = Rig::new(20, 4);
    rig.print("idle");
    // The wake for that output comes before the child's input is written.
    rig.sent();
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&wakes);
    rig.pane.tty().set_wake(move || _ = counter.fetch_add(1, Ordering::SeqCst));
    let (before, frame) = (wakes.load(Ordering::SeqCst), rig.buffer.clone());
    for _ in 0..20 {
        rig.pane.perform(Action::Bottom);
        rig.draw();
        assert_eq!(rig.sent(), "");
        assert_eq!(frame.diff(&rig.buffer), []);
        assert_eq!(rig.pane.timeout(), None);
    }
    assert_eq!(wakes.load(Ordering::SeqCst), before);
    rig.print("busy");
    eventually("output wakes the app", || wakes.load(Ordering::SeqCst) > before);
}

#[test]
fn dropping_a_pane_ends_the_grandchildren_too() {
    let mut rig = Rig::running("sh -c 'echo $$ ready; exec sleep 1000'; echo never", 20, 4);
    rig.wait_for("ready");
    let id = rig.rows()[0].replace(" ready", "");
    assert!(runs(&id));
    drop(rig);
    eventually("the grandchild is gone", || !runs(&id));
}

#[test]
fn dropping_a_pane_does_not_run_a_half_typed_command() {
    let name = format!("half-typed-{}", std::process::id());
    let result = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let script = r#"trap '' HUP; echo ready; if read line; then echo ran; fi >"$0""#;
    let mut rig = Rig::over(Tty::spawn(sh(script).arg(&result), 20, 4).unwrap());
    rig.wait_for("ready");
    rig.type_text("rm -r half");
    rig.wait_for("half");
    eventually("the child reads", || result.exists());
    let id = rig.pane.tty().process_id().unwrap().to_string();
    drop(rig);
    eventually("the child is gone", || !runs(&id));
    assert_eq!(std::fs::read_to_string(&result).unwrap(), "");
    std::fs::remove_file(result).unwrap();
}

/// Whether a process exists and, where the system tells, is no zombie that waits for init.
fn runs(id: &str) -> bool {
    let zombie = |stat: String| stat.contains(") Z ");
    let mut probe = Command::new("sh");
    probe.args(["-c", "kill -0 $0", id]).stderr(Stdio::null()).status().unwrap().success()
        && !std::fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(zombie)
}

#[test]
fn a_pane_can_be_sent_to_and_shared_with_other_threads() {
    let mut rig = Rig::running("echo ready; read line", 20, 4);
    rig.wait_for("ready");
    let pane = Arc::new(rig.pane);
    let size = std::thread::spawn(move || pane.tty().size());
    assert_eq!(size.join().unwrap(), (20, 4));
}
