//! Waiting until a child exits or shows something, for scripts and tests.
//!
//! Each wait is a [`Check`], from `checks`. This file runs one by blocking, and `future` runs the
//! same one as a future.

mod checks;
mod error;
mod future;
mod steps;
mod text;

use std::time::{Duration, Instant};

use nestty_emulator::Emulator;
use parking_lot::Condvar;

pub use self::error::WaitError;
pub(crate) use self::steps::Next;
use crate::state::State;
use crate::{ExitStatus, Tty};

enum Step<R> {
    Done(R),
    /// Check again after the next change, or at this time if none comes.
    Again(Option<Instant>),
}

/// Looks at the state, under the lock.
trait Check<R>: FnMut(&mut State) -> Step<R> {}
impl<R, F: FnMut(&mut State) -> Step<R>> Check<R> for F {}

impl Tty {
    /// Blocks until the child has exited, or the stream has ended, and all output is on the screen.
    pub fn wait(&self) -> ExitStatus {
        self.block_on(&self.shared.exited, checks::exit)
    }

    /// Like [`wait`](Self::wait), but gives `None` after `timeout`.
    pub fn wait_timeout(&self, timeout: Duration) -> Option<ExitStatus> {
        self.block_on(&self.shared.exited, checks::exit_within(timeout))
    }

    /// Blocks until `text` is on the screen. It may run across a wrapped line, and `\n` in it
    /// matches the end of a line. The scrollback is not searched, but the error says so if the
    /// text is there.
    ///
    /// Composed and decomposed text match alike, and a tab matches a run of blanks. The blanks
    /// before the cursor count as text.
    ///
    /// # Errors
    ///
    /// If `timeout` passes or the child exits first. The error shows the screen.
    pub fn wait_for_text(&self, text: &str, timeout: Duration) -> Result<(), WaitError> {
        self.block_on(&self.shared.changed, checks::text(text, timeout))
    }

    /// Waits as [`wait_for_text`](Self::wait_for_text) does, and returns the column and the row at
    /// which `text` first starts, for [`click`](Self::click) and the like.
    ///
    /// # Errors
    ///
    /// As for `wait_for_text`.
    pub fn find_text(&self, text: &str, timeout: Duration) -> Result<(u16, u16), WaitError> {
        self.block_on(&self.shared.changed, checks::place(text, timeout))
    }

    /// The column and the row of each place on the screen where `text` starts. It does not wait.
    pub fn find_all(&self, text: &str) -> Vec<(u16, u16)> {
        let regex = text::literal(text);
        self.with(|vt| text::places(&regex, vt.screen()))
    }

    /// Blocks until a regular expression matches the [screen's text](Self::screen_text). Returns
    /// the whole match, followed by the text of each group.
    ///
    /// The syntax is that of the `regex` crate. Case matters, and `^` and `$` match at the ends of
    /// lines. Output arrives in pieces, so end the pattern with what follows a number that you want
    /// whole. The cursor's row is tried with and without the blanks before the cursor, so `>>> $`
    /// matches at a prompt.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// let tty = nestty_pty::Tty::builder().read_only("listening on port 8080.".as_bytes())?;
    /// let found = tty.wait_for_regex(r"port (\d+)\.", Duration::from_secs(30))?;
    /// assert_eq!(found[1], "8080");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the pattern is invalid, `timeout` passes or the child exits first.
    pub fn wait_for_regex(
        &self,
        pattern: &str,
        timeout: Duration,
    ) -> Result<Vec<String>, WaitError> {
        self.block_on(&self.shared.changed, checks::regex(pattern, timeout))
    }

    /// Blocks until `text` is not on the screen. That is at once if it has not appeared yet, so
    /// [wait for it](Self::wait_for_text) first.
    ///
    /// # Errors
    ///
    /// If `timeout` passes or the child exits first. The error shows the screen.
    pub fn wait_until_gone(&self, text: &str, timeout: Duration) -> Result<(), WaitError> {
        self.block_on(&self.shared.changed, checks::gone(text, timeout))
    }

    /// Blocks until the screen's text, styles and cursor have stayed the same for `period`, counted
    /// from this call at the earliest, or until the child has exited. A program that draws the same
    /// frame again and again is still.
    ///
    /// # Errors
    ///
    /// If `timeout` passes first. The error shows the screen.
    pub fn wait_until_still(&self, period: Duration, timeout: Duration) -> Result<(), WaitError> {
        self.block_on(&self.shared.changed, checks::still(period, timeout))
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
        self.block_on(&self.shared.changed, checks::condition(condition, timeout))
    }

    /// The screen as text, for a snapshot test. Wrapped rows are joined, blanks at the ends of
    /// lines are trimmed, and blank lines at the bottom are left out.
    pub fn screen_text(&self) -> String {
        let mut text = self.with(|vt| text::visible_text(vt.screen()));
        text.truncate(text.trim_end_matches('\n').len());
        text
    }

    /// Blocks until `check` finds no difference, for an assertion with this `name`.
    pub(crate) fn wait_for_assertion(
        &self,
        name: &str,
        timeout: Duration,
        check: impl Fn(&Emulator) -> Result<(), String>,
    ) -> Result<(), WaitError> {
        self.block_on(&self.shared.changed, checks::assertion(name, timeout, check))
    }

    /// Runs `check` now, after each `signal`, and at the times that it asks for.
    fn block_on<R>(&self, signal: &Condvar, mut check: impl Check<R>) -> R {
        self.start_if_unsized();
        let mut state = self.look();
        loop {
            match check(&mut state) {
                Step::Done(result) => {
                    state.handles.rearm(self.listener);
                    return result;
                }
                Step::Again(Some(time)) => _ = signal.wait_until(&mut state, time),
                Step::Again(None) => signal.wait(&mut state),
            }
        }
    }
}
