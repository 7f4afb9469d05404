//! The driver for a terminal at the far end of any byte stream.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::Instant;
use std::{fmt, thread};

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Size;
use ratatui_core::terminal::TerminalOptions;

use super::{Driver, HostDevice, LONGEST_RESTORE, Port, gone};
use crate::connection::{Connection, Environment, Screen};
use crate::init::{open, screen_for};
use crate::{DefaultTerminal, Events};

/// A terminal at the far end of a byte stream, such as the client of an SSH server.
///
/// It is a host like the real terminal: its input is parsed, it is asked for its colours, and it is
/// restored at the end. Any number can live in one process. Give it what the client sends, from any
/// thread, and run the app on its [`terminal`](Self::terminal) and [`events`](Self::events).
///
/// ```
/// use nestty_backend::Remote;
/// use nestty_emulator::Input;
///
/// let client = Remote::new(std::io::sink(), 80, 24);
/// client.set_env("TERM", "xterm-256color");
/// let (mut terminal, events) = (client.terminal()?, client.events());
///
/// terminal.draw(|frame| frame.render_widget("Press a key", frame.area()))?;
/// client.receive(b"q");
/// assert_eq!(events.wait(None)?, [Input::from('q')]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Remote {
    port: Arc<Port>,
    size: Arc<Mutex<Size>>,
}

impl Remote {
    /// A terminal of this size, whose output goes to `writer`.
    ///
    /// Once the app has the [`events`](Self::events), a thread does the writing. So `writer` may
    /// block, and should when the client is slow: newer frames then replace those that wait.
    pub fn new(writer: impl Write + Send + 'static, cols: u16, rows: u16) -> Self {
        Self::with(Box::new(writer), Size::new(cols, rows), false)
    }

    fn with(writer: Box<dyn Write + Send>, size: Size, in_process: bool) -> Self {
        let size = Arc::new(Mutex::new(size));
        let writer = Arc::new(Mutex::new(Some(writer)));
        let driver = Stream { writer, size: size.clone(), in_process };
        let environment =
            Environment { progress_override: in_process.then_some(true), ..Environment::default() };
        Self { port: Port::new(driver, environment), size }
    }

    /// Gives one of the client's variables, such as `TERM`, which tell what its terminal can do.
    /// Call it before the app starts.
    pub fn set_env(&self, name: &str, value: &str) {
        self.port.lock().connection.answers.change_environment(|environment| {
            environment.variables.insert(name.into(), value.into());
        });
    }

    /// Takes bytes that the client has sent. They may be cut anywhere. It never blocks. Past 65,536
    /// inputs that the app has not taken, the oldest go.
    pub fn receive(&self, bytes: &[u8]) {
        self.give(|connection| connection.receive(bytes, Instant::now()));
    }

    /// Takes the client's new size.
    pub fn resize(&self, cols: u16, rows: u16) {
        let size = Size::new(cols, rows);
        *lock(&self.size) = size;
        self.give(|connection| connection.resize(window(size), Instant::now()));
    }

    /// Says that the client has gone. The app's draws then fail with
    /// [`BrokenPipe`](io::ErrorKind::BrokenPipe), and so do its waits, after the last input.
    pub fn close(&self) {
        self.port.fail(&gone());
    }

    /// The client's input.
    pub fn events(&self) -> Events {
        Events::on(self.port.clone())
    }

    /// Sets the client up for a full-screen app, as [`init`](crate::init) does the real terminal.
    /// Dropping the result restores the client, and then drops the writer.
    ///
    /// # Errors
    ///
    /// If the client has gone.
    pub fn terminal(&self) -> io::Result<DefaultTerminal> {
        open(HostDevice { port: self.port.clone() }, Screen::Alternate, TerminalOptions::default())
    }

    /// [`terminal`](Self::terminal) for an inline or fixed viewport, on the main screen.
    ///
    /// # Errors
    ///
    /// If the client has gone.
    pub fn terminal_with_options(&self, options: TerminalOptions) -> io::Result<DefaultTerminal> {
        open(HostDevice { port: self.port.clone() }, screen_for(&options.viewport), options)
    }

    pub(crate) fn give(&self, give: impl FnOnce(&mut Connection)) {
        self.port.update(|state| {
            give(&mut state.connection);
            state.connection.drop_excess_input();
        });
    }
}

/// A `Remote` whose writer feeds an emulator in this process. Each frame is there when its draw
/// returns, and the last one stays at the end.
pub fn in_process(writer: impl Write + Send + 'static, cols: u16, rows: u16) -> Remote {
    Remote::with(Box::new(writer), Size::new(cols, rows), true)
}

struct Stream {
    writer: Arc<Mutex<Option<Box<dyn Write + Send>>>>,
    size: Arc<Mutex<Size>>,
    in_process: bool,
}

impl Driver for Stream {
    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let mut writer = lock(&self.writer);
        let writer = writer.as_mut().ok_or(io::ErrorKind::BrokenPipe)?;
        writer.write_all(bytes).and_then(|()| writer.flush())
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        Ok(window(*lock(&self.size)))
    }

    fn may_stall(&self) -> bool {
        !self.in_process
    }

    /// The terminal may be dropped after the events, and then writes once more.
    fn end_reading(&self, port: &Arc<Port>) {
        port.lock().stays_in_background = true;
    }

    fn end_drawing(&self, port: &Arc<Port>) {
        let (port, writer, restores) = (port.clone(), self.writer.clone(), !self.in_process);
        let end = move || {
            if restores {
                port.await_answers();
                port.lock().connection.suspend(true);
                port.drain();
            }
            port.fail(&gone());
            // That leaves nothing to send later.
            port.lock().connection.reset();
            port.flush();
            let _writer = lock(&writer).take();
        };
        if self.in_process {
            return end();
        }
        // A client that has stalled must not hold up the app.
        let (done, ended) = mpsc::channel();
        let _ = thread::Builder::new().name("nestty-restore".into()).spawn(move || {
            end();
            done.send(())
        });
        let _ = ended.recv_timeout(LONGEST_RESTORE);
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("size", &self.size).finish_non_exhaustive()
    }
}

fn window(size: Size) -> WindowSize {
    WindowSize { columns_rows: size, pixels: Size::ZERO }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
