//! Starting threads, and keeping their panics and those of callbacks from spreading.

use std::any::Any;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread::{self, JoinHandle};

pub(crate) fn spawn_thread<T: Send + 'static>(
    name: &str,
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<JoinHandle<T>> {
    thread::Builder::new().name(name.into()).spawn(work)
}

/// Runs `work`, and turns a panic in it into an error that names `what` panicked.
pub(crate) fn contain<T>(what: &str, work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    contain_call(what, work)?
}

/// Like [`contain`], for work that has no errors of its own.
pub(crate) fn contain_call<T>(what: &str, work: impl FnOnce() -> T) -> io::Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| io::Error::other(format!("{what} panicked: {}", panic_message(&*panic))))
}

fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
