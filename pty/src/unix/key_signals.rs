//! Keeps Ctrl+C, Ctrl+\ and Ctrl+Z working in the child of an app that ignores their signals.
//!
//! Shells start an app that way with `&` or inside `$(…)`. A child inherits an ignored signal but
//! not a handler, and safe Rust cannot reset one between fork and exec. So the app gets a handler
//! that does nothing instead.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use signal_hook::consts::{SIGINT, SIGQUIT, SIGTSTP};

/// The signals that have been given a handler, as a mask like the system's.
static HANDLED: AtomicU64 = AtomicU64::new(0);

pub(super) fn keep_for_children() {
    let ignored = ignored_signals().unwrap_or(0);
    for signal in [SIGINT, SIGQUIT, SIGTSTP] {
        let bit = 1 << (signal - 1);
        if ignored & bit != 0 && HANDLED.fetch_or(bit, Ordering::Relaxed) & bit == 0 {
            // If the system refuses, the child still runs, ignoring the signal as the app does.
            let _ = signal_hook::flag::register(signal, Arc::default());
        }
    }
}

fn ignored_signals() -> Option<u64> {
    let status = std::fs::read("/proc/self/status").ok()?;
    let status = String::from_utf8_lossy(&status);
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u64::from_str_radix(mask.trim(), 16).ok()
}
