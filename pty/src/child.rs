//! Starting, signalling and ending the process behind a `Tty`.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::Style;

use crate::input::CTRL_C;
use crate::remote::{Action, Question};
use crate::state::State;
use crate::tty::Role;
use crate::{Command, ExitStatus, Process, Signal, Tty};

/// How long `restart` waits for a child that it has killed.
pub(crate) const RESTART_TIMEOUT: Duration = Duration::from_secs(5);

/// The process of a `Tty`, which all its handles share. Its lock is held while a process starts,
/// and is taken before the lock of the state.
#[derive(Default)]
pub(crate) enum Child {
    /// A stream or a guest, a child that never started, or a `Tty` that has been dropped.
    #[default]
    None,
    /// It starts when it is given a size.
    Unsized(Box<Command>),
    /// The latest run, which may have ended.
    Started(Arc<Process>),
}

impl Tty {
    /// The child's process id, while there is a child.
    pub fn process_id(&self) -> Option<u32> {
        match self.ask_remote(Question::ProcessId) {
            Some(facts) => facts.process_id,
            None => self.running_process()?.id(),
        }
    }

    /// Sends a signal to the child and its process group. Does nothing after the exit.
    ///
    /// An interactive shell runs each job in another group. To interrupt that job, send Ctrl+C with
    /// [`send_key`](Self::send_key). If the child [has not started](crate::TtyBuilder::spawn_when_sized),
    /// a signal that asks it to end acts as [`kill`](Self::kill).
    ///
    /// # Errors
    ///
    /// If the system refuses, or the `Tty` has no process behind it.
    pub fn signal(&self, signal: Signal) -> io::Result<()> {
        use Signal::{Hangup, Interrupt, Kill, Quit, Terminate};
        if let Some(done) = self.act_remotely(Action::Signal(signal)) {
            return done;
        }
        if matches!(signal, Hangup | Interrupt | Kill | Quit | Terminate) && self.is_unsized() {
            return self.kill();
        }
        if cfg!(windows) && signal == Interrupt && self.process_id().is_some() {
            return self.write([CTRL_C]);
        }
        self.process().ok_or_else(no_process)?.signal(signal)
    }

    /// Closes the terminal as closing a window does, and as dropping the `Tty` does, but keeps the
    /// screen and the exit status to be read. Returns at once.
    ///
    /// The child gets `SIGHUP`, so a shell saves its history and passes the signal on to its jobs.
    /// The child alone is killed if it outlasts its [grace period](Command::grace_period): `nohup`
    /// and `disown` jobs [live on](Command::keep_jobs). A stream or a guest is
    /// [killed](Self::kill).
    pub fn hang_up(&self) {
        if self.has_acted_remotely(Action::HangUp) {
            return;
        }
        match self.running_process() {
            Some(process) => process.hang_up(),
            // That cannot fail where there is no process to signal.
            None => _ = self.kill(),
        }
    }

    /// Asks the child and its jobs to exit, and kills them if the child is still there after its
    /// [grace period](Command::grace_period). Returns at once. What they print meanwhile is shown.
    ///
    /// The request is `SIGTERM`. For an interactive shell, which ignores that, it is `SIGHUP`, and
    /// on Windows the closing of the console. A stream or a guest cannot be asked, and is [killed](Self::kill).
    ///
    /// It first undoes a Ctrl+S, which would keep the child from printing its last output.
    ///
    /// # Errors
    ///
    /// If the system refuses.
    pub fn stop(&self) -> io::Result<()> {
        if let Some(done) = self.act_remotely(Action::Stop) {
            return done;
        }
        match self.running_process() {
            Some(process) => process.stop(),
            None => self.kill(),
        }
    }

    /// Kills the child and its jobs, without waiting. Does nothing after the exit. A stream or a
    /// guest is disconnected, and ends with code 1. So does a child that has not started yet.
    ///
    /// # Errors
    ///
    /// If the system refuses.
    pub fn kill(&self) -> io::Result<()> {
        if let Some(done) = self.act_remotely(Action::Kill) {
            return done;
        }
        self.child.lock().take_unsized();
        match self.process() {
            Some(process) => process.kill(),
            None => {
                self.shared.finish(ExitStatus::FAILURE);
                self.shared.disconnect();
                Ok(())
            }
        }
    }

    /// Runs the command again, below the old output and with the default modes.
    ///
    /// A child that still runs is killed first, and this waits for its exit, so that its ports and
    /// locks are free. To let it clean up, [`stop`](Self::stop) it and restart once it is gone.
    ///
    /// # Errors
    ///
    /// If the `Tty` has no process behind it, the old child does not die, or the new one cannot be
    /// started. In the last case the old exit status stays.
    pub fn restart(&mut self) -> io::Result<()> {
        if matches!(self.role, Role::First(_))
            && let Some(done) = self.act_remotely(Action::Restart)
        {
            return done;
        }
        let Role::First(Some(command)) = &self.role else { return Err(no_process()) };
        if self.is_unsized() {
            return Ok(());
        }
        self.kill()?;
        let Some(status) = self.wait_timeout(RESTART_TIMEOUT) else {
            let reason = io::Error::new(io::ErrorKind::TimedOut, "its last run has not ended");
            return Err(command.start_error(&reason));
        };
        self.shared.update(State::begin_run);
        self.start(command).inspect_err(|_| self.shared.finish(status))
    }

    pub(crate) fn note_directory(&self, command: &Command) {
        self.shared.state.lock().first_directory.clone_from(&command.directory);
    }

    pub(crate) fn start(&self, command: &Command) -> io::Result<()> {
        self.start_into(&mut self.child.lock(), command)
    }

    fn start_into(&self, child: &mut Child, command: &Command) -> io::Result<()> {
        command.check_directory()?;
        let host = self.shared.state.lock().emulator.config().host.unwrap_or_default();
        let command = &crate::environment::for_host(command, host);
        let process =
            Process::spawn(command, &self.shared).map_err(|error| command.start_error(&error))?;
        *child = Child::Started(Arc::new(process));
        Ok(())
    }

    /// Starts a child that has been waiting for its size. A failure ends the `Tty`.
    pub(crate) fn start_if_unsized(&self) {
        let mut child = self.child.lock();
        let Some(command) = child.take_unsized() else { return };
        let started = self.start_into(&mut child, &command);
        drop(child);
        if let Err(error) = started {
            self.shared.update(|state| {
                state.emulator.print_line(&error.to_string(), Style::default());
                state.keep_error(error);
            });
            self.shared.finish(ExitStatus::FAILURE);
        }
    }

    fn is_unsized(&self) -> bool {
        matches!(*self.child.lock(), Child::Unsized(_))
    }

    /// The child, unless its exit has been reported. This counts as a look by the app.
    pub(crate) fn running_process(&self) -> Option<Arc<Process>> {
        if self.exit_status().is_some() { None } else { self.process() }
    }

    fn process(&self) -> Option<Arc<Process>> {
        match &*self.child.lock() {
            Child::Started(process) => Some(Arc::clone(process)),
            _ => None,
        }
    }
}

impl Child {
    fn take_unsized(&mut self) -> Option<Box<Command>> {
        match std::mem::take(self) {
            Self::Unsized(command) => Some(command),
            other => {
                *self = other;
                None
            }
        }
    }
}

fn no_process() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "the terminal has no process")
}
