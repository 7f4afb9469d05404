//! What is known of the terminal that this process runs in.
//!
//! The backend learns it and a `Tty` needs it, but neither crate depends on the other. No emulator
//! reads it.

use std::sync::{Mutex, PoisonError};

use crate::{HostSupport, Theme};

static REAL_HOST: Mutex<Option<RealHost>> = Mutex::new(None);

/// What a child is told of the real terminal, if the app has named no other host.
#[derive(Clone, Copy, Debug)]
pub struct RealHost {
    /// Its colours.
    pub theme: Theme,
    /// What it can show.
    pub support: HostSupport,
    /// The pixels of its cells.
    pub cell_size: Option<(u16, u16)>,
}

impl RealHost {
    /// `None` until the terminal has been asked.
    pub fn get() -> Option<Self> {
        *REAL_HOST.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes it what [`get`](Self::get) gives.
    pub fn publish(self) {
        *REAL_HOST.lock().unwrap_or_else(PoisonError::into_inner) = Some(self);
    }
}
