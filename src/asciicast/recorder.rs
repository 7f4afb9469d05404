//! Recording as things happen.
//!
//! All clones of a recorder share one lock, which is held while an event is written. The header is
//! written with the first event other than a resize, so that it has the size of the source. The
//! first error ends the recording, and waits for `finish`.

use std::fmt;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use super::{Header, Writer};

type Output = Box<dyn Write + Send>;

/// Records a terminal in asciicast version 3, with the times at which things happen.
///
/// Give it a `Tty` with `tty` or `attach`, a ratatui backend with `backend`, or events of your own.
/// Clones write to the same recording, from any thread. A failed write never disturbs the
/// terminal: it ends the recording, and comes out of [`finish`](Self::finish).
#[derive(Clone)]
pub struct Recorder {
    state: Arc<Mutex<State>>,
    pub(super) records_input: bool,
}

pub(super) struct State {
    start: Instant,
    header: Header,
    /// The output, until the header has been written to it.
    waiting: Option<Output>,
    writer: Option<Writer<Output>>,
    error: Option<io::Error>,
}

impl Recorder {
    /// Starts the clock. The header's size gives way to that of what is recorded, and its timestamp
    /// is the present if it has none.
    pub fn new(out: impl Write + Send + 'static, mut header: Header) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().ok();
        header.timestamp = header.timestamp.or(now.map(|now| now.as_secs()));
        let waiting = Some(Box::new(out) as Output);
        let state = State { start: Instant::now(), header, waiting, writer: None, error: None };
        Self { state: Arc::new(Mutex::new(state)), records_input: false }
    }

    /// Whether input is recorded too, passwords included. Default: no.
    #[must_use]
    pub fn with_input(self, records_input: bool) -> Self {
        Self { records_input, ..self }
    }

    /// Records what the program wrote.
    pub fn output(&self, bytes: &[u8]) {
        self.lock().write(Instant::now(), |writer, time| writer.output(time, bytes));
    }

    /// Records what the user typed, if [asked to](Self::with_input).
    pub fn input(&self, bytes: &[u8]) {
        if self.records_input {
            self.lock().write(Instant::now(), |writer, time| writer.input(time, bytes));
        }
    }

    /// Records the size, if it has changed.
    pub fn resize(&self, cols: u16, rows: u16) {
        self.lock().resize(Instant::now(), cols, rows);
    }

    /// Records a place that a player can jump to. The label may be empty.
    pub fn marker(&self, label: &str) {
        self.lock().write(Instant::now(), |writer, time| writer.marker(time, label));
    }

    /// Records the program's exit code.
    pub fn exit(&self, code: i32) {
        self.lock().write(Instant::now(), |writer, time| writer.exit(time, code));
    }

    /// Ends the recording for all clones, and drops the output.
    ///
    /// # Errors
    ///
    /// If any write has failed. The file then has the events before it.
    pub fn finish(&self) -> io::Result<()> {
        let mut state = self.lock();
        state.write(Instant::now(), |_, _| Ok(()));
        state.writer.take().map(Writer::finish).transpose()?;
        state.error.take().map_or(Ok(()), Err)
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    /// Whether it has been finished, or has failed.
    #[cfg(feature = "pty")]
    pub(super) fn has_ended(&self) -> bool {
        self.waiting.is_none() && self.writer.is_none()
    }

    pub(super) fn write(
        &mut self,
        at: Instant,
        event: impl FnOnce(&mut Writer<Output>, Duration) -> io::Result<()>,
    ) {
        let write = || {
            if let Some(out) = self.waiting.take() {
                self.writer = Some(Writer::new(out, &self.header)?);
            }
            let time = at.saturating_duration_since(self.start);
            self.writer.as_mut().map_or(Ok(()), |writer| event(writer, time))
        };
        if let Err(error) = write() {
            (self.writer, self.error) = (None, Some(error));
        }
    }

    pub(super) fn resize(&mut self, at: Instant, cols: u16, rows: u16) {
        let changed = std::mem::replace(&mut self.header.size, (cols, rows)) != (cols, rows);
        if changed && self.waiting.is_none() {
            self.write(at, |writer, time| writer.resize(time, cols, rows));
        }
    }
}

impl fmt::Debug for Recorder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Recorder").field("input", &self.records_input).finish_non_exhaustive()
    }
}
