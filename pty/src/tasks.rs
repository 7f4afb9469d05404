//! The async tasks that wait on a `Tty`.

use std::task::Waker;
use std::time::Instant;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum WakeOn {
    AnyChange,
    Exit,
}

pub(crate) struct Task {
    pub(crate) id: u64,
    pub(crate) waker: Waker,
    pub(crate) wake_on: WakeOn,
    /// When to wake it although nothing has changed.
    pub(crate) due: Option<Instant>,
}

/// The futures that are pending. Wakers run a runtime's code, so they are handed out, to be woken
/// or dropped after the lock is released.
#[derive(Default)]
pub(crate) struct Tasks {
    pub(crate) waiting: Vec<Task>,
    last_id: u64,
}

impl Tasks {
    pub(crate) fn take_after_change(&mut self, has_exited: bool) -> Vec<Waker> {
        self.take(|task| has_exited || task.wake_on == WakeOn::AnyChange)
    }

    pub(crate) fn take_due(&mut self, now: Instant) -> Vec<Waker> {
        self.take(|task| task.due.is_some_and(|due| due <= now))
    }

    pub(crate) fn next_due(&self) -> Option<Instant> {
        self.waiting.iter().filter_map(|task| task.due).min()
    }

    pub(crate) fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub(crate) fn remove(&mut self, id: u64) -> Vec<Waker> {
        self.take(|task| task.id == id)
    }

    fn take(&mut self, wanted: impl Fn(&Task) -> bool) -> Vec<Waker> {
        self.waiting.extract_if(.., |task| wanted(task)).map(|task| task.waker).collect()
    }
}
