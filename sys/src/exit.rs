//! Work for when the process exits.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{panic, process};

/// A function, and the process that added it. A forked copy of that process does not run it.
type Handler = (fn(), u32);

static SIGNAL_HANDLERS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());

fn handlers() -> MutexGuard<'static, Vec<Handler>> {
    static HANDLERS: Mutex<Vec<Handler>> = Mutex::new(Vec::new());
    HANDLERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `handler` called when `main` returns or any thread calls `process::exit`, once for each call
/// of this function. The one that was added last runs first.
///
/// Other threads still run by then, and the exiting thread's locals may be gone. A panic in
/// `handler` is caught.
pub fn at_exit(handler: fn()) {
    static REGISTER: Once = Once::new();
    handlers().push((handler, process::id()));
    // SAFETY: the function lives as long as the program, and does not unwind. The call fails only
    // when memory has run out.
    REGISTER.call_once(|| _ = unsafe { libc::atexit(run_handlers) });
}

/// Has `handler` called before a signal that nestty has caught ends the process. It runs on an
/// ordinary thread, while the others still run, and must limit its own time.
pub fn at_fatal_signal(handler: fn()) {
    SIGNAL_HANDLERS.lock().unwrap_or_else(PoisonError::into_inner).push(handler);
}

/// Calls the handlers of [`at_fatal_signal`]. A panic in one is caught.
pub fn prepare_for_fatal_signal() {
    let handlers = SIGNAL_HANDLERS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    handlers.into_iter().for_each(|handler| _ = panic::catch_unwind(handler));
}

extern "C" fn run_handlers() {
    let handlers = std::mem::take(&mut *handlers());
    for (handler, owner) in handlers.into_iter().rev() {
        if owner == process::id() {
            let _ = panic::catch_unwind(handler);
        }
    }
}
