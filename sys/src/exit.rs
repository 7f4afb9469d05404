//! Work for when the process exits.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::{panic, process};

/// A function, and the process that added it. A forked copy of that process does not run it.
type Handler = (fn(), u32);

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

extern "C" fn run_handlers() {
    let handlers = std::mem::take(&mut *handlers());
    for (handler, owner) in handlers.into_iter().rev() {
        if owner == process::id() {
            let _ = panic::catch_unwind(handler);
        }
    }
}
