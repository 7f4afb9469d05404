//! The error of a wait, which shows the screen.

use std::error::Error;
use std::time::Duration;
use std::{fmt, io};

use crate::ExitStatus;

/// A wait on a [`Tty`](crate::Tty) failed.
///
/// Both `Display` and `Debug` show the screen, so `unwrap` and `?` in a test tell what was there
/// instead. If the variable `NESTTY_FAILURE_DIR` named a folder when the `Tty` was made, a picture
/// of the screen and a recording have been saved there, and the message gives their paths.
#[derive(Clone, PartialEq, Eq)]
pub struct WaitError {
    pub(super) cause: Cause,
    pub(super) lines: Vec<String>,
    /// Whether the text that it waited for has scrolled off the screen.
    pub(super) in_scrollback: bool,
    /// The words that say where the picture and the recording are.
    pub(super) saved: Option<String>,
}

/// The texts say what did not happen, such as `"ready" did not appear`.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Cause {
    TimedOut(String, Duration),
    Exited(String, ExitStatus),
    BadPattern(String),
    /// How the screen differs from what an assertion expects.
    Differs(String),
}

impl WaitError {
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

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TimedOut(what, timeout) => write!(f, "{what} within {timeout:?}"),
            Self::Exited(what, status) => write!(f, "{what} before the child ended with {status}"),
            Self::BadPattern(words) | Self::Differs(words) => f.write_str(words),
        }
    }
}

impl fmt::Display for WaitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.cause)?;
        if self.in_scrollback {
            f.write_str("; it is in the scrollback, where a wait does not look")?;
        }
        match self.cause {
            Cause::BadPattern(_) => {}
            Cause::Differs(_) => write!(f, "\n{}", Rows(&self.lines))?,
            _ => write!(f, "; {}", Rows(&self.lines))?,
        }
        self.saved.iter().try_for_each(|saved| write!(f, "\n{saved}"))
    }
}

struct Rows<'a>(&'a [String]);

impl fmt::Display for Rows<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(last) = self.0.iter().rposition(|line| !line.is_empty()) else {
            return write!(f, "the screen is blank");
        };
        write!(f, "the screen shows:")?;
        let mut rows = self.0[..=last].iter().enumerate();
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
            Cause::Differs(_) => io::ErrorKind::Other,
        };
        Self::new(kind, error)
    }
}
