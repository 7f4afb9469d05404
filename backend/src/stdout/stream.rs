//! Which of the process's streams lead to the host.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;

const DEVICE: &str = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };

#[derive(Debug)]
pub(super) enum Stream {
    Stdout,
    Stderr,
    Device(File),
}

/// The first of standard output, standard error and the terminal device that is a terminal. It is
/// chosen once, because a terminal that has hung up no longer says that it is one.
pub(super) fn host() -> Option<&'static Stream> {
    static HOST: OnceLock<Option<Stream>> = OnceLock::new();
    let choose = || {
        if io::stdout().is_terminal() {
            Some(Stream::Stdout)
        } else if io::stderr().is_terminal() {
            Some(Stream::Stderr)
        } else {
            File::options().read(true).write(true).open(DEVICE).ok().map(Stream::Device)
        }
    };
    HOST.get_or_init(choose).as_ref()
}

pub(super) fn stdout_is_host() -> bool {
    matches!(host(), Some(Stream::Stdout))
}

/// A writer to the host, which holds std's lock on the stream. With no host it discards.
pub(super) fn lock() -> Box<dyn Write> {
    match host() {
        Some(Stream::Stdout) => Box::new(io::stdout().lock()),
        Some(Stream::Stderr) => Box::new(io::stderr().lock()),
        Some(Stream::Device(file)) => Box::new(file),
        None => Box::new(io::sink()),
    }
}

/// The host's stream apart from std's lock and buffer, which the app may hold for ever.
#[cfg(unix)]
pub(super) fn duplicate() -> io::Result<File> {
    use std::os::fd::AsFd;

    match host().ok_or(io::ErrorKind::NotFound)? {
        Stream::Stdout => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        Stream::Stderr => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        Stream::Device(file) => file.try_clone(),
    }
}

/// Whether an error of the host's stream says that it has hung up. macOS has two for that.
pub(super) fn is_hang_up(error: &io::Error) -> bool {
    #[cfg(unix)]
    {
        use rustix::io::Errno;
        matches!(Errno::from_io_error(error), Some(Errno::IO | Errno::NXIO))
    }
    #[cfg(windows)]
    {
        error.kind() == io::ErrorKind::BrokenPipe
    }
}

#[cfg(unix)]
pub(super) fn gone() -> io::Error {
    io::Error::new(io::ErrorKind::BrokenPipe, "the terminal has gone")
}
