//! What passes between a `Tty` and its child, and the callbacks that see it.
//!
//! Traffic has to be told in the order in which the emulator saw it, but callbacks must not run
//! under the lock. So a thread notes what it does in the [`Journal`] while it holds the lock, and
//! then delivers the notes with the lock released, unless another thread is doing so already. The
//! reading thread lets that one finish before it parses more, so output never piles up.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::thread::{self, ThreadId};
use std::time::Instant;

use nestty_emulator::Emulator;
use parking_lot::{Mutex, ReentrantMutex};

use crate::ExitStatus;
use crate::trace::Trace;

/// Something that passed between a [`Tty`](crate::Tty) and its child, for
/// [`TtyBuilder::on_traffic`](crate::TtyBuilder::on_traffic).
///
/// What the app does through [`Tty::with_mut`](crate::Tty::with_mut), other than input and resizing,
/// is not traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Traffic<'a> {
    /// Output, as the emulator was fed it. It may end inside a character or a sequence.
    Output(&'a [u8]),
    /// Keys, pastes and the like, encoded for the child. Replies to its queries are left out.
    /// Passwords are not.
    Input(&'a [u8]),
    /// The app has printed a line of its own, cleared or reset the screen, or restarted the child.
    /// These bytes do the same to a terminal that has been fed all the traffic so far.
    Edit(&'a [u8]),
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

/// Two threads may write to one `Guest`, and so may the callback itself.
pub(crate) type OutputCallback = Arc<ReentrantMutex<RefCell<dyn FnMut(&[u8]) + Send>>>;
pub(crate) type TrafficCallback =
    Arc<Mutex<dyn FnMut(Instant, Traffic<'_>) -> ControlFlow<()> + Send>>;

/// [`Traffic`] that owns its bytes.
pub(crate) enum Note {
    Output(Vec<u8>),
    Input(Vec<u8>),
    Edit(Vec<u8>),
    Resize((u16, u16)),
    Exit(ExitStatus),
}

impl Note {
    /// An edit that has left `vt` as it is.
    pub(crate) fn replay_of(vt: &Emulator) -> Self {
        Self::Edit(vt.replay().scrollback(true).reports(false).to_bytes())
    }

    pub(crate) fn as_traffic(&self) -> Traffic<'_> {
        match *self {
            Self::Output(ref bytes) => Traffic::Output(bytes),
            Self::Input(ref bytes) => Traffic::Input(bytes),
            Self::Edit(ref bytes) => Traffic::Edit(bytes),
            Self::Resize((cols, rows)) => Traffic::Resize { cols, rows },
            Self::Exit(status) => Traffic::Exit(status),
        }
    }
}

#[derive(Default)]
pub(crate) struct Journal {
    pub(crate) callbacks: Vec<TrafficCallback>,
    /// It takes each note at once, under the lock.
    pub(crate) trace: Option<Box<Trace>>,
    notes: VecDeque<(Instant, Note)>,
    /// The size that was last noted.
    size: Option<(u16, u16)>,
    /// The thread that is delivering the notes.
    delivering: Option<ThreadId>,
}

impl Journal {
    /// Whether anybody wants the traffic.
    pub(crate) fn is_kept(&self) -> bool {
        !self.callbacks.is_empty()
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
        self.callbacks.push(Arc::new(Mutex::new(later)));
    }

    pub(crate) fn note(&mut self, note: impl FnOnce() -> Note) {
        if !self.is_kept() && self.trace.is_none() {
            return;
        }
        let note = note();
        if let Some(trace) = &mut self.trace {
            trace.note(note.as_traffic());
        }
        if self.is_kept() {
            self.notes.push_back((Instant::now(), note));
        }
    }

    /// Tells the trace what to call the next input.
    pub(crate) fn name_input(&mut self, name: Option<fmt::Arguments<'_>>) {
        if let Some(trace) = &mut self.trace {
            trace.input_name = name.map(|name| name.to_string());
        }
    }

    /// Notes the size if it is new.
    pub(crate) fn note_size(&mut self, size: (u16, u16)) {
        if self.size.replace(size) != Some(size) {
            self.note(|| Note::Resize(size));
        }
    }

    /// Whether there are notes and no thread is delivering them. If so, this one now has to.
    pub(crate) fn begin_delivery(&mut self) -> bool {
        let is_needed = self.delivering.is_none() && !self.notes.is_empty();
        if is_needed {
            self.delivering = Some(thread::current().id());
        }
        is_needed
    }

    /// The next note to deliver. `None` ends the delivery.
    pub(crate) fn next_note(&mut self) -> Option<(Instant, Note)> {
        if self.notes.is_empty() {
            self.delivering = None;
        }
        self.notes.pop_front()
    }

    pub(crate) fn is_delivering_elsewhere(&self) -> bool {
        self.delivering.is_some_and(|thread| thread != thread::current().id())
    }
}
