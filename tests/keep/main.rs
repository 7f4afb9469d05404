//! Panes that outlive the app. The `headless` example serves as their keeper.

#![cfg(all(
    unix,
    feature = "asciicast",
    feature = "backend",
    feature = "crossterm",
    feature = "keep"
))]

mod attaching;
mod clients;
mod commands;
#[path = "../common/mod.rs"]
mod common;
mod example;
mod finding;
mod life;
mod streams;
#[path = "../common/user.rs"]
mod user;
mod version_1;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{fs, process, thread};

use nestty::{Command, Keeper, KeptPane, Tty};
use user::PATIENCE;

/// A folder of keepers. Dropping it stops them.
struct Home {
    /// For the test's own files.
    root: PathBuf,
    folder: PathBuf,
}

impl Home {
    fn new() -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        let root = PathBuf::from(format!("/tmp/nestty-test-{}-{number}", process::id()));
        fs::create_dir(&root).unwrap();
        let root = root.canonicalize().unwrap();
        Self { folder: root.join("kept"), root }
    }

    fn keeper(&self, name: &str) -> Keeper {
        Keeper::new(name).folder(&self.folder).program(common::example("headless"))
    }

    /// The keeper of a test that needs only one.
    fn one(&self) -> Keeper {
        self.keeper("one")
    }

    /// Runs in the root. The script can wait for the test with `gate NAME`.
    fn sh(&self, script: &str) -> Command {
        let gate = r#"gate() { until [ -e "$1" ]; do sleep 0.02; done; }"#;
        Command::new("sh").args(["-c", &format!("{gate}; {script}")]).current_dir(&self.root)
    }

    fn open_gate(&self, name: &str) {
        fs::write(self.root.join(name), "").unwrap();
    }

    #[track_caller]
    fn await_file(&self, name: &str) {
        until(|| self.root.join(name).exists());
    }

    fn start(&self, script: &str) -> Tty {
        Tty::builder().size(40, 6).keep_new(self.one(), self.sh(script)).unwrap()
    }

    fn attach(&self) -> Tty {
        Tty::builder().attach(self.one()).unwrap()
    }

    /// Detaches, and waits until the keeper knows.
    fn leave(&self, tty: Tty) {
        let clients = self.describe().clients;
        drop(tty);
        until(|| self.describe().clients < clients);
    }

    fn describe(&self) -> KeptPane {
        self.one().describe().unwrap()
    }

    fn names(&self) -> Vec<String> {
        Keeper::list_in(&self.folder).unwrap().into_iter().map(|pane| pane.name).collect()
    }

    fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.folder).unwrap();
        let mut files: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        files.sort();
        files
    }

    /// The `headless` example, with this folder.
    fn headless(&self, args: &[&str]) -> process::Command {
        let mut command = process::Command::new(common::example("headless"));
        command.args(args).env("NESTTY_KEEP_DIR", &self.folder).env_remove("SSH_AUTH_SOCK");
        command
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        for pane in Keeper::list_in(&self.folder).unwrap_or_default() {
            let _ = Keeper::new(pane.name).folder(&self.folder).stop();
        }
        let _ = fs::remove_dir_all(&self.root);
    }
}

#[track_caller]
fn until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "the condition never held");
        thread::sleep(Duration::from_millis(10));
    }
}

#[track_caller]
fn sees(tty: &Tty, text: &str) {
    tty.wait_for_text(text, PATIENCE).unwrap_or_else(|error| panic!("{error}"));
}

#[track_caller]
fn exit_code(tty: &Tty) -> i32 {
    tty.wait_timeout(PATIENCE).expect("an exit").code()
}

/// The scrollback and the screen, less the blank rows at the end.
fn all_lines(tty: &Tty) -> Vec<String> {
    let mut lines = tty.with(|vt| [vt.screen().history_lines(), vt.screen().lines()].concat());
    lines.truncate(lines.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1));
    lines
}

fn send_signal(name: &str, id: u32) {
    let kill = process::Command::new("sh").args(["-c", &format!("kill -{name} {id}")]).status();
    assert!(kill.unwrap().success());
}

/// A zombie that nobody has reaped yet does not count.
fn is_alive(id: u32) -> bool {
    let ps = process::Command::new("ps").args(["-o", "stat=", "-p", &id.to_string()]).output();
    ps.unwrap().stdout.trim_ascii().first().is_some_and(|&state| state != b'Z')
}
