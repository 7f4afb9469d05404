//! Keeping the app's descriptors from its children.

use std::fs;
use std::os::fd::RawFd;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The first descriptor after the standard streams.
pub(crate) const FIRST_PRIVATE: RawFd = 3;

/// Where the system has no list of the open descriptors, those below this are tried.
const MOST_TRIED: RawFd = 1 << 14;

/// macOS cannot open a PTY or a pipe as close-on-exec in one step. Hold this between the two
/// steps, and to fork, so that no child inherits the descriptor.
pub fn lock_forks() -> MutexGuard<'static, ()> {
    static FORK: Mutex<()> = Mutex::new(());
    FORK.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The descriptors that a child would inherit, other than the standard streams.
pub(crate) fn inheritable() -> Vec<RawFd> {
    let mut open = listed().unwrap_or_else(|| (0..MOST_TRIED).collect());
    // SAFETY: the call only reads a flag. For a number that is not open it gives -1, all bits set.
    let is_inherited = |fd| unsafe { libc::fcntl(fd, libc::F_GETFD) } & libc::FD_CLOEXEC == 0;
    open.retain(|&fd| fd >= FIRST_PRIVATE && is_inherited(fd));
    open
}

/// The BSDs have a `/dev/fd` too, but it may list only the standard streams.
fn listed() -> Option<Vec<RawFd>> {
    let folder = if cfg!(target_vendor = "apple") { "/dev/fd" } else { "/proc/self/fd" };
    let entries = fs::read_dir(folder).ok()?.flatten();
    Some(entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect())
}

#[test]
fn only_descriptors_that_survive_an_exec_are_listed() {
    use std::os::fd::AsRawFd;
    let (closed_on_exec, inherited) = std::io::pipe().unwrap();
    rustix::io::fcntl_setfd(&inherited, rustix::io::FdFlags::empty()).unwrap();
    let listed = inheritable();
    assert!(listed.contains(&inherited.as_raw_fd()));
    assert!(!listed.contains(&closed_on_exec.as_raw_fd()) && !listed.contains(&1));
}
