//! The error of a wait, which shows the screen.

use std::error::Error;
use std::time::Duration;
use std::{fmt, io};

use nestty_emulator::Screen;

use crate::ExitStatus;

/// A wait on a [`Tty`](crate::Tty) failed.
///
/// Both `Display` and `Debug` show the screen, so `unwrap` and `?` in a test tell what was there
/// instead.
#[derive(Clone, PartialEq, Eq)]
pub struct WaitError {
    cause: Cause,
    lines: Vec<String>,
}

/// The texts say what did not happen, such as `"ready" did not appear`.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Cause {
    TimedOut(String, Duration),
    Exited(String, ExitStatus),
    BadPattern(String),
}

impl WaitError {
    pub(super) fn new(cause: Cause, screen: &Screen) -> Self {
        Self { cause, lines: screen.lines() }
    }

    /// The child's status if its exit ended the wait.
    #[must_use]
    pub fn exit_status(&self) -> Option<ExitStatus> {
        match self.cause {
            Cause::Exited(_, status) => Some(status),
            _ => None,
        }
    }

    /// The rows of the screen when the wait ended.
    #[must_use]
    pub fn lines(&self) -> &[String] {
        &self.lines
    }
}

impl fmt::Display for WaitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::TimedOut(what, timeout) => write!(f, "{what} within {timeout:?}")?,
            Cause::Exited(what, status) => {
                write!(f, "{what} before the child ended with {status}")?
            }
            Cause::BadPattern(reason) => return f.write_str(reason),
        }
        let Some(last) = self.lines.iter().rposition(|line| !line.is_empty()) else {
            return write!(f, "; the screen is blank");
        };
        write!(f, "; the screen shows:")?;
        let mut rows = self.lines[..=last].iter().enumerate();
        rows.try_for_each(|(row, line)| write!(f, "\n{row:>4} │{line}"))
    }
}

impl fmt::Debug for WaitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for WaitError {}

impl From<WaitError> for io::Error {
    fn from(error: WaitError) -> Self {
        let kind = match error.cause {
            Cause::TimedOut(..) => io::ErrorKind::TimedOut,
            Cause::Exited(..) => io::ErrorKind::UnexpectedEof,
            Cause::BadPattern(_) => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
