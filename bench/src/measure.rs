//! Clocks, the heap counter, and the way that contenders take turns.

use std::alloc::System;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};
use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};

#[global_allocator]
static HEAP: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The seconds of this thread's CPU time that `work` takes.
pub fn cpu_seconds(work: impl FnOnce()) -> f64 {
    let now = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).expect("a valid time");
    let start = now();
    work();
    (now() - start).as_secs_f64()
}

/// What `make` returns, and the bytes of heap that this holds.
pub fn heap_bytes<T>(make: impl FnOnce() -> T) -> (T, f64) {
    let in_use = || {
        let stats = HEAP.stats();
        stats.bytes_allocated as f64 - stats.bytes_deallocated as f64
    };
    let before = in_use();
    let made = make();
    (made, in_use() - before)
}

/// The least that `cost` gives for each contender. They take turns, so that a slow spell of the
/// machine hits them all.
pub fn best_of<T>(rounds: usize, field: &mut [T], mut cost: impl FnMut(&mut T) -> f64) -> Vec<f64> {
    let mut best = vec![f64::INFINITY; field.len()];
    for _ in 0..rounds {
        for (contender, best) in field.iter_mut().zip(&mut best) {
            *best = best.min(cost(contender));
        }
    }
    best
}

/// The sample that `share` of the samples do not exceed.
pub fn quantile(samples: &[Duration], share: f64) -> f64 {
    let mut sorted = samples.to_vec();
    sorted.sort();
    sorted[((sorted.len() - 1) as f64 * share).round() as usize].as_secs_f64()
}
