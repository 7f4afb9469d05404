//! `Tty` as an app uses it, through real pseudo-terminals where one is involved.
#![cfg(unix)]

#[path = "../common/mod.rs"]
mod common;

mod activity;
mod clean_start;
mod directory;
mod environment;
mod guest;
mod handles;
mod input;
mod jobs;
mod life_cycle;
mod logs;
mod long_lines;
mod mouse;
mod observing;
mod own_words;
mod recovery;
mod shells;
mod spawn;
mod state_file;
mod streams;
mod unsized_start;
mod waiting;
mod waking;

use std::fs;
use std::path::PathBuf;

/// Ends a process that a test has started.
fn kill(pid: u32) {
    assert!(common::start(&format!("kill -9 {pid}")).wait().success());
}

/// A directory that is removed on drop.
struct Scratch(PathBuf);

impl Scratch {
    fn new(name: &str) -> Self {
        let path = std::env::temp_dir().join(format!("nestty-{}-{name}", std::process::id()));
        fs::create_dir_all(&path).unwrap();
        Self(path.canonicalize().unwrap())
    }

    /// Lets a script go on from `GATE`.
    fn open_gate(&self) {
        fs::write(self.0.join("gate"), "").unwrap();
    }

    fn start(&self, script: &str) -> nestty_pty::Tty {
        let script = script.replace("GATE", "until [ -e gate ]; do sleep 0.02; done");
        nestty_pty::Tty::spawn(common::sh(&script).current_dir(&self.0), 80, 24).unwrap()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
