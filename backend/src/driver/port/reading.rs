//! Reading the host, and asking it questions.
//!
//! A thread that waits calls [`Port::read`], looks at what has come, and then calls [`Port::sleep`]
//! with the same guard. Whatever may end a wait notifies `changed`.

use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use ratatui_core::layout::Position;

use super::{Guard, PATIENCE, Port, State};
use crate::HostInfo;
use crate::connection::Connection;

impl Port {
    /// Brings the connection up to date with what the host has sent, without waiting.
    pub(crate) fn read(self: &Arc<Self>) -> io::Result<Guard<'_>> {
        let mut state = self.lock();
        self.read_with(&mut state)?;
        // An answer can lead to a further question, or to another mode.
        if state.can_write() {
            drop(state);
            self.flush();
            state = self.lock();
        }
        Ok(state)
    }

    pub(super) fn read_with(&self, state: &mut State) -> io::Result<()> {
        if !state.is_reading() {
            return Ok(());
        }
        let was_readable = std::mem::take(&mut state.readable);
        let shared_input = state.connection.shares_input;
        let read = self.driver.read(state);
        state.connection.expire(Instant::now());
        // What has been read may be what another thread waits for.
        let changes_pacing = state.connection.shares_input != shared_input;
        if was_readable || changes_pacing || read.as_ref().is_ok_and(|any| *any) {
            self.changed.notify_all();
        }
        read.map(drop)
    }

    /// Sleeps until there may be something to [`read`](Self::read), or until `deadline`.
    pub(crate) fn sleep(&self, state: Guard<'_>, deadline: Option<Instant>) {
        if !state.is_reading() {
            drop(self.await_update(state, deadline));
        } else if !state.readable {
            let end = deadline.into_iter().chain(state.connection.expiry()).min();
            drop(self.await_update(state, end));
        }
    }

    /// Reads until `done`. `None` if the time is over first, or the host cannot be read.
    fn read_until(
        self: &Arc<Self>,
        deadline: Instant,
        done: impl Fn(&Connection) -> bool,
    ) -> Option<()> {
        while !done(&self.lock().connection) {
            let state = self.read().ok()?;
            if !done(&state.connection) {
                state.check().ok().filter(|()| Instant::now() < deadline)?;
                self.sleep(state, Some(deadline));
            }
        }
        Some(())
    }

    /// What the host has told of itself. It is asked on the first call.
    pub(crate) fn info(self: &Arc<Self>) -> HostInfo {
        self.asked.call_once(|| {
            self.driver.ask_about_host(self);
            self.lock().connection.answers.news = false;
        });
        let info = self.lock().connection.answers.info().clone();
        self.driver.publish(&info);
        info
    }

    pub(crate) fn ask_everything(self: &Arc<Self>, patience: Duration) {
        self.begin_asking();
        self.read_until(Instant::now() + patience, |it| it.answers.is_settled());
    }

    /// Sends the first questions, unless they have been sent.
    pub(crate) fn begin_asking(self: &Arc<Self>) {
        let size = self.driver.window_size().ok();
        self.driver.before_output();
        let mut state = self.lock();
        state.connection.answers.ask_everything(size);
        state.connection.ask_due_questions(Instant::now());
        drop(state);
        self.flush();
    }

    /// Gives answers that are on their way time to arrive, so that they are not typed into the next
    /// program to read the terminal.
    pub(crate) fn await_answers(self: &Arc<Self>) {
        self.update(|state| {
            state.connection.begin_leaving(Instant::now());
            if state.connection.is_owed_answer() {
                // It asks again if an answer is lost.
                self.start_thread(state);
            }
        });
        let due = |connection: &Connection| connection.answers_due_by(PATIENCE);
        // Each answer of a slow host gives it more time for the next.
        let mut deadline = due(&self.lock().connection);
        while let Some(end) = deadline
            && self.read_until(end, |connection| due(connection) != deadline).is_some()
        {
            deadline = due(&self.lock().connection);
        }
        self.update(|state| state.connection.forget_probes());
    }

    pub(crate) fn ask_for_cursor(self: &Arc<Self>) -> Option<Position> {
        self.driver.before_output();
        let mut state = self.lock();
        // A host that has left the last question unanswered is not waited for again.
        if std::mem::replace(&mut state.connection.parser.cursor_reports, 1) > 0 {
            return None;
        }
        state.connection.send_whole(b"\x1b[6n");
        drop(state);
        self.flush();
        self.read_until(Instant::now() + PATIENCE, |it| it.parser.cursor_reports == 0)?;
        self.lock().connection.answers.cursor
    }
}
