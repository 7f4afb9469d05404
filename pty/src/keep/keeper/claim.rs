//! A keeper's hold on its name: the lock, the socket and the link to the SSH agent.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};

use crate::keep::local::folder::{AGENT, FileId, Folder, LOCK, Lock, SOCKET, id_at};

/// Cleaners of temporary files leave those alone that have the sticky bit.
const STICKY_AND_PRIVATE: u32 = 0o1600;

/// Dropping it frees the name.
pub(super) struct Claim {
    folder: Folder,
    name: String,
    lock: Lock,
    pub(super) listener: UnixListener,
    socket: Option<FileId>,
    agent: Option<PathBuf>,
}

impl Claim {
    /// Fails with [`AlreadyExists`](ErrorKind::AlreadyExists) if somebody else has the name.
    pub(super) fn take(folder: Folder, name: String) -> io::Result<Self> {
        let lock = lock(&folder, &name)?;
        let (listener, socket) = listen(&folder, &name)?;
        Ok(Self { folder, name, lock, listener, socket, agent: None })
    }

    /// Makes again the files that somebody has deleted.
    pub(super) fn renew(&mut self) -> io::Result<()> {
        if !self.lock.is_in_place() {
            Folder::open(Some(self.folder.path()))?;
            self.lock = lock(&self.folder, &self.name)?;
        }
        if !self.has_socket() {
            (self.listener, self.socket) = listen(&self.folder, &self.name)?;
        }
        self.link_agent();
        Ok(())
    }

    /// The path that the child knows its SSH agent by.
    pub(super) fn agent_link(&self) -> PathBuf {
        self.folder.file(&self.name, AGENT)
    }

    pub(super) fn set_agent(&mut self, agent: &Path) {
        self.agent = Some(agent.into());
        self.link_agent();
    }

    /// A failure leaves the child without an agent, which is no reason to end it.
    fn link_agent(&self) {
        let link = self.agent_link();
        if let Some(agent) = &self.agent
            && self.lock.is_in_place()
            && fs::read_link(&link).ok().as_ref() != Some(agent)
        {
            let _ = fs::remove_file(&link);
            let _ = symlink(agent, link);
        }
    }

    fn has_socket(&self) -> bool {
        id_at(&self.folder.file(&self.name, SOCKET)) == self.socket
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.has_socket() || self.lock.is_in_place() {
            self.folder.clear(&self.name);
        }
    }
}

/// The file holds the process id, so that a client can ask for a socket that has been deleted.
fn lock(folder: &Folder, name: &str) -> io::Result<Lock> {
    let mut lock = folder.lock(name)?.ok_or_else(|| taken(name))?;
    write!(lock.file, "{}", std::process::id())?;
    protect(&folder.file(name, LOCK));
    Ok(lock)
}

fn listen(folder: &Folder, name: &str) -> io::Result<(UnixListener, Option<FileId>)> {
    // A keeper whose lock has been deleted is still alive.
    if folder.connect(name)?.is_some() {
        return Err(taken(name));
    }
    folder.clear(name);
    let (listener, path) = (folder.listen(name)?, folder.file(name, SOCKET));
    listener.set_nonblocking(true)?;
    protect(&path);
    Ok((listener, id_at(&path)))
}

/// The BSDs refuse the sticky bit on a file. The folder keeps other users out either way.
fn protect(path: &Path) {
    let _ = fs::set_permissions(path, Permissions::from_mode(STICKY_AND_PRIVATE));
}

fn taken(name: &str) -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, format!("a pane named `{name}` is kept already"))
}
