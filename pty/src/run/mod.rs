//! Running a command in a live shell.

mod error;
mod job;
mod prompt;
mod typing;

use std::time::Duration;

use nestty_emulator::internal::ShellExt;
use nestty_emulator::{CommandOutput, CommandRecord};

pub use error::{RunError, RunErrorKind};
pub(crate) use job::Awaited;
use job::Job;

use crate::Tty;

impl Tty {
    /// Types `line` at the shell's prompt, and blocks until the command has ended. Gives its output
    /// and exit code. An exit code other than 0 is no error.
    ///
    /// It waits for the prompt by itself. The shell is the user's own, with their aliases and
    /// history, and a person can watch and take over. What they have typed and not entered is cut
    /// to the kill ring first. `line` may be several lines.
    ///
    /// The output is what the command printed as it would look on an empty screen, with wrapped
    /// lines joined. Of over 16 MiB it is the end, and [`truncated`](CommandOutput::truncated) is
    /// set.
    ///
    /// ```no_run
    /// use std::time::Duration;
    /// use nestty_pty::{Command, Tty};
    ///
    /// let tty = Tty::spawn(Command::shell(), 80, 24)?;
    /// let done = tty.run("echo one; echo two", Duration::from_secs(30))?;
    /// assert_eq!((done.output.as_str(), done.exit_code), ("one\ntwo", Some(0)));
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// See [`RunErrorKind`]. Only a command that is at work has to wait for `timeout`.
    pub fn run(&self, line: &str, timeout: Duration) -> Result<CommandOutput, RunError> {
        let mut job = Job::run(self, typing::checked(line)?, timeout);
        self.step_until_done(|| job.step())
    }

    /// [`run`](Self::run) as a future. If it is dropped, a command that has been typed goes on.
    pub async fn run_async(
        &self,
        line: &str,
        timeout: Duration,
    ) -> Result<CommandOutput, RunError> {
        let mut job = Job::run(self, typing::checked(line)?, timeout);
        self.step_until_done_async(|| job.step()).await
    }

    /// Goes on waiting for the command of a [`run`](Self::run) that wanted input or timed out, and
    /// gives all of its output. If there is none, it waits for whichever command the shell is
    /// running, or gives the last one.
    ///
    /// A question that has been reported and not answered is reported again only after `timeout`. So
    /// this also waits out a program that only seemed to ask.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run).
    pub fn wait_for_command(&self, timeout: Duration) -> Result<CommandOutput, RunError> {
        let mut job = Job::resume(self, timeout);
        self.step_until_done(|| job.step())
    }

    /// [`wait_for_command`](Self::wait_for_command) as a future.
    pub async fn wait_for_command_async(
        &self,
        timeout: Duration,
    ) -> Result<CommandOutput, RunError> {
        let mut job = Job::resume(self, timeout);
        self.step_until_done_async(|| job.step()).await
    }

    /// The shell's [commands](nestty_emulator::Screen::commands), whoever typed them.
    pub fn commands(&self) -> Vec<CommandRecord> {
        self.with(|vt| vt.screen().commands().cloned().collect())
    }

    /// The [output](nestty_emulator::Screen::command_output) of the command with this number.
    pub fn command_output(&self, number: u64) -> Option<CommandOutput> {
        Some(self.with(|vt| vt.printed(number, false))?.into_output())
    }
}
