//! What the foreground's threads wait for.
//!
//! `/proc/PID/task/TID/syscall` gives the call that a thread sleeps in, and its arguments. It cannot
//! be read for another user's process, such as `sudo`.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::path::Path;

use rustix::process::{Pid, getpgid};

use crate::activity::Reader;
use crate::unix::processes;
use crate::unix::terminal::Terminal;

/// How many descriptors of one call are looked at.
const MAX_DESCRIPTORS: usize = 1024;

/// The numbers of the calls like `select`, like `poll` and like `epoll_wait`.
#[cfg(target_arch = "x86_64")]
const CALLS: Option<[&[u64]; 3]> = Some([&[23, 270], &[7, 271], &[232, 281, 441]]);
#[cfg(any(target_arch = "aarch64", target_arch = "riscv64"))]
const CALLS: Option<[&[u64]; 3]> = Some([&[72], &[73], &[22, 441]]);
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")))]
const CALLS: Option<[&[u64]; 3]> = None;

/// In the order in which they count for a group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Thread {
    Sleeps,
    Hidden,
    Polls,
    Runs,
}

pub(super) fn reader(terminal: &Terminal, session: Pid, group: Pid, finds_pollers: bool) -> Reader {
    if !finds_pollers && !terminal.has_blocked_reader() {
        return Reader::Unknown;
    }
    let threads = processes::in_session(session).map_or(Thread::Hidden, |members| {
        let members = members.into_iter().filter(|&pid| getpgid(Some(pid)) == Ok(group));
        members.map(|pid| busiest_thread(pid, terminal)).max().unwrap_or(Thread::Sleeps)
    });
    match (terminal.has_blocked_reader(), threads) {
        (true, Thread::Runs) => Reader::BlockedBesideWork,
        (true, _) => Reader::Blocked,
        (false, Thread::Polls) => Reader::Polling,
        (false, Thread::Hidden) => Reader::Unknown,
        (false, Thread::Runs | Thread::Sleeps) => Reader::Nobody,
    }
}

fn busiest_thread(pid: Pid, terminal: &Terminal) -> Thread {
    let tasks = fs::read_dir(format!("/proc/{}/task", pid.as_raw_nonzero()));
    let threads = tasks.into_iter().flatten().flatten().map(|task| {
        match thread(&task.path(), terminal) {
            Ok(thread) => thread,
            Err(error) if error.kind() == ErrorKind::PermissionDenied => Thread::Hidden,
            // It has ended, or gone on, since it was listed.
            Err(_) if !task.path().exists() => Thread::Runs,
            Err(_) => Thread::Hidden,
        }
    });
    threads.max().unwrap_or(Thread::Runs)
}

fn thread(task: &Path, terminal: &Terminal) -> io::Result<Thread> {
    let call = fs::read_to_string(task.join("syscall"))?;
    if call.starts_with("running") {
        return Ok(Thread::Runs);
    }
    let Some([selects, polls, epolls]) = CALLS else { return Ok(Thread::Hidden) };
    let mut words = call.split_whitespace().map(|word| match word.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    });
    let [Some(number), Some(first), Some(second)] = [(); 3].map(|()| words.next().flatten()) else {
        return Ok(Thread::Sleeps);
    };
    let descriptors = if selects.contains(&number) {
        selected(task, first, second)?
    } else if polls.contains(&number) {
        polled(task, first, second)?
    } else if epolls.contains(&number) {
        registered(task, first)?
    } else {
        Vec::new()
    };
    let is_terminal = |descriptor: &usize| {
        fs::read_link(task.join(format!("fd/{descriptor}"))).is_ok_and(|file| {
            [b"/dev/tty", terminal.path.as_bytes()].contains(&file.as_os_str().as_bytes())
        })
    };
    Ok(if descriptors.iter().any(is_terminal) { Thread::Polls } else { Thread::Sleeps })
}

/// The descriptors in an `fd_set`.
fn selected(task: &Path, count: u64, address: u64) -> io::Result<Vec<usize>> {
    let count = if address == 0 { 0 } else { (count as usize).min(MAX_DESCRIPTORS) };
    let bits = memory(task, address, count.div_ceil(8))?;
    Ok((0..count).filter(|index| bits[index / 8] >> (index % 8) & 1 == 1).collect())
}

/// The descriptors in an array of `pollfd` that are watched for input.
fn polled(task: &Path, address: u64, count: u64) -> io::Result<Vec<usize>> {
    let entries = memory(task, address, 8 * (count as usize).min(MAX_DESCRIPTORS))?;
    let read = entries.as_chunks().0.iter().filter_map(|&[a, b, c, d, low, high, _, _]| {
        let wants_input = i16::from_ne_bytes([low, high]) & libc::POLLIN != 0;
        usize::try_from(i32::from_ne_bytes([a, b, c, d])).ok().filter(|_| wants_input)
    });
    Ok(read.collect())
}

/// The same for an epoll instance, whose lines begin like `tfd: 0 events: 19`.
fn registered(task: &Path, instance: u64) -> io::Result<Vec<usize>> {
    let entries = fs::read_to_string(task.join(format!("fdinfo/{instance}")))?;
    let read = entries.lines().take(MAX_DESCRIPTORS).filter_map(|line| {
        let mut words = line.strip_prefix("tfd:")?.split_whitespace();
        let descriptor = words.next()?.parse().ok()?;
        let events = u32::from_str_radix(words.nth(1)?, 16).ok()?;
        (events & libc::EPOLLIN as u32 != 0).then_some(descriptor)
    });
    Ok(read.collect())
}

fn memory(task: &Path, address: u64, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; len];
    File::open(task.join("mem"))?.read_exact_at(&mut bytes, address)?;
    Ok(bytes)
}
