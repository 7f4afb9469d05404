//! What the tests of real children share.

use std::time::{Duration, Instant};

use nestty_pty::{Command, Tty};

/// Long enough for a loaded machine. Only a failing test waits this long.
pub(crate) const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) fn sh(script: &str) -> Command {
    Command::new("sh").args(["-c", script])
}

pub(crate) fn start(script: &str) -> Tty {
    Tty::spawn(sh(script), 80, 24).unwrap()
}

/// As a task runner starts a child: its jobs end with it.
pub(crate) fn start_task(script: &str) -> Tty {
    Tty::spawn(sh(script).keep_jobs(false), 80, 24).unwrap()
}

/// The scrollback and the screen, without the blank rows at the end.
pub(crate) fn text(tty: &Tty) -> Vec<String> {
    let mut lines = tty.with(|vt| [vt.screen().history_lines(), vt.screen().lines()].concat());
    while lines.pop_if(|line| line.is_empty()).is_some() {}
    lines
}

#[track_caller]
pub(crate) fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened that {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The id that the child has printed with `echo "job $!."`.
pub(crate) fn job(tty: &Tty) -> u32 {
    tty.wait_for_text(".\n", PATIENCE).unwrap();
    let id = |line: &String| line.strip_prefix("job ")?.strip_suffix('.')?.parse().ok();
    text(tty).iter().find_map(id).unwrap()
}

/// The letter that `ps` shows for a process (`Z` for a zombie), or `None` if it is gone.
pub(crate) fn state(pid: u32) -> Option<char> {
    if cfg!(target_os = "linux") {
        let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
        return stat.rsplit_once(") ")?.1.chars().next();
    }
    let ps =
        std::process::Command::new("ps").args(["-o", "state=", "-p", &pid.to_string()]).output();
    ps.unwrap().stdout.first().copied().map(char::from)
}

/// A dead grandchild is for `init` to reap, which in a container may never happen.
pub(crate) fn is_dead(pid: u32) -> bool {
    matches!(state(pid), None | Some('Z'))
}
