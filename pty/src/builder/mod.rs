//! The ways to make a `Tty`.

mod streams;

use std::cell::RefCell;
use std::fmt;
use std::io;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use nestty_emulator::internal::{RealHost, ReplicaExt};
use nestty_emulator::{Config, Emulator, Theme, Viewer};
use parking_lot::{Mutex, ReentrantMutex};

use crate::child::Child;
use crate::handles::Wake;
use crate::shared::Shared;
use crate::state::State;
use crate::trace::Trace;
use crate::traffic::{OutputCallback, TrafficCallback};
use crate::tty::Role;
use crate::watch::Preparation;
use crate::{Command, Guest, Process, Traffic, Tty, stream};

const DEFAULT_SIZE: (u16, u16) = (80, 24);

/// The size, settings and callbacks of a new [`Tty`], and then its source of bytes.
///
/// ```
/// use nestty_pty::Tty;
///
/// let log = "compiling\nfinished\n".as_bytes();
/// let tty = Tty::builder().size(20, 3).read_only(log)?;
/// tty.wait();
/// assert_eq!(tty.with(|vt| vt.screen().lines()), ["compiling", "finished", ""]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use]
pub struct TtyBuilder {
    pub(crate) size: (u16, u16),
    pub(crate) cell_size: Option<(u16, u16)>,
    pub(crate) config: Config,
    pub(crate) emulator: Option<Emulator>,
    answers_queries: bool,
    /// The lock only keeps the builder `Sync`.
    status_source: Option<Mutex<stream::StatusSource>>,
    #[cfg(feature = "keep")]
    pub(crate) watch_only: bool,
    wake: Option<Wake>,
    output_callbacks: Vec<OutputCallback>,
    traffic_callbacks: Vec<TrafficCallback>,
    closers: Vec<Wake>,
    pub(crate) preparations: Vec<Preparation>,
}

impl Default for TtyBuilder {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            cell_size: None,
            config: Config::default(),
            emulator: None,
            answers_queries: true,
            status_source: None,
            #[cfg(feature = "keep")]
            watch_only: false,
            wake: None,
            output_callbacks: Vec::new(),
            traffic_callbacks: Vec::new(),
            preparations: Vec::new(),
            closers: Vec::new(),
        }
    }
}

impl TtyBuilder {
    /// Sets the size that the child starts with, 80x24 by default. It is clamped as the emulator's
    /// is. Give the real size if it is known: some shells lose their prompt to an early resize.
    pub fn size(mut self, cols: u16, rows: u16) -> Self {
        self.size = (cols, rows);
        self
    }

    /// Sets the size of a cell in pixels. A program that shows an image reads it as it starts.
    pub fn cell_size(mut self, width: u16, height: u16) -> Self {
        self.cell_size = Some((width, height));
        self
    }

    /// Sets the emulator's settings.
    pub fn config(mut self, config: Config) -> Self {
        self.config = config;
        self
    }

    /// Starts from an emulator that the app has filled, with a cached log or a banner, say.
    ///
    /// Its size and settings hold, whatever [`size`](Self::size) and [`config`](Self::config) say,
    /// and so do its cursor and modes: after a log that may have left some set, call
    /// [`Emulator::reset_modes`] first. What it has queued for an earlier program is discarded,
    /// since the new child would read the replies to a log's queries as typed keys. So are its
    /// events, or a cached log would ring the bell and write to the clipboard again.
    pub fn emulator(mut self, emulator: Emulator) -> Self {
        self.emulator = Some(emulator);
        self
    }

    /// Adds a callback that sees every byte of output, in order, before it reaches the screen and
    /// so before the exit is reported. It stays through a [`restart`](Tty::restart).
    ///
    /// It runs on the thread that reads, with no lock held. A slow callback loses nothing and does
    /// not hold up the app's calls: the output waits, and then the child does, as behind a slow
    /// terminal. A panic in it comes out of [`Tty::take_error`]. It is dropped with the `Tty`.
    ///
    /// ```
    /// use nestty_pty::Tty;
    ///
    /// let (log, logged) = std::sync::mpsc::channel();
    /// let tty = Tty::builder()
    ///     .on_output(move |bytes| _ = log.send(bytes.to_vec()))
    ///     .read_only(&b"\x1b[32mok"[..])?;
    /// tty.wait();
    /// assert_eq!(logged.try_iter().flatten().collect::<Vec<u8>>(), b"\x1b[32mok");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn on_output(mut self, callback: impl FnMut(&[u8]) + Send + 'static) -> Self {
        self.output_callbacks.push(Arc::new(ReentrantMutex::new(RefCell::new(callback))));
        self
    }

    /// Adds a callback that sees output, input, sizes and the exit, each with its time, in the order
    /// in which the emulator saw them. That is what a recording needs.
    ///
    /// The first call gives the starting size, and the exit is given before [`Tty::wait`] returns.
    /// Calls never overlap, and no lock is held. Output is given on the thread that reads, where a
    /// slow callback acts as in [`on_output`](Self::on_output). Input and sizes may be given inside
    /// the app's call that caused them.
    pub fn on_traffic(
        mut self,
        mut callback: impl FnMut(Instant, Traffic<'_>) + Send + 'static,
    ) -> Self {
        let for_good = move |time: Instant, traffic: Traffic<'_>| {
            callback(time, traffic);
            ControlFlow::Continue(())
        };
        self.traffic_callbacks.push(Arc::new(Mutex::new(for_good)));
        self
    }

    /// Sets the callback that wakes the app. See [`Tty::set_wake`].
    pub fn on_wake(mut self, wake: impl Fn() + Send + Sync + 'static) -> Self {
        self.wake = Some(Arc::new(wake));
        self
    }

    /// Starts `command` on a new pseudo-terminal.
    ///
    /// # Errors
    ///
    /// If the program cannot be run or the directory does not exist. The error names which.
    pub fn spawn(self, command: Command) -> io::Result<Tty> {
        let mut tty = self.build();
        tty.start(&command)?;
        tty.note_directory(&command);
        tty.role = Role::First(Some(command.into()));
        Ok(tty)
    }

    /// Like [`spawn`](Self::spawn), but the child starts at the first [`Tty::fit`] or
    /// [`Tty::resize`]. So a pane can learn its size from its first draw.
    ///
    /// Input that is sent before then is kept for the child. A wait, such as [`Tty::wait`], starts
    /// it at the builder's size. After a stop, a kill or a drop it never starts.
    ///
    /// # Errors
    ///
    /// If the program or the directory is missing. If the start itself fails later, the `Tty` ends
    /// with code 1, and the reason is on its screen and in [`Tty::take_error`].
    pub fn spawn_when_sized(self, command: Command) -> io::Result<Tty> {
        command.check_directory()?;
        Process::check_program(&command).map_err(|error| command.start_error(&error))?;
        let mut tty = self.build();
        *tty.child.lock() = Child::Unsized(command.clone().into());
        tty.note_directory(&command);
        tty.role = Role::First(Some(command.into()));
        Ok(tty)
    }

    /// Makes a terminal whose child is code in this process, which holds the [`Guest`].
    #[must_use]
    pub fn in_process(self) -> (Tty, Guest) {
        let tty = self.build();
        let guest = Guest::new(Arc::clone(&tty.shared));
        (tty, guest)
    }

    /// Fills in what the app has left open from the real terminal, if nestty has asked that.
    pub(crate) fn with_real_host(mut self) -> Self {
        let Some(host) = RealHost::get().filter(|_| self.config.host.is_none()) else {
            return self;
        };
        self.config.host = Some(host.support);
        if self.config.theme == Theme::default() {
            self.config.theme = host.theme;
        }
        self.cell_size = self.cell_size.or(host.cell_size);
        self
    }

    pub(crate) fn build(mut self) -> Tty {
        self = self.with_real_host();
        let (cols, rows) = self.size;
        let mut emulator =
            self.emulator.unwrap_or_else(|| Emulator::with_config(cols, rows, self.config));
        if let Some((width, height)) = self.cell_size {
            emulator.set_cell_size(width, height);
        }
        emulator.set_answering(self.answers_queries);
        emulator.take_output();
        while emulator.poll_event().is_some() {}
        let mut state = State::new(emulator);
        state.output_callbacks = self.output_callbacks;
        state.journal.callbacks = self.traffic_callbacks;
        state.journal.trace = Trace::if_asked_for(&state.emulator);
        state.closers = self.closers;
        let shared = Shared::new(state);
        let tty = Tty::new(shared, Arc::default(), Viewer::DEFAULT, Role::First(None));
        if let Some(wake) = self.wake {
            tty.shared.state.lock().handles.replace_wake(tty.listener, wake);
        }
        // Reports the starting size, and starts any time-out that a filled emulator has pending.
        tty.change(|_| ());
        self.preparations.into_iter().for_each(|prepare| prepare(&tty));
        tty
    }
}

impl fmt::Debug for TtyBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TtyBuilder")
            .field("size", &self.size)
            .field("config", &self.config)
            .field("emulator", &self.emulator)
            .finish_non_exhaustive()
    }
}
