//! Waits for input and for panes at once.
//!
//! A wait runs on the caller's thread. It looks at the input and at the wakers' flag, and then
//! sleeps: on the host's reader, or for a channel on a condition variable. A waker sets the flag
//! before it ends that sleep, so no wake is lost.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, mem};

use crossterm::event::Event;

use crate::input::HostEvent;
use crate::stdout::{self, Reader};

/// The least time between two returns that only a waker caused: 120 frames a second.
const FRAME_INTERVAL: Duration = Duration::from_micros(8_333);
/// The most events that wait in a channel. Past that the oldest go.
const MAX_QUEUED: usize = 65_536;

/// The input of an app, and a way for other threads to interrupt the wait for it.
///
/// ```no_run
/// use nestty_backend::Events;
///
/// let events = Events::new();
/// let wake = events.waker(); // fits `Tty::builder().on_wake(..)`
/// std::thread::spawn(move || wake());
/// loop {
///     // Draw here.
///     for event in events.wait(None)? {
///         println!("{event:?}");
///     }
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Events {
    shared: Arc<Shared>,
    /// `None` for a channel, and if the host cannot be read.
    reader: Option<Reader>,
}

#[derive(Debug, Default)]
struct Shared {
    state: Mutex<State>,
    /// Ends the sleep of a channel.
    ready: Condvar,
}

#[derive(Debug, Default)]
struct State {
    /// The events of a channel.
    queue: VecDeque<HostEvent>,
    /// Why no more input comes.
    failure: Option<(io::ErrorKind, String)>,
    woken: bool,
    last_wake: Option<Instant>,
}

impl Events {
    /// Events from the real terminal. Do not call crossterm's `read` or `poll` as well.
    ///
    /// On Unix nestty parses the terminal's bytes itself, and reads them only during a wait. On
    /// Windows a thread reads through crossterm, from a wait until it has returned events. So the
    /// app can start an editor in answer to a key; [`lend`](crate::lend) does so at any time.
    pub fn new() -> Self {
        let shared = Arc::new(Shared::default());
        let reader = Reader::new().inspect_err(|error| shared.fail(error.kind(), error)).ok();
        Self { shared, reader }
    }

    /// Events that come from the returned function: the input of a nested app, or of a test. Once
    /// the function is dropped and its events are taken, [`wait`](Self::wait) fails with
    /// [`io::ErrorKind::BrokenPipe`]. Past 65,536 events that nobody takes, the oldest go.
    ///
    /// ```
    /// use crossterm::event::Event;
    ///
    /// let (send, events) = nestty_backend::Events::channel();
    /// send(Event::FocusGained);
    /// assert_eq!(events.wait(None)?, [Event::FocusGained]);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn channel() -> (impl Fn(Event) + Send + Sync + 'static, Self) {
        let shared = Arc::new(Shared::default());
        let sender = Sender(shared.clone());
        (move |event| sender.send(event), Self { shared, reader: None })
    }

    /// A function that ends the current or the next [`wait`](Self::wait), from any thread.
    pub fn waker(&self) -> impl Fn() + Clone + Send + Sync + 'static + use<> {
        let shared = self.shared.clone();
        let ring = self.reader.as_ref().map(|reader| Arc::new(reader.ringer()));
        move || {
            if !mem::replace(&mut shared.lock().woken, true) {
                match &ring {
                    Some(ring) => ring(),
                    None => shared.ready.notify_all(),
                }
            }
        }
    }

    /// Waits for input, a waker or the time-out, and returns the events since the last call, which
    /// are none in the last two cases.
    ///
    /// Input and a lone wake return at once. A stream of wakes returns 120 times a second at most,
    /// so a pane that floods does not keep the app drawing.
    ///
    /// # Errors
    ///
    /// When the input has ended or cannot be read, when the terminal has gone, and when ratatui's
    /// own panic hook has taken the terminal from the app because another thread panicked.
    pub fn wait(&self, timeout: Option<Duration>) -> io::Result<Vec<Event>> {
        Ok(self.wait_exact(timeout)?.into_iter().map(|it| it.event).collect())
    }

    /// [`wait`](Self::wait), with the exact key beside each of crossterm's, to give to a pane.
    ///
    /// # Errors
    ///
    /// As for `wait`.
    pub fn wait_exact(&self, timeout: Option<Duration>) -> io::Result<Vec<HostEvent>> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        if let Some(reader) = &self.reader {
            stdout::watch_signals();
            reader.begin();
        }
        loop {
            let (mut events, mut news) = (Vec::new(), false);
            if let Some(reader) = &self.reader {
                news = stdout::awaits_frame()?;
                let taken = reader.take()?;
                (events, news) = (taken.0, news || taken.1);
            }
            let mut state = self.shared.lock();
            events.extend(state.queue.drain(..));
            if !events.is_empty() {
                state.woken = false;
                return Ok(events);
            }
            if let Some((kind, message)) = &state.failure {
                return Err(io::Error::new(*kind, message.clone()));
            }
            state.woken |= news;
            let now = Instant::now();
            let next_frame = state.last_wake.map_or(now, |last| last + FRAME_INTERVAL);
            let end = state.woken.then_some(next_frame).into_iter().chain(deadline).min();
            if end.is_some_and(|end| end <= now) {
                if mem::take(&mut state.woken) {
                    state.last_wake = Some(now);
                }
                return Ok(events);
            }
            match (&self.reader, end) {
                (Some(reader), _) => {
                    drop(state);
                    reader.sleep(end)?;
                }
                (None, Some(end)) => drop(self.shared.ready.wait_timeout(state, end - now)),
                (None, None) => drop(self.shared.ready.wait(state)),
            }
        }
    }
}

impl Default for Events {
    fn default() -> Self {
        Self::new()
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fail(&self, kind: io::ErrorKind, message: impl ToString) {
        self.lock().failure = Some((kind, message.to_string()));
        self.ready.notify_all();
    }
}

struct Sender(Arc<Shared>);

impl Sender {
    fn send(&self, event: Event) {
        let queue = &mut self.0.lock().queue;
        if queue.len() == MAX_QUEUED {
            queue.pop_front();
        }
        queue.push_back(event.into());
        self.0.ready.notify_all();
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.0.fail(io::ErrorKind::BrokenPipe, "the source of the app's input is gone");
    }
}
