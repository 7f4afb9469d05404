//! Children of an app that is in a bad way. Such a state is the whole process's, so each of these
//! tests runs itself again in a process of its own.
#![cfg(target_os = "linux")]

use std::fs::File;

use nestty_pty::{Command, Tty};

use crate::Scratch;
use crate::common::{PATIENCE, eventually, is_dead, job, sh, start, start_task, text};

/// Runs the calling test again after the shell words `setup`. True in that second run.
fn in_own_process(setup: &str) -> bool {
    if std::env::var_os("NESTTY_OWN_PROCESS").is_some() {
        return true;
    }
    let output = std::process::Command::new("sh")
        .args(["-c", &format!(r#"{setup} "$0" --exact "$1""#)])
        .arg(std::env::current_exe().unwrap())
        .arg(std::thread::current().name().unwrap())
        .env("NESTTY_OWN_PROCESS", "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(report.contains("ok. 1 passed"), "{report}{}", output.stderr.escape_ascii());
    false
}

#[test]
fn an_exit_from_any_thread_ends_children_that_ignore_the_hang_up() {
    const REPORT: &str = "NESTTY_REPORT";
    if let Some(report) = std::env::var_os(REPORT) {
        let script = r#"trap '' HUP; set -m; sleep 1000 & echo "job $!."; exec sleep 1000"#;
        let (dropped, kept) = (start_task(script), start_task(script));
        let ids =
            [&dropped, &kept].map(|tty| format!("{} {}", job(tty), tty.process_id().unwrap()));
        std::fs::write(report, ids.join(" ")).unwrap();
        drop(dropped);
        kept.with(|_| std::process::exit(0));
    }
    let scratch = Scratch::new("exit");
    let mut app = std::process::Command::new(std::env::current_exe().unwrap());
    app.args(["--exact", std::thread::current().name().unwrap()]);
    assert!(app.env(REPORT, scratch.0.join("ids")).output().unwrap().status.success());
    for id in std::fs::read_to_string(scratch.0.join("ids")).unwrap().split(' ') {
        eventually("the process died", || is_dead(id.parse().unwrap()));
    }
}

#[test]
fn a_child_has_no_signal_blocked_or_ignored() {
    if in_own_process("exec env --block-signal --ignore-signal=HUP,INT,TERM,TSTP") {
        let grep = Command::new("grep").args(["-cE", r"^Sig(Blk|Ign):\s0+$", "/proc/self/status"]);
        let tty = Tty::spawn(grep, 80, 24).unwrap();
        tty.wait();
        assert_eq!(text(&tty), ["2"]);
    }
}

#[test]
fn a_child_has_none_of_the_apps_descriptors() {
    if in_own_process("exec 3</dev/null 7</dev/null; exec") {
        let tty = start("ls /proc/$$/fd; :");
        tty.wait();
        assert_eq!(text(&tty), ["0  1  2"]);
    }
}

#[test]
fn with_sigchld_ignored_the_status_is_unknown() {
    if in_own_process("exec env --ignore-signal=CHLD") {
        let tty = start("printf x");
        let status = tty.wait();
        assert!(!status.is_known() && !status.success());
        assert_eq!(
            (status.to_string(), text(&tty)),
            ("an unknown status".into(), vec!["x".into()])
        );
    }
}

#[test]
fn out_of_descriptors_jobs_still_end_and_a_start_names_the_pty() {
    if in_own_process("ulimit -n 64; exec") {
        let tty = start(r#"trap '' HUP; set -m; sleep 1000 & echo "job $!."; wait"#);
        let job = job(&tty);
        let files: Vec<_> = std::iter::from_fn(|| File::open("/dev/null").ok()).collect();
        let error = Tty::spawn(sh("true"), 80, 24).unwrap_err().to_string();
        assert!(error.contains("cannot open a pseudo-terminal"), "{error}");
        tty.kill().unwrap();
        drop(files);
        eventually("the job died", || is_dead(job));
    }
}

#[test]
#[ignore = "needs python3"]
fn a_job_whose_first_thread_has_exited_is_ended() {
    let program = "import ctypes, threading, time
threading.Thread(target=time.sleep, args=[1000]).start()
ctypes.CDLL(None).pthread_exit(None)";
    let script = r#"trap '' HUP; set -m; python3 -c "$0" & echo "job $!."; read line"#;
    let tty = Tty::spawn(sh(script).arg(program).keep_jobs(false), 80, 24).unwrap();
    let job = job(&tty);
    let threads = || std::fs::read_dir(format!("/proc/{job}/task")).map_or(0, Iterator::count);
    eventually("its first thread exited", || is_dead(job) && threads() == 2);
    drop(tty);
    eventually("the other thread died", || threads() < 2);
}

#[test]
fn a_program_is_found_in_the_childs_path_and_needs_no_interpreter_line() {
    let scratch = Scratch::new("path");
    let setup = "mkdir a b; : >a/tool; echo 'echo ran $1' >b/tool; chmod +x b/tool";
    assert!(scratch.start(setup).wait().success());
    let tool = Command::new("tool").arg("it").env("PATH", "none:a:b").current_dir(&scratch.0);
    Tty::spawn(tool, 80, 24).unwrap().wait_for_text("ran it", PATIENCE).unwrap();
}
