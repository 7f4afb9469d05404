//! Sessions and process groups.

use std::os::fd::{AsFd, AsRawFd};

use rustix::process::Pid;

/// The session of a process. rustix's `getsid` must not be used on any process: its `Pid` cannot
/// hold session 0, which kernel threads are in.
pub fn session_of(pid: Pid) -> Option<Pid> {
    // SAFETY: the call takes and returns plain numbers.
    let session = unsafe { libc::getsid(pid.as_raw_nonzero().get()) };
    Pid::from_raw(session.max(0))
}

/// The foreground process group of a terminal, if it has one. macOS says 0 for none, as it does
/// after the leader's exit, and rustix's `tcgetpgrp` puts that in a `Pid` unchecked.
pub fn foreground_group(master: impl AsFd) -> Option<Pid> {
    // SAFETY: the descriptor is open for the whole call, which returns a plain number.
    let group = unsafe { libc::tcgetpgrp(master.as_fd().as_raw_fd()) };
    Pid::from_raw(group.max(0))
}
