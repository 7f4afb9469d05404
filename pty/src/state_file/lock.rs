//! Keeping a state file to one process.
//!
//! The lock is on a second file, since the first is replaced from time to time. The system frees it
//! however the process ends, so that file never needs to be removed.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};

/// Gives the file's real path, which is the same through any symbolic link, and the lock.
pub(super) fn take(path: &Path) -> io::Result<(PathBuf, File)> {
    let path = path.canonicalize().or_else(|_| path::absolute(path))?;
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(io::Error::other("not a regular file"));
    }
    let busy = || io::Error::new(ErrorKind::ResourceBusy, "in use: another instance has locked it");
    let lock = lock(&beside(&path, ".lock"))?.ok_or_else(busy)?;
    Ok((path, lock))
}

pub(super) fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// For writing a file that only its owner can read. A history can hold secrets.
pub(super) fn private() -> OpenOptions {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true);
    options
}

#[cfg(unix)]
fn lock(path: &Path) -> io::Result<Option<File>> {
    use rustix::fs::{FlockOperation, flock};

    let file = private().create(true).open(path)?;
    match flock(&file, FlockOperation::NonBlockingLockExclusive) {
        Ok(()) => Ok(Some(file)),
        Err(rustix::io::Errno::WOULDBLOCK) => Ok(None),
        Err(error) => Err(error.into()),
    }
}

#[cfg(windows)]
fn lock(path: &Path) -> io::Result<Option<File>> {
    use std::os::windows::fs::OpenOptionsExt;

    const ERROR_SHARING_VIOLATION: i32 = 32;
    match private().create(true).share_mode(0).open(path) {
        Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Ok(None),
        file => file.map(Some),
    }
}
