//! The pseudo-terminal device.

use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::process::Child;

use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex};

use crate::state::Window;
use crate::tty::CTRL_C;

/// What the Backspace key sends.
const DELETE: u8 = 0x7F;

/// The driver's line buffer, less the byte that ends the line.
const LONGEST_LINE: usize =
    if cfg!(any(target_os = "linux", target_os = "android")) { 4095 } else { 1023 };

pub(super) struct Terminal {
    /// Never blocks.
    pub(super) master: OwnedFd,
    /// Kept so that a child may close its standard streams and open `/dev/tty` later. The exit is
    /// learnt from the process, never from an end of file.
    slave: OwnedFd,
}

impl Terminal {
    /// Starts `program` as the leader of a new session on a new terminal.
    pub(super) fn start(
        program: pty_process::blocking::Command,
        window: Window,
    ) -> io::Result<(Self, Child)> {
        let (master, slave) = pty_process::blocking::open().map_err(to_io_error)?;
        let terminal = Self { master: master.into(), slave: slave.as_fd().try_clone_to_owned()? };
        rustix::io::ioctl_fionbio(&terminal.master, true)?;
        terminal.resize(window)?;

        let mut modes = termios::tcgetattr(&slave)?;
        #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
        modes.input_modes.insert(InputModes::IUTF8);
        modes.input_modes.insert(InputModes::ICRNL);
        modes.special_codes[SpecialCodeIndex::VERASE] = DELETE;
        termios::tcsetattr(&slave, OptionalActions::Now, &modes)?;

        let child = program.spawn(slave).map_err(to_io_error)?;
        Ok((terminal, child))
    }

    pub(super) fn resize(&self, window: Window) -> io::Result<()> {
        let size = termios::Winsize {
            ws_col: window.cols,
            ws_row: window.rows,
            ws_xpixel: window.pixel_width,
            ws_ypixel: window.pixel_height,
        };
        Ok(termios::tcsetwinsize(&self.master, size)?)
    }

    /// In canonical mode the driver silently drops what does not fit in its line buffer.
    pub(super) fn line_limit(&self) -> Option<usize> {
        let modes = termios::tcgetattr(&self.slave).ok()?;
        modes.local_modes.contains(LocalModes::ICANON).then_some(LONGEST_LINE)
    }

    /// Whether the driver answers Ctrl+C by raising a signal and discarding the input before it.
    pub(super) fn interrupt_discards_input(&self) -> bool {
        termios::tcgetattr(&self.slave).is_ok_and(|modes| {
            modes.local_modes.contains(LocalModes::ISIG)
                && !modes.local_modes.contains(LocalModes::NOFLSH)
                && modes.special_codes[SpecialCodeIndex::VINTR] == CTRL_C
        })
    }

    /// Discards what has been written and the child has not read.
    pub(super) fn discard_input(&self) -> io::Result<()> {
        Ok(termios::tcflush(&self.slave, termios::QueueSelector::IFlush)?)
    }
}

fn to_io_error(error: pty_process::Error) -> io::Error {
    if let pty_process::Error::Rustix(errno) = error {
        errno.into()
    } else if let pty_process::Error::Io(error) = error {
        error
    } else {
        // Another crate in the build may turn on variants that these calls do not return.
        io::Error::other(error.to_string())
    }
}
