//! Holds back the app's exit until its ending children and their jobs are gone.
//!
//! A child's thread hangs up on it and later kills it, but dies with the process. Without this, an
//! app that drops its panes as `main` returns would leave behind whatever ignores a hang-up.

use std::sync::{Arc, Weak};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

/// A child that even a kill does not end holds up the exit for its grace period and this.
const LONGEST_WAIT_AFTER_KILL: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(1);

/// A child's thread holds the only lasting `Arc` of this, so a `Weak` tells whether it has ended.
pub(super) struct AtWork {
    pub(super) grace_period: Duration,
}

/// The threads whose children have exited or have been dropped.
static ENDING: Mutex<Vec<Weak<AtWork>>> = Mutex::new(Vec::new());

thread_local! {
    /// The main thread's locals are dropped when `main` returns, and in `process::exit`.
    static AT_EXIT: WaitOnDrop = const { WaitOnDrop };
}

/// Arranges for the exit to wait. It has an effect only on the main thread.
pub(super) fn watch() {
    if thread::current().name() == Some("main") {
        // It fails only during the exit itself.
        let _ = AT_EXIT.try_with(|_| ());
    }
}

/// Adds a thread to those that the exit waits for.
pub(super) fn wait_for(thread: Weak<AtWork>) {
    watch();
    let mut ending = ENDING.lock();
    ending.retain(|thread| thread.strong_count() > 0);
    ending.push(thread);
}

struct WaitOnDrop;

impl Drop for WaitOnDrop {
    fn drop(&mut self) {
        let start = Instant::now();
        let may_still_end = |thread: Arc<AtWork>| {
            start.elapsed() < thread.grace_period.saturating_add(LONGEST_WAIT_AFTER_KILL)
        };
        while ENDING.lock().iter().filter_map(Weak::upgrade).any(may_still_end) {
            thread::sleep(PAUSE);
        }
    }
}
