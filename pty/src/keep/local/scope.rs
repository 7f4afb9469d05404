//! Getting out of the systemd unit of the terminal that the app runs in.
//!
//! A new session stays in its cgroup, and systemd kills all that is in a unit when it stops that.

use std::process::{self, Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

/// How long systemd may take to move the process.
const PATIENCE: Duration = Duration::from_secs(1);
const PAUSE: Duration = Duration::from_millis(2);

/// Asks the user's systemd for a scope of this process's own. If that fails, it stays where it is.
pub(super) fn leave_terminals_unit() {
    let cgroup = || fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    if !is_in_users_unit(&cgroup()) {
        return;
    }
    let id = process::id().to_string();
    let scope = format!("nestty-keeper-{id}.scope");
    let asked = Command::new("busctl")
        .args(["--user", "--timeout=1", "call", "org.freedesktop.systemd1"])
        .args(["/org/freedesktop/systemd1", "org.freedesktop.systemd1.Manager"])
        .args(["StartTransientUnit", "ssa(sv)a(sa(sv))", &scope, "fail"])
        .args(["1", "PIDs", "au", "1", &id, "0"])
        .stdin(Stdio::null())
        .status();
    if asked.is_ok_and(|status| status.success()) {
        let start = Instant::now();
        while !cgroup().contains(&scope) && start.elapsed() < PATIENCE {
            thread::sleep(PAUSE);
        }
    }
}

/// A login's own scope, as over SSH, is better left alone. By default it lasts as long as its
/// processes do, while the user's systemd ends with the last login.
fn is_in_users_unit(cgroup: &str) -> bool {
    cgroup.split('/').any(|unit| unit.starts_with("user@") && unit.ends_with(".service"))
}

#[test]
fn only_a_unit_of_the_users_systemd_is_left() {
    let user = "0::/user.slice/user-1000.slice";
    assert!(is_in_users_unit(&format!("{user}/user@1000.service/app.slice/foot.service\n")));
    assert!(!is_in_users_unit(&format!("{user}/session-3.scope\n")));
    assert!(!is_in_users_unit("0::/\n"));
}
