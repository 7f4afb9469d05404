//! Taking the terminal, asking it about itself, and handing it to others for a while.

use std::panic::{self, AssertUnwindSafe};
use std::{io, thread};

use crossterm::terminal::enable_raw_mode;
use nestty_emulator::Theme;

use super::process::{Pause, Phase, process};
use super::rescue::claim;
use super::{port, system};
use crate::{Capture, HostInfo};

/// Turns on raw mode.
pub(crate) fn take_over() -> io::Result<()> {
    let mut process = claim()?;
    enable_raw_mode()?;
    (process.owner, process.raw) = (Some(thread::current().id()), true);
    Ok(())
}

/// Says whether nestty restores the terminal on SIGTERM, SIGINT, SIGQUIT and SIGHUP, and hands it
/// over on SIGTSTP. It does nothing on Windows.
///
/// nestty does so unasked from the first frame on, for each signal that the app neither handles nor
/// ignores when it comes. `true` starts that now, and `false` leaves all signals alone. Only the
/// first call counts, and only before the first frame.
pub fn handle_signals(handle: bool) {
    if handle { system::watch_signals() } else { system::leave_signals() }
}

/// Says whether the real terminal understands progress, in place of what its
/// [`Abilities`](crate::Abilities) say.
///
/// Some terminals that do not understand it raise a desktop notification for every update.
pub fn override_progress_support(supported: bool) {
    port()
        .lock()
        .connection
        .answers
        .change_environment(|it| it.progress_override = Some(supported));
}

/// Has the real terminal report these kinds of input, in place of those of an earlier call.
///
/// [`restore`](crate::restore) and a panic turn them off again. It works with any backend; call it
/// after the terminal is set up. If standard output is redirected, the terminal is reached through
/// standard error or its device.
///
/// ```no_run
/// use nestty_backend::{Capture, capture};
///
/// let terminal = nestty_backend::init();
/// capture(Capture::default() - Capture::MOUSE)?;
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn capture(input: Capture) -> io::Result<()> {
    port().capture(input)
}

/// What the real terminal tells of itself: its colours, cell size and name, and what it can do.
///
/// The terminal is asked once, by [`init`](crate::init) or by the first call. Let that come after
/// [`Events::new`], or else before anything reads crossterm's events; keys typed ahead are kept for
/// either.
///
/// With an [`Events`], asking takes up to two round trips and 300 ms at most. An answer that comes
/// later, or a change of theme or font, ends the wait for events and is in the next call's result.
/// The terminal reports a change of theme only while the app has some `capture` on.
///
/// Without an `Events`, asking takes one more round trip. If the terminal answers nothing at all,
/// it takes a second.
///
/// Under GNU screen the colours are those of the terminal in which screen runs. On Windows only the
/// colours are asked for.
///
/// [`Events`]: crate::Events
/// [`Events::new`]: crate::Events::new
pub fn host_info() -> HostInfo {
    port().info()
}

/// The theme of [`host_info`]: the real terminal's colours, so that the programs in a pane choose
/// the right light or dark look. Once the terminal has been asked, a new `Tty` has them by default.
pub fn host_theme() -> Theme {
    host_info().theme
}

/// Lends the real terminal to `program`, and takes it back with capture, title and progress as
/// they were. The next frame on nestty's backend repaints the screen; another backend has to leave
/// and enter the alternate screen itself, and be cleared.
///
/// Meanwhile [`Events`](crate::Events) reads nothing, frames are not sent, and Ctrl+C and Ctrl+\
/// end only the other program. On Windows, Ctrl+C also ends an app that does not handle it.
///
/// ```no_run
/// let terminal = nestty_backend::init();
/// let status = nestty_backend::lend(|| std::process::Command::new("vi").status())??;
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// If the terminal cannot be set up again.
pub fn lend<R>(program: impl FnOnce() -> R) -> io::Result<R> {
    system::watch_signals();
    super::stream::flush_stdout();
    system::await_answers();
    let _pause = Pause::new();
    if !process().hand_over() {
        return Ok(program());
    }
    system::ignore_interrupts(true);
    let result = panic::catch_unwind(AssertUnwindSafe(program));
    system::ignore_interrupts(false);
    let result = result.unwrap_or_else(|payload| {
        // The message is on the main screen. If the app lives on, its next frame takes the host.
        process().phase = Phase::Panicked(Some(thread::current().id()));
        panic::resume_unwind(payload)
    });
    system::await_foreground();
    process().take_back()?;
    system::after_absence();
    Ok(result)
}

/// Stops the app as Ctrl+Z would, with the terminal restored, and returns after `fg`. The next
/// frame repaints, as after [`lend`].
///
/// # Errors
///
/// [`Unsupported`](io::ErrorKind::Unsupported) on Windows, and if no shell with job control
/// started the app, so that nothing could continue it.
pub fn suspend() -> io::Result<()> {
    let stop = system::job_stopper().ok_or_else(|| {
        io::Error::new(io::ErrorKind::Unsupported, "no shell could continue a suspended app")
    })?;
    lend(stop)?
}
