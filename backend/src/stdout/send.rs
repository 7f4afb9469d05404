//! Progress, titles and the like on the host.

use std::io;
use std::time::{Duration, Instant};

use super::rescue::claim;
use super::state::{Access, PUSH_TITLE, state};
use super::{stream, system};
use crate::request::{REPEAT_AFTER, Request};

/// After this long, a thread repeats the progress. So it writes only while the app is quiet, and
/// does not cut into a frame of a backend that writes in pieces. Ghostty waits 15 s.
const KEEP_ALIVE_AFTER: Duration = Duration::from_secs(8);

/// Says whether the real terminal understands progress, in place of the guess that
/// `anstyle-progress` makes from the environment.
///
/// Some terminals that do not understand it raise a desktop notification for every update.
pub fn override_progress_support(supported: bool) {
    state().progress_support = Some(supported);
}

/// For a writer to standard output. If that is redirected, the host gets the request only from an
/// app that draws on it.
pub(crate) fn send(request: Request) -> io::Result<()> {
    if stream::stdout_is_host() || state().draws_on_host { send_to_host(request) } else { Ok(()) }
}

pub(crate) fn send_to_host(request: Request) -> io::Result<()> {
    if stream::host().is_none() {
        return Ok(());
    }
    let mut host = claim()?;
    let state = &mut *host.state;
    let mut bytes = request.sequence();
    let visible = request.shows_progress();
    let lasting = !matches!(request, Request::Once(_));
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
                bytes.insert_str(0, PUSH_TITLE);
            }
        }
        Request::CursorShape(code) => {
            if std::mem::replace(&mut state.cursor_shape, code) == code {
                return Ok(());
            }
        }
        Request::Once(_) => {}
    }
    // An app that draws nothing has no first frame to wait for.
    if lasting && !state.raw {
        system::watch_signals(false);
    }
    host.emit(bytes.as_bytes())
}

/// Repeats the progress for as long as there is any.
fn keep_alive() {
    let mut pause = KEEP_ALIVE_AFTER;
    loop {
        std::thread::sleep(pause);
        let mut host = Access::lock();
        let Some((progress, sent)) = host.state.progress else {
            host.state.keeping_alive = false;
            return;
        };
        pause = KEEP_ALIVE_AFTER.saturating_sub(sent.elapsed());
        if pause.is_zero() {
            pause = KEEP_ALIVE_AFTER;
            host.state.progress = Some((progress, Instant::now()));
            // The app meets a broken terminal in its own next call.
            let _ = host.emit(progress.sequence().as_bytes());
        }
    }
}
