//! Gives the host back: when asked, on a panic, and when the process ends without `restore`.
//!
//! A hook cannot know whether the app survives a panic. So it undoes everything, lets the message
//! be printed on the main screen, and wakes the app. The app's next frame takes the host again.

use std::io::{self, Write};
use std::sync::Once;
use std::{panic, thread};

use crossterm::terminal::{disable_raw_mode, is_raw_mode_enabled};

use super::state::{Access, Phase, forgive_hang_up, state};
use super::system;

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
    system::await_replies();
    let mut host = Access::lock();
    let undone = host.undo();
    host.discard_mouse_reports();
    host.state.reset();
    undone.and(forgive_hang_up(disable_raw_mode()))
}

/// Locks the host in order to change it, and sees to it that the change is undone.
pub(super) fn claim() -> io::Result<Access> {
    install_hooks();
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    let mut host = Access::lock();
    host.state.owner.get_or_insert(thread::current().id());
    host.resume()?;
    Ok(host)
}

fn install_hooks() {
    static HOOK: Once = Once::new();
    if thread::panicking() {
        return;
    }
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| around_message(|| previous(info))));
    });
    // Any other thread may end long before the app does. One that is only named like the main
    // thread stands in for it, as under a test harness.
    #[cfg(unix)]
    if is_main_thread() || thread::current().name() == Some("main") {
        let _ = AT_EXIT.try_with(|_| ());
    }
}

/// Whether the process ends with this thread. Only Linux has a safe way to ask.
fn is_main_thread() -> bool {
    #[cfg(target_os = "linux")]
    return rustix::thread::gettid() == rustix::process::getpid();
    #[cfg(not(target_os = "linux"))]
    return thread::current().name() == Some("main");
}

fn around_message(print: impl FnOnce()) {
    let Some(owner) = state().owner else {
        return print();
    };
    let this = thread::current().id();
    let fatal = this == owner || is_main_thread() || cfg!(panic = "abort");
    let was_raw = is_raw_mode_enabled().unwrap_or(false);

    let mut host = Access::lock();
    if let Phase::Lent { .. } = host.state.phase {
        drop(host);
        return print();
    }
    let _ = host.step_aside();
    if fatal || host.state.phase == Phase::Active {
        host.state.phase = Phase::Panicked(fatal.then_some(this));
    }
    host.state.printing += 1;
    drop(host);

    print();

    let mut host = Access::lock();
    host.state.printing -= 1;
    if host.state.phase != Phase::Panicked(None) || host.state.printing > 0 {
        return;
    }
    // Without `init`, frames do not pass through here, so there is none to wait for.
    if !host.state.raw {
        if was_raw && !is_raw_mode_enabled().unwrap_or(false) {
            host.state.reset();
            host.state.phase = Phase::Lost;
            // When the app leaves the alternate screen once more, the cursor returns to where it
            // was saved. That must be below the message.
            let _ = host.emit(b"\x1b7");
        } else {
            let _ = host.redo();
        }
    }
    drop(host);
    system::wake_app();
}

#[cfg(unix)]
thread_local! {
    /// The main thread's locals are dropped when `main` returns, and in `process::exit`.
    static AT_EXIT: RestoreOnDrop = const { RestoreOnDrop };
}

pub(crate) struct RestoreOnDrop;

impl Drop for RestoreOnDrop {
    fn drop(&mut self) {
        if state().owner.is_some() {
            restore();
        }
    }
}
