//! Passes progress, titles and the like to the terminal that an app draws on.

use std::fs::File;
use std::io::{self, IsTerminal, Stderr, Stdout};

use nestty_emulator::{CursorShape, Event, Progress, ProgressState, Rgb};
use ratatui_core::backend::Backend;
use ratatui_core::terminal::Terminal;
use ratatui_crossterm::CrosstermBackend;

use crate::connection::Request;
use crate::driver::stdio;
use crate::{Device, EmulatorBackend, HostBackend};

/// The most bytes of a title that are passed on. It is within what the emulator accepts.
const MAX_TITLE: usize = 4000;
/// The same for the title of a notification, and for its body.
const MAX_NOTIFICATION: usize = 2000;
/// The source of the notifications that name no pane.
const APP: usize = usize::MAX;

/// The terminal that an app draws on, as the receiver of progress, titles and the like.
///
/// It is implemented for nestty's backends, ratatui's `CrosstermBackend` on standard output,
/// standard error or the terminal's device, a `Terminal` over any of these, and [`Stdout`] and
/// [`Stderr`] themselves, which serve every other backend and apps that draw nothing. So the same
/// code reports to the real terminal, to the pane that a nested app runs in, and to the emulator
/// of a test.
///
/// The progress, title and cursor shape are sent only when they change, so set them on every
/// frame. Control characters are removed from all text. On the real terminal the three are undone
/// by [`restore`](crate::restore) and by a panic, and nothing is written to a stream that is not
/// a terminal.
///
/// ```
/// use nestty_backend::{EmulatorBackend, Host};
/// use nestty_emulator::{Progress, ProgressState};
///
/// let mut terminal = ratatui::Terminal::new(EmulatorBackend::new(80, 24))?;
/// terminal.set_progress(Progress::new(ProgressState::Normal, 37))?;
/// terminal.backend().assert_progress(ProgressState::Normal, 37);
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait Host: Sink {
    /// Shows progress on the host's tab or taskbar (OSC 9;4).
    ///
    /// A real terminal gets it only if it is known to understand it, or after
    /// [`override_progress_support`](crate::override_progress_support). It is repeated there every
    /// few seconds, also while the app is idle, because Ghostty drops it after 15. Any other
    /// [`Device`] always gets it, and gets it again in the first call after four seconds.
    fn set_progress(&mut self, progress: Progress) -> io::Result<()> {
        let value = if progress.state == ProgressState::Indeterminate { 0 } else { progress.value };
        self.deliver(Request::Progress(Progress::new(progress.state, value)))
    }

    /// Sets the title of the host's window or tab, cut to 4,000 bytes.
    fn set_title(&mut self, title: &str) -> io::Result<()> {
        self.deliver(Request::Title(printable(title, MAX_TITLE)))
    }

    /// Sets the shape of the cursor.
    fn set_cursor_shape(&mut self, shape: CursorShape, blinking: bool) -> io::Result<()> {
        self.deliver(Request::CursorShape(shape.code(blinking)))
    }

    /// Sets the colour of the cursor, or with `None` gives it the host's own again.
    fn set_cursor_color(&mut self, color: Option<Rgb>) -> io::Result<()> {
        self.deliver(Request::CursorColor(color))
    }

    /// Rings the bell, five times a second at most.
    fn ring_bell(&mut self) -> io::Result<()> {
        self.deliver(Request::Bell)
    }

    /// Raises a desktop notification. The title may be empty; each part is cut to 2,000 bytes.
    ///
    /// Of a flood, the first five go out at once, and then the newest every two seconds.
    fn notify(&mut self, title: &str, body: &str) -> io::Result<()> {
        self.deliver(notification(APP, title, body))
    }

    /// Puts text on the host's clipboard (OSC 52).
    fn set_clipboard(&mut self, text: &str) -> io::Result<()> {
        self.deliver(Request::Clipboard { primary: false, text: text.into() })
    }

    /// Passes on an event of a pane: progress, a title, the bell, a notification or a clipboard
    /// write. Other events are ignored.
    fn forward(&mut self, event: &Event) -> io::Result<()> {
        match event {
            Event::Progress(progress) => self.set_progress(*progress),
            Event::Title(title) => self.set_title(title),
            Event::Bell => self.ring_bell(),
            Event::Notification { title, body } => self.notify(title, body),
            Event::Clipboard { primary, text } => {
                self.deliver(Request::Clipboard { primary: *primary, text: text.clone() })
            }
            _ => Ok(()),
        }
    }
}

impl Host for Stdout {}
impl Host for Stderr {}
impl Host for CrosstermBackend<Stdout> {}
impl Host for CrosstermBackend<Stderr> {}
impl Host for CrosstermBackend<File> {}
impl Host for EmulatorBackend {}
impl<D: Device> Host for HostBackend<D> {}
impl<B: Backend + Host> Host for Terminal<B> {}

/// Seals [`Host`].
pub trait Sink {
    fn deliver(&mut self, request: Request) -> io::Result<()>;
}

fn printable(text: &str, max_bytes: usize) -> String {
    let mut bytes = 0;
    text.chars()
        .filter(|c| !c.is_control())
        .take_while(|c| {
            bytes += c.len_utf8();
            bytes <= max_bytes
        })
        .collect()
}

fn notification(source: usize, title: &str, body: &str) -> Request {
    let title = printable(title, MAX_NOTIFICATION).replace(';', ",");
    Request::Notification { source, title, body: printable(body, MAX_NOTIFICATION) }
}

/// [`Host::notify`] for one of several panes, so that a flood of one holds up no other's.
pub fn notify_for(host: &mut impl Host, pane: usize, title: &str, body: &str) -> io::Result<()> {
    host.deliver(notification(pane, title, body))
}

impl Sink for Stdout {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        stdio::request_of_stdout(request)
    }
}

impl Sink for CrosstermBackend<Stdout> {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        stdio::request_of_stdout(request)
    }
}

impl Sink for Stderr {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        if self.is_terminal() { stdio::port().request(request) } else { Ok(()) }
    }
}

impl Sink for CrosstermBackend<Stderr> {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        io::stderr().deliver(request)
    }
}

/// ratatui does not show the file, so it is taken to be the terminal's device.
impl Sink for CrosstermBackend<File> {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        stdio::port().request(request)
    }
}

impl Sink for EmulatorBackend {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        request.apply(&mut self.emulator);
        Ok(())
    }
}

impl<B: Backend + Sink> Sink for Terminal<B> {
    fn deliver(&mut self, request: Request) -> io::Result<()> {
        self.backend_mut().deliver(request)
    }
}
