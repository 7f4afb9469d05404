//! Stand-ins for ratatui's functions that set up and restore the terminal.

use std::io;

use ratatui_core::backend::{Backend, ClearType};
use ratatui_core::terminal::{Terminal, TerminalOptions, Viewport};

use crate::connection::Screen;
use crate::driver::stdio::{self, RestoreOnDrop, restore};
use crate::{HostBackend, HostDevice};

/// The terminal that [`init`] and [`run`] give.
pub type DefaultTerminal = Terminal<HostBackend>;

/// Runs a full-screen app between [`init`] and [`restore`].
///
/// ```no_run
/// nestty_backend::run(|terminal| {
///     terminal.draw(|frame| frame.render_widget("Press a key", frame.area()))?;
///     crossterm::event::read()
/// })?;
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Panics
///
/// If the terminal cannot be set up.
pub fn run<F, R>(app: F) -> R
where
    F: FnOnce(&mut DefaultTerminal) -> R,
{
    let mut terminal = init();
    let _restore = RestoreOnDrop;
    app(&mut terminal)
}

/// Turns on raw mode and the alternate screen, and [asks](crate::host_info) the terminal what it can
/// do. Call [`restore`] at the end.
///
/// If standard output is redirected, the app draws on standard error or the terminal's device, so
/// it can print its result to a pipe.
///
/// A panic on any thread restores the terminal before its message is printed. If the app lives on,
/// its next frame sets the terminal up again and repaints it.
///
/// # Panics
///
/// If the terminal cannot be set up; see [`try_init`].
pub fn init() -> DefaultTerminal {
    try_init().expect("failed to set up the terminal")
}

/// [`init`], with an error in place of the panic.
pub fn try_init() -> io::Result<DefaultTerminal> {
    set_up(Screen::Alternate, TerminalOptions::default())
}

/// [`init`] for an inline or fixed viewport. Like ratatui's, it stays on the main screen.
///
/// # Panics
///
/// If the terminal cannot be set up; see [`try_init_with_options`].
pub fn init_with_options(options: TerminalOptions) -> DefaultTerminal {
    try_init_with_options(options).expect("failed to set up the terminal")
}

/// [`init_with_options`], with an error in place of the panic.
pub fn try_init_with_options(options: TerminalOptions) -> io::Result<DefaultTerminal> {
    set_up(screen_for(&options.viewport), options)
}

fn set_up(screen: Screen, options: TerminalOptions) -> io::Result<DefaultTerminal> {
    let device = stdio::terminal_device();
    stdio::take_over()?;
    open(device, screen, options).inspect_err(|_| restore())
}

/// The part of the main screen that a viewport takes.
pub(crate) fn screen_for(viewport: &Viewport) -> Screen {
    if let Viewport::Inline(_) = viewport { Screen::Inline } else { Screen::Main }
}

/// Sets a host's screen up, and makes a terminal on it.
pub(crate) fn open(
    device: HostDevice,
    screen: Screen,
    options: TerminalOptions,
) -> io::Result<DefaultTerminal> {
    let port = device.port.clone();
    let mut backend = HostBackend::new(device)?;
    if screen == Screen::Alternate {
        backend.note_alternate_screen();
    }
    port.driver.before_output();
    port.lock().connection.set_screen(screen);
    port.flush();
    port.driver.ask_at_start(&port);
    if screen == Screen::Alternate {
        // An unknown host may have printed a part of a question.
        port.lock().connection.send_whole(b"\x1b[H\x1b[J");
        port.flush();
    }
    Terminal::with_options(backend, options)
}

/// Runs `absence`, which lends the real terminal, with an inline viewport of this `height` erased.
/// The viewport then starts again below whatever has been printed.
pub fn away_from_inline<R>(
    terminal: &mut DefaultTerminal,
    height: u16,
    absence: impl FnOnce() -> io::Result<R>,
) -> io::Result<R> {
    let top = terminal.get_frame().area().as_position();
    terminal.set_cursor_position(top)?;
    terminal.backend_mut().clear_region(ClearType::AfterCursor)?;
    stdio::port().lock().connection.set_screen(Screen::Untouched);
    let result = absence();
    let options = TerminalOptions { viewport: Viewport::Inline(height) };
    *terminal = open(stdio::terminal_device(), Screen::Inline, options)?;
    result
}

impl HostBackend {
    /// A backend on standard output, for an app that sets up the terminal itself. Until the app calls
    /// [`host_info`](crate::host_info), the terminal is known only by its variables.
    pub fn stdout() -> io::Result<Self> {
        Self::new(stdio::stdout_device())
    }

    /// A backend on the real terminal, for an app that sets it up itself. If standard output is
    /// redirected, it draws on standard error or the terminal's device, as [`init`] does.
    pub fn terminal() -> io::Result<Self> {
        Self::new(stdio::terminal_device())
    }
}
