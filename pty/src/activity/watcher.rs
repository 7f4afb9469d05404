//! The thread that wakes the app when the activity changes with no output.
//!
//! `Tty::activity` starts it. It ends when it has woken the app, which then asks again if it still
//! cares. `Watcher::is_running` is true exactly while the thread is in its loop.

use std::time::{Duration, Instant};

use super::{Activity, LONG_QUIET, QUIET};
use crate::Tty;
use crate::internal::alias;
use crate::shared::News;
use crate::state::State;
use crate::threads::spawn_thread;

/// The shortest time between two looks, and the longest while a program works.
const SHORTEST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Watcher {
    /// The answer that the app got last.
    told: Option<Activity>,
    is_running: bool,
}

impl Tty {
    pub(super) fn watch_activity(&self, activity: Activity) {
        let mut state = self.look();
        let has_changed = state.watcher.told.replace(activity) != Some(activity);
        if state.watcher.is_running {
            if has_changed {
                // The thread will see no change now, and another handle may be waiting for it.
                self.shared.release(state, News::From(self.viewer()));
            }
        } else if !is_settled(activity) && !state.dropped {
            state.watcher.is_running = true;
            drop(state);
            let tty = alias(self);
            if let Err(error) = spawn_thread("nestty-activity", move || tty.run_watcher()) {
                let mut state = self.look();
                state.watcher.is_running = false;
                state.keep_error(error);
            }
        }
    }

    fn run_watcher(&self) {
        loop {
            std::thread::sleep(SHORTEST_PAUSE);
            let stamp = self.look().stamp();
            let activity = self.find_activity();
            let has_process = self.input_state(false).is_some();
            let mut state = self.look();
            let has_changed = state.watcher.told != Some(activity);
            let quiet = state.moment().quiet;
            // With no process to ask, only output can change anything, and that wakes the app.
            let is_idle = is_settled(activity) || !has_process && quiet > LONG_QUIET;
            if has_changed || is_idle || state.dropped {
                state.watcher.is_running = false;
                if has_changed {
                    self.shared.release(state, News::ForAll);
                }
                return;
            }
            // A wait for input seldom ends with no input or output, so those looks get ever rarer.
            let pause = (quiet / 2).max(QUIET);
            let longest = if activity.wants_input() { 120 * LONGEST_PAUSE } else { LONGEST_PAUSE };
            let until = Instant::now() + pause.min(longest) - SHORTEST_PAUSE;
            let is_same = |state: &mut State| state.stamp() == stamp && !state.dropped;
            self.shared.changed.wait_while_until(&mut state, is_same, until);
        }
    }
}

/// Whether it changes only with input or output.
fn is_settled(activity: Activity) -> bool {
    matches!(activity, Activity::AtPrompt(_) | Activity::Exited(_))
}
