//! The app's end of a terminal.

use std::fmt;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Emulator, Event, Progress};
use parking_lot::Mutex;

use crate::input::CTRL_C;
use crate::shared::Shared;
use crate::state::{State, Wake};
use crate::{Command, ExitStatus, Process, Signal, TtyBuilder};

/// How long `restart` waits for a child that it has killed.
const RESTART_TIMEOUT: Duration = Duration::from_secs(5);

/// An [`Emulator`] joined to a child process or a byte stream.
///
/// A background thread parses the child's output and answers its queries, whether or not the app
/// draws. Input is queued, so no method but the waits blocks on the child. The app is told of
/// changes through [one callback](Self::set_wake).
///
/// Dropping a `Tty` returns at once and types nothing. In the background the child and its jobs
/// get a hang-up, and are killed if they outlast the [grace period](Command::grace_period). If
/// `main` returns before they have gone, a Unix process waits, so that it leaves none behind.
///
/// ```
/// # #[cfg(unix)] {
/// use std::time::Duration;
/// use nestty_emulator::Key;
/// use nestty_pty::{Command, Tty};
///
/// let greeter = Command::new("sh").args(["-c", "read name; echo Hello, $name"]);
/// let tty = Tty::spawn(greeter, 80, 24)?;
/// tty.paste("Ada")?;
/// tty.send_key(Key::Enter)?;
/// tty.wait_for_text("Hello, Ada", Duration::from_secs(30))?;
/// assert!(tty.wait().success());
/// # }
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Tty {
    pub(crate) shared: Arc<Shared>,
    /// What `restart` runs. A handle from [`Tty::share`] has none.
    command: Option<Command>,
    /// The latest child, which all handles know until the first is dropped.
    process: Arc<Mutex<Option<Arc<Process>>>>,
    /// Whether it came from [`Tty::share`], and so ends nothing when it is dropped.
    is_share: bool,
}

impl Tty {
    pub(crate) fn new(shared: Arc<Shared>) -> Self {
        Self { shared, command: None, process: Arc::default(), is_share: false }
    }

    /// Another handle on the same terminal, for a second pane or another thread.
    ///
    /// It does all that the first does, but for two things: only the first can restart the child,
    /// and only dropping the first ends it.
    pub fn share(&self) -> Self {
        let (shared, process) = (Arc::clone(&self.shared), Arc::clone(&self.process));
        Self { shared, command: None, process, is_share: true }
    }

    /// Starts `command` on a new pseudo-terminal, with the default settings.
    ///
    /// # Errors
    ///
    /// If the program cannot be run or the directory does not exist. The error names which.
    pub fn spawn(command: Command, cols: u16, rows: u16) -> io::Result<Self> {
        Self::builder().size(cols, rows).spawn(command)
    }

    /// Begins a `Tty` with other settings, or with another source than a process.
    pub fn builder() -> TtyBuilder {
        TtyBuilder::default()
    }

    /// Reads the emulator.
    ///
    /// The child's output waits while `read` runs. `read` must not use this `Tty`, or it deadlocks.
    pub fn with<R>(&self, read: impl FnOnce(&Emulator) -> R) -> R {
        read(&self.shared.look().emulator)
    }

    /// Changes the emulator. Afterwards queued input goes to the child, and so does a new size.
    ///
    /// The child's output waits while `change` runs. `change` must not use this `Tty`, or it
    /// deadlocks. Input that [`write`](Self::write) would refuse as too long a line is taken back
    /// whole, and the error comes out of [`take_error`](Self::take_error).
    pub fn with_mut<R>(&self, change: impl FnOnce(&mut Emulator) -> R) -> R {
        self.shared.change(|state| {
            let start = state.emulator.output_len();
            let result = change(&mut state.emulator);
            if let Err(error) = state.admit_input(start) {
                state.keep_error(error);
            }
            result
        })
    }

    /// Sets the callback that tells the app that there is something new to draw or read.
    ///
    /// It is called once, and then not again until the app has looked, through any method of this
    /// `Tty`. The exit and errors always call it. If something has changed already, it is called at
    /// once. It may run on any thread, has no lock held, and must not block: it should only send on
    /// a channel or the like. A panic in it comes out of [`take_error`](Self::take_error).
    pub fn set_wake(&self, wake: impl Fn() + Send + Sync + 'static) {
        let wake: Wake = Arc::new(wake);
        let (_old, unseen) = self.shared.state.lock().replace_wake(Some(wake.clone()));
        if unseen {
            self.shared.call(Some(wake));
        }
    }

    /// Resizes the screen, with reflow, and tells the child.
    pub fn resize(&self, cols: u16, rows: u16) {
        self.with_mut(|vt| vt.resize(cols, rows));
    }

    /// Takes the events so far, oldest first.
    pub fn take_events(&self) -> Vec<Event> {
        let mut state = self.shared.look();
        std::iter::from_fn(|| state.emulator.poll_event()).collect()
    }

    /// The title that the child has set.
    pub fn title(&self) -> String {
        self.with(|vt| vt.title().to_owned())
    }

    /// The progress that the child reports. Its exit clears it.
    pub fn progress(&self) -> Progress {
        self.with(Emulator::progress)
    }

    /// The columns and rows.
    pub fn size(&self) -> (u16, u16) {
        self.with(|vt| vt.screen().size())
    }

    /// How the child ended, or `None` while it runs. By then all of its output is on the screen,
    /// which stays.
    pub fn exit_status(&self) -> Option<ExitStatus> {
        self.shared.look().exit
    }

    /// A number that no other exit has, or `None` while the child runs. For nestty's crates only:
    /// it may change in any release.
    #[doc(hidden)]
    pub fn exit_id(&self) -> Option<u64> {
        self.shared.look().exit_id
    }

    /// Takes the first failure in the background since the last call: an I/O error, or a panic on
    /// an I/O thread or in a callback. One that stops the reading also ends the `Tty`.
    pub fn take_error(&self) -> Option<io::Error> {
        self.shared.look().error.take()
    }

    /// The child's process id, while there is a child.
    pub fn process_id(&self) -> Option<u32> {
        self.running_process()?.id()
    }

    /// Sends a signal to the child and its process group. Does nothing after the exit.
    ///
    /// An interactive shell runs each job in another group. To interrupt that job, send Ctrl+C with
    /// [`send_key`](Self::send_key).
    ///
    /// # Errors
    ///
    /// If the system refuses, or the `Tty` has no process behind it.
    pub fn signal(&self, signal: Signal) -> io::Result<()> {
        if cfg!(windows) && signal == Signal::Interrupt && self.process_id().is_some() {
            return self.write([CTRL_C]);
        }
        drop(self.shared.look());
        self.process().ok_or_else(no_process)?.signal(signal)
    }

    /// Asks the child and its jobs to exit, and kills them if the child is still there after its
    /// [grace period](Command::grace_period). Returns at once. What they print meanwhile is shown.
    ///
    /// The request is `SIGTERM`, or on Windows the closing of the console. A stream or a guest
    /// cannot be asked, and is [killed](Self::kill).
    ///
    /// # Errors
    ///
    /// If the system refuses.
    pub fn stop(&self) -> io::Result<()> {
        match self.running_process() {
            Some(process) => process.stop(),
            None => self.kill(),
        }
    }

    /// Kills the child and its jobs, without waiting. Does nothing after the exit. A stream or a
    /// guest is disconnected, and ends with code 1.
    ///
    /// # Errors
    ///
    /// If the system refuses.
    pub fn kill(&self) -> io::Result<()> {
        drop(self.shared.look());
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
        let command = self.command.clone().ok_or_else(no_process)?;
        self.kill()?;
        let Some(status) = self.wait_timeout(RESTART_TIMEOUT) else {
            let reason = io::Error::new(io::ErrorKind::TimedOut, "its last run has not ended");
            return Err(command.start_error(&reason));
        };
        self.shared.update(State::begin_run);
        self.start(command).inspect_err(|_| self.shared.finish(status))
    }

    pub(crate) fn start(&mut self, command: Command) -> io::Result<()> {
        command.check_directory()?;
        let process =
            Process::spawn(&command, &self.shared).map_err(|error| command.start_error(&error))?;
        self.command = Some(command);
        let _old = self.process.lock().replace(Arc::new(process));
        Ok(())
    }

    /// The child, unless its exit has been reported. This counts as a look by the app.
    pub(crate) fn running_process(&self) -> Option<Arc<Process>> {
        if self.exit_status().is_some() { None } else { self.process() }
    }

    fn process(&self) -> Option<Arc<Process>> {
        self.process.lock().clone()
    }
}

fn no_process() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "the terminal has no process")
}

impl Drop for Tty {
    fn drop(&mut self) {
        if self.is_share {
            return;
        }
        self.shared.close();
        let process = self.process.lock().take();
        match process {
            Some(process) => process.hang_up(),
            // Other handles may be waiting for a stream or a guest that never ends by itself.
            None => self.shared.finish(ExitStatus::FAILURE),
        }
    }
}

impl fmt::Debug for Tty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Takes no lock, so that it can be printed inside `with`.
        f.debug_struct("Tty")
            .field("program", &self.command.as_ref().map(Command::program))
            .finish_non_exhaustive()
    }
}
