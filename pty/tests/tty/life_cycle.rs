use std::fs;
use std::time::{Duration, Instant};

use nestty_emulator::{Config, Key};
use nestty_pty::{Command, Signal, Tty};

use crate::common::{PATIENCE, eventually, is_dead, job, sh, start, start_task, state, text};
use crate::{Scratch, kill};

const SIGKILL: i32 = 9;

/// Ignores what it can, as does the job that it starts in a process group of its own.
const STUBBORN: &str = r#"trap '' HUP TERM INT; set -m; sleep 1000 & echo "job $!."; wait"#;

#[test]
fn the_exit_status_comes_after_the_last_output_and_the_child_is_reaped() {
    let tty = start("read line; printf 'last words'; exit 7");
    let pid = tty.process_id().unwrap();
    assert_eq!(tty.exit_status(), None);
    tty.send_key(Key::Enter).unwrap();
    eventually("the child exited", || tty.exit_status().is_some());
    assert_eq!(text(&tty), ["", "last words"]);
    assert_eq!((tty.wait().code(), tty.process_id(), state(pid)), (7, None, None));
    assert!(tty.take_error().is_none());
}

#[test]
fn a_child_that_exits_at_once_never_loses_its_output() {
    for _ in 0..100 {
        let tty = start("printf x");
        tty.wait();
        assert_eq!(text(&tty), ["x"]);
    }
}

#[test]
fn the_last_100_000_lines_arrive_in_order() {
    let mut config = Config::default();
    config.scrollback = 100_000;
    let count = sh("seq 100000");
    let tty = Tty::builder().config(config).spawn(count).unwrap();
    assert!(tty.wait().success());
    assert!(text(&tty).into_iter().eq((1..=100_000).map(|line| line.to_string())));
}

#[test]
fn a_background_job_that_holds_the_terminal_does_not_hide_the_exit() {
    let tty = start(r#"trap '' HUP; sleep 1000 & echo "job $!."; exit 3"#);
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().code(), 3);
    kill(job(&tty));
}

#[test]
fn a_background_job_that_floods_does_not_hide_the_exit() {
    let tty = start("trap '' HUP; yes flood & read line; exit 3");
    tty.wait_for_text("flood", PATIENCE).unwrap();
    tty.send_key(Key::Enter).unwrap();
    assert_eq!(tty.wait_timeout(PATIENCE).unwrap().code(), 3);
}

#[test]
fn a_child_that_closes_its_streams_runs_on_and_can_come_back() {
    let tty = start("exec <&- >&- 2>&-; sleep 0.1; echo back >/dev/tty; exit 4");
    assert_eq!(tty.wait().code(), 4);
    assert_eq!(text(&tty), ["back"]);
}

#[test]
fn signals_reach_the_child() {
    let script = "for s in HUP INT TERM USR1 USR2; do trap \"echo got $s\" $s; done
        echo ready; while :; do read line; done";
    let tty = start(script);
    tty.wait_for_text("ready", PATIENCE).unwrap();
    for (signal, name) in [
        (Signal::Hangup, "HUP"),
        (Signal::Interrupt, "INT"),
        (Signal::Terminate, "TERM"),
        (Signal::User1, "USR1"),
        (Signal::User2, "USR2"),
    ] {
        tty.signal(signal).unwrap();
        // Some shells run a trap only once `read` returns.
        tty.send_key(Key::Enter).unwrap();
        tty.wait_for_text(&format!("got {name}"), PATIENCE).unwrap();
    }
    let pid = tty.process_id().unwrap();
    tty.signal(Signal::Stop).unwrap();
    eventually("it stopped", || state(pid) == Some('T'));
    assert_eq!(tty.exit_status(), None);
    tty.signal(Signal::Continue).unwrap();
    eventually("it went on", || state(pid) != Some('T'));
    tty.signal(Signal::Kill).unwrap();
    assert_eq!((tty.wait().signal(), tty.wait().code()), (Some(SIGKILL), 137));
    tty.signal(Signal::Terminate).unwrap();
    tty.kill().unwrap();
}

#[test]
fn kill_ends_a_stubborn_child_and_its_jobs_and_keeps_the_screen() {
    let tty = start(STUBBORN);
    let job = job(&tty);
    tty.kill().unwrap();
    assert_eq!(tty.wait().signal(), Some(SIGKILL));
    eventually("the job died", || is_dead(job));
    assert_eq!(text(&tty), [format!("job {job}.")]);
}

#[test]
fn a_job_that_starts_after_another_terminal_has_ended_is_found_too() {
    let tty = start_task(&format!("read line; {STUBBORN}"));
    start("true").wait();
    tty.send_key(Key::Enter).unwrap();
    let job = job(&tty);
    drop(tty);
    eventually("the job died", || is_dead(job));
}

#[test]
fn a_drop_does_not_wait_for_a_stubborn_child_and_leaves_no_zombie_or_orphan() {
    // The drop is over before the grace is, unless the machine stalls: so one of several must be.
    let mut outlived_the_drop = false;
    for _ in 0..3 {
        let tty = start_task(STUBBORN);
        let (child, job) = (tty.process_id().unwrap(), job(&tty));
        drop(tty);
        outlived_the_drop = !is_dead(child);
        eventually("the child was reaped", || state(child).is_none());
        eventually("the job died", || is_dead(job));
        if outlived_the_drop {
            break;
        }
    }
    assert!(outlived_the_drop);
}

#[test]
fn a_drop_hangs_up_first_so_that_even_a_stopped_child_can_clean_up() {
    let scratch = Scratch::new("hang-up");
    let tty = scratch.start("trap ': >cleaned; exit' HUP; echo ready; while :; do read l; done");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.signal(Signal::Stop).unwrap();
    drop(tty);
    eventually("the trap ran", || scratch.0.join("cleaned").exists());
}

#[test]
fn a_child_that_spins_on_its_dead_terminal_is_killed() {
    let tty = start("trap '' HUP TERM; echo ready; while :; do read line; done");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let child = tty.process_id().unwrap();
    drop(tty);
    eventually("the child was reaped", || state(child).is_none());
}

#[test]
fn a_drop_does_not_run_a_half_typed_command() {
    let scratch = Scratch::new("half-typed");
    let shell = Command::new("sh").env("PS1", "prompt>").env_remove("ENV").current_dir(&scratch.0);
    let tty = Tty::spawn(shell, 80, 24).unwrap();
    tty.wait_for_text("prompt>", PATIENCE).unwrap();
    tty.paste("trap '' HUP; echo $((6 * 7))").unwrap();
    tty.send_key(Key::Enter).unwrap();
    tty.wait_for_text("42\nprompt>", PATIENCE).unwrap();
    tty.paste(": >ran").unwrap();
    tty.wait_for_text(": >ran", PATIENCE).unwrap();
    let child = tty.process_id().unwrap();
    drop(tty);
    eventually("the shell was reaped", || state(child).is_none());
    assert!(!scratch.0.join("ran").exists());
}

#[test]
fn a_restart_runs_the_command_again_below_the_old_output_at_the_new_size() {
    let mut tty = start("printf %s \"$(stty size)\"; exit 5");
    tty.wait();
    tty.resize(40, 10);
    tty.restart().unwrap();
    assert_eq!(tty.wait().code(), 5);
    assert_eq!(text(&tty), ["24 80", "10 40"]);
}

#[test]
fn a_restart_ends_the_old_child_and_passes_on_none_of_its_modes_or_input() {
    let scratch = Scratch::new("restart");
    let mut tty = scratch.start(
        r"stty raw -echo
        if [ -e gate ]; then echo second; head -c 4 >got
        else printf '\033[?1049h\033[?1h\033[?1003h\033[?1004hfirst\033]0;cut'; sleep 1000; fi",
    );
    tty.wait_for_text("first", PATIENCE).unwrap();
    let old = tty.process_id().unwrap();
    tty.write([b'x'; 500_000]).unwrap();
    scratch.open_gate();
    tty.restart().unwrap();
    assert_eq!(state(old), None);
    tty.wait_for_text("second", PATIENCE).unwrap();
    assert!(!tty.with(|vt| vt.screen().is_alternate()));
    assert_eq!(tty.with_mut(|vt| vt.send_focus(true)), Ok(false));
    tty.send_key(Key::Up).unwrap();
    tty.send_key('!').unwrap();
    tty.wait();
    assert_eq!(fs::read(scratch.0.join("got")).unwrap(), b"\x1b[A!");
}

#[test]
fn a_restart_that_fails_keeps_the_old_status_and_can_be_tried_again() {
    let scratch = Scratch::new("failed-restart");
    let mut tty = scratch.start("echo ran; exit 5");
    tty.wait();
    fs::remove_dir(&scratch.0).unwrap();
    assert!(tty.restart().unwrap_err().to_string().contains("failed-restart"));
    assert_eq!(tty.exit_status().unwrap().code(), 5);
    fs::create_dir(&scratch.0).unwrap();
    tty.restart().unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["ran", "ran"]);
}

#[test]
fn a_stop_asks_first_and_shows_what_the_child_says() {
    let script = "trap 'echo bye; exit 9' TERM; echo ready; while :; do sleep 0.05; done";
    let tty = Tty::spawn(sh(script).grace_period(Duration::MAX), 80, 24).unwrap();
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.stop().unwrap();
    assert_eq!((tty.wait().code(), text(&tty).pop().unwrap()), (9, "bye".into()));
    tty.stop().unwrap();
}

#[test]
fn a_stop_kills_after_the_grace_period_and_not_before() {
    let grace = Duration::from_millis(1500);
    let tty = Tty::spawn(sh(STUBBORN).grace_period(grace), 80, 24).unwrap();
    let (job, asked) = (job(&tty), Instant::now());
    tty.stop().unwrap();
    assert_eq!(tty.wait().signal(), Some(SIGKILL));
    assert!(asked.elapsed() >= grace);
    eventually("the job died", || is_dead(job));
}

#[test]
fn a_second_handle_knows_the_child_and_can_kill_it() {
    let mut tty = start("echo ready; exec sleep 1000");
    let second = tty.share();
    tty.restart().unwrap();
    let pid = tty.process_id().unwrap();
    assert_eq!(second.process_id(), Some(pid));
    second.kill().unwrap();
    assert_eq!(tty.wait().signal(), Some(SIGKILL));
    assert!(is_dead(pid));
}

#[test]
fn a_child_that_is_asked_to_stop_can_print_after_ctrl_s() {
    let script = "trap 'echo bye; exit 3' TERM; echo ready; read line; : >read; while :; do sleep 0.02; done";
    let scratch = Scratch::new("ctrl-s");
    let command = sh(script).current_dir(&scratch.0).grace_period(PATIENCE);
    let tty = Tty::spawn(command, 80, 24).unwrap();
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.send_keys("<C-s><Enter>").unwrap();
    eventually("the keys have arrived", || scratch.0.join("read").exists());
    tty.stop().unwrap();
    assert_eq!(tty.wait().code(), 3);
    assert_eq!(text(&tty).last().unwrap(), "bye");
}
