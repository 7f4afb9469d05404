//! The system calls on the host's terminal.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::{AsFd, BorrowedFd};
use std::sync::OnceLock;
use std::time::Duration;

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Size;

use crate::driver::gone;
use crate::driver::stdio::stream;

/// A longer sleep is cut to this, which every system takes.
const LONGEST_SLEEP: Duration = Duration::from_secs(86_400);

/// Where the host's input comes from: standard input, or if that is redirected the device.
pub(super) fn input() -> io::Result<&'static File> {
    static INPUT: OnceLock<File> = OnceLock::new();
    if let Some(input) = INPUT.get() {
        return Ok(input);
    }
    let input = match io::stdin() {
        stdin if stdin.is_terminal() => stdin.as_fd().try_clone_to_owned()?.into(),
        _ => File::open("/dev/tty")?,
    };
    Ok(INPUT.get_or_init(|| input))
}

pub(crate) fn window_size() -> io::Result<WindowSize> {
    let host = stream::host().ok_or(io::ErrorKind::NotFound)?;
    let size = host.with_descriptor(|it| rustix::termios::tcgetwinsize(it)).map_err(|error| {
        // macOS revokes a terminal that has hung up, which then is not one.
        let hung_up = error == rustix::io::Errno::NOTTY || stream::is_hang_up(&error.into());
        if hung_up { gone() } else { error.into() }
    })?;
    Ok(WindowSize {
        columns_rows: Size::new(size.ws_col, size.ws_row),
        pixels: Size::new(size.ws_xpixel, size.ws_ypixel),
    })
}

pub(crate) fn discard_input() {
    use rustix::termios::{QueueSelector, tcflush};
    let _ =
        stream::host().map(|host| host.with_descriptor(|it| tcflush(it, QueueSelector::IFlush)));
}

/// Makes the app draw: whatever reads events, `Events` or crossterm, reports a resize.
pub(crate) fn wake_app() {
    let _ = signal_hook::low_level::raise(signal_hook::consts::SIGWINCH);
}

/// Waits until a read of one of `fds` would not block, be it because of a hang-up. Returns false
/// after the time-out or a signal.
pub(super) fn wait_readable(fds: &[BorrowedFd], timeout: Option<Duration>) -> io::Result<bool> {
    match count_readable(fds, timeout.unwrap_or(LONGEST_SLEEP).min(LONGEST_SLEEP)) {
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(false),
        count => Ok(count? > 0),
    }
}

#[cfg(not(target_vendor = "apple"))]
fn count_readable(fds: &[BorrowedFd], timeout: Duration) -> io::Result<usize> {
    use rustix::event::{PollFd, PollFlags, poll};

    let mut fds: Vec<_> = fds.iter().map(|fd| PollFd::new(fd, PollFlags::IN)).collect();
    Ok(poll(&mut fds, Some(&timeout.try_into().map_err(io::Error::other)?))?)
}

/// Apple's `poll` does not support devices, and reports `/dev/tty` as invalid. `select` does.
#[cfg(target_vendor = "apple")]
fn count_readable(fds: &[BorrowedFd], timeout: Duration) -> io::Result<usize> {
    use std::os::fd::AsRawFd;

    use nix::sys::select::{FD_SETSIZE, FdSet, select};
    use nix::sys::time::{TimeVal, TimeValLike};

    let mut set = FdSet::new();
    for fd in fds {
        if fd.as_raw_fd() as usize >= FD_SETSIZE {
            return Err(io::Error::other("too many files were open when the input was set up"));
        }
        set.insert(*fd);
    }
    let mut timeout = TimeVal::microseconds(timeout.as_nanos().div_ceil(1000) as i64);
    Ok(select(None, &mut set, None, None, &mut timeout)? as usize)
}
