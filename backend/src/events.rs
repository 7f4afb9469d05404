//! Waits for input and for panes at once.
//!
//! A wait runs on the caller's thread. It looks at the input and at the wakers' flag under the
//! port's lock, and sleeps with that same lock. A waker sets the flag and then takes the lock to end
//! that sleep, so no wake is lost.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, mem};

use nestty_emulator::Input;

use crate::Remote;
use crate::driver::{Port, Use, stdio};

/// The least time between two returns that only a waker caused: 120 frames a second.
const FRAME_INTERVAL: Duration = Duration::from_micros(8_333);

/// The input of an app, and a way for other threads to interrupt the wait for it.
///
/// While an app has one, a host that is slow to take its frames does not hold it up: a frame that
/// the host has not begun to take is replaced by the next.
///
/// ```no_run
/// use nestty_backend::Events;
///
/// let events = Events::new();
/// let wake = events.waker(); // fits `Tty::builder().on_wake(..)`
/// std::thread::spawn(move || wake());
/// loop {
///     // Draw here.
///     for input in events.wait(None)? {
///         println!("{input:?}");
///     }
/// }
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # How the host's bytes are read
///
/// On Unix it understands keys in the forms of xterm, rxvt, the Linux console, modifyOtherKeys and
/// the kitty protocol.
///
/// | The host sends | The app gets |
/// |---|---|
/// | a sequence in pieces, as over SSH | the same event as for the whole |
/// | a lone ESC | Esc after 50 ms; after 300 ms if it follows a report in one read, or under the kitty protocol, where Esc has a sequence |
/// | ESC and `[`, `O`, `]`, `P` or `_`, and no more | Alt with that key after 300 ms |
/// | the rest of a mouse report, paste or reply after that time | the event, and nothing typed |
/// | ESC ESC | Esc twice. A child gets both bytes, which are also those of Alt+Esc. |
/// | Ctrl+C on a Cyrillic, Greek or Hebrew layout | a key with both characters, whose `pressed()` is Ctrl+`c` |
/// | the keypad | what is printed on the key. So does a child, whatever its modes. |
/// | a reply, however late | nothing typed |
///
/// # A slow host
///
/// With any capture on, nestty follows its output with a question (DSR 5). It learns from the
/// answers how much is still on its way, and holds further frames back.
///
/// | The host | What happens |
/// |---|---|
/// | is fast, or only far away | It gets every frame. The amount that may be on its way doubles with each round trip. |
/// | never answers | It is not held back, and its images go whole. |
/// | loses an answer | nestty asks a second question (DA2). Answers come in order, so the answer to that settles all before it. |
/// | stops answering | The output waits for a while, and then flows freely until the host answers again. |
///
/// An answer must not be typed into the user's shell. So nestty waits for those that are still due
/// before it gives up the terminal: at the app's end, in `lend` and `suspend`, after a panic and
/// after a signal. After a signal that ends the app, a second one cuts that wait short.
///
/// # A paste on Windows
///
/// The console reports a paste as keys. Keys that arrive all at once are turned back into a paste
/// if they hold two lines, or at least 8 characters with a line break or a tab. That is a guess:
/// keys that were typed while the app was not reading can count as a paste, and a pause of 30 ms
/// splits one. An app that reads crossterm's events itself gets only keys.
#[derive(Debug)]
pub struct Events {
    port: Arc<Port>,
    woken: Arc<AtomicBool>,
    /// When a waker last ended a wait.
    last_wake: Mutex<Option<Instant>>,
}

impl Events {
    /// Input from the real terminal. Do not call crossterm's `read` or `poll` as well.
    ///
    /// On Unix nestty parses the terminal's bytes itself. It reads them during a wait, and while
    /// the host owes an answer to one of its questions. On Windows a thread reads through
    /// crossterm, from a wait until it has returned input. Start an editor through
    /// [`lend`](crate::lend), so that it gets every key and none of the host's answers.
    pub fn new() -> Self {
        stdio::begin_reading();
        Self::on(stdio::port().clone())
    }

    pub(crate) fn on(port: Arc<Port>) -> Self {
        port.lock().connection.readers += 1;
        port.flush();
        Self { port, woken: Arc::default(), last_wake: Mutex::default() }
    }

    /// Input that comes from the returned function, for a test. Once the function is dropped and
    /// its input is taken, [`wait`](Self::wait) fails with [`io::ErrorKind::BrokenPipe`]. Past
    /// 65,536 inputs that nobody takes, the oldest go.
    ///
    /// ```
    /// use nestty_emulator::Input;
    ///
    /// let (send, events) = nestty_backend::Events::channel();
    /// send(Input::Focus(true));
    /// assert_eq!(events.wait(None)?, [Input::Focus(true)]);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn channel() -> (impl Fn(Input) + Send + Sync + 'static, Self) {
        let sender = Sender(Remote::new(io::sink(), 0, 0));
        let events = sender.0.events();
        (move |input| sender.send(input), events)
    }

    /// A function that ends the current or the next [`wait`](Self::wait), from any thread.
    pub fn waker(&self) -> impl Fn() + Clone + Send + Sync + 'static + use<> {
        let (port, woken) = (Arc::downgrade(&self.port), self.woken.clone());
        move || {
            if !woken.swap(true, SeqCst)
                && let Some(port) = port.upgrade()
            {
                port.update(|_| ());
            }
        }
    }

    /// Waits for input, a waker or the time-out, and returns the input since the last call, which
    /// is none in the last two cases.
    ///
    /// It returns at once for input, or for a single wake. While wakes come without pause, it
    /// returns at most 120 times a second, so a pane that floods does not keep the app drawing.
    ///
    /// # Errors
    ///
    /// When the input has ended or cannot be read, when the terminal has gone, and when ratatui's
    /// own panic hook has taken the terminal from the app because another thread panicked.
    pub fn wait(&self, timeout: Option<Duration>) -> io::Result<Vec<Input>> {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        loop {
            self.port.driver.prepare(Use::Wait)?;
            let mut state = self.port.read()?;
            let input = state.connection.take_input();
            if !input.is_empty() {
                self.woken.store(false, SeqCst);
                return Ok(input);
            }
            state.check()?;
            let has_news = mem::take(&mut state.connection.answers.news);
            let is_woken = self.woken.fetch_or(has_news, SeqCst) || has_news;
            let now = Instant::now();
            let mut last_wake = self.last_wake.lock().unwrap_or_else(PoisonError::into_inner);
            let next_frame = last_wake.map_or(now, |last| last + FRAME_INTERVAL);
            let end = is_woken.then_some(next_frame).into_iter().chain(deadline).min();
            if end.is_some_and(|end| end <= now) {
                if self.woken.swap(false, SeqCst) {
                    *last_wake = Some(now);
                }
                return Ok(input);
            }
            drop(last_wake);
            self.port.sleep(state, end);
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
        self.port.update(|state| state.connection.readers -= 1);
        self.port.driver.end_reading(&self.port);
        // Another `Events` may go on reading, or begin to.
        self.port.lock().connection.end_leaving();
    }
}

struct Sender(Remote);

impl Sender {
    fn send(&self, input: Input) {
        self.0.give(|connection| connection.push_input(input));
    }
}

impl Drop for Sender {
    fn drop(&mut self) {
        self.0.close();
    }
}
