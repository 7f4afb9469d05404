//! Numbers that name things.

use std::sync::atomic::{AtomicU64, Ordering};

/// A number above 0 that the process has not used before. So a name from one emulator never means
/// something else in another, and a later number is a greater one.
pub(crate) fn unique() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Tells one value from every other, its clones included.
#[derive(Debug)]
pub(crate) struct Identity(pub(crate) u64);

impl Default for Identity {
    fn default() -> Self {
        Self(unique())
    }
}

impl Clone for Identity {
    fn clone(&self) -> Self {
        Self::default()
    }
}
