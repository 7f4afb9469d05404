//! A person at a terminal, for the tests that run an example.

#![allow(dead_code, reason = "each test file uses a part")]

use std::time::{Duration, Instant};

use nestty::{Command, Emulator, Event, MouseAction, MouseInput, Tty};

pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// The example, in a [`plain`] environment.
pub(crate) fn example(name: &str) -> Command {
    plain(Command::new(crate::common::example(name)))
}

/// The shell is `sh` with a known prompt, and the terminal is not one that is known to show progress.
pub(crate) fn plain(command: Command) -> Command {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let command = command.env_clear().invite_progress(false).env("PATH", path);
    command.envs([("SHELL", "/bin/sh"), ("PS1", "prompt> "), ("LANG", "C.UTF-8")])
}

pub(crate) struct User(pub(crate) Tty);

impl User {
    pub(crate) fn start(command: Command, cols: u16, rows: u16) -> Self {
        Self(Tty::spawn(command, cols, rows).unwrap())
    }

    pub(crate) fn types(&self, text: &str) {
        for character in text.chars() {
            self.0.send_key(character).unwrap();
        }
    }

    pub(crate) fn mouse(&self, action: MouseAction, col: u16, row: u16) {
        assert!(self.0.with_mut(|vt| vt.send_mouse(MouseInput::new(action, col, row))).unwrap());
    }

    #[track_caller]
    pub(crate) fn sees(&self, text: &str) {
        self.0.wait_for_text(text, PATIENCE).unwrap();
    }

    #[track_caller]
    pub(crate) fn waits(&self, condition: impl FnMut(&Emulator) -> bool) {
        self.0.wait_until(condition, PATIENCE).unwrap();
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        self.0.with(|vt| vt.screen().lines())
    }

    /// The next text that is put on the clipboard.
    #[track_caller]
    pub(crate) fn clipboard(&self) -> String {
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            self.waits(Emulator::has_events);
            if let Some(Event::Clipboard { text, .. }) = self.0.with_mut(Emulator::poll_event) {
                return text;
            }
        }
        panic!("nothing was copied");
    }

    #[track_caller]
    pub(crate) fn exit_code(&self) -> i32 {
        let status = self.0.wait_timeout(PATIENCE);
        status.unwrap_or_else(|| panic!("still running: {:#?}", self.lines())).code()
    }
}
