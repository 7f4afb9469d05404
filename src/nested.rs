//! A ratatui app in a pane of another, with no process or PTY between them.
//!
//! The pane is the inner app's host, as a [`Remote`]: the app's frames are fed to the pane's
//! emulator, and what the emulator queues for its child is the app's input.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::Duration;

use nestty_backend::internal::in_process;
use nestty_backend::{Capture, DefaultTerminal, Events, Remote};
use nestty_emulator::Emulator;
use nestty_pty::internal::take_input;
use nestty_pty::{Guest, TtyBuilder};
use nestty_widgets::Pane;
use ratatui_core::terminal::{TerminalOptions, Viewport};

use crate::session::{Session, SessionOptions};

/// The code with which a Rust program ends when it panics.
const PANIC_CODE: i32 = 101;

/// The inside of a [`Pane`] whose child is a ratatui app in this process.
///
/// The app draws on [`terminal`](Self::terminal) and reads [`events`](Self::events), on the outer
/// app's thread or [on its own](Self::spawn). To the outer app the pane is like any other: it shows
/// the app's cursor, has the title and progress that the app sets through [`Host`](crate::Host),
/// and has an exit status. Dropping this exits with code 0.
///
/// ```
/// use std::time::Duration;
///
/// use nestty::{EmulatorBackend, Input, Key, Nested, Tty};
///
/// let (mut pane, mut inner) = Nested::new(Tty::builder().size(10, 1))?;
///
/// pane.handle_input(Key::Enter);
/// assert_eq!(inner.events.wait(Some(Duration::ZERO))?, [Input::from(Key::Enter)]);
/// inner.terminal.draw(|frame| frame.render_widget("inside", frame.area()))?;
///
/// let mut outer = ratatui::Terminal::new(EmulatorBackend::new(10, 1))?;
/// outer.draw(|frame| pane.draw(frame, frame.area()))?;
/// outer.backend().assert_lines(["inside"]);
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Nested {
    /// Draws into the pane, at the pane's size. A draw fails with [`io::ErrorKind::BrokenPipe`]
    /// once the pane is dropped or killed.
    pub terminal: DefaultTerminal,
    /// What the pane passes on: keys, pastes, focus, and the mouse in the app's own coordinates. A
    /// `Resize` comes when the pane is drawn at a new size.
    pub events: Events,
    guest: Guest,
}

impl Nested {
    /// Makes a pane, and the inside of it for a full-screen app. `tty` gives the first size, the
    /// settings and the callback that wakes the outer app.
    ///
    /// The app gets the mouse unless Shift is held. To keep it for the pane's selection and
    /// scrolling, turn off `mouse.to_child` in the pane's options.
    pub fn new(tty: TtyBuilder) -> io::Result<(Pane, Self)> {
        Self::with_options(tty, TerminalOptions { viewport: Viewport::Fullscreen })
    }

    /// [`new`](Self::new) with any viewport. An inline or fixed one is on the pane's main screen,
    /// which has a scrollback.
    pub fn with_options(tty: TtyBuilder, options: TerminalOptions) -> io::Result<(Pane, Self)> {
        let (tty, guest) = tty.in_process();
        let first @ ((cols, rows), _) = guest.with(sizes);
        let bridge =
            Bridge { guest: guest.clone(), host: OnceLock::new(), sizes: Mutex::new(first) };
        let bridge = Arc::new(bridge);
        let remote =
            bridge.host.get_or_init(|| in_process(Output(bridge.clone()), cols, rows)).clone();
        guest.set_wake(move || bridge.pass_input());

        let events = remote.events();
        let terminal = match options.viewport {
            Viewport::Fullscreen => remote.terminal()?,
            _ => remote.terminal_with_options(options)?,
        };
        let device = terminal.backend().device();
        device.capture(Capture::default())?;
        // Its answers tell the backend that it can send images.
        device.info();
        let pane = Pane::new(tty);
        // That the new pane has the focus is no news.
        events.wait(Some(Duration::ZERO))?;
        Ok((pane, Self { terminal, events, guest }))
    }

    /// Runs the app on a thread of its own.
    ///
    /// It ends as a program does: with code 0, with 1 after an error, or with 101 after a panic.
    /// The last two leave their message in the pane. When the pane is dropped, the app's wait for
    /// events fails, so `?` ends it.
    ///
    /// ```
    /// use nestty::{Nested, Tty};
    ///
    /// let (pane, inner) = Nested::new(Tty::builder())?;
    /// inner.spawn(|terminal, _events| {
    ///     terminal.draw(|frame| frame.render_widget("done", frame.area()))?;
    ///     Ok(())
    /// })?;
    /// assert!(pane.tty().wait().success());
    /// assert_eq!(pane.tty().with(|vt| vt.screen().lines())[0], "done");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the thread cannot be started.
    pub fn spawn<F>(self, app: F) -> io::Result<()>
    where
        F: FnOnce(&mut DefaultTerminal, &Events) -> io::Result<()> + Send + 'static,
    {
        let guest = self.guest.clone();
        run_on_thread(guest, self, |it| app(&mut it.terminal, &it.events))
    }

    /// [`spawn`](Self::spawn) for an app that is written against a [`Session`], and has panes of
    /// its own. They get the colours and cell size of the pane that the app runs in.
    ///
    /// # Errors
    ///
    /// If the thread cannot be started.
    pub fn spawn_session<F>(self, options: SessionOptions, app: F) -> io::Result<()>
    where
        F: FnOnce(&mut Session) -> io::Result<()> + Send + 'static,
    {
        run_on_thread(self.guest, Session::with_terminal(self.terminal, self.events, options), app)
    }

    /// Ends the app with this code. Its last frame stays in the pane.
    pub fn exit(self, code: i32) {
        self.guest.exit(code);
    }
}

/// `inside` holds the app's terminal. It is dropped only after a failure has been reported, since that
/// drop would exit with code 0.
fn run_on_thread<T: Send + 'static>(
    mut guest: Guest,
    mut inside: T,
    app: impl FnOnce(&mut T) -> io::Result<()> + Send + 'static,
) -> io::Result<()> {
    let run = move || {
        let (code, message) = match catch_unwind(AssertUnwindSafe(|| app(&mut inside))) {
            Ok(Ok(())) => return,
            Ok(Err(error)) => (1, format!("Error: {error}")),
            Err(payload) => {
                let owned = payload.downcast_ref::<String>().map(String::as_str);
                let message = owned.or_else(|| payload.downcast_ref::<&str>().copied());
                (PANIC_CODE, format!("Panic: {}", message.unwrap_or("no message")))
            }
        };
        // It fails only if the pane has gone.
        let _ = write!(guest, "\x1b[m\x1b[9999H\n{}", message.replace('\n', "\r\n"));
        guest.exit(code);
    };
    thread::Builder::new().name("nestty-nested".into()).spawn(run).map(drop)
}

/// The columns and rows, and the pixels of a cell.
type Sizes = ((u16, u16), (u16, u16));

fn sizes(vt: &Emulator) -> Sizes {
    (vt.screen().size(), vt.cell_size())
}

/// Joins the pane's emulator to the inner app's host.
struct Bridge {
    guest: Guest,
    host: OnceLock<Remote>,
    /// What the app was last told. Its lock also keeps the input in order.
    sizes: Mutex<Sizes>,
}

impl Bridge {
    /// Tells the inner app what has happened to its pane.
    fn pass_input(&self) {
        let Some(host) = self.host.get() else { return };
        let mut told = self.sizes.lock().unwrap_or_else(PoisonError::into_inner);
        let now @ ((cols, rows), _) = self.guest.with(sizes);
        let is_resized = std::mem::replace(&mut *told, now) != now;
        if is_resized {
            host.resize(cols, rows);
        }
        host.receive(&take_input(&self.guest));
        drop(told);
        if !self.guest.is_connected() {
            host.close();
        } else if is_resized {
            // The outer app may be the one that has to draw the inner.
            self.guest.wake_app();
        }
    }
}

/// What the inner app's backend writes to. It is dropped with the app's terminal.
struct Output(Arc<Bridge>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.guest.clone().write(bytes)
    }

    /// Passes on the answers to the app's questions.
    fn flush(&mut self) -> io::Result<()> {
        self.0.pass_input();
        Ok(())
    }
}

/// The pane's wake holds a `Guest` too, so dropping this one would not exit.
impl Drop for Output {
    fn drop(&mut self) {
        self.0.guest.exit(if thread::panicking() { PANIC_CODE } else { 0 });
    }
}
