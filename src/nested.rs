//! A ratatui app in a pane of another, with no process or PTY between them.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use crossterm::event::Event;
use nestty_backend::{Capture, Device, Events, Graphics, HostBackend, HostInfo};
use nestty_emulator::internal::{EmulatorExt, ScreenExt};
use nestty_pty::{Guest, TtyBuilder};
use nestty_widgets::Pane;
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};
use ratatui_core::terminal::{Terminal, TerminalOptions, Viewport};

use crate::session::{Link, Session, SessionOptions};

/// The code with which a Rust program ends when it panics.
const PANIC_CODE: i32 = 101;
const ENTER_ALTERNATE: &[u8] = b"\x1b[?1049h";

/// The terminal that a [`Nested`] app draws on.
pub type NestedTerminal = Terminal<HostBackend<PaneDevice>>;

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
/// use crossterm::event::{Event, KeyCode};
/// use nestty::{EmulatorBackend, Nested, Tty};
///
/// let (mut pane, mut inner) = Nested::new(Tty::builder().size(10, 1))?;
///
/// let key = Event::Key(KeyCode::Enter.into());
/// pane.handle_event(&key)?;
/// assert_eq!(inner.events.wait(Some(Duration::ZERO))?, [key]);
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
    pub terminal: NestedTerminal,
    /// What the pane's `handle_event` passes on: keys, pastes, focus, and the mouse in the app's
    /// own coordinates. A `Resize` comes when the pane is drawn at a new size. Bytes written to the
    /// pane's `Tty` do not become events.
    pub events: Events,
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
        let resized = Arc::new(AtomicBool::new(false));
        let device = PaneDevice { guest: guest.clone(), resized: resized.clone() };
        let mut backend = HostBackend::new(device)?;
        if options.viewport == Viewport::Fullscreen {
            backend.write_all(ENTER_ALTERNATE)?;
            backend.flush()?;
        }
        let terminal = Terminal::with_options(backend, options)?;

        let (send, events) = Events::channel();
        // An app that waits for events must draw, to learn that it has been killed.
        guest.set_wake(events.waker());
        let mut pane = Pane::new(tty);
        pane.forward_events(move |event| {
            let is_resize = matches!(event, Event::Resize(..));
            resized.fetch_or(is_resize, Ordering::SeqCst);
            send(event);
            if is_resize {
                // Wakes the outer app, which may be the one that has to draw the inner.
                guest.wake_app();
            }
        });
        Ok((pane, Self { terminal, events }))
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
        F: FnOnce(&mut NestedTerminal, &Events) -> io::Result<()> + Send + 'static,
    {
        let guest = self.terminal.backend().device().guest.clone();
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
        F: FnOnce(&mut Session<PaneDevice>) -> io::Result<()> + Send + 'static,
    {
        let guest = self.terminal.backend().device().guest.clone();
        let link = Link { info: PaneDevice::info, capture: PaneDevice::capture };
        let session = Session::linked(self.terminal, self.events, options, link);
        run_on_thread(guest, session, app)
    }

    /// Ends the app with this code. Its last frame stays in the pane.
    pub fn exit(self, code: i32) {
        self.terminal.backend().device().guest.exit(code);
    }
}

/// `inside` holds the app's terminal. It is dropped only after a failure has been reported, since that
/// drop would exit with code 0.
fn run_on_thread<T: Send + 'static>(
    guest: Guest,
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
        feed(&guest, format!("\x1b[m\x1b[9999H\n{}", message.replace('\n', "\r\n")).as_bytes());
        guest.exit(code);
    };
    thread::Builder::new().name("nestty-nested".into()).spawn(run).map(drop)
}

/// A pane, as the [`Device`] that a [`Nested`] app draws on.
#[derive(Debug)]
pub struct PaneDevice {
    guest: Guest,
    /// The pane has been resized since the last frame, if only to another size and back.
    resized: Arc<AtomicBool>,
}

fn feed(guest: &Guest, mut bytes: &[u8]) {
    while guest.is_connected() {
        let image = guest.with_mut(|vt| {
            bytes = &bytes[vt.feed_some(bytes, usize::MAX)..];
            vt.take_output();
            vt.image_decoding()
        });
        match image {
            // With the lock released. The next round shows it.
            Some(image) => image.run(None),
            None if bytes.is_empty() => return,
            None => {}
        }
    }
}

impl PaneDevice {
    fn info(&self) -> HostInfo {
        let mut info = HostInfo::default();
        let (theme, cell_size) = self.guest.with(|vt| (vt.config().theme, vt.cell_size()));
        (info.theme, info.cell_size) = (theme, (cell_size != (0, 0)).then_some(cell_size));
        info
    }

    /// A pane passes on all input but key releases unasked.
    fn capture(&mut self, input: Capture) -> io::Result<()> {
        let releases = input.contains(Capture::KEY_RELEASES);
        if releases != self.guest.with(|vt| vt.wants_key_releases()) {
            feed(&self.guest, if releases { b"\x1b[=3u" } else { b"\x1b[=0u" });
        }
        Ok(())
    }
}

/// A write never fails: ratatui would print that to the real terminal when its `Terminal` drops.
impl Write for PaneDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        feed(&self.guest, bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for PaneDevice {
    fn size(&self) -> io::Result<Size> {
        if !self.guest.is_connected() {
            return Err(io::Error::new(io::ErrorKind::BrokenPipe, "the app's pane is closed"));
        }
        Ok(self.guest.with(|vt| vt.screen().size()).into())
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        let size = self.size()?;
        let (width, height) = self.guest.with(|vt| vt.cell_size());
        let pixels = (size.width.saturating_mul(width), size.height.saturating_mul(height));
        Ok(WindowSize { columns_rows: size, pixels: pixels.into() })
    }

    fn graphics(&self) -> Graphics {
        let shows_images = self.guest.with(|vt| vt.screen().image_theme().is_some());
        if shows_images { Graphics::Kitty } else { Graphics::HalfBlocks }
    }

    fn cursor_position(&mut self) -> Option<Position> {
        let cursor = self.guest.with(|vt| vt.screen().cursor());
        Some(Position::new(cursor.col, cursor.row))
    }

    /// A resize cuts the alternate screen. The main one reflows, and loses nothing.
    fn take_damage(&mut self) -> io::Result<bool> {
        let resized = self.resized.swap(false, Ordering::SeqCst);
        Ok(resized && self.guest.with(|vt| vt.screen().is_alternate()))
    }
}

/// The pane holds a `Guest` too, so dropping this one would not exit.
impl Drop for PaneDevice {
    fn drop(&mut self) {
        self.guest.exit(if thread::panicking() { PANIC_CODE } else { 0 });
    }
}
