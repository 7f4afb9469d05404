//! The ways to make a `Tty`.

use std::fmt;
use std::io::{self, Read, Write};
use std::sync::Arc;

use nestty_emulator::{Config, Emulator};

use crate::encoding::Utf8Reader;
use crate::shared::Shared;
use crate::state::{State, Wake};
use crate::{Command, Guest, Tty, stream};

const DEFAULT_SIZE: (u16, u16) = (80, 24);

/// The size, settings and wake callback of a new [`Tty`], and then its source of bytes.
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
#[derive(Clone)]
#[must_use]
pub struct TtyBuilder {
    size: (u16, u16),
    config: Config,
    wake: Option<Wake>,
}

impl Default for TtyBuilder {
    fn default() -> Self {
        Self { size: DEFAULT_SIZE, config: Config::default(), wake: None }
    }
}

impl TtyBuilder {
    /// Sets the size that the child starts with, 80x24 by default. It is clamped as the emulator's
    /// is. Give the real size if it is known: some shells lose their prompt to an early resize.
    pub fn size(mut self, cols: u16, rows: u16) -> Self {
        self.size = (cols, rows);
        self
    }

    /// Sets the emulator's settings.
    pub fn config(mut self, config: Config) -> Self {
        self.config = config;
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
        tty.start(command)?;
        Ok(tty)
    }

    /// Joins the emulator to a terminal's byte stream: an SSH channel, a container, a serial line.
    ///
    /// `on_resize` gets the columns and rows at the start and after each change. It and `writer`
    /// are used on one background thread and `reader` on another, so all three may block. The
    /// `Tty` ends when `reader` does.
    ///
    /// Dropping the `Tty` drops `writer`. A blocked call cannot be interrupted, so `reader` is
    /// dropped when its current read returns; a read that times out is tried again until then.
    ///
    /// # Errors
    ///
    /// If a thread cannot be started. Later errors come from [`Tty::take_error`].
    pub fn connect(
        self,
        reader: impl Read + Send + 'static,
        writer: impl Write + Send + 'static,
        mut on_resize: impl FnMut(u16, u16) -> io::Result<()> + Send + 'static,
    ) -> io::Result<Tty> {
        let tty = self.build();
        stream::spawn_writer(&tty.shared, writer, move |window| {
            on_resize(window.cols, window.rows)
        })?;
        stream::spawn_reader(&tty.shared, reader)?;
        Ok(tty)
    }

    /// Shows piped output or a saved log. Input is refused, and replies go nowhere.
    ///
    /// Lines may end with LF or CRLF. The text is UTF-8, or UTF-16 if a byte order mark says so;
    /// the mark itself is not shown.
    ///
    /// # Errors
    ///
    /// If a thread cannot be started. Later errors come from [`Tty::take_error`].
    pub fn read_only(mut self, reader: impl Read + Send + 'static) -> io::Result<Tty> {
        self.config.newline_mode = true;
        let tty = self.build();
        tty.shared.state.lock().writable = false;
        stream::spawn_reader(&tty.shared, Utf8Reader::new(reader))?;
        Ok(tty)
    }

    /// Makes a terminal whose child is code in this process, which holds the [`Guest`].
    #[must_use]
    pub fn in_process(self) -> (Tty, Guest) {
        let tty = self.build();
        let guest = Guest::new(Arc::clone(&tty.shared));
        (tty, guest)
    }

    fn build(self) -> Tty {
        let emulator = Emulator::with_config(self.size.0, self.size.1, self.config);
        Tty::new(Shared::new(State::new(emulator, self.wake)))
    }
}

impl fmt::Debug for TtyBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TtyBuilder")
            .field("size", &self.size)
            .field("config", &self.config)
            .finish_non_exhaustive()
    }
}
