//! Why a command gave no result.

use std::error::Error;
use std::{fmt, io};

use nestty_emulator::CommandOutput;

use crate::{Evidence, ExitStatus};

/// How many lines of the output or the screen a message shows.
const SHOWN_LINES: usize = 24;

/// [`Tty::run`](crate::Tty::run) has no result.
///
/// Both `Display` and `Debug` show the end of the command's output, or the screen if it did not
/// start.
#[derive(Clone, PartialEq, Eq)]
pub struct RunError {
    pub(super) kind: RunErrorKind,
    pub(super) output: Option<Box<CommandOutput>>,
    /// The screen's text, or the message of an I/O error.
    pub(super) detail: String,
}

/// What went wrong in a [`RunError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RunErrorKind {
    /// The line has an unclosed quote, bracket or block. It has been cancelled, and the shell is
    /// ready for the next.
    Incomplete,
    /// The shell did not run the line, as after a syntax error. It is ready for the next.
    Rejected,
    /// The command has stopped to ask something. Answer it with [`submit`](crate::Tty::submit), and
    /// go on with [`wait_for_command`](crate::Tty::wait_for_command).
    WantsInput(Evidence),
    /// The shell is running another command, or waits for the rest of one. Nothing was typed.
    Busy,
    /// No prompt has been marked, so there is no shell with shell integration. Nothing was typed.
    NoMarks,
    /// The time is up. A command that has started goes on: interrupt it, or wait for it again.
    TimedOut,
    /// The shell has exited.
    Exited(ExitStatus),
    /// The line could not be typed.
    Io(io::ErrorKind),
}

impl RunError {
    /// What went wrong.
    #[must_use]
    pub fn kind(&self) -> RunErrorKind {
        self.kind
    }

    /// What the command has printed so far, if it has started.
    #[must_use]
    pub fn output(&self) -> Option<&CommandOutput> {
        self.output.as_deref()
    }
}

impl From<io::Error> for RunError {
    fn from(error: io::Error) -> Self {
        Self { kind: RunErrorKind::Io(error.kind()), output: None, detail: error.to_string() }
    }
}

impl fmt::Display for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use RunErrorKind::*;
        match self.kind {
            Incomplete => write!(f, "the command is incomplete: a quote or a block is not closed")?,
            Rejected => write!(f, "the shell did not run the command")?,
            WantsInput(evidence) => write!(f, "the command wants input ({evidence:?})")?,
            Busy => write!(f, "the shell is busy with another command")?,
            NoMarks => write!(f, "no prompt is marked: this needs a shell with shell integration")?,
            TimedOut if self.output.is_some() => write!(f, "the command timed out, and goes on")?,
            TimedOut => write!(f, "the shell timed out before the command started")?,
            Exited(status) => write!(f, "the shell ended with {status}")?,
            Io(_) => return write!(f, "cannot type the command: {}", self.detail),
        }
        let (source, text) = match &self.output {
            Some(command) => ("its output ends with", &command.output),
            None => ("the screen shows", &self.detail),
        };
        let lines: Vec<_> = text.lines().rev().take(SHOWN_LINES).collect();
        if !lines.is_empty() {
            write!(f, "; {source}:")?;
        }
        lines.iter().rev().try_for_each(|line| write!(f, "\n  │{line}"))
    }
}

impl fmt::Debug for RunError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self}", self.kind)
    }
}

impl Error for RunError {}

impl From<RunError> for io::Error {
    fn from(error: RunError) -> Self {
        let kind = match error.kind {
            RunErrorKind::Incomplete | RunErrorKind::Rejected => io::ErrorKind::InvalidInput,
            RunErrorKind::WantsInput(_) => io::ErrorKind::WouldBlock,
            RunErrorKind::Busy => io::ErrorKind::ResourceBusy,
            RunErrorKind::NoMarks => io::ErrorKind::Unsupported,
            RunErrorKind::TimedOut => io::ErrorKind::TimedOut,
            RunErrorKind::Exited(_) => io::ErrorKind::UnexpectedEof,
            RunErrorKind::Io(kind) => kind,
        };
        Self::new(kind, error)
    }
}
