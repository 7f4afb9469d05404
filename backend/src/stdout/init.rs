//! Stand-ins for ratatui's functions that set up and restore the terminal.

use std::io::{self, Write};

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};
use ratatui_core::terminal::{Terminal, TerminalOptions, Viewport};

use super::rescue::RestoreOnDrop;
use super::state::{ENTER_ALTERNATE, Session};
use crate::HostBackend;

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

/// Turns on raw mode and the alternate screen. Call [`restore`] at the end.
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
    let viewport = Viewport::Fullscreen;
    set_up(TerminalOptions { viewport }, true)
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
    set_up(options, false)
}

fn set_up(options: TerminalOptions, alternate: bool) -> io::Result<DefaultTerminal> {
    let mut backend = HostBackend::stdout()?;
    let mut session = Session::claim()?;
    enable_raw_mode()?;
    session.state.raw = true;
    session.state.alternate = alternate;
    // Leaving the alternate screen moves the cursor even on the main one.
    session.state.leaves_alternate = !matches!(options.viewport, Viewport::Inline(_));
    drop(session);

    let enter = if alternate { ENTER_ALTERNATE } else { "" };
    (backend.write_all(enter.as_bytes()))
        .and_then(|()| backend.flush())
        .and_then(|()| Terminal::with_options(backend, options))
        .inspect_err(|_| restore())
}

/// Undoes what nestty did to the real terminal: [`init`], [`capture`](crate::capture), and the
/// progress, title and cursor shape of [`Host`](crate::Host). An error is printed.
///
/// With another backend, call it before that backend's own clean-up.
pub fn restore() {
    if let Err(error) = try_restore() {
        let _ = writeln!(io::stderr(), "failed to restore the terminal: {error}");
    }
}

/// [`restore`], with the error returned.
pub fn try_restore() -> io::Result<()> {
    let mut session = Session::lock();
    let undone = session.undo();
    // Mouse reports that nobody has read would be typed into the user's shell.
    #[cfg(unix)]
    if session.state.capture.contains(super::Capture::MOUSE) {
        let _ = rustix::termios::tcflush(io::stdin(), rustix::termios::QueueSelector::IFlush);
    }
    session.state.reset();
    undone.and(disable_raw_mode())
}
