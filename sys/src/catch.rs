//! Catching the signals that the app has left at their default action.
//!
//! The app may add a handler of its own at any time. `sigaction` then replaces ours, and
//! signal-hook and tokio call ours before theirs. Ours does nothing unless it is the one that the
//! system has, so in both cases the signal is the app's alone.

use std::io;
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::{Doorbell, SIG_DFL, signal_handler};

/// A bit for each signal that has come and has not been taken.
static CAUGHT: AtomicU32 = AtomicU32::new(0);
static DOORBELL: OnceLock<Doorbell> = OnceLock::new();

extern "C" fn note(signal: libc::c_int) {
    if signal_handler(signal) == our_handler() {
        CAUGHT.fetch_or(1 << signal, Ordering::SeqCst);
        DOORBELL.get().inspect(|doorbell| doorbell.ring());
    }
}

fn our_handler() -> usize {
    static HANDLER: extern "C" fn(libc::c_int) = note;
    HANDLER as usize
}

/// Sets the handler of `signal` to `new`, if it is `old`. Both are ours or the default.
fn replace(signal: i32, old: usize, new: usize) {
    if signal_handler(signal) != old {
        return;
    }
    // SAFETY: all zeros is a valid `sigaction`, and `note` makes only calls that a handler may.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (new, libc::SA_RESTART);
        libc::sigaction(signal, &action, std::ptr::null_mut());
    }
}

/// Catches signals for the rest of the process's life. It is readable once one has come.
#[derive(Clone, Copy, Debug)]
pub struct SignalCatcher(&'static Doorbell);

impl SignalCatcher {
    /// It catches nothing yet. A process needs only one.
    pub fn new() -> io::Result<Self> {
        let doorbell = Doorbell::new()?;
        Ok(Self(DOORBELL.get_or_init(|| doorbell)))
    }

    /// Catches `signal`, a number below 32, unless it is handled or ignored.
    pub fn catch(self, signal: i32) {
        assert!((1..32).contains(&signal));
        replace(signal, SIG_DFL, our_handler());
    }

    /// The signals that have come since the last call.
    pub fn take(self) -> impl Iterator<Item = i32> {
        self.0.silence();
        let caught = CAUGHT.swap(0, Ordering::SeqCst);
        (1..32).filter(move |signal| caught & (1 << signal) != 0)
    }

    /// Does what `signal` would have done if it had not been caught. If that stops the process,
    /// this returns when it continues. The system does not stop one that no shell could continue.
    pub fn act_by_default(self, signal: i32) {
        replace(signal, our_handler(), SIG_DFL);
        // SAFETY: it has no arguments that could be invalid.
        unsafe { libc::raise(signal) };
        self.catch(signal);
    }
}

impl AsFd for SignalCatcher {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}
