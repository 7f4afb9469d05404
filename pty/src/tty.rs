//! The app's end of a terminal.

use std::fmt;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::{Emulator, Event, InputFull, Key, KeyAction, KeyInput, Modifiers, Progress};

use crate::open_line::OpenLine;
use crate::shared::Shared;
use crate::state::{State, Wake};
use crate::{Command, ExitStatus, Process, Signal, TtyBuilder};

/// How long `restart` waits for a child that it has killed.
const RESTART_TIMEOUT: Duration = Duration::from_secs(5);

/// How long a child and its jobs have between the hang-up and being killed.
pub(crate) const HANG_UP_GRACE: Duration = Duration::from_secs(1);

/// The byte that Ctrl+C sends.
pub(crate) const CTRL_C: u8 = 0x03;

/// An [`Emulator`] joined to a child process or a byte stream.
///
/// A background thread parses the child's output and answers its queries, whether or not the app
/// draws. Input is queued, so no method but the waits blocks on the child. The app is told of
/// changes through [one callback](Self::set_wake).
///
/// Dropping a `Tty` returns at once and types nothing. In the background the child and its jobs
/// get a hang-up, and are killed if they are still there a second later. If `main` returns before
/// they have gone, a Unix process waits out that second, so that it leaves none behind.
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
    child: Option<(Command, Process)>,
}

impl Tty {
    pub(crate) fn new(shared: Arc<Shared>) -> Self {
        Self { shared, child: None }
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
    /// deadlocks.
    pub fn with_mut<R>(&self, change: impl FnOnce(&mut Emulator) -> R) -> R {
        self.change(|state| change(&mut state.emulator))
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
        self.shared.call(unseen.then_some(wake));
    }

    /// Resizes the screen, with reflow, and tells the child.
    pub fn resize(&self, cols: u16, rows: u16) {
        self.with_mut(|vt| vt.resize(cols, rows));
    }

    /// Queues a key, encoded as the child's modes ask. Returns whether they have a form for it.
    ///
    /// Ctrl+C does not wait behind input that a Unix child is not reading: where it raises a
    /// signal, it discards that input, as the terminal driver does with its own.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn send_key(&self, key: impl Into<KeyInput>) -> io::Result<bool> {
        let key = key.into();
        let interrupt = matches!(key.key, Key::Char('c' | 'C'))
            && key.modifiers.contains(Modifiers::CONTROL)
            && key.action != KeyAction::Release;
        self.send(interrupt, |state| {
            if key.action != KeyAction::Release {
                state.open_line = OpenLine::default();
            }
            state.emulator.send_key(key).map_err(queue_full)
        })
    }

    /// Queues a paste, in brackets if the child asked for them.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn paste(&self, text: &str) -> io::Result<()> {
        self.send_text(text.as_bytes(), false, |vt| vt.send_paste(text))
    }

    /// Queues bytes for the child, as they are.
    ///
    /// # Errors
    ///
    /// Input is taken whole or not at all. The kind of error says why not:
    ///
    /// - [`BrokenPipe`](io::ErrorKind::BrokenPipe): the child has exited or the `Tty` is read-only.
    /// - [`WouldBlock`](io::ErrorKind::WouldBlock): the queue is [full](InputFull).
    /// - [`InvalidInput`](io::ErrorKind::InvalidInput): the child reads a line at a time, and the
    ///   system would cut a line of this length (over 4,095 bytes on Linux, 1,023 on macOS).
    pub fn write(&self, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        let bytes = bytes.as_ref();
        self.send_text(bytes, bytes == [CTRL_C], |vt| vt.send_bytes(bytes))
    }

    /// Whether input is taken: false once the child has exited, and for a read-only `Tty`.
    pub fn is_writable(&self) -> bool {
        self.shared.look().writable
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

    /// Takes the first failure in the background since the last call: an I/O error, or a panic on
    /// an I/O thread or in a callback. One that stops the reading also ends the `Tty`.
    pub fn take_error(&self) -> Option<io::Error> {
        self.shared.look().error.take()
    }

    /// The child's process id, while there is a child.
    pub fn process_id(&self) -> Option<u32> {
        let running = self.exit_status().is_none();
        self.process().filter(|_| running)?.id()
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
                let guest_wake = self.shared.state.lock().guest_wake.clone();
                self.shared.call(guest_wake);
                Ok(())
            }
        }
    }

    /// Runs the command again, below the old output and with the default modes.
    ///
    /// A child that still runs is killed first, and this waits for its exit, so that its ports and
    /// locks are free. To let it clean up, [`signal`](Self::signal) it and restart once it is gone.
    ///
    /// # Errors
    ///
    /// If the `Tty` has no process behind it, the old child does not die, or the new one cannot be
    /// started. In the last case the old exit status stays.
    pub fn restart(&mut self) -> io::Result<()> {
        let command = self.child.as_ref().ok_or_else(no_process)?.0.clone();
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
        self.child = Some((command, process));
        Ok(())
    }

    fn process(&self) -> Option<&Process> {
        self.child.as_ref().map(|(_, process)| process)
    }

    /// Queues `input` by way of `queue`, unless the terminal driver would cut one of its lines.
    fn send_text(
        &self,
        input: &[u8],
        interrupt: bool,
        queue: impl FnOnce(&mut Emulator) -> Result<(), InputFull>,
    ) -> io::Result<()> {
        let limit = self.process().and_then(Process::line_limit);
        self.send(interrupt, |state| {
            let line = state.open_line.after(input, limit)?;
            queue(&mut state.emulator).map_err(queue_full)?;
            state.open_line = line;
            Ok(())
        })
    }

    fn send<R>(
        &self,
        interrupt: bool,
        queue: impl FnOnce(&mut State) -> io::Result<R>,
    ) -> io::Result<R> {
        self.change(|state| {
            if !state.writable {
                let reason = "the terminal takes no input: it has ended or is read-only";
                return Err(io::Error::new(io::ErrorKind::BrokenPipe, reason));
            }
            let queued = queue(state)?;
            state.interrupt |= interrupt;
            Ok(queued)
        })
    }

    fn change<R>(&self, change: impl FnOnce(&mut State) -> R) -> R {
        let mut state = self.shared.look();
        let result = change(&mut state);
        let wake = self.shared.settle(&mut state).then(|| state.mark_changed());
        let (outgoing, guest_wake) = (state.has_outgoing(), state.alert_guest());
        drop(state);
        self.shared.call(wake.flatten());
        self.shared.call(guest_wake);
        if let Some(process) = self.process().filter(|_| outgoing) {
            process.notify();
        }
        result
    }
}

fn queue_full(full: InputFull) -> io::Error {
    io::Error::new(io::ErrorKind::WouldBlock, full)
}

fn no_process() -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, "the terminal has no process")
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.shared.close();
        if let Some(process) = self.process() {
            process.hang_up();
        }
    }
}

impl fmt::Debug for Tty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Takes no lock, so that it can be printed inside `with`.
        f.debug_struct("Tty")
            .field("program", &self.child.as_ref().map(|(c, _)| c.program()))
            .finish_non_exhaustive()
    }
}
