//! Reads the file or the shared memory that a permitted child has named as an image.

use std::env;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use nestty_emulator::internal::ImageFile;

/// Where Linux keeps shared memory. On other systems none is found, and the child is told so.
const SHARED_MEMORY: &str = "/dev/shm";
/// What these hold looks like files, but reading it can block or have effects.
const SYSTEM_FOLDERS: [&str; 3] = ["/proc", "/sys", "/dev"];
/// kitty's protocol deletes only a temporary file that has this in its name.
const TEMPORARY_MARK: &str = "tty-graphics-protocol";

pub(crate) fn read(request: &ImageFile) -> io::Result<Vec<u8>> {
    let path = if request.shared_memory {
        Path::new(SHARED_MEMORY).join(request.name.trim_start_matches('/'))
    } else {
        PathBuf::from(&request.name)
    };
    let path = path.canonicalize()?;
    let is_in = |folder: &Path| folder.canonicalize().is_ok_and(|it| path.starts_with(it));
    let is_shared = is_in(SHARED_MEMORY.as_ref());
    let is_system = SYSTEM_FOLDERS.iter().any(|folder| path.starts_with(folder));
    if !path.is_file() || !is_shared && (is_system || request.shared_memory) {
        return Err(io::ErrorKind::InvalidInput.into());
    }

    let (mut file, mut bytes) = (open(&path)?, Vec::new());
    file.seek(SeekFrom::Start(request.offset))?;
    file.take(request.len).read_to_end(&mut bytes)?;

    let is_temporary = path.to_string_lossy().contains(TEMPORARY_MARK)
        && (is_shared || is_in(&env::temp_dir()) || is_in("/tmp".as_ref()));
    if request.shared_memory || request.temporary && is_temporary {
        // The image has been read, so a file that stays is no reason to refuse it.
        let _ = fs::remove_file(&path);
    }
    Ok(bytes)
}

/// It does not block, even if the child has put a FIFO in the file's place since the check.
fn open(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    options.read(true).open(path)
}
