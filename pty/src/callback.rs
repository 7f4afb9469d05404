//! Running the `FnMut` callbacks that the clones of a builder share.
//!
//! Each has a lock, so that its calls never overlap. A callback may use another `Tty`, whose
//! traffic may be due to that same callback, or to one whose thread is waiting for this one. So a
//! thread that is inside a callback does not wait for a shared one. It leaves that work to
//! [`afterwards`], which does it once the thread holds no callback's lock.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;

use parking_lot::Mutex;

use crate::shared::{Shared, contain_call};

pub(crate) type Callback<F> = Arc<Mutex<F>>;

#[derive(Default)]
struct Calls {
    /// The addresses of the callbacks that this thread is inside, the outermost first.
    running: Vec<usize>,
    postponed: VecDeque<Box<dyn FnOnce()>>,
}

thread_local! {
    static CALLS: RefCell<Calls> = RefCell::default();
}

/// While a thread's locals are being dropped, it counts as inside no callback.
fn with_calls<R: Default>(access: impl FnOnce(&mut Calls) -> R) -> R {
    CALLS.try_with(|calls| access(&mut calls.borrow_mut())).unwrap_or_default()
}

/// Whether this thread is inside any callback.
pub(crate) fn is_inside_any() -> bool {
    with_calls(|calls| !calls.running.is_empty())
}

/// Whether this thread is inside `callback`.
pub(crate) fn is_inside<F: ?Sized>(callback: &Callback<F>) -> bool {
    with_calls(|calls| calls.running.contains(&Arc::as_ptr(callback).addr()))
}

/// Leaves `work` until this thread's outermost callback has returned.
pub(crate) fn afterwards(work: impl FnOnce() + 'static) {
    with_calls(|calls| calls.postponed.push_back(Box::new(work)));
}

impl Shared {
    /// Gives `callback` to `call`, and reports a panic in it as one in `what`. The `Tty`'s lock
    /// must not be held.
    pub(crate) fn run_callback<F: ?Sized>(
        self: &Arc<Self>,
        what: &str,
        callback: &Callback<F>,
        call: impl FnOnce(&mut F),
    ) {
        with_calls(|calls| calls.running.push(Arc::as_ptr(callback).addr()));
        let called = contain_call(what, || call(&mut callback.lock()));
        with_calls(|calls| calls.running.pop());
        if let Err(error) = called {
            self.report(error);
        }
        if !is_inside_any() {
            // The work is taken all at once, or each piece would run the next from inside itself.
            let postponed = with_calls(|calls| std::mem::take(&mut calls.postponed));
            postponed.into_iter().for_each(|work| work());
        }
    }
}
