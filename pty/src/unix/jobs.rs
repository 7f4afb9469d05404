//! Finding the processes of a session. No system call lists them, or signals them all.

use rustix::process::Pid;

pub(super) use self::system::is_running_in;

/// The processes that run in `session`, other than its leader.
pub(super) fn find(session: Pid) -> Vec<Pid> {
    let mut jobs = system::candidates(session);
    jobs.retain(|&pid| pid != session && is_running_in(session, pid));
    jobs
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse::<i32>().ok().filter(|&id| id > 0)?)
}

#[cfg(any(target_os = "linux", target_os = "android"))]
mod system {
    use std::collections::HashMap;
    use std::fs::{self, File};
    use std::io::{self, Read};
    use std::os::unix::fs::DirEntryExt;

    use parking_lot::Mutex;

    use super::{Pid, parse_pid};

    /// The session of each process, by its id and the inode of its folder, which tells it from an
    /// earlier process with that id.
    type Census = HashMap<(Pid, u64), Option<Pid>>;

    /// A process can leave a session but not join one, so its file need be read only once. That
    /// makes a search cheap on a machine with thousands of processes.
    static KNOWN: Mutex<Option<Census>> = Mutex::new(None);

    /// The processes that were in `session` when they were first seen.
    pub(super) fn candidates(session: Pid) -> Vec<Pid> {
        // Not held during the search, so that a `kill` on the app's thread waits for no other.
        let known = KNOWN.lock().clone().unwrap_or_default();
        let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
        let census: Census = entries
            .filter_map(|entry| {
                let key = (parse_pid(entry.file_name().to_str()?)?, entry.ino());
                Some((key, known.get(&key).copied().or_else(|| session_of(key.0).ok())?))
            })
            .collect();
        let members = census.iter().filter(|(_, found)| **found == Some(session));
        let members = members.map(|(&(pid, _), _)| pid).collect();
        *KNOWN.lock() = Some(census);
        members
    }

    pub(crate) fn is_running_in(session: Pid, pid: Pid) -> bool {
        session_of(pid).is_ok_and(|found| found == Some(session))
    }

    /// `getsid` will not do: it counts zombies, and its `Pid` cannot hold session 0, which kernel
    /// threads are in.
    fn session_of(pid: Pid) -> io::Result<Option<Pid>> {
        let mut stat = [0; 256];
        let length = File::open(format!("/proc/{}/stat", pid.as_raw_nonzero()))?.read(&mut stat)?;
        Ok(running_session(&stat[..length]))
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

    pub(super) fn candidates(_session: Pid) -> Vec<Pid> {
        let _forking = crate::unix::FORK.lock();
        let listing = Command::new("/bin/ps").args(["-A", "-o", "pid="]).output();
        let listing = listing.map(|output| output.stdout).unwrap_or_default();
        String::from_utf8_lossy(&listing).split_whitespace().filter_map(parse_pid).collect()
    }

    pub(crate) fn is_running_in(session: Pid, pid: Pid) -> bool {
        rustix::process::getsid(Some(pid)) == Ok(session)
    }
}
