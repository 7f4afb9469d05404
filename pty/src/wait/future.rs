//! The waits as futures, for any async runtime.
//!
//! A future that cannot finish yet leaves its waker in `Tasks`, under the same lock under which
//! it looked, so it misses no change. The thread that makes the next change wakes it. Time-outs are
//! run by the `Tty`'s timer thread, so nothing is needed from a runtime.

use std::future::poll_fn;
use std::task::Poll;
use std::time::Duration;

use nestty_emulator::Emulator;

use super::{Check, Step, WaitError, checks};
use crate::shared::Shared;
use crate::state::State;
use crate::tasks::{Task, WakeOn};
use crate::{ExitStatus, Tty};

/// The futures can be awaited on any runtime, and dropped at any point without losing anything.
impl Tty {
    /// Finishes when there is something new to draw or read: output, a time-out, an error or the
    /// exit. That is at once if something has happened since it last finished.
    ///
    /// It is [the wake callback](Self::set_wake) as a future, for the one task that draws this handle.
    pub async fn changed(&self) {
        let check = |state: &mut State| {
            if state.handles.take_news_for_task(self.listener) {
                Step::Done(())
            } else {
                Step::Again(None)
            }
        };
        self.poll_until(WakeOn::AnyChange, check).await;
    }

    /// [`wait`](Self::wait) as a future.
    pub async fn wait_async(&self) -> ExitStatus {
        self.wait_for(WakeOn::Exit, checks::exit).await
    }

    /// [`wait_timeout`](Self::wait_timeout) as a future.
    pub async fn wait_timeout_async(&self, timeout: Duration) -> Option<ExitStatus> {
        self.wait_for(WakeOn::Exit, checks::exit_within(timeout)).await
    }

    /// [`wait_for_text`](Self::wait_for_text) as a future.
    pub async fn wait_for_text_async(
        &self,
        text: &str,
        timeout: Duration,
    ) -> Result<(), WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::text(text, timeout)).await
    }

    /// [`find_text`](Self::find_text) as a future.
    pub async fn find_text_async(
        &self,
        text: &str,
        timeout: Duration,
    ) -> Result<(u16, u16), WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::place(text, timeout)).await
    }

    /// [`wait_for_regex`](Self::wait_for_regex) as a future.
    pub async fn wait_for_regex_async(
        &self,
        pattern: &str,
        timeout: Duration,
    ) -> Result<Vec<String>, WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::regex(pattern, timeout)).await
    }

    /// [`wait_until_gone`](Self::wait_until_gone) as a future.
    pub async fn wait_until_gone_async(
        &self,
        text: &str,
        timeout: Duration,
    ) -> Result<(), WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::gone(text, timeout)).await
    }

    /// [`wait_until_still`](Self::wait_until_still) as a future.
    pub async fn wait_until_still_async(
        &self,
        period: Duration,
        timeout: Duration,
    ) -> Result<(), WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::still(period, timeout)).await
    }

    /// [`wait_until`](Self::wait_until) as a future.
    pub async fn wait_until_async(
        &self,
        condition: impl FnMut(&Emulator) -> bool,
        timeout: Duration,
    ) -> Result<(), WaitError> {
        self.wait_for(WakeOn::AnyChange, checks::condition(condition, timeout)).await
    }

    pub(super) async fn wait_for<R>(&self, wake_on: WakeOn, check: impl Check<R>) -> R {
        self.start_if_unsized();
        self.poll_until(wake_on, check).await
    }

    async fn poll_until<R>(&self, wake_on: WakeOn, mut check: impl Check<R>) -> R {
        let id = self.shared.state.lock().tasks.new_id();
        let _registration = Registration { shared: &self.shared, id };
        poll_fn(|context| {
            let waker = context.waker().clone();
            let mut state = self.shared.state.lock();
            match check(&mut state) {
                Step::Done(result) => {
                    state.handles.rearm(self.listener);
                    Poll::Ready(result)
                }
                Step::Again(due) => {
                    let earlier = state.tasks.remove(id);
                    state.tasks.waiting.push(Task { id, waker, wake_on, due });
                    if let Some(due) = due {
                        self.shared.set_timer(&mut state, due);
                    }
                    drop(state);
                    drop(earlier);
                    Poll::Pending
                }
            }
        })
        .await
    }
}

/// Removes a future's waker when the future ends or is dropped.
struct Registration<'a> {
    shared: &'a Shared,
    id: u64,
}

impl Drop for Registration<'_> {
    fn drop(&mut self) {
        let waker = self.shared.state.lock().tasks.remove(self.id);
        drop(waker);
        // The timer thread ends if it was there only for this future.
        self.shared.timer.notify_all();
    }
}
