//! What the process does with a signal.

use std::mem::MaybeUninit;
use std::ptr;

/// What [`signal_handler`] gives for a signal with its default action.
pub const SIG_DFL: usize = libc::SIG_DFL;
/// What [`signal_handler`] gives for a signal that is ignored.
pub const SIG_IGN: usize = libc::SIG_IGN;

/// The address of the signal's handler, or [`SIG_DFL`] or [`SIG_IGN`]. It changes nothing. A number
/// that is no signal gives `SIG_DFL`.
pub fn signal_handler(signal: i32) -> usize {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action the call only writes the present one to `action`. If it fails,
    // `action` stays all zeros, which is a valid value of this C struct.
    unsafe {
        libc::sigaction(signal, ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction
    }
}

#[test]
fn default_ignored_and_handled_signals_are_told_apart() {
    // Rust's runtime ignores SIGPIPE, and handles SIGSEGV to report a stack overflow.
    assert_eq!([libc::SIGKILL, libc::SIGPIPE, -1].map(signal_handler), [SIG_DFL, SIG_IGN, SIG_DFL]);
    assert!(![SIG_DFL, SIG_IGN].contains(&signal_handler(libc::SIGSEGV)));
}
