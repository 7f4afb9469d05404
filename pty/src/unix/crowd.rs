//! Keeps the app's frames and the echo of its keys quick while children flood.
//!
//! When more flood than there are cores, the system would take the core from a thread at any
//! moment, and a frame that needs that thread's lock would wait until every other flood has had a
//! turn. So in a crowd each thread gives up its core between reads, when it holds no lock. Alone it
//! does not: that would halve its rate beside a busy program.
//!
//! Even one flood keeps three threads busy: the child, the kernel's and ours. A key's echo passes
//! through as many, and any of them may be left waiting for a core for milliseconds. So when a key
//! is typed on another terminal, a flood is not read for a moment, which soon stops all three.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};
use std::{ptr, thread};

use super::terminal::Terminal;

/// How long a flood stands still for a key. Most echoes take less.
const PAUSE: Duration = Duration::from_micros(200);
/// How long it then runs before it does so again, however fast a script types.
const LEAST_RUN: Duration = Duration::from_millis(2);

/// The number of keys so far, and the address of the terminal that had the last.
static KEYS: AtomicUsize = AtomicUsize::new(0);
static TYPED_ON: AtomicUsize = AtomicUsize::new(0);

static READING: AtomicUsize = AtomicUsize::new(0);
static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, Into::into));

/// Counts a thread as one that has output to read.
pub(super) struct Reading(());

impl Reading {
    pub(super) fn begin() -> Self {
        READING.fetch_add(1, Ordering::Relaxed);
        Self(())
    }

    pub(super) fn yield_in_a_crowd(&self) {
        let reading = READING.load(Ordering::Relaxed);
        if reading > 1 && reading >= *CORES {
            thread::yield_now();
        }
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        READING.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Tells the floods of other terminals that a key is about to be written to this one.
pub(super) fn note_key(terminal: &Terminal) {
    TYPED_ON.store(ptr::from_ref(terminal).addr(), Ordering::Relaxed);
    KEYS.fetch_add(1, Ordering::Release);
}

/// What one reading thread knows of the keys.
pub(super) struct Courtesy {
    keys_seen: usize,
    last_pause: Instant,
}

impl Courtesy {
    pub(super) fn new() -> Self {
        Self { keys_seen: KEYS.load(Ordering::Relaxed), last_pause: Instant::now() }
    }

    /// Sleeps if a key has been typed on another terminal than `own` since the last call.
    pub(super) fn make_way_for_a_key(&mut self, own: &Terminal) {
        let keys = KEYS.load(Ordering::Acquire);
        if std::mem::replace(&mut self.keys_seen, keys) != keys
            && TYPED_ON.load(Ordering::Relaxed) != ptr::from_ref(own).addr()
            && self.last_pause.elapsed() >= LEAST_RUN
        {
            thread::sleep(PAUSE);
            self.last_pause = Instant::now();
        }
    }
}
