//! Reads the terminal.
//!
//! Only a thread that waits, for input or for an answer, reads. So while nobody waits, the input
//! stays in the terminal for any other program. A thread of this module watches the terminal without
//! reading it, and tells those who wait when there is something.

use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};
use crossterm::terminal::is_raw_mode_enabled;
use nestty_emulator::CrosstermInput;

use signal_hook::consts::SIGWINCH;
use signal_hook::{flag, low_level};

use super::terminal::{input, wait_readable, window_size};
use crate::connection::Connection;
use crate::driver::stdio::{port, stream};
use crate::driver::{State, gone};

/// The most bytes that are read before the app gets a turn.
const MAX_READ: usize = 1 << 20;

/// The app has waited since it made its last `Events`. Until then it may be reading through
/// crossterm.
static HAS_WAITED: AtomicBool = AtomicBool::new(false);
/// That `Events` was made in raw mode, so the app may have read through crossterm before.
static CAME_LATE: AtomicBool = AtomicBool::new(false);
/// crossterm's own queue may hold events. It is asked only then, since it blocks if it reads an
/// answer that it does not know.
static CROSSTERM_HAS_READ: AtomicBool = AtomicBool::new(false);
/// crossterm reads nothing more once its queue is empty.
static IS_ONLY_READER: AtomicBool = AtomicBool::new(false);

/// Starts the watch on the first call. Returns the flag that SIGWINCH sets.
fn watch() -> io::Result<&'static AtomicBool> {
    static RESIZED: OnceLock<Result<Arc<AtomicBool>, String>> = OnceLock::new();
    let start = || -> io::Result<_> {
        let (terminal, resized) = (input()?, Arc::<AtomicBool>::default());
        let (mut signals, writer) = UnixStream::pair()?;
        signals.set_nonblocking(true)?;
        // They run in this order, so the flag is set when the thread wakes.
        flag::register(SIGWINCH, resized.clone())?;
        low_level::pipe::register(SIGWINCH, writer)?;
        thread::Builder::new().name("nestty-input".into()).spawn(move || {
            while wait_readable(&[terminal.as_fd(), signals.as_fd()], None).is_ok() {
                let _ = signals.read(&mut [0; 256]);
                port().update(|state| state.readable = true);
                let mut state = port().lock();
                while state.readable {
                    state = port().await_update(state, None);
                }
            }
            port().fail(&io::Error::other("the terminal's input cannot be watched"));
        })?;
        Ok(resized)
    };
    match RESIZED.get_or_init(|| start().map_err(|error| error.to_string())) {
        Ok(resized) => Ok(resized),
        Err(why) => Err(io::Error::other(format!("cannot read the terminal: {why}"))),
    }
}

/// Call it before an `Events` is made.
pub(crate) fn begin_reading() {
    HAS_WAITED.store(false, SeqCst);
    CAME_LATE.store(is_raw_mode_enabled().unwrap_or(true), SeqCst);
    port().lock().connection.shares_input = true;
    // An error comes again in the first wait.
    if let Ok(resized) = watch()
        && port().lock().connection.readers == 0
    {
        resized.store(false, SeqCst);
    }
}

/// `is_own_backend` says that the app draws on nestty's backend. ratatui's has crossterm ask for
/// the cursor at any time.
pub(crate) fn begin_wait(is_own_backend: bool) {
    IS_ONLY_READER.store(is_own_backend, SeqCst);
    let is_first = !HAS_WAITED.swap(true, SeqCst);
    if (is_first && CAME_LATE.load(SeqCst)) || !is_own_backend {
        note_crossterm_has_read();
    }
}

pub(super) fn note_crossterm_has_read() {
    CROSSTERM_HAS_READ.store(true, SeqCst);
}

pub(super) fn has_waited() -> bool {
    HAS_WAITED.load(SeqCst)
}

pub(crate) fn read(state: &mut State) -> io::Result<bool> {
    let (resized, mut input, connection) = (watch()?, input()?, &mut state.connection);
    let (mut buffer, mut total) = ([0; 4096], 0);
    while total < MAX_READ
        && connection.has_room()
        && wait_readable(&[input.as_fd()], Some(Duration::ZERO))?
    {
        use io::ErrorKind::{Interrupted, WouldBlock};
        let count = match input.read(&mut buffer) {
            Ok(count @ 1..) => count,
            Err(error) if matches!(error.kind(), Interrupted | WouldBlock) => break,
            // The last input comes first. The next call meets the end again.
            _ if total > 0 => break,
            Err(error) if !stream::is_hang_up(&error) => return Err(error),
            _ => return Err(gone()),
        };
        if total == 0 {
            connection.parser.cooked = !is_raw_mode_enabled()?;
        }
        total += count;
        connection.receive(&buffer[..count], Instant::now());
    }
    if has_waited() && connection.readers > 0 {
        // Only with no sequence begun, or crossterm could read the rest of it.
        if connection.expiry().is_none() && CROSSTERM_HAS_READ.load(SeqCst) {
            take_from_crossterm(connection);
        }
        connection.shares_input = CROSSTERM_HAS_READ.load(SeqCst) || !IS_ONLY_READER.load(SeqCst);
    }
    let is_resized = connection.readers > 0 && resized.swap(false, SeqCst);
    if is_resized {
        connection.resize(window_size()?, Instant::now());
    }
    Ok(total > 0 || is_resized)
}

/// Takes the keys that crossterm read while it waited for a report of the cursor. It does so only
/// while the terminal is empty, so that crossterm reads nothing more.
pub(super) fn take_from_crossterm(connection: &mut Connection) {
    let is_empty = || input().is_ok_and(|it| rustix::io::ioctl_fionread(it) == Ok(0));
    let mut converter = CrosstermInput::default();
    while is_empty() {
        match event::poll(Duration::ZERO).unwrap_or(false).then(event::read) {
            Some(Ok(Event::Resize(..))) => {}
            Some(Ok(event)) => connection.push_input(converter.event(&event)),
            _ => return CROSSTERM_HAS_READ.store(false, SeqCst),
        }
    }
}
