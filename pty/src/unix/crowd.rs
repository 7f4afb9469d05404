//! Keeps the app's frames quick while children flood.
//!
//! When more flood than there are cores, the system would take the core from a thread at any
//! moment, and a frame that needs that thread's lock would wait until every other flood has had a
//! turn. So in a crowd each thread gives up its core between reads, when it holds no lock. Alone it
//! does not: that would halve its rate beside a busy program.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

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
