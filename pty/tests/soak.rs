//! What a `Tty` costs the process. One test, so that nothing else starts threads or opens files.
//!
//! `--nocapture` shows the figures.
#![cfg(target_os = "linux")]

mod common;

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use common::{PATIENCE, eventually, is_dead, job, sh, start, start_task, state};
use nestty_pty::{Command, Tty};

const PANES: usize = 1000;
const AT_ONCE: usize = 20;

/// The numbers of threads and of descriptors.
fn resources() -> [usize; 2] {
    ["/proc/self/task", "/proc/self/fd"].map(|path| fs::read_dir(path).unwrap().count())
}

/// The scheduler's account of each `Tty` thread, which changes whenever one runs.
fn activity() -> Vec<String> {
    let tasks = fs::read_dir("/proc/self/task").unwrap().flatten();
    let statuses = tasks.filter_map(|task| fs::read_to_string(task.path().join("status")).ok());
    let is_account = |line: &&str| line.starts_with("State") || line.contains("ctxt_switches");
    statuses
        .filter(|status| status.starts_with("Name:\tnestty-"))
        .map(|status| status.lines().filter(is_account).collect())
        .collect()
}

fn an_idle_tty_sleeps() {
    let wakes = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&wakes);
    let builder = Tty::builder().on_wake(move || _ = counter.fetch_add(1, Ordering::Relaxed));
    let tty = builder.spawn(sh("printf ready; read line")).unwrap();
    tty.wait_for_text("ready", PATIENCE).unwrap();
    eventually("the thread slept for a second while the app drew", || {
        let before = (activity(), wakes.load(Ordering::Relaxed));
        for _ in 0..10 {
            tty.resize(80, 24);
            std::thread::sleep(Duration::from_millis(100));
        }
        let asleep = !before.0.is_empty() && before.0.iter().all(|it| it.contains("sleeping"));
        asleep && before == (activity(), wakes.load(Ordering::Relaxed))
    });
}

fn an_exited_tty_holds_nothing(baseline: [usize; 2]) {
    let tty = start("true");
    tty.wait();
    eventually("its thread and descriptors were gone", || resources() == baseline);
}

/// Starts one of several kinds of child. Returns it and the id of its job, if it has one.
fn pane(index: usize) -> (Tty, Option<u32>) {
    let with_job = |script| {
        let tty = start_task(script);
        let job = job(&tty);
        (tty, Some(job))
    };
    match index % 10 {
        0 => with_job(r#"trap '' HUP; set -m; sleep 1000 & echo "job $!."; wait"#),
        1 => with_job(r#"trap '' HUP; sleep 1000 & echo "job $!."; read line"#),
        2 => with_job(r#"sleep 1000 & echo "job $!."; wait"#),
        3 => (start("exit 1"), None),
        4 => (start(r"printf '\033[?2026h'; exec cat"), None),
        5 => {
            Tty::spawn(Command::new("no-such-program"), 80, 24).unwrap_err();
            let tty = start("exec sleep 1000");
            tty.paste(&"never read\n".repeat(10_000)).unwrap();
            (tty, None)
        }
        6 => {
            let mut tty = start("exec cat");
            tty.restart().unwrap();
            (tty, None)
        }
        _ => (start("read line; exec yes flood"), None),
    }
}

fn a_thousand_ttys_leave_nothing(baseline: [usize; 2]) {
    let (mut children, mut jobs) = (Vec::new(), Vec::new());
    let (started, mut peak, mut drops) = (Instant::now(), baseline, Vec::new());
    for first in (0..PANES).step_by(AT_ONCE) {
        let panes: Vec<_> = (first..first + AT_ONCE).map(|index| (index, pane(index))).collect();
        let now = resources();
        peak = [0, 1].map(|kind| peak[kind].max(now[kind]));
        for (index, (tty, job)) in panes {
            children.extend(tty.process_id());
            jobs.extend(job);
            if index % 10 >= 7 {
                tty.paste("\n").unwrap();
                tty.wait_for_text("flood", PATIENCE).unwrap();
            }
            if index % 3 == 0 {
                tty.kill().unwrap();
            }
            let dropping = Instant::now();
            drop(tty);
            drops.push(dropping.elapsed());
        }
    }
    assert!(children.len() >= PANES * 9 / 10 && jobs.len() == PANES * 3 / 10);
    eventually("all threads and descriptors were gone", || resources() == baseline);
    eventually("all children were reaped", || children.iter().all(|&pid| state(pid).is_none()));
    eventually("all jobs were dead", || jobs.iter().all(|&pid| is_dead(pid)));
    drops.sort();
    println!("{PANES} panes and {} jobs in {:.1?}", jobs.len(), started.elapsed());
    println!("threads and descriptors: {baseline:?}, at most {peak:?}, then {:?}", resources());
    println!("a drop: median {:.1?}, longest {:.1?}", drops[PANES / 2], drops[PANES - 1]);
}

#[test]
fn ttys_cost_nothing_when_idle_and_leave_nothing_behind() {
    let baseline = resources();
    an_idle_tty_sleeps();
    an_exited_tty_holds_nothing(baseline);
    a_thousand_ttys_leave_nothing(baseline);
}
