//! Gives the host back: when asked, on a panic, and when the process ends without `restore`.
//!
//! A hook cannot know whether the app survives a panic. So it undoes everything, lets the message
//! be printed on the main screen, and wakes the app. The app's next frame takes the host again.

use std::io::{self, Write};
use std::sync::{MutexGuard, Once};
use std::{panic, thread};

use crossterm::terminal::{disable_raw_mode, is_raw_mode_enabled};

use super::process::{Phase, Process, process};
use super::stream::forgive_hang_up;
use super::{port, system};

/// Undoes what nestty did to the real terminal: [`init`](crate::init),
/// [`capture`](crate::capture), and the progress, title and cursor shape of
/// [`Host`](crate::Host). An error is printed.
///
/// With another backend, call it before that backend's own clean-up.
pub fn restore() {
    if let Err(error) = try_restore() {
        let _ = writeln!(io::stderr(), "failed to restore the terminal: {error}");
    }
}

/// [`restore`], with the error returned.
pub fn try_restore() -> io::Result<()> {
    super::stream::flush_stdout();
    system::await_answers();
    let mut process = process();
    let undone = process.undo(false);
    process.discard_mouse_reports();
    process.reset();
    let result = undone.and(forgive_hang_up(disable_raw_mode()));
    super::clipboard::finish();
    result
}

/// Locks the process's state in order to change the terminal, and sees to it that the change is
/// undone.
pub(super) fn claim() -> io::Result<MutexGuard<'static, Process>> {
    install_hooks();
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    let mut process = process();
    process.owner.get_or_insert(thread::current().id());
    process.resume()?;
    Ok(process)
}

fn install_hooks() {
    static HOOKS: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOKS.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| around_message(|| previous(info))));
        #[cfg(unix)]
        nestty_sys::at_exit(restore_if_changed);
    });
}

/// Whether the process ends with this thread. Only Linux has a safe way to ask.
fn is_main_thread() -> bool {
    #[cfg(target_os = "linux")]
    return rustix::thread::gettid() == rustix::process::getpid();
    #[cfg(not(target_os = "linux"))]
    return thread::current().name() == Some("main");
}

fn around_message(print: impl FnOnce()) {
    // The message and then the shell would get the answers.
    system::await_answers();
    let mut state = process();
    let Some(owner) = state.owner.filter(|_| !matches!(state.phase, Phase::Lent { .. })) else {
        drop(state);
        return print();
    };
    let this = thread::current().id();
    let fatal = this == owner || is_main_thread() || cfg!(panic = "abort");
    let was_raw = is_raw_mode_enabled().unwrap_or(false);
    let _ = state.undo(true);
    if fatal || state.phase == Phase::Active {
        state.phase = Phase::Panicked(fatal.then_some(this));
    }
    state.printing += 1;
    drop(state);

    print();

    let mut state = process();
    state.printing -= 1;
    if state.phase != Phase::Panicked(None) || state.printing > 0 {
        return;
    }
    // Without `init`, frames do not pass through here, so there is none to wait for.
    if !state.raw {
        if was_raw && !is_raw_mode_enabled().unwrap_or(false) {
            state.reset();
            state.phase = Phase::Lost;
            // When the app leaves the alternate screen once more, the cursor returns to where it
            // was saved. That must be below the message.
            port().lock().connection.send(b"\x1b7");
            port().drain();
        } else {
            let _ = state.redo();
        }
    }
    drop(state);
    system::wake_app();
}

fn restore_if_changed() {
    if process().owner.is_some() {
        restore();
    }
}

#[derive(Debug)]
pub(crate) struct RestoreOnDrop;

impl Drop for RestoreOnDrop {
    fn drop(&mut self) {
        restore_if_changed();
    }
}
