//! The folder where one user's keepers are found, and the files in it.
//!
//! A keeper named NAME listens on `NAME.nestty`, and holds a lock on `NAME.nestty-lock` for as long as
//! it lives. Only a process that holds that lock makes or removes the name's files. The folder may have
//! other programs' files too, so ours have endings that nobody else uses.

use std::collections::BTreeSet;
use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use rustix::process::geteuid;

use crate::command::explain;
use crate::keep::check_name;

const VARIABLE: &str = "NESTTY_KEEP_DIR";
const PRIVATE: u32 = 0o700;
/// Every system takes a socket's path of this many bytes.
const LONGEST_SOCKET_PATH: usize = 103;

pub(crate) const SOCKET: &str = "nestty";
pub(crate) const LOCK: &str = "nestty-lock";
/// A link to the SSH agent of the client that is in control.
pub(crate) const AGENT: &str = "nestty-agent";

#[derive(Clone)]
pub(crate) struct Folder(PathBuf);

impl Folder {
    /// Makes the folder if it is missing, and checks that it is the user's alone.
    ///
    /// The default is not under `XDG_RUNTIME_DIR` or `TMPDIR`, which differ between a desktop and SSH.
    pub(crate) fn open(chosen: Option<&Path>) -> io::Result<Self> {
        let named = std::env::var_os(VARIABLE).filter(|path| !path.is_empty());
        let path = chosen.map(PathBuf::from).or(named.map(PathBuf::from));
        let path = path.unwrap_or_else(|| format!("/tmp/nestty-{}", geteuid().as_raw()).into());
        make_private(&path)
            .and_then(|()| path.canonicalize())
            .map(Self)
            .map_err(|error| explain(&format!("cannot keep panes in `{}`", path.display()), &error))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn file(&self, name: &str, kind: &str) -> PathBuf {
        self.0.join(format!("{name}.{kind}"))
    }

    /// The names that have a socket or a lock, in order.
    pub(crate) fn names(&self) -> io::Result<BTreeSet<String>> {
        let name_of = |entry: fs::DirEntry| {
            let file = entry.file_name();
            let (name, kind) = file.to_str()?.rsplit_once('.')?;
            ([SOCKET, LOCK].contains(&kind) && check_name(name).is_ok()).then(|| name.to_owned())
        };
        Ok(fs::read_dir(&self.0)?.flatten().filter_map(name_of).collect())
    }

    /// `None` if there is no socket, or nobody listens on it.
    pub(crate) fn connect(&self, name: &str) -> io::Result<Option<UnixStream>> {
        match self.with_socket_path(name, |path| UnixStream::connect(path)) {
            Ok(socket) => check_peer(&socket).map(|()| Some(socket)),
            Err(error) => match error.kind() {
                ErrorKind::NotFound | ErrorKind::ConnectionRefused => Ok(None),
                _ => Err(error),
            },
        }
    }

    pub(crate) fn listen(&self, name: &str) -> io::Result<UnixListener> {
        self.with_socket_path(name, |path| UnixListener::bind(path))
    }

    /// Linux reaches a socket whose path is too long through a descriptor of its folder.
    fn with_socket_path<T>(
        &self,
        name: &str,
        open: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<T> {
        let path = self.file(name, SOCKET);
        if path.as_os_str().len() <= LONGEST_SOCKET_PATH {
            open(&path)
        } else if cfg!(target_os = "linux") {
            let folder = File::open(&self.0)?;
            let number = std::os::fd::AsRawFd::as_raw_fd(&folder);
            open(Path::new(&format!("/proc/self/fd/{number}/{name}.{SOCKET}")))
        } else {
            let reason = format!("`{}` is too long for a socket's path", path.display());
            Err(io::Error::new(ErrorKind::InvalidInput, reason))
        }
    }

    /// Takes the lock on `name`. `None` if somebody has it.
    pub(crate) fn lock(&self, name: &str) -> io::Result<Option<Lock>> {
        let path = self.file(name, LOCK);
        loop {
            // It is not truncated yet, since it may hold a live keeper's process id.
            let file =
                File::options().write(true).create(true).truncate(false).mode(0o600).open(&path)?;
            match flock(&file, FlockOperation::NonBlockingLockExclusive) {
                Err(Errno::WOULDBLOCK) => return Ok(None),
                result => result?,
            }
            let lock = Lock { id: file_id(&file.metadata()?), file, path: path.clone() };
            // The last holder may have removed the file since it was opened.
            if lock.is_in_place() {
                lock.file.set_len(0)?;
                return Ok(Some(lock));
            }
        }
    }

    /// Removes what a dead keeper has left. The caller must hold the lock.
    pub(crate) fn clear(&self, name: &str) {
        for kind in [SOCKET, AGENT] {
            let _ = fs::remove_file(self.file(name, kind));
        }
    }
}

/// The lock on a name. Dropping it removes its file.
pub(crate) struct Lock {
    pub(crate) file: File,
    path: PathBuf,
    id: FileId,
}

impl Lock {
    pub(crate) fn is_in_place(&self) -> bool {
        id_at(&self.path) == Some(self.id)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_in_place() {
            let _ = fs::remove_file(&self.path);
        }
    }
}

/// A file's device and inode.
pub(crate) type FileId = (u64, u64);

fn file_id(file: &Metadata) -> FileId {
    (file.dev(), file.ino())
}

pub(crate) fn id_at(path: &Path) -> Option<FileId> {
    path.symlink_metadata().ok().as_ref().map(file_id)
}

/// Fails unless the other end of `socket` is the same user.
pub(crate) fn check_peer(socket: &UnixStream) -> io::Result<()> {
    let peer = nestty_sys::peer_user(socket)?;
    if peer == geteuid().as_raw() {
        return Ok(());
    }
    Err(refusal(&format!("the other end of the socket belongs to user {peer}")))
}

fn make_private(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(PRIVATE).create(path)?;
    // Without a final slash or dot, which would have a link followed.
    let link = path.components().as_path().symlink_metadata()?;
    let folder = path.metadata()?;
    if [link.uid(), folder.uid()] != [geteuid().as_raw(); 2] {
        return Err(refusal("it belongs to another user"));
    }
    let (others_may_use, others_may_write) = (folder.mode() & 0o077, folder.mode() & 0o022);
    if others_may_use == 0 {
        return Ok(());
    }
    // An empty folder was made for this. Any other may have a use that a change would break. The
    // mode is read again, since another app may have made it private and filled it meanwhile.
    if others_may_write == 0 && fs::read_dir(path)?.next().is_none() {
        fs::set_permissions(path, Permissions::from_mode(PRIVATE))?;
    }
    if path.metadata()?.mode() & 0o077 != 0 {
        return Err(refusal("other users have access to it; `chmod 700` it, or name another"));
    }
    Ok(())
}

fn refusal(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, reason)
}
