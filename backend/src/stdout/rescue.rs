//! Gives the terminal back on a panic, and when the process ends without `restore`.
//!
//! A hook cannot know whether the app survives a panic. So it undoes everything, lets the message
//! be printed on the main screen, and wakes the app. The app's next frame takes the terminal again.

use std::sync::Once;
use std::{io, panic, thread};

use crossterm::terminal::is_raw_mode_enabled;

use super::interrupt_readers;
use super::state::{Phase, Session, state};

pub(super) fn install() {
    static HOOK: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| around_message(|| previous(info))));
    });
    #[cfg(unix)]
    if is_main_thread() {
        let _ = AT_EXIT.try_with(|_| ());
    }
}

fn is_main_thread() -> bool {
    thread::current().name() == Some("main")
}

fn around_message(print: impl FnOnce()) {
    let Some(owner) = state().owner else {
        return print();
    };
    let this = thread::current().id();
    let fatal = this == owner || is_main_thread() || cfg!(panic = "abort");
    let was_raw = is_raw_mode_enabled().unwrap_or(false);

    let mut session = Session::lock();
    let _ = session.undo();
    if session.state.raw && !session.state.leaves_alternate {
        // Below an inline viewport, and not across it.
        let _ = session.emit(b"\x1b[9999H\n");
    }
    if fatal || session.state.phase == Phase::Active {
        session.state.phase = Phase::Suspended(fatal.then_some(this));
    }
    session.state.printing += 1;
    drop(session);

    print();

    let mut session = Session::lock();
    session.state.printing -= 1;
    if session.state.phase != Phase::Suspended(None) || session.state.printing > 0 {
        return;
    }
    // Without `init`, frames do not pass through here, so there is none to wait for.
    if !session.state.raw {
        if was_raw && !is_raw_mode_enabled().unwrap_or(false) {
            session.state.reset();
            session.state.phase = Phase::Lost;
            // When the app leaves the alternate screen once more, the cursor returns to where it
            // was saved. That must be below the message.
            let _ = session.emit(b"\x1b7");
        } else {
            let _ = session.redo();
        }
    }
    interrupt_readers();
}

/// Whether the app should draw, to take the terminal again after another thread's panic.
///
/// # Errors
///
/// If drawing cannot do that, so that the app would run on blind.
pub(crate) fn awaits_frame() -> io::Result<bool> {
    let mut state = state();
    if state.phase == Phase::Lost {
        state.phase = Phase::Active;
        if !is_raw_mode_enabled()? {
            let message = "the terminal was restored because another thread panicked";
            return Err(io::Error::other(message));
        }
    }
    Ok(state.phase == Phase::Suspended(None))
}

#[cfg(unix)]
thread_local! {
    /// The main thread's locals are dropped when `main` returns, and in `process::exit`.
    static AT_EXIT: RestoreOnDrop = const { RestoreOnDrop };
}

pub(super) struct RestoreOnDrop;

impl Drop for RestoreOnDrop {
    fn drop(&mut self) {
        if state().owner.is_some() {
            super::restore();
        }
    }
}
