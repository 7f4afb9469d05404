//! A session on the real terminal: taking it, lending it and giving it back.

use std::io::{self, Write};
use std::thread;

use nestty_backend::{self as backend, Device, Events};
use ratatui_core::backend::Backend;
use ratatui_core::terminal::{TerminalOptions, Viewport};

use super::{Session, SessionOptions};

/// Restores the real terminal when it is dropped.
#[derive(Debug)]
pub(super) struct Restore;

impl Drop for Restore {
    fn drop(&mut self) {
        backend::restore();
    }
}

impl Session {
    /// Takes the real terminal for a full-screen app, and asks it for its colours.
    ///
    /// If standard output is redirected, the app draws on standard error or the terminal's device.
    ///
    /// # Errors
    ///
    /// If there is no terminal, or it cannot be set up.
    pub fn new() -> io::Result<Self> {
        Self::with_options(SessionOptions::default())
    }

    /// [`new`](Self::new) with other settings.
    ///
    /// # Errors
    ///
    /// As for `new`.
    pub fn with_options(options: SessionOptions) -> io::Result<Self> {
        backend::handle_signals(options.signals);
        // With this first, the answers to all questions are read by nestty.
        let events = Events::new();
        let terminal = match options.viewport.clone() {
            Viewport::Fullscreen => backend::try_init(),
            viewport => backend::try_init_with_options(TerminalOptions { viewport }),
        };
        let terminal = terminal.map_err(|error| {
            io::Error::new(error.kind(), format!("cannot use the terminal: {error}"))
        })?;
        let restore = Restore;
        let mut session = Self::with_terminal(terminal, events, options);
        session.restore = Some(restore);
        Ok(session)
    }

    /// Lends the terminal to `program`, and takes it back as it was; see [`lend`](crate::lend).
    /// The panes run on meanwhile. An inline viewport is erased, and starts again below whatever
    /// the program leaves.
    ///
    /// ```no_run
    /// let mut session = nestty::Session::new()?;
    /// let status = session.lend(|| std::process::Command::new("vi").status())??;
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the terminal cannot be set up again, and [`Unsupported`](io::ErrorKind::Unsupported) for a
    /// session that was made [with a terminal](Self::with_terminal) of the app's.
    pub fn lend<R>(&mut self, program: impl FnOnce() -> R) -> io::Result<R> {
        self.away(|| backend::lend(program))
    }

    /// Stops the app as Ctrl+Z would, and returns after `fg`; see [`suspend`](crate::suspend).
    ///
    /// # Errors
    ///
    /// [`Unsupported`](io::ErrorKind::Unsupported) on Windows, and if no shell could continue the
    /// app. The session is then as it was.
    pub fn suspend(&mut self) -> io::Result<()> {
        self.away(backend::suspend)
    }

    fn away<R>(&mut self, absence: impl FnOnce() -> io::Result<R>) -> io::Result<R> {
        if self.restore.is_none() {
            let message = "only a session that has taken the real terminal can hand it over";
            return Err(io::Error::new(io::ErrorKind::Unsupported, message));
        }
        match self.handle.options().viewport {
            Viewport::Inline(height) => {
                backend::internal::away_from_inline(&mut self.terminal, height, absence)
            }
            _ => absence(),
        }
    }
}

impl<D: Device> Drop for Session<D> {
    fn drop(&mut self) {
        // After a panic the cursor is below the message already.
        let inline =
            self.restore.is_some() && matches!(self.handle.options().viewport, Viewport::Inline(_));
        if inline && !thread::panicking() {
            let last_row = self.terminal.get_frame().area().bottom().saturating_sub(1);
            let backend = self.terminal.backend_mut();
            // There is nobody left to tell of a failure.
            let _ = (backend.set_cursor_position((0, last_row)))
                .and_then(|()| backend.write_all(b"\n"))
                .and_then(|()| Write::flush(backend));
        }
    }
}
