//! Finding the processes of a session. No system call lists them, or signals them all.

use rustix::process::Pid;

pub(super) use self::system::is_running_in;

/// The processes that run in `session`, other than its leader.
pub(super) fn find(session: Pid) -> Vec<Pid> {
    let mut jobs = system::all_processes();
    jobs.retain(|&pid| pid != session && is_running_in(session, pid));
    jobs
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse::<i32>().ok().filter(|&id| id > 0)?)
}

#[cfg(any(target_os = "linux", target_os = "android"))]
mod system {
    use std::fs::{self, File};
    use std::io::Read;

    use super::{Pid, parse_pid};

    pub(super) fn all_processes() -> Vec<Pid> {
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        entries.filter_map(|entry| parse_pid(entry.file_name().to_str()?)).collect()
    }

    /// `getsid` will not do: it counts zombies, and its `Pid` cannot hold session 0, which kernel
    /// threads are in.
    pub(crate) fn is_running_in(session: Pid, pid: Pid) -> bool {
        let mut stat = [0; 256];
        let path = format!("/proc/{}/stat", pid.as_raw_nonzero());
        let length = File::open(path).and_then(|mut file| file.read(&mut stat));
        length.is_ok_and(|length| running_session(&stat[..length]) == Some(session))
    }

    /// Reads `pid (name) state parent group session …`, where the name may hold any bytes.
    fn running_session(stat: &[u8]) -> Option<Pid> {
        let after_name = stat.rsplit(|&byte| byte == b')').next()?;
        let mut fields = str::from_utf8(after_name).ok()?.split_whitespace();
        fields.next().filter(|&state| state != "Z")?;
        parse_pid(fields.nth(2)?)
    }

    #[test]
    fn the_session_is_read_whatever_the_name() {
        assert_eq!(running_session(b"9 (a) S 1 (\xFF) S 1 8 7 0"), Pid::from_raw(7));
        assert_eq!(running_session(b"9 (zombie) Z 1 8 7 0"), None);
        assert_eq!(running_session(b"2 (kthreadd) S 0 0 0 0"), None);
    }
}

#[cfg(not(any(target_os = "linux", target_os = "android")))]
mod system {
    use std::process::Command;

    use super::{Pid, parse_pid};

    pub(super) fn all_processes() -> Vec<Pid> {
        let _forking = crate::unix::FORK.lock();
        let listing = Command::new("/bin/ps").args(["-A", "-o", "pid="]).output();
        let listing = listing.map(|output| output.stdout).unwrap_or_default();
        String::from_utf8_lossy(&listing).split_whitespace().filter_map(parse_pid).collect()
    }

    pub(crate) fn is_running_in(session: Pid, pid: Pid) -> bool {
        rustix::process::getsid(Some(pid)) == Ok(session)
    }
}
