//! A connection and its driver, shared by the threads that draw, wait and write.
//!
//! One lock guards the connection, and it is never held during a write.
//!
//! **Reading.** A thread that waits calls [`Port::read`], looks at what has come, and then calls
//! [`Port::sleep`] with the same guard. Whatever may end a wait notifies `changed`.
//!
//! **Writing.** Whoever has queued output calls [`Port::flush`]. For an app that has no `Events`,
//! that writes and waits, as ratatui's own backend does. An app with `Events` has input to handle,
//! so a thread writes for it, and a host that stalls holds up only that thread. While the
//! connection holds its output back for a slow host, that thread also reads, to get the answers.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Position;

use super::{Driver, Use};
use crate::connection::{Connection, Environment, Request};
use crate::{Capture, CopyStatus, HostInfo};

/// How long the app waits for an answer that is of no use, or does harm, if it comes later.
pub(crate) const PATIENCE: Duration = Duration::from_secs(1);
/// How long it waits for answers that it can also take later.
pub(crate) const SHORT_PATIENCE: Duration = Duration::from_millis(300);
/// How long a flush waits for the writing thread. On a host that keeps up, what the app prints past
/// the backend then stays in order with its frames.
const WRITE_TIME: Duration = Duration::from_millis(5);
/// With more bytes than this waiting for the host, a flush waits too. Frames replace each other, so
/// only what must not be lost piles up: inserted lines, and bytes of the app's own.
const MAX_BACKLOG: usize = 16 << 20;

#[derive(Debug)]
pub struct Port {
    pub(crate) driver: Box<dyn Driver>,
    state: Mutex<State>,
    changed: Condvar,
    asked: Once,
}

#[derive(Debug)]
pub(crate) struct State {
    pub(crate) connection: Connection,
    /// The driver has something to read.
    pub(crate) readable: bool,
    /// How many others have been left the host's input for now.
    pub(crate) pauses: usize,
    pub(crate) copy_status: CopyStatus,
    /// The thread does the writing even while there is no `Events`.
    pub(crate) stays_in_background: bool,
    /// Why the host is gone.
    failure: Option<(io::ErrorKind, String)>,
    writing: bool,
    has_thread: bool,
}

type Guard<'a> = MutexGuard<'a, State>;

impl State {
    pub(crate) fn is_reading(&self) -> bool {
        self.pauses == 0 && self.connection.has_room()
    }

    /// Whether there is output, and nothing that it has to wait for.
    fn can_write(&self) -> bool {
        !self.writing && self.connection.has_output() && self.connection.holds_until().is_none()
    }

    /// Fails if the host is gone.
    pub(crate) fn check(&self) -> io::Result<()> {
        match &self.failure {
            Some((kind, message)) => Err(io::Error::new(*kind, message.clone())),
            None => Ok(()),
        }
    }
}

impl Port {
    pub(crate) fn new(driver: impl Driver + 'static, environment: Environment) -> Arc<Self> {
        let state = State {
            connection: Connection::new(environment),
            readable: false,
            pauses: 0,
            copy_status: CopyStatus::default(),
            stays_in_background: false,
            failure: None,
            writing: false,
            has_thread: false,
        };
        let (driver, changed) = (Box::new(driver), Condvar::new());
        Arc::new(Self { driver, state: Mutex::new(state), changed, asked: Once::new() })
    }

    pub(crate) fn lock(&self) -> Guard<'_> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes a change that a thread may be waiting for.
    pub(crate) fn update<R>(&self, change: impl FnOnce(&mut State) -> R) -> R {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// Waits for an [`update`](Self::update), or until `deadline`.
    pub(crate) fn await_update<'a>(
        &self,
        state: Guard<'a>,
        deadline: Option<Instant>,
    ) -> Guard<'a> {
        match deadline.map(|end| end.saturating_duration_since(Instant::now())) {
            Some(time) => {
                self.changed.wait_timeout(state, time).unwrap_or_else(PoisonError::into_inner).0
            }
            None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
        }
    }

    /// Says that the host is gone. From now on draws and waits fail, and output is dropped: ratatui
    /// would print an error of a write when its `Terminal` drops, and panic if that failed.
    pub(crate) fn fail(&self, error: &io::Error) {
        self.update(|state| _ = state.failure.get_or_insert((error.kind(), error.to_string())));
    }

    pub(crate) fn window_size(&self) -> io::Result<WindowSize> {
        self.lock().check()?;
        self.driver.window_size()
    }

    pub(crate) fn capture(self: &Arc<Self>, input: Capture) -> io::Result<()> {
        if self.driver.prepare(Use::Mode)? {
            let input = self.driver.capture(input)?;
            self.driver.before_output();
            self.lock().connection.set_capture(input);
            self.flush();
        }
        Ok(())
    }

    pub(crate) fn request(self: &Arc<Self>, request: Request) -> io::Result<()> {
        let is_alert = matches!(
            request,
            Request::Bell | Request::Notification { .. } | Request::Clipboard { .. }
        );
        if self.driver.prepare(if is_alert { Use::Alert } else { Use::Mode })? {
            self.driver.before_output();
            self.lock().connection.request(request, Instant::now());
            self.flush();
        }
        Ok(())
    }

    /// Sees to it that `text`, which has been sent by OSC 52, reaches the clipboard.
    pub(crate) fn copy(&self, text: &str) {
        let host = *self.lock().connection.answers.abilities();
        if host.clipboard && text.len() <= host.max_clipboard_bytes() {
            self.note_copy(CopyStatus::Arrived);
        } else {
            self.note_copy(CopyStatus::Unconfirmed);
            self.driver.copy(text);
        }
    }

    pub(crate) fn note_copy(&self, status: CopyStatus) {
        self.update(|state| (state.copy_status, state.connection.answers.news) = (status, true));
    }
}

/// Reading.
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

    fn read_with(&self, state: &mut State) -> io::Result<()> {
        if !state.is_reading() {
            return Ok(());
        }
        let was_readable = std::mem::take(&mut state.readable);
        let read = self.driver.read(state);
        state.connection.expire(Instant::now());
        // What has been read may be what another thread waits for.
        if was_readable || read.as_ref().is_ok_and(|any| *any) {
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
        self.update(|state| state.connection.set_leaving(true));
        let due = |connection: &Connection| connection.answers_due_by(PATIENCE);
        // Each answer of a slow host gives it more time for the next.
        let mut deadline = due(&self.lock().connection);
        while let Some(end) = deadline
            && self.read_until(end, |connection| due(connection) != deadline).is_some()
        {
            deadline = due(&self.lock().connection);
        }
    }

    pub(crate) fn ask_for_cursor(self: &Arc<Self>) -> Option<Position> {
        self.driver.before_output();
        let mut state = self.lock();
        // A host that has left the last question unanswered is not waited for again.
        if std::mem::replace(&mut state.connection.parser.cursor_reports, 1) > 0 {
            return None;
        }
        state.connection.send(b"\x1b[6n");
        drop(state);
        self.flush();
        self.read_until(Instant::now() + PATIENCE, |it| it.parser.cursor_reports == 0)?;
        self.lock().connection.answers.cursor
    }
}

/// Writing.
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
            let write = std::panic::AssertUnwindSafe(|| self.driver.write(bytes));
            let panicked = |_| Err(io::Error::other("the host's writer panicked"));
            if let Err(error) = std::panic::catch_unwind(write).unwrap_or_else(panicked) {
                self.fail(&error);
            }
        }
        let mut state = self.lock();
        state.writing = false;
        self.changed.notify_all();
        state
    }

    /// If no thread can be started, callers write for themselves.
    fn start_thread(self: &Arc<Self>, state: &mut State) {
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
            state.connection.tick(Instant::now());
            let has_output = state.connection.has_output();
            let held = state.connection.holds_until().filter(|_| has_output);
            // The app meets an error of the read in its own next wait.
            if held.is_some()
                && state.readable
                && state.is_reading()
                && self.read_with(&mut state).is_ok()
            {
                continue;
            }
            let next = state.connection.next_tick().into_iter().chain(held).min();
            if state.can_write() {
                let bytes = state.connection.take_paced_output(Instant::now());
                state = self.write(state, &bytes);
            } else if has_output || next.is_some() || state.connection.readers > 0 {
                state = self.await_update(state, next);
            } else {
                state.has_thread = false;
                return;
            }
        }
    }
}
