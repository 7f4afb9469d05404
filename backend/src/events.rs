//! Waits for input and for panes at once.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use crossterm::event::{self, Event};

use crate::stdout;

/// The least time between two returns that only a waker caused: 120 frames a second.
const FRAME_INTERVAL: Duration = Duration::from_micros(8_333);
/// How long the reader sleeps at a time. On Windows nothing can interrupt it, so it has to look
/// whether it is still needed.
const POLL_INTERVAL: Duration = Duration::from_millis(if cfg!(windows) { 250 } else { 3_600_000 });
/// How long a drop waits for the reader to stop. That takes this long only if crossterm is waiting
/// for the rest of a sequence.
const HANDOVER: Duration = Duration::from_secs(1);

/// The most events that wait for the app. The host's input then stays unread; a channel drops its
/// oldest.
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
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    /// The real terminal, which had this size at first.
    Host(Option<(u16, u16)>),
    Channel,
}

#[derive(Debug, Default)]
struct Shared {
    state: Mutex<State>,
    /// Signals the app.
    ready: Condvar,
    /// Signals the reader.
    demand: Condvar,
}

#[derive(Debug, Default)]
struct State {
    queue: VecDeque<Event>,
    /// Why no more input comes.
    failure: Option<(io::ErrorKind, String)>,
    woken: bool,
    last_wake: Option<Instant>,
    has_reader: bool,
    /// The app has asked for input and got none since. Only then is the host read, so that an app
    /// may hand the terminal to another program in answer to a key.
    wanted: bool,
    /// The reader is using crossterm.
    polling: bool,
    closed: bool,
    #[cfg(unix)]
    hang_up: Option<stdout::HangUpWatch>,
}

impl Events {
    /// Events from the real terminal. A thread reads them, from the first [`wait`](Self::wait)
    /// until this is dropped, so do not call crossterm's `read` or `poll` as well.
    ///
    /// After a wait that returned events, the terminal is not read until the next wait, so the app
    /// can hand it to an editor in answer to a key. To do so at any other time, drop this first.
    pub fn new() -> Self {
        Self { shared: Arc::default(), source: Source::Host(host_size()) }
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
        (move |event| sender.send(event), Self { shared, source: Source::Channel })
    }

    /// A function that ends the current or the next [`wait`](Self::wait), from any thread.
    pub fn waker(&self) -> impl Fn() + Clone + Send + Sync + 'static + use<> {
        let shared = self.shared.clone();
        move || shared.wake()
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
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let mut state = self.shared.lock();
        if let (Source::Host(size), false) = (self.source, state.has_reader) {
            #[cfg(unix)]
            {
                let (shared, message) = (self.shared.clone(), "the terminal has gone".into());
                let report = move || shared.fail(io::ErrorKind::BrokenPipe, message);
                state.hang_up = Some(stdout::HangUpWatch::start(report)?);
            }
            let shared = self.shared.clone();
            let thread = thread::Builder::new().name("nestty-input".into());
            thread.spawn(move || shared.run_reader(size))?;
            state.has_reader = true;
        }
        loop {
            if !state.queue.is_empty() {
                state.woken = false;
                return Ok(state.queue.drain(..).collect());
            }
            if let Some((kind, message)) = &state.failure {
                return Err(io::Error::new(*kind, message.clone()));
            }
            if state.has_reader && !std::mem::replace(&mut state.wanted, true) {
                stdout::announce_unread_input();
                self.shared.demand.notify_one();
            }
            let now = Instant::now();
            let next_frame = state.last_wake.map_or(now, |last| last + FRAME_INTERVAL);
            let due = state.woken.then_some(next_frame);
            let ready = &self.shared.ready;
            state = match due.into_iter().chain(deadline).min() {
                Some(end) if end <= now => {
                    if std::mem::take(&mut state.woken) {
                        state.last_wake = Some(now);
                    }
                    return Ok(Vec::new());
                }
                Some(end) => {
                    let result = ready.wait_timeout(state, end - now);
                    result.unwrap_or_else(PoisonError::into_inner).0
                }
                None => ready.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }
}

impl Default for Events {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Events {
    fn drop(&mut self) {
        let mut state = self.shared.lock();
        state.closed = true;
        #[cfg(unix)]
        drop(state.hang_up.take());
        self.shared.demand.notify_one();
        if state.polling {
            stdout::interrupt_readers();
            // Until the reader has taken the interrupt, it would lose input that is meant for the
            // next one to read the terminal.
            drop(self.shared.ready.wait_timeout_while(state, HANDOVER, |state| state.polling));
            stdout::announce_unread_input();
        }
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wake(&self) {
        if !std::mem::replace(&mut self.lock().woken, true) {
            self.ready.notify_all();
        }
    }

    /// Returns whether there is room for another event.
    fn push(&self, event: Event) -> bool {
        let mut state = self.lock();
        if state.queue.len() == MAX_QUEUED {
            state.queue.pop_front();
        }
        state.queue.push_back(event);
        state.wanted = false;
        self.ready.notify_all();
        state.queue.len() < MAX_QUEUED
    }

    fn fail(&self, kind: io::ErrorKind, message: String) {
        let mut state = self.lock();
        (state.failure, state.polling) = (Some((kind, message)), false);
        self.ready.notify_all();
    }

    /// crossterm is polled here and not on the app's thread, because `poll` blocks past its
    /// time-out after a sequence that it does not know.
    fn run_reader(&self, first_size: Option<(u16, u16)>) {
        let failure = match std::panic::catch_unwind(|| self.read_host(first_size)) {
            Ok(Ok(())) => return,
            Ok(Err(error)) => error,
            Err(_) => io::Error::other("the reader of the terminal's input panicked"),
        };
        self.fail(failure.kind(), failure.to_string());
    }

    fn read_host(&self, first_size: Option<(u16, u16)>) -> io::Result<()> {
        // crossterm listens for resizes, which also serve to interrupt it, from its first call on.
        event::poll(Duration::ZERO)?;
        if let Some((cols, rows)) = host_size().filter(|&size| Some(size) != first_size) {
            self.push(Event::Resize(cols, rows));
        }
        while self.await_demand() {
            // The interrupt that tells of a panic may have come among the last events.
            self.look_for_panic()?;
            let mut ready = event::poll(POLL_INTERVAL)?;
            self.look_for_panic()?;
            while ready {
                let event = event::read()?;
                if let Event::Resize(..) = event {
                    stdout::note_resize();
                }
                ready = self.push(event) && event::poll(Duration::ZERO)?;
            }
            self.end_polling()?;
        }
        Ok(())
    }

    fn end_polling(&self) -> io::Result<()> {
        let mut state = self.lock();
        if state.closed {
            drop(state);
            // The interrupt may have come after the last poll.
            while event::poll(Duration::ZERO)? {
                event::read()?;
            }
            state = self.lock();
            self.ready.notify_all();
        }
        state.polling = false;
        Ok(())
    }

    fn look_for_panic(&self) -> io::Result<()> {
        if stdout::awaits_frame()? {
            self.wake();
        }
        Ok(())
    }

    /// Returns false once the app is gone.
    fn await_demand(&self) -> bool {
        let idle = |state: &mut State| !state.wanted && !state.closed;
        let state = self.demand.wait_while(self.lock(), idle);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        state.polling = !state.closed;
        state.polling
    }
}

fn host_size() -> Option<(u16, u16)> {
    crossterm::terminal::window_size().ok().map(|size| (size.columns, size.rows))
}

struct Sender(Arc<Shared>);

impl Sender {
    fn send(&self, event: Event) {
        self.0.push(event);
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        let message = "the source of the app's input is gone".into();
        self.0.fail(io::ErrorKind::BrokenPipe, message);
    }
}
