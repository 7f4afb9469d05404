//! What runs in a pane, and whether it has printed, for tab titles.

use std::path::PathBuf;
use std::time::Instant;

use nestty_emulator::{Emulator, ShellCommand};

use crate::Tty;
use crate::directory::local_report;
use crate::remote::Question;

/// A process on a [`Tty`], from [`Tty::foreground_process`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProcessInfo {
    /// Its process id.
    pub id: u32,
    /// The name of its program or script, without a directory. It holds no control characters.
    pub name: String,
}

impl Tty {
    /// The process that has the terminal: the job that a shell runs, or else the child itself. Of a
    /// pipeline it is the first process that is still there.
    ///
    /// It asks the system, so call it when the app wakes or on a slow timer: a change does not wake
    /// the app. `None` after the exit, for a stream or a guest, and on Windows.
    pub fn foreground_process(&self) -> Option<ProcessInfo> {
        if let Some(facts) = self.ask_remote(Question::Foreground) {
            return facts.foreground;
        }
        let mut process = self.running_process()?.foreground()?;
        process.name.retain(|character| !character.is_control());
        Some(process)
    }

    /// The working directory, on this machine.
    ///
    /// On Unix it is that of the foreground process. What the child has reported (OSC 7 or 9;9)
    /// takes its place if that is another name for it, or if the same process has not moved since.
    /// Where the system cannot tell, it is the last report, unless that names another machine.
    /// [`Emulator::directory`](nestty_emulator::Emulator::directory) has the report as it came.
    pub fn directory(&self) -> Option<PathBuf> {
        if let Some(facts) = self.ask_remote(Question::Directory) {
            return facts.directory;
        }
        let process = self.running_process();
        let actual = process.and_then(|it| Some((it.foreground()?.id, it.directory()?)));
        let state = self.look();
        let (report, path) = (state.directory.clone(), local_report(&state.emulator));
        drop(state);
        report.choose(path, actual)
    }

    /// Whether the child reads a line with echo off, as `sudo` and `ssh` do for a password.
    /// Shells and editors, which read key by key, do not count. Always false on Windows.
    pub fn is_reading_password(&self) -> bool {
        match self.ask_remote(Question::Password) {
            Some(facts) => facts.reads_password,
            None => self.running_process().is_some_and(|process| process.is_reading_password()),
        }
    }

    /// The command that the shell is running or ran last, with its times and exit code. It needs a
    /// shell that marks its commands (OSC 133).
    pub fn shell_command(&self) -> Option<ShellCommand> {
        self.with(Emulator::shell_command)
    }

    /// When output last arrived, if any has.
    pub fn last_output(&self) -> Option<Instant> {
        self.look().last_output
    }

    /// Whether output has arrived since [`mark_seen`](Self::mark_seen), or since the start.
    pub fn has_unseen_output(&self) -> bool {
        self.look().unseen_output
    }

    /// Says that the user has seen the output so far. Call it when you draw the pane.
    pub fn mark_seen(&self) {
        self.look().unseen_output = false;
    }
}
