//! The ways to make a `Tty` on a byte stream.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::sync::Arc;

use nestty_emulator::internal::EmulatorExt;
use parking_lot::Mutex;

use crate::jobs::UnknownJobs;
use crate::{ExitStatus, Tty, TtyBuilder, stream};

impl TtyBuilder {
    /// Joins the emulator to a terminal's byte stream: an SSH channel, a container, a serial line.
    ///
    /// `on_resize` gets the columns and rows at the start and after each change. It and `writer`
    /// are used on one background thread and `reader` on another, so all three may block. The
    /// `Tty` ends when `reader` does.
    ///
    /// Dropping or killing the `Tty` shuts down a half that is a `TcpStream` or a `UnixStream`, so
    /// its thread ends at once. With any other type, a call that is blocked cannot be interrupted:
    /// the thread ends, and drops its half, when that call returns or times out. To make it return,
    /// use [`on_disconnect`](Self::on_disconnect). The emulator is freed either way.
    ///
    /// # Errors
    ///
    /// If a thread cannot be started. Later errors come from [`Tty::take_error`].
    pub fn connect(
        mut self,
        reader: impl Read + Send + 'static,
        writer: impl Write + Send + 'static,
        mut on_resize: impl FnMut(u16, u16) -> io::Result<()> + Send + 'static,
    ) -> io::Result<Tty> {
        let status_source = self.status_source.take().map(Mutex::into_inner);
        let tty = self.build();
        tty.shared.state.lock().drag.has_remote_child = true;
        stream::shut_down_on_disconnect(&tty.shared, &reader, Shutdown::Read)?;
        tty.shared.state.lock().follow_jobs(UnknownJobs);
        stream::shut_down_on_disconnect(&tty.shared, &writer, Shutdown::Write)?;
        stream::spawn_writer(&tty.shared, writer, move |window| {
            on_resize(window.cols, window.rows)
        })?;
        stream::spawn_reader(&tty.shared, reader, None, status_source)?;
        Ok(tty)
    }

    /// Shows piped output or a saved log. Input is refused, and replies go nowhere.
    ///
    /// Lines may end with LF or CRLF. The text is UTF-8, or UTF-16 if a byte order mark says so;
    /// the mark itself is not shown. A lone CR returns to the start of the row, as a progress bar
    /// needs.
    ///
    /// # Errors
    ///
    /// If a thread cannot be started. Later errors come from [`Tty::take_error`].
    pub fn read_only(mut self, reader: impl Read + Send + 'static) -> io::Result<Tty> {
        self.config.newline_mode = true;
        if let Some(emulator) = &mut self.emulator {
            emulator.set_newline_mode();
        }
        let status_source = self.status_source.take().map(Mutex::into_inner);
        let tty = self.build();
        tty.shared.state.lock().writable = false;
        stream::shut_down_on_disconnect(&tty.shared, &reader, Shutdown::Read)?;
        stream::spawn_reader(
            &tty.shared,
            reader,
            Some(encoding_rs::UTF_8.new_decoder()),
            status_source,
        )?;
        Ok(tty)
    }

    /// Adds a callback for when the `Tty` is dropped, or a stream or guest is killed. Use it to end
    /// a read or write that is blocked in a stream of [`connect`](Self::connect), by closing the
    /// SSH channel, say. It runs once, inside that call, and should not block.
    pub fn on_disconnect(mut self, callback: impl Fn() + Send + Sync + 'static) -> Self {
        self.closers.push(Arc::new(callback));
        self
    }

    /// Whether the child's queries are answered, as they are by default. Turn it off for a
    /// [stream](Self::connect) whose far side has a terminal of its own that answers. A second
    /// answer would reach the child as typed keys.
    pub fn answer_queries(mut self, answer: bool) -> Self {
        self.answers_queries = answer;
        self
    }

    /// Sets where a [stream's](Self::connect) exit status comes from, such as an SSH channel or a
    /// process. `status` is called on the thread that reads, once the stream has reached its end, and
    /// may block. If it fails, the code is 1 and the error comes out of [`Tty::take_error`].
    ///
    /// ```
    /// use nestty_pty::{ExitStatus, Tty};
    ///
    /// let tty = Tty::builder()
    ///     .exit_status_from(|| Ok(ExitStatus::from_code(3)))
    ///     .connect(std::io::empty(), std::io::sink(), |_, _| Ok(()))?;
    /// assert_eq!(tty.wait().code(), 3);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn exit_status_from(
        mut self,
        status: impl FnOnce() -> io::Result<ExitStatus> + Send + 'static,
    ) -> Self {
        self.status_source = Some(Mutex::new(Box::new(status)));
        self
    }
}
