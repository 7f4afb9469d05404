//! Processes, from `/proc`.

use std::fs;
use std::io;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, Weak};

use parking_lot::Mutex;
use rustix::fs::{Dir, Mode, OFlags};
use rustix::process::Pid;

/// The kernel cuts a process's name to this many bytes.
const LONGEST_NAME: usize = 15;

/// The fields of `/proc/PID/stat`, as proc(5) numbers them.
const STATE: usize = 3;
const CHILDRENS_PAGE_FAULTS: usize = 11;
const THREADS: usize = 20;
const IGNORED_SIGNALS: usize = 33;
const CAUGHT_SIGNALS: usize = 34;

static RESERVED: Mutex<Weak<Mutex<Dir>>> = Mutex::new(Weak::new());

/// Keeps `/proc` open, so that jobs can be found and ended when the app is out of descriptors. Each
/// child's thread holds one of these, and all share one descriptor.
pub(in crate::unix) struct Reserve {
    _directory: Option<Arc<Mutex<Dir>>>,
}

impl Reserve {
    pub(in crate::unix) fn new() -> Self {
        let mut reserved = RESERVED.lock();
        // A child can run without `/proc`. The search for its jobs then reports the error.
        let directory = reserved.upgrade().or_else(|| Some(Arc::new(Mutex::new(open().ok()?))));
        if let Some(directory) = &directory {
            *reserved = Arc::downgrade(directory);
        }
        Self { _directory: directory }
    }
}

fn open() -> io::Result<Dir> {
    let flags = OFlags::RDONLY | OFlags::DIRECTORY | OFlags::CLOEXEC;
    Ok(Dir::new(rustix::fs::open("/proc", flags, Mode::empty())?)?)
}

pub(super) fn list() -> io::Result<Vec<Pid>> {
    // A descriptor of its own lets a `kill` on the app's thread go ahead of other searches.
    match open() {
        Ok(mut directory) => read_ids(&mut directory),
        Err(error) => {
            let reserved = RESERVED.lock().upgrade().ok_or(error)?;
            let mut directory = reserved.lock();
            directory.rewind();
            read_ids(&mut directory)
        }
    }
}

fn read_ids(directory: &mut Dir) -> io::Result<Vec<Pid>> {
    let mut ids = Vec::new();
    for entry in directory {
        if let Ok(id @ 1..) = entry?.file_name().to_string_lossy().parse() {
            ids.extend(Pid::from_raw(id));
        }
    }
    Ok(ids)
}

fn file(pid: Pid, name: &str) -> String {
    format!("/proc/{}/{name}", pid.as_raw_nonzero())
}

/// False if it cannot be told. Taking a zombie for a job costs only a needless signal.
pub(super) fn is_zombie(pid: Pid) -> bool {
    fs::read(file(pid, "stat")).is_ok_and(|stat| says_zombie(&stat))
}

/// The state is that of the first thread, so it is also `Z` while only other threads run on.
fn says_zombie(stat: &[u8]) -> bool {
    field(stat, STATE) == Some('Z') && matches!(field(stat, THREADS), Some(0u32 | 1))
}

/// Reads one field of `pid (name) state …`, where the name may hold any bytes.
fn field<T: FromStr>(stat: &[u8], number: usize) -> Option<T> {
    let after_name = stat.rsplit(|&byte| byte == b')').next()?;
    str::from_utf8(after_name).ok()?.split_whitespace().nth(number - STATE)?.parse().ok()
}

fn read_field<T: FromStr>(pid: Pid, number: usize) -> Option<T> {
    field(&fs::read(file(pid, "stat")).ok()?, number)
}

pub(in crate::unix) fn is_stopped(pid: Pid) -> bool {
    read_field(pid, STATE) == Some('T')
}

/// A shell with job control ignores SIGTTOU, so that it can take the terminal back from a job.
/// readline catches it for a moment at each prompt, so we look before and after that too.
pub(in crate::unix) fn may_control_jobs(pid: Pid) -> bool {
    [IGNORED_SIGNALS, CAUGHT_SIGNALS, IGNORED_SIGNALS].into_iter().any(|field| {
        read_field(pid, field).is_some_and(|set: u64| set >> (libc::SIGTTOU - 1) & 1 == 1)
    })
}

/// A number that grows whenever the process reaps a child, since every child has page faults.
pub(in crate::unix) fn reaped_count(pid: Pid) -> Option<u64> {
    read_field(pid, CHILDRENS_PAGE_FAULTS)
}

pub(in crate::unix) fn name(pid: Pid) -> Option<String> {
    let short = fs::read(file(pid, "comm")).ok()?;
    let mut name = short.strip_suffix(b"\n").unwrap_or(&short);
    let command_line;
    if name.len() == LONGEST_NAME {
        // The whole name is the first word of the command line, or a later one for a script.
        command_line = fs::read(file(pid, "cmdline")).unwrap_or_default();
        let words = command_line.split(|&byte| byte == 0);
        let mut file_names = words.filter_map(|word| word.rsplit(|&byte| byte == b'/').next());
        name = file_names.find(|whole| whole.starts_with(name)).unwrap_or(name);
    }
    Some(String::from_utf8_lossy(name).into_owned())
}

pub(in crate::unix) fn directory(pid: Pid) -> Option<PathBuf> {
    fs::read_link(file(pid, "cwd")).ok()
}

#[test]
fn a_zombie_is_a_process_with_no_thread_left_whatever_its_name() {
    let stat = |name: &str, state: char, threads: u8| {
        format!("9 ({name}) {state} 1 8 7 0 -1 4 0 0 0 0 0 0 0 0 20 0 {threads} 0 5").into_bytes()
    };
    assert!(says_zombie(&stat("a) S 1 (", 'Z', 1)));
    assert!(!says_zombie(&stat("a) Z 1 (", 'S', 1)));
    assert!(!says_zombie(&stat("a", 'Z', 2)));
}
