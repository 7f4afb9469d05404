//! Blocking until a child exits or shows something, for scripts and tests.

use std::error::Error;
use std::time::{Duration, Instant};
use std::{fmt, io};

use nestty_emulator::{Emulator, Screen};
use parking_lot::Condvar;

use crate::state::State;
use crate::{ExitStatus, Tty};

impl Tty {
    /// Blocks until the child has exited, or the stream has ended, and all output is on the screen.
    pub fn wait(&self) -> ExitStatus {
        loop {
            if let Some(status) = self.wait_timeout(Duration::MAX) {
                return status;
            }
        }
    }

    /// Like [`wait`](Self::wait), but gives `None` after `timeout`.
    pub fn wait_timeout(&self, timeout: Duration) -> Option<ExitStatus> {
        self.block_until(&self.shared.exited, timeout, |state, timed_out| {
            (timed_out || state.exit.is_some()).then_some(state.exit)
        })
    }

    /// Blocks until `text` is on the screen. It may run across a wrapped line, and `\n` in it
    /// matches the end of a line. The scrollback is not searched.
    ///
    /// # Errors
    ///
    /// If `timeout` passes or the child exits first. The error shows the screen.
    pub fn wait_for_text(&self, text: &str, timeout: Duration) -> Result<(), WaitError> {
        // Rows are trimmed, so the blank after a prompt shows only as the end of its line.
        let at_line_end = format!("{}\n", text.trim_end_matches(' '));
        self.wait_for(Some(text), timeout, |vt| {
            let shown = visible_text(vt.screen());
            shown.contains(text) || shown.contains(&at_line_end)
        })
    }

    /// Blocks until `condition` holds. It is tried now and after each change, with the lock held as
    /// in [`with`](Self::with). A state that the child leaves again at once may be missed.
    ///
    /// # Errors
    ///
    /// If `timeout` passes or the child exits first. The error shows the screen.
    pub fn wait_until(
        &self,
        condition: impl FnMut(&Emulator) -> bool,
        timeout: Duration,
    ) -> Result<(), WaitError> {
        self.wait_for(None, timeout, condition)
    }

    fn wait_for(
        &self,
        text: Option<&str>,
        timeout: Duration,
        mut condition: impl FnMut(&Emulator) -> bool,
    ) -> Result<(), WaitError> {
        self.block_until(&self.shared.changed, timeout, |state, timed_out| {
            if condition(&state.emulator) {
                return Some(Ok(()));
            }
            (timed_out || state.exit.is_some()).then(|| {
                Err(WaitError {
                    text: text.map(str::to_owned),
                    timeout,
                    exit: state.exit,
                    lines: state.emulator.screen().lines(),
                })
            })
        })
    }

    /// Calls `check` after each `signal` until it gives a result. Its second argument says that the
    /// time is up, and then it must give one.
    fn block_until<R>(
        &self,
        signal: &Condvar,
        timeout: Duration,
        mut check: impl FnMut(&State, bool) -> Option<R>,
    ) -> R {
        let deadline = Instant::now().checked_add(timeout);
        let mut state = self.shared.look();
        loop {
            let timed_out = deadline.is_some_and(|deadline| deadline <= Instant::now());
            if let Some(result) = check(&state, timed_out) {
                state.rearm();
                return result;
            }
            match deadline {
                Some(deadline) => drop(signal.wait_until(&mut state, deadline)),
                None => signal.wait(&mut state),
            }
        }
    }
}

/// The screen's text with wrapped rows joined.
fn visible_text(screen: &Screen) -> String {
    let mut text = String::new();
    for line in (0..screen.size().1).filter_map(|row| screen.row(row)) {
        if line.is_wrapped() {
            for cell in line.cells().take(line.text_columns().into()) {
                text.push_str(cell.symbol());
            }
        } else {
            text.push_str(&line.text());
            text.push('\n');
        }
    }
    text
}

/// What a [`Tty`] was waited for did not appear.
///
/// Both `Display` and `Debug` show the screen, so `unwrap` and `?` in a test tell what was there
/// instead.
#[derive(Clone, PartialEq, Eq)]
pub struct WaitError {
    text: Option<String>,
    timeout: Duration,
    exit: Option<ExitStatus>,
    lines: Vec<String>,
}

impl WaitError {
    /// The child's status if its exit ended the wait, or `None` if the time ran out.
    #[must_use]
    pub fn exit_status(&self) -> Option<ExitStatus> {
        self.exit
    }

    /// The rows of the screen when the wait ended.
    #[must_use]
    pub fn lines(&self) -> &[String] {
        &self.lines
    }
}

impl fmt::Display for WaitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.text {
            Some(text) => write!(f, "{text:?} did not appear")?,
            None => write!(f, "the condition did not hold")?,
        }
        match self.exit {
            Some(status) => write!(f, " before the child ended with {status}")?,
            None => write!(f, " within {:?}", self.timeout)?,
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
        let kind = match error.exit {
            Some(_) => io::ErrorKind::UnexpectedEof,
            None => io::ErrorKind::TimedOut,
        };
        Self::new(kind, error)
    }
}
