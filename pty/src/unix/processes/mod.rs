//! What the system knows about other processes.

#[cfg(any(target_os = "linux", target_os = "android"))]
#[path = "linux.rs"]
mod system;
#[cfg(not(any(target_os = "linux", target_os = "android")))]
#[path = "other.rs"]
mod system;

use std::io;

use rustix::process::Pid;

pub(super) use self::system::{
    Reserve, directory, is_stopped, may_control_jobs, name, reaped_count,
};
use crate::command::explain;

/// The processes that run in `session`. No system call lists them, so every process is asked.
pub(super) fn in_session(session: Pid) -> io::Result<Vec<Pid>> {
    let mut members =
        system::list().map_err(|error| explain("cannot look for the child's jobs", &error))?;
    members.retain(|&pid| is_running_in(session, pid));
    Ok(members)
}

pub(super) fn is_running_in(session: Pid, pid: Pid) -> bool {
    nestty_sys::session_of(pid) == Some(session) && !system::is_zombie(pid)
}
