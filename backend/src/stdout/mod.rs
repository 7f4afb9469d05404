//! The real terminal on standard output. A process has one, so its state is global.

mod capture;
#[cfg(unix)]
mod hang_up;
mod init;
mod input;
mod query;
mod rescue;
mod state;

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};

pub use self::capture::{Capture, capture};
#[cfg(unix)]
pub(crate) use self::hang_up::HangUpWatch;
pub use self::init::{
    DefaultTerminal, init, init_with_options, restore, run, try_init, try_init_with_options,
    try_restore,
};
pub(crate) use self::input::{announce_unread_input, interrupt_readers};
pub use self::query::host_theme;
pub(crate) use self::rescue::awaits_frame;
use self::state::{Session, state};
use crate::Device;
use crate::forward::{REPEAT_AFTER, Request};

/// After this long, a thread repeats the progress. So it writes only while the app is quiet, and
/// does not cut into a frame of a backend that writes in pieces. Ghostty waits 15 s.
const KEEP_ALIVE_AFTER: Duration = Duration::from_secs(8);

/// The real terminal, as the [`Device`] of a [`HostBackend`](crate::HostBackend).
#[derive(Debug)]
#[non_exhaustive]
pub struct StdoutDevice;

impl Write for StdoutDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Session::lock().emit(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

impl Device for StdoutDevice {
    fn size(&self) -> io::Result<Size> {
        crossterm::terminal::size().map(Size::from)
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        let size = crossterm::terminal::window_size()?;
        Ok(WindowSize {
            columns_rows: Size::new(size.columns, size.rows),
            pixels: Size::new(size.width, size.height),
        })
    }

    fn cursor_position(&mut self) -> Option<Position> {
        query::cursor_position()
    }

    fn take_damage(&mut self) -> io::Result<bool> {
        let mut session = Session::lock();
        session.resume()?;
        Ok(std::mem::take(&mut session.state.damaged))
    }
}

/// Says whether the real terminal understands progress, in place of the guess that
/// `anstyle-progress` makes from the environment.
///
/// Some terminals that do not understand it raise a desktop notification for every update.
pub fn override_progress_support(supported: bool) {
    state().progress_support = Some(supported);
}

/// A resize that is undone before the next frame cuts the screen, and ratatui does not notice.
pub(crate) fn note_resize() {
    let mut state = state();
    state.damaged |= state.alternate;
}

pub(crate) fn send(request: Request) -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return Ok(());
    }
    let mut session = Session::claim()?;
    let state = &mut *session.state;
    let mut bytes = request.sequence();
    let visible = request.shows_progress();
    match request {
        Request::Progress(progress) => {
            let detect = || anstyle_progress::supports_term_progress(true);
            let supported = *state.progress_support.get_or_insert_with(detect);
            let unchanged = match state.progress {
                Some((shown, sent)) => shown == progress && sent.elapsed() < REPEAT_AFTER,
                None => !visible,
            };
            if !supported || unchanged {
                return Ok(());
            }
            state.progress = visible.then(|| (progress, Instant::now()));
            if visible && !state.keeping_alive {
                let thread = std::thread::Builder::new().name("nestty-progress".into());
                thread.spawn(keep_alive)?;
                state.keeping_alive = true;
            }
        }
        Request::Title(title) => {
            // The host keeps its own title until there is something to show.
            if state.title.as_deref().unwrap_or_default() == title {
                return Ok(());
            }
            if state.title.replace(title).is_none() {
                bytes.insert_str(0, state::PUSH_TITLE);
            }
        }
        Request::CursorShape(code) => {
            if std::mem::replace(&mut state.cursor_shape, code) == code {
                return Ok(());
            }
        }
        Request::Once(_) => {}
    }
    session.emit(bytes.as_bytes())
}

/// Repeats the progress for as long as there is any.
fn keep_alive() {
    let mut pause = KEEP_ALIVE_AFTER;
    loop {
        std::thread::sleep(pause);
        let mut session = Session::lock();
        let Some((progress, sent)) = session.state.progress else {
            session.state.keeping_alive = false;
            return;
        };
        pause = KEEP_ALIVE_AFTER.saturating_sub(sent.elapsed());
        if pause.is_zero() {
            pause = KEEP_ALIVE_AFTER;
            session.state.progress = Some((progress, Instant::now()));
            // The app meets a broken terminal in its own next call.
            let _ = session.emit(progress.sequence().as_bytes());
        }
    }
}
