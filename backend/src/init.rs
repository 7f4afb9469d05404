//! Stand-ins for ratatui's functions that set up and restore the terminal.

use std::io::{self, Write};

use ratatui_core::terminal::{Terminal, TerminalOptions, Viewport};

use crate::HostBackend;
use crate::stdout::{self, ENTER_ALTERNATE, RestoreOnDrop, restore};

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
    let mut backend = HostBackend::terminal()?;
    stdout::take_over(&options.viewport, alternate)?;
    let enter = if alternate { ENTER_ALTERNATE } else { "" };
    (backend.write_all(enter.as_bytes()))
        .and_then(|()| backend.flush())
        .and_then(|()| Terminal::with_options(backend, options))
        .inspect_err(|_| restore())
}

impl HostBackend {
    /// A backend on the real terminal, for an app that sets it up itself. If standard output is
    /// redirected, it draws on standard error or the terminal's device, as [`init`] does.
    pub fn terminal() -> io::Result<Self> {
        stdout::draw_on_host();
        Self::stdout()
    }
}
