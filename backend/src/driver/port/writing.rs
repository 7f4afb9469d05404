//! Writing to the host.
//!
//! Whoever has queued output calls [`Port::flush`]. For an app that has no `Events`, that writes and
//! waits, as ratatui's own backend does. An app with `Events` has input to handle, so a thread writes
//! for it, and a host that stalls holds up only that thread. That thread also paces the output: it
//! sends the probes, reads their answers, and encodes large images piece by piece.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::{Guard, Port, State};
use crate::connection::Pieces;

/// How long a flush waits for the writing thread. On a host that keeps up, what the app prints past
/// the backend then stays in order with its frames.
const WRITE_TIME: Duration = Duration::from_millis(5);
/// With more bytes than this waiting for the host, a flush waits too. Frames replace each other, so
/// only what must not be lost piles up: inserted lines, and bytes of the app's own.
const MAX_BACKLOG: usize = 16 << 20;

impl Port {
    /// Sends the connection's output on its way.
    pub(crate) fn flush(self: &Arc<Self>) {
        let mut state = self.lock();
        let must_not_wait = state.connection.readers > 0 || state.stays_in_background;
        let in_background = must_not_wait && self.driver.may_stall();
        let has_output = state.connection.has_output();
        if has_output && in_background || state.connection.next_tick().is_some() {
            self.start_thread(&mut state);
        }
        if !in_background || !state.has_thread {
            drop(state);
            return self.drain();
        }
        if state.can_write() {
            while state.can_write() {
                state = self.await_update(state, None);
            }
            let deadline = Instant::now() + WRITE_TIME;
            while state.writing && Instant::now() < deadline {
                state = self.await_update(state, Some(deadline));
            }
        }
        while state.connection.backlog() > MAX_BACKLOG {
            state = self.await_update(state, None);
        }
    }

    /// The bytes that a piece of an image should have. `None` if images go whole.
    pub(crate) fn piece_bytes(&self) -> Option<usize> {
        let state = self.lock();
        state.connection.piece_bytes().filter(|_| state.has_thread && self.driver.may_stall())
    }

    /// Has the thread send `pieces` whenever the link has room.
    pub(crate) fn offer_pieces(&self, pieces: Arc<dyn Pieces>) {
        self.update(|state| state.connection.offer_pieces(pieces, Instant::now()));
    }

    /// Returns once the host has taken all output.
    pub(crate) fn drain(&self) {
        let mut state = self.lock();
        while state.writing || state.connection.has_output() {
            state = if state.writing {
                self.await_update(state, None)
            } else {
                let bytes = state.connection.take_output();
                self.write(state, &bytes)
            };
        }
    }

    /// Writes `bytes` with the lock released.
    fn write<'a>(&'a self, mut state: Guard<'a>, bytes: &[u8]) -> Guard<'a> {
        let is_there = state.failure.is_none();
        state.writing = true;
        drop(state);
        self.changed.notify_all();
        if is_there {
            // A `Remote`'s writer is the app's code. Others wait for `writing` to end.
            let write = AssertUnwindSafe(|| self.driver.write(bytes));
            let panicked = |_| Err(io::Error::other("the host's writer panicked"));
            if let Err(error) = catch_unwind(write).unwrap_or_else(panicked) {
                self.fail(&error);
            }
        }
        let mut state = self.lock();
        state.writing = false;
        self.changed.notify_all();
        state
    }

    /// If no thread can be started, callers write for themselves.
    pub(super) fn start_thread(self: &Arc<Self>, state: &mut State) {
        if !state.has_thread {
            let (port, thread) = (self.clone(), thread::Builder::new().name("nestty-write".into()));
            state.has_thread = thread.spawn(move || port.write_in_background()).is_ok();
        }
        self.changed.notify_all();
    }

    /// Runs for as long as there is an `Events`, output, or something to send later.
    fn write_in_background(&self) {
        let mut state = self.lock();
        loop {
            if state.readable && state.connection.expects_answer() {
                // The app meets an error in its own next wait.
                let _ = self.read_with(&mut state);
            }
            let (now, is_free) = (Instant::now(), !state.writing);
            let connection = &mut state.connection;
            connection.tick(now);
            let next_turn = connection.next_turn().filter(|_| is_free);
            let next = connection.next_tick().into_iter().chain(next_turn).min();
            if is_free && connection.has_turn(now) {
                state = self.take_turn(state);
            } else if !is_free || next.is_some() || connection.readers > 0 {
                state = self.await_update(state, next);
            } else {
                state.has_thread = false;
                return;
            }
        }
    }

    /// Writes the output unless it is held, then a piece of an image, then the probes.
    fn take_turn<'a>(&'a self, mut state: Guard<'a>) -> Guard<'a> {
        let connection = &mut state.connection;
        let mut bytes = if connection.is_held() { Vec::new() } else { connection.take_output() };
        let mut piece = Vec::new();
        if let Some((pieces, size)) = connection.piece_due() {
            // Later output must not overtake the piece.
            state.writing = true;
            drop(state);
            self.changed.notify_all();
            piece = catch_unwind(AssertUnwindSafe(|| pieces.next_piece(size))).unwrap_or_default();
            state = self.lock();
            if piece.is_empty() {
                state.connection.end_pieces(&pieces);
            }
        }
        state.connection.end_turn(&mut bytes, &piece, Instant::now());
        self.write(state, &bytes)
    }
}
