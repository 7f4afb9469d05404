//! The thread that lets time-outs run: the emulator's, a drag's, and those of awaited waits.
//!
//! It lives only while a time-out is pending, so an idle `Tty` has none. `State::timer` is `Some`
//! exactly while the thread is in its loop, and says when it next looks.

use std::sync::Arc;
use std::task::Waker;
use std::time::Instant;

use parking_lot::MutexGuard;

use super::Shared;
use crate::recovery::Recovery;
use crate::state::State;
use crate::threads::spawn_thread;

impl Shared {
    /// Makes sure that the timer thread looks at `time` or before.
    pub(crate) fn set_timer(self: &Arc<Self>, state: &mut State, time: Instant) {
        match state.timer {
            Some(planned) if planned <= time => {}
            Some(_) => {
                state.timer = Some(time);
                self.timer.notify_all();
            }
            None if state.dropped => {}
            None => {
                let shared = Arc::clone(self);
                match spawn_thread("nestty-timer", move || shared.run_timer()) {
                    Ok(_) => state.timer = Some(time),
                    Err(error) => state.keep_error(error),
                }
            }
        }
    }

    fn run_timer(self: &Arc<Self>) {
        let mut state = self.state.lock();
        while !state.dropped
            && let Some(planned) = state.timer
        {
            self.timer.wait_until(&mut state, planned);
            let now = Instant::now();
            let end_of_drag = state.follow_drag(now);
            let has_news = state.recover(Recovery::resume_job) | state.pass_on();
            if state.has_outgoing() {
                self.outgoing.notify_all();
            }
            let tick = state.emulator.tick(now);
            let mut tasks = state.tasks.take_due(now);
            let mut wakes = Vec::new();
            if tick.changed || has_news {
                self.changed.notify_all();
                tasks.extend(state.tasks.take_after_change(false));
                wakes = state.handles.mark_changed(None);
            }
            let due =
                [tick.next, end_of_drag, state.next_look_at_jobs(now), state.tasks.next_due()];
            state.timer = due.into_iter().flatten().min();
            let must_deliver = state.journal.begin_delivery();
            // Once the lock is released with no time set, a new time-out starts its own thread.
            let is_done = state.timer.is_none();
            MutexGuard::unlocked(&mut state, || {
                tasks.into_iter().for_each(Waker::wake);
                if must_deliver {
                    self.deliver_traffic();
                }
                self.call(wakes);
            });
            if is_done {
                return;
            }
        }
    }
}
