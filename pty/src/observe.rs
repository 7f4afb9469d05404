//! The callbacks that see a `Tty`'s bytes: `on_output` and `on_traffic`.
//!
//! Traffic has to be told in the order in which the emulator saw it, but callbacks must not run
//! under the lock. So a thread notes what it does in the [`Journal`] while it holds the lock, and
//! one thread at a time, the courier, delivers the notes with the lock released. A thread that
//! leaves a note becomes the courier if there is none. The reading thread waits until there is
//! none before it parses more, so output is never piled up, and never delivered by the app's thread.
//!
//! A thread that is inside a callback cannot always be the courier: `callback` says why. Its notes
//! then stay in the journal until that callback returns, or until another thread delivers them.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread::{self, ThreadId};
use std::time::Instant;

use parking_lot::Mutex;

use crate::ExitStatus;
use crate::callback::{self, Callback};
use crate::shared::{News, Shared};

/// Something that passed between a [`Tty`](crate::Tty) and its child, for
/// [`TtyBuilder::on_traffic`](crate::TtyBuilder::on_traffic).
///
/// What the app itself does to the emulator, other than resizing it, is not traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Traffic<'a> {
    /// Output, as the emulator was fed it. It may end inside a character or a sequence.
    Output(&'a [u8]),
    /// Keys, pastes and the like, encoded for the child. Replies to its queries are left out.
    /// Passwords are not.
    Input(&'a [u8]),
    /// The starting size, or a new one.
    Resize {
        /// The width.
        cols: u16,
        /// The height.
        rows: u16,
    },
    /// The child or stream ended. More can follow only after a [`restart`](crate::Tty::restart).
    Exit(ExitStatus),
}

type OutputCallback = Callback<dyn FnMut(&[u8]) + Send>;
type TrafficCallback = Callback<dyn FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send>;

#[derive(Clone, Default)]
pub(crate) struct Observers {
    pub(crate) of_output: Vec<OutputCallback>,
    pub(crate) of_traffic: Vec<TrafficCallback>,
}

/// [`Traffic`] that owns its bytes.
pub(crate) enum Note {
    Output(Vec<u8>),
    Input(Vec<u8>),
    Resize((u16, u16)),
    Exit(ExitStatus),
}

impl Note {
    fn as_traffic(&self) -> Traffic<'_> {
        match *self {
            Self::Output(ref bytes) => Traffic::Output(bytes),
            Self::Input(ref bytes) => Traffic::Input(bytes),
            Self::Resize((cols, rows)) => Traffic::Resize { cols, rows },
            Self::Exit(status) => Traffic::Exit(status),
        }
    }
}

#[derive(Default)]
pub(crate) struct Journal {
    pub(crate) observers: Observers,
    notes: VecDeque<(Instant, Note)>,
    /// The size that was last noted.
    size: Option<(u16, u16)>,
    courier: Option<ThreadId>,
}

impl Journal {
    pub(crate) fn new(observers: Observers) -> Self {
        Self { observers, ..Self::default() }
    }

    /// Whether anybody wants the traffic.
    pub(crate) fn is_kept(&self) -> bool {
        !self.observers.of_traffic.is_empty()
    }

    /// Adds a callback for the notes that are made from now on.
    pub(crate) fn add_observer(
        &mut self,
        mut callback: impl FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send + 'static,
    ) {
        let mut earlier = 0..self.notes.len();
        let later = move |time: Instant, traffic: Traffic<'_>| match earlier.next() {
            Some(_) => ControlFlow::Continue(()),
            None => callback(time, traffic),
        };
        self.observers.of_traffic.push(Arc::new(Mutex::new(later)));
    }

    pub(crate) fn note(&mut self, note: impl FnOnce() -> Note) {
        if self.is_kept() {
            self.notes.push_back((Instant::now(), note()));
        }
    }

    /// Notes the size if it is new.
    pub(crate) fn note_size(&mut self, size: (u16, u16)) {
        if self.size.replace(size) != Some(size) {
            self.note(|| Note::Resize(size));
        }
    }

    /// Whether this thread has to let the courier finish before it parses more. It does not if it
    /// is inside one of the callbacks, since the courier would then be waiting for it.
    pub(crate) fn must_await_courier(&self) -> bool {
        self.courier.is_some_and(|courier| courier != thread::current().id())
            && !self.observers.of_traffic.iter().any(callback::is_inside)
    }
}

impl Shared {
    /// Makes this thread the courier if one is needed. It must then call [`Shared::deliver`].
    pub(crate) fn appoint_courier(self: &Arc<Self>, journal: &mut Journal) -> bool {
        if journal.courier.is_some() || journal.notes.is_empty() {
            return false;
        }
        let is_shared = |callback| Arc::strong_count(callback) > 1;
        if callback::is_inside_any() && journal.observers.of_traffic.iter().any(is_shared) {
            let shared = Arc::clone(self);
            callback::afterwards(move || shared.release(shared.state.lock(), News::None));
            return false;
        }
        journal.courier = Some(thread::current().id());
        true
    }

    /// Calls the `on_output` callbacks. The lock must not be held.
    pub(crate) fn show_to_observers(self: &Arc<Self>, output: &[u8]) {
        let state = self.state.lock();
        if output.is_empty() || !state.is_open() {
            return;
        }
        let callbacks = state.journal.observers.of_output.clone();
        drop(state);
        for callback in callbacks {
            if callback::is_inside(&callback) {
                let (shared, output) = (Arc::clone(self), output.to_vec());
                callback::afterwards(move || shared.show_to(&callback, &output));
            } else {
                self.show_to(&callback, output);
            }
        }
    }

    fn show_to(self: &Arc<Self>, callback: &OutputCallback, output: &[u8]) {
        self.run_callback("the output callback", callback, |callback| callback(output));
    }

    /// Gives the notes to the `on_traffic` callbacks until none is left. The lock must not be held.
    pub(crate) fn deliver(self: &Arc<Self>) {
        loop {
            let mut state = self.state.lock();
            let Some((time, note)) = state.journal.notes.pop_front() else {
                state.journal.courier = None;
                self.delivered.notify_all();
                return;
            };
            let callbacks = state.journal.observers.of_traffic.clone();
            drop(state);
            for callback in callbacks {
                let mut flow = ControlFlow::Continue(());
                self.run_callback("the traffic callback", &callback, |callback| {
                    flow = callback(time, note.as_traffic());
                });
                if flow.is_break() {
                    let observers = &mut self.state.lock().journal.observers;
                    observers.of_traffic.retain(|other| !Arc::ptr_eq(other, &callback));
                }
            }
            if let Note::Exit(status) = note {
                self.update(|state| state.publish_exit(status));
            }
        }
    }
}
