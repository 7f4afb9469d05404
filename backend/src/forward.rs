//! Passes progress, titles and the like to the terminal that an app draws on.

use std::fs::File;
use std::io::{self, IsTerminal, Stderr, Stdout};
use std::sync::Arc;

use nestty_emulator::{CursorShape, Event, Progress, ProgressState, Rgb};
use ratatui_core::backend::Backend;
use ratatui_core::terminal::Terminal;
use ratatui_crossterm::CrosstermBackend;

use crate::connection::Request;
use crate::driver::{Port, stdio};
use crate::{Device, EmulatorBackend, HostBackend};

/// The most bytes of a title that are passed on. It is within what the emulator accepts.
const MAX_TITLE: usize = 4000;
/// The same for the title of a notification, and for its body.
const MAX_NOTIFICATION: usize = 2000;
/// The same for the name of a pointer's shape.
const MAX_POINTER_NAME: usize = 32;
/// The source of the notifications that name no pane.
const APP: usize = usize::MAX;

/// What has come of a copy; see [`Host::copy_status`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CopyStatus {
    /// Nothing is known to have arrived. The terminal may have ignored the text, and no program of
    /// the system's has taken it.
    #[default]
    Unconfirmed,
    /// A program of the system's is at work.
    Copying,
    /// That program has taken the text, or the terminal is one that is known to.
    Arrived,
}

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
    /// [`override_progress_support`](crate::override_progress_support). It is repeated there at
    /// least every 8 seconds, also while the app is idle, because Ghostty drops it after 15. Any
    /// other [`Device`] always gets it, and gets it again in the first call after four seconds.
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

    /// Sets the shape of the mouse pointer (OSC 22) by its name in CSS, such as `pointer` or `wait`.
    /// `None` gives it the host's own again.
    fn set_pointer_shape(&mut self, name: Option<&str>) -> io::Result<()> {
        self.deliver(Request::Pointer(name.map(|name| printable(name, MAX_POINTER_NAME))))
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

    /// Puts text that the user has copied on the clipboard, and returns at once.
    ///
    /// It is sent by OSC 52. If the real terminal is not known to take that, the text also goes to
    /// the system's own program for it: `wl-copy`, `xclip`, `xsel`, `pbcopy` or PowerShell. A child's
    /// write must not get round the terminal's policy in that way, so [`forward`](Self::forward) it.
    fn set_clipboard(&mut self, text: &str) -> io::Result<()> {
        self.deliver(Request::Clipboard { primary: false, text: text.into() })?;
        self.port().inspect(|port| port.copy(text));
        Ok(())
    }

    /// How far the last [`set_clipboard`](Self::set_clipboard) has got. A change ends the wait of an
    /// [`Events`](crate::Events).
    fn copy_status(&self) -> CopyStatus {
        self.port().map(|port| port.lock().copy_status).unwrap_or_default()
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
    /// The terminal that it leads to, if nestty keeps a connection to that.
    fn port(&self) -> Option<&Arc<Port>>;

    fn deliver(&mut self, request: Request) -> io::Result<()> {
        self.port().map_or(Ok(()), |port| port.request(request))
    }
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
    fn port(&self) -> Option<&Arc<Port>> {
        stdio::port_of_stdout()
    }
}

impl Sink for CrosstermBackend<Stdout> {
    fn port(&self) -> Option<&Arc<Port>> {
        stdio::port_of_stdout()
    }
}

impl Sink for Stderr {
    fn port(&self) -> Option<&Arc<Port>> {
        self.is_terminal().then(stdio::port)
    }
}

impl Sink for CrosstermBackend<Stderr> {
    fn port(&self) -> Option<&Arc<Port>> {
        io::stderr().is_terminal().then(stdio::port)
    }
}

/// ratatui does not show the file, so it is taken to be the terminal's device.
impl Sink for CrosstermBackend<File> {
    fn port(&self) -> Option<&Arc<Port>> {
        Some(stdio::port())
    }
}

impl Sink for EmulatorBackend {
    fn port(&self) -> Option<&Arc<Port>> {
        None
    }

    fn deliver(&mut self, request: Request) -> io::Result<()> {
        request.apply(&mut self.emulator);
        Ok(())
    }
}

impl<B: Backend + Sink> Sink for Terminal<B> {
    fn port(&self) -> Option<&Arc<Port>> {
        self.backend().port()
    }

    fn deliver(&mut self, request: Request) -> io::Result<()> {
        self.backend_mut().deliver(request)
    }
}
