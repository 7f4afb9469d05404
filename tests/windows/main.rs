//! Real children on a Windows pseudoconsole. `.ci/wine` runs these on Linux.
#![cfg(all(windows, feature = "backend", feature = "crossterm", feature = "pty"))]

mod child;
mod host;
mod life_cycle;
mod saving;
mod session;
mod spawn;

use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use nestty::{Command, Tty};

/// Long enough for a loaded machine. Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn start(command: Command) -> Tty {
    Tty::spawn(command, 100, 30).unwrap()
}

/// The scrollback and the screen.
fn lines(tty: &Tty) -> Vec<String> {
    tty.with(|vt| [vt.screen().history_lines(), vt.screen().lines()].concat())
}

#[track_caller]
fn sees(tty: &Tty, text: &str) {
    tty.wait_for_text(text, PATIENCE).unwrap_or_else(|error| panic!("{error}"));
}

#[track_caller]
fn exit_code(tty: &Tty) -> i32 {
    tty.wait_timeout(PATIENCE).unwrap_or_else(|| panic!("no exit: {:#?}", lines(tty))).code()
}

#[track_caller]
fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened that {what}");
        thread::sleep(Duration::from_millis(10));
    }
}

/// A directory, with a space in its name, that is removed on drop.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        let path = env::temp_dir().join(format!("nestty {} {name}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn write(&self, name: &str, text: &str) -> PathBuf {
        fs::write(self.0.join(name), text).unwrap();
        self.0.join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
