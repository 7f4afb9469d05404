//! What becomes of a child's jobs, and of a shell's history, when the pane ends.

use std::fs;
use std::time::Duration;

use nestty_pty::{Command, Tty};

use crate::common::{PATIENCE, eventually, is_dead, job, sh, start, start_task, state};
use crate::{Scratch, kill};

const SHORT_GRACE: Duration = Duration::from_millis(20);
const STUBBORN_JOB: &str = r#"trap '' HUP TERM; set -m; sleep 1000 & echo "job $!.""#;

fn bash(scratch: &Scratch, line: &str) -> Tty {
    let bash = Command::new("bash").arg("--norc").envs([("PS1", "> "), ("HISTFILE", "history")]);
    let tty = Tty::spawn(bash.current_dir(&scratch.0).grace_period(PATIENCE), 200, 24).unwrap();
    tty.wait_for_text(">", PATIENCE).unwrap();
    tty.write(format!("{line}\r")).unwrap();
    tty
}

#[test]
fn nohup_and_disowned_jobs_outlive_the_pane_and_other_jobs_do_not() {
    let scratch = Scratch::new("nohup");
    let work = "sh -c ': >$0.began; until [ -e gate ]; do sleep 0.02; done; : >$0'";
    let line = format!("nohup {work} a & {work} b & disown; {work} c & echo job $!.");
    let tty = bash(&scratch, &line);
    let plain: u32 = tty.wait_for_regex(r"job (\d+)\.", PATIENCE).unwrap()[1].parse().unwrap();
    let all_exist = |names: &[&str]| names.iter().all(|name| scratch.0.join(name).exists());
    eventually("the jobs began", || all_exist(&["a.began", "b.began", "c.began"]));
    let shell = tty.process_id().unwrap();
    drop(tty);
    eventually("the shell and its plain job ended", || state(shell).is_none() && is_dead(plain));
    scratch.open_gate();
    eventually("the other jobs finished", || all_exist(&["a", "b"]));
}

#[test]
fn only_the_child_is_killed_when_it_ignores_the_hang_up() {
    for ending in ["wait", "exit"] {
        let script = format!(r#"trap '' HUP; sleep 1000 & echo "job $!."; {ending}"#);
        let tty = Tty::spawn(sh(&script).grace_period(SHORT_GRACE), 80, 24).unwrap();
        let job = job(&tty);
        tty.hang_up();
        tty.wait_timeout(PATIENCE).unwrap();
        std::thread::sleep(10 * SHORT_GRACE);
        assert!(!is_dead(job));
        kill(job);
    }
}

#[test]
fn a_stop_ends_the_jobs_although_the_child_goes_first() {
    let tty = start(&format!("{STUBBORN_JOB}; trap - TERM; echo ready; exec sleep 1000"));
    tty.wait_for_text("ready", PATIENCE).unwrap();
    let job = job(&tty);
    tty.stop().unwrap();
    assert_eq!(tty.wait().signal(), Some(15));
    eventually("the job died", || is_dead(job));
}

#[test]
fn jobs_that_are_not_kept_end_when_the_child_exits() {
    let tty = start_task(STUBBORN_JOB);
    let job = job(&tty);
    eventually("the job died", || is_dead(job));
}

#[test]
fn a_shell_saves_its_history_however_its_pane_is_closed() {
    for close in [
        drop,
        |tty: Tty| tty.hang_up(),
        |tty: Tty| {
            tty.stop().unwrap();
            tty.wait_timeout(PATIENCE / 2).unwrap();
        },
    ] {
        for line in ["echo $((6 * 7))", "sh -c 'echo $((6 * 7)); exec sleep 1000'"] {
            let scratch = Scratch::new("history");
            let tty = bash(&scratch, line);
            tty.wait_for_text(if line.starts_with("sh") { "42" } else { "42\n>" }, PATIENCE)
                .unwrap();
            let shell = tty.process_id().unwrap();
            close(tty);
            eventually("the shell ended", || state(shell).is_none());
            assert_eq!(fs::read_to_string(scratch.0.join("history")).unwrap().trim(), line);
        }
    }
}
