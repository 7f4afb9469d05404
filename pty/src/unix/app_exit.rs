//! Holds back the app's exit until its ending children and their jobs are gone.
//!
//! A child's thread hangs up on it and later kills it, but dies with the process. Without this, an
//! app that drops its panes as `main` returns would leave behind whatever ignores a hang-up.

use std::sync::Weak;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use crate::tty::HANG_UP_GRACE;

/// A child that even a kill does not end holds up the exit no longer than this.
const LONGEST_WAIT: Duration = HANG_UP_GRACE.saturating_mul(3);
const PAUSE: Duration = Duration::from_millis(1);

/// A child's thread holds the only `Arc` of this, to its very end.
pub(super) struct AtWork;

/// The threads whose children have exited or have been dropped.
static ENDING: Mutex<Vec<Weak<AtWork>>> = Mutex::new(Vec::new());

thread_local! {
    /// The main thread's locals are dropped when `main` returns, and in `process::exit`.
    static AT_EXIT: WaitOnDrop = const { WaitOnDrop };
}

/// Arranges the wait. Only the main thread can.
pub(super) fn watch() {
    if thread::current().name() == Some("main") {
        // It fails only during the exit itself.
        let _ = AT_EXIT.try_with(|_| ());
    }
}

pub(super) fn wait_for(thread: Weak<AtWork>) {
    watch();
    let mut ending = ENDING.lock();
    ending.retain(is_at_work);
    ending.push(thread);
}

fn is_at_work(thread: &Weak<AtWork>) -> bool {
    thread.strong_count() > 0
}

struct WaitOnDrop;

impl Drop for WaitOnDrop {
    fn drop(&mut self) {
        let start = Instant::now();
        while ENDING.lock().iter().any(is_at_work) && start.elapsed() < LONGEST_WAIT {
            thread::sleep(PAUSE);
        }
    }
}
