//! Processes on macOS and FreeBSD, by way of sysinfo.

use std::io;
use std::path::{Path, PathBuf};

use rustix::process::Pid;
use sysinfo::{Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System, UpdateKind};

/// On macOS, sysinfo's list comes out empty if about 20 processes start while it is being made.
const LIST_TRIES: usize = 8;

/// Nothing has to be held: these systems list processes without a descriptor.
pub(in crate::unix) struct Reserve;

impl Reserve {
    pub(in crate::unix) fn new() -> Self {
        Self
    }
}

pub(super) fn list() -> io::Result<Vec<Pid>> {
    let mut system = System::new();
    let list = |_| {
        let wanted = ProcessRefreshKind::nothing();
        system.refresh_processes_specifics(ProcessesToUpdate::All, true, wanted) > 0
    };
    if !(0..LIST_TRIES).any(list) {
        return Err(io::Error::other("the system lists no processes"));
    }
    let ids = system.processes().keys().map(|id| id.as_u32().cast_signed());
    Ok(ids.filter(|&id| id > 0).filter_map(Pid::from_raw).collect())
}

/// Here `getsid` fails for a process that is exiting or a zombie, so the caller has left those out already.
pub(super) fn is_zombie(_: Pid) -> bool {
    false
}

pub(in crate::unix) fn is_stopped(pid: Pid) -> bool {
    read(pid, ProcessRefreshKind::nothing(), |it| Some(it.status())) == Some(ProcessStatus::Stop)
}

/// These systems do not tell.
pub(in crate::unix) fn may_control_jobs(_: Pid) -> bool {
    true
}

/// These systems do not tell.
pub(in crate::unix) fn reaped_count(_: Pid) -> Option<u64> {
    None
}

pub(in crate::unix) fn name(pid: Pid) -> Option<String> {
    read(pid, ProcessRefreshKind::nothing(), |it| Some(it.name().to_string_lossy().into_owned()))
}

pub(in crate::unix) fn directory(pid: Pid) -> Option<PathBuf> {
    let wanted = ProcessRefreshKind::nothing().with_cwd(UpdateKind::Always);
    read(pid, wanted, |process| process.cwd().map(Path::to_owned))
}

fn read<R>(
    pid: Pid,
    wanted: ProcessRefreshKind,
    read: impl FnOnce(&Process) -> Option<R>,
) -> Option<R> {
    let id = sysinfo::Pid::from_u32(pid.as_raw_nonzero().get().cast_unsigned());
    let mut system = System::new();
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), true, wanted);
    read(system.process(id)?)
}
