//! Log files. Output may hold secrets, so only their owner can read them.

use std::fs::{DirBuilder, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
#[cfg(unix)]
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

pub(crate) struct Log {
    pub(crate) path: PathBuf,
    file: File,
    /// Why the log is incomplete, if it is.
    pub(crate) error: OnceLock<io::Error>,
}

impl Log {
    /// Makes `count` logs in `directory`, or else in a new temporary one.
    pub(crate) fn create_all(directory: Option<PathBuf>, count: usize) -> io::Result<Vec<Self>> {
        let mut builder = DirBuilder::new();
        #[cfg(unix)]
        builder.mode(0o700);
        // A temporary directory that is there already is somebody else's.
        builder.recursive(directory.is_some());
        let directory = directory.unwrap_or_else(|| {
            std::env::temp_dir()
                .join(format!("nestty-tasks-{:08x}", RandomState::new().hash_one(()) as u32))
        });
        builder.create(&directory).map_err(|error| about(&directory, &error))?;
        let paths = (1..=count).map(|number| directory.join(format!("{number}.log")));
        paths.map(|path| Self::create(&path).map_err(|error| about(&path, &error))).collect()
    }

    fn create(path: &Path) -> io::Result<Self> {
        let mut options = File::options();
        #[cfg(unix)]
        options.mode(0o600);
        let file = options.write(true).create(true).truncate(true).open(path)?;
        // The log of an earlier run keeps its mode.
        #[cfg(unix)]
        if file.metadata()?.is_file() {
            file.set_permissions(PermissionsExt::from_mode(0o600))?;
        }
        Ok(Self { path: path.into(), file, error: OnceLock::new() })
    }

    pub(crate) fn write(&self, bytes: &[u8]) {
        if let Err(error) = (&self.file).write_all(bytes) {
            self.error.get_or_init(|| error);
        }
    }

    /// Says why it is incomplete, if it is.
    pub(crate) fn complaint(&self) -> Option<String> {
        Some(format!("a log could not be written: {}", about(&self.path, self.error.get()?)))
    }
}

fn about(path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("{}: {error}", path.display()))
}
