//! A connection and its driver, shared by the threads that draw, wait and write.
//!
//! One lock guards the connection, and it is never held during a write.

mod reading;
mod writing;

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use ratatui_core::backend::WindowSize;

use super::{Driver, Use};
use crate::connection::{Connection, Environment, Request};
use crate::{Capture, CopyStatus};

/// How long the app waits for an answer that is of no use, or does harm, if it comes later.
pub(crate) const PATIENCE: Duration = Duration::from_secs(1);
/// How long it waits for answers that it can also take later.
pub(crate) const SHORT_PATIENCE: Duration = Duration::from_millis(300);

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
        !self.writing && self.connection.has_output() && !self.connection.is_held()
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
