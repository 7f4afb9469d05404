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

/// Sends on what the app has printed and std still holds, so that it stays ahead of what follows.
pub(super) fn flush_stdout() {
    if stdout_is_host() {
        // The app meets a broken terminal in its own next call.
        let _ = io::stdout().flush();
    }
}

/// Writes to the host, past std's lock: the app may hold that on another thread, for ever.
#[cfg(unix)]
pub(super) fn write(mut bytes: &[u8]) -> io::Result<()> {
    use rustix::io::Errno;

    while let Some(host) = host().filter(|_| !bytes.is_empty()) {
        match host.with_descriptor(|descriptor| rustix::io::write(descriptor, bytes)) {
            Ok(count) => bytes = &bytes[count..],
            // Another program has left the terminal non-blocking.
            Err(Errno::AGAIN) => std::thread::sleep(std::time::Duration::from_millis(1)),
            Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

/// Writes to the host through std, which turns UTF-8 into what the console takes.
#[cfg(windows)]
pub(super) fn write(bytes: &[u8]) -> io::Result<()> {
    let mut out: Box<dyn Write> = match host() {
        Some(Stream::Stdout) => Box::new(io::stdout().lock()),
        Some(Stream::Stderr) => Box::new(io::stderr().lock()),
        Some(Stream::Device(file)) => Box::new(file),
        None => return Ok(()),
    };
    out.write_all(bytes).and_then(|()| out.flush())
}

#[cfg(unix)]
impl Stream {
    pub(super) fn with_descriptor<R>(&self, call: impl FnOnce(std::os::fd::BorrowedFd) -> R) -> R {
        use std::os::fd::AsFd;

        match self {
            Self::Stdout => call(io::stdout().as_fd()),
            Self::Stderr => call(io::stderr().as_fd()),
            Self::Device(file) => call(file.as_fd()),
        }
    }
}

/// There is nothing left to change or restore on a host that has gone.
pub(super) fn forgive_hang_up(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if is_hang_up(&error) => Ok(()),
        result => result,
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
