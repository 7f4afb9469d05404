//! The command that a shell is running, or ran last.

use std::time::Instant;

/// A command that a shell has marked with OSC 133, from
/// [`Emulator::shell_command`](crate::Emulator::shell_command).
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

    /// Only the first end counts: shells also mark an end after an empty command line.
    pub(crate) fn end(&mut self, exit_code: Option<i32>) {
        if self.running {
            (self.running, self.exit_code) = (false, exit_code);
        }
    }

    pub(crate) fn fill_in_times(&mut self, now: Instant) {
        self.started.get_or_insert(now);
        if !self.running {
            self.finished.get_or_insert(now);
        }
    }
}
