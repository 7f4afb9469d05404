//! What is known of a shell's commands.

use std::time::{Instant, SystemTime};

use crate::limits::MAX_COMMAND_LINE_BYTES;

/// A command that a shell has marked, from [`Screen::commands`](crate::Screen::commands).
/// [`Screen::command_output`](crate::Screen::command_output) gives what it printed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandRecord {
    /// Commands are numbered from 1 as they start. The number stays, also through a snapshot.
    pub number: u64,
    /// The command line, as the shell reported it or else as the screen showed it. Its only control
    /// characters are line feeds and tabs. A line of over 16 KiB is cut, and ends in `…`.
    pub line: Option<String>,
    /// The directory that the shell had reported when the command started.
    pub directory: Option<String>,
    /// True until the shell marks the command's end or its next prompt, or the output ends.
    pub running: bool,
    /// Its exit code, if it has ended and the shell gave one.
    pub exit_code: Option<i32>,
    /// When it started, by [`Emulator::set_time`](crate::Emulator::set_time).
    pub started: Option<SystemTime>,
    /// When it ended.
    pub finished: Option<SystemTime>,
}

impl CommandRecord {
    /// Whether it has ended with an exit code other than 0.
    pub fn failed(&self) -> bool {
        self.exit_code.is_some_and(|code| code != 0)
    }
}

/// The state of the latest command, from
/// [`Emulator::shell_command`](crate::Emulator::shell_command). Unlike a [`CommandRecord`] it has
/// instants, for showing how long a command has been running.
///
/// The emulator has no clock, so each time is that of the first [`tick`](crate::Emulator::tick)
/// after the mark. A `Tty` ticks after all output, so there the times are always filled in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShellCommand {
    /// True until the shell marks the command's end or its next prompt, or the output ends.
    pub running: bool,
    /// Its exit code, if it has ended and the shell gave one.
    pub exit_code: Option<i32>,
    /// When it started.
    pub started: Option<Instant>,
    /// When it ended.
    pub finished: Option<Instant>,
}

impl ShellCommand {
    pub(crate) const BEGUN: Self =
        Self { running: true, exit_code: None, started: None, finished: None };

    pub(crate) fn fill_in_times(&mut self, now: Instant) {
        self.started.get_or_insert(now);
        if !self.running {
            self.finished.get_or_insert(now);
        }
    }
}

/// Makes a command line fit to be kept and shown.
pub(crate) fn clean_line(mut line: String) -> String {
    if line.len() > MAX_COMMAND_LINE_BYTES {
        let room = MAX_COMMAND_LINE_BYTES - '…'.len_utf8();
        line.truncate((0..=room).rfind(|&end| line.is_char_boundary(end)).unwrap_or(0));
        line.push('…');
        line.shrink_to_fit();
    }
    line.retain(|c| !c.is_control() || matches!(c, '\n' | '\t'));
    line
}
