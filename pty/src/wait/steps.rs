//! Waits of several steps, each of which runs with the lock released.

use std::future::poll_fn;
use std::task::Poll;
use std::time::Instant;

use super::{Check, Step};
use crate::Tty;
use crate::activity::Stamp;
use crate::state::State;
use crate::tasks::WakeOn;

pub(crate) enum Next<R> {
    Done(R),
    /// Take another step when the stamp has changed, or at this time.
    Again(Stamp, Instant),
}

impl Tty {
    pub(crate) fn step_until_done<R>(&self, mut step: impl FnMut() -> Next<R>) -> R {
        self.start_if_unsized();
        loop {
            match step() {
                Next::Done(result) => return result,
                Next::Again(stamp, time) => self.block_on(&self.shared.changed, news(stamp, time)),
            }
        }
    }

    pub(crate) async fn step_until_done_async<R>(&self, mut step: impl FnMut() -> Next<R>) -> R {
        self.start_if_unsized();
        loop {
            let (stamp, time) = match step() {
                Next::Done(result) => return result,
                Next::Again(stamp, time) => (stamp, time),
            };
            // Under a flood there is always news, and the runtime's other tasks need their turns.
            let mut has_yielded = false;
            let yield_once = poll_fn(|context| {
                if std::mem::replace(&mut has_yielded, true) {
                    return Poll::Ready(());
                }
                context.waker().wake_by_ref();
                Poll::Pending
            });
            yield_once.await;
            self.wait_for(WakeOn::AnyChange, news(stamp, time)).await;
        }
    }
}

fn news(stamp: Stamp, time: Instant) -> impl Check<()> {
    move |state: &mut State| {
        if state.stamp() != stamp || Instant::now() >= time {
            Step::Done(())
        } else {
            Step::Again(Some(time))
        }
    }
}
