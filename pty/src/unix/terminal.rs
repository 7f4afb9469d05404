//! The pseudo-terminal device.

use std::ffi::CString;
use std::io;
use std::os::fd::OwnedFd;
use std::time::Instant;

use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, InputModes, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

use crate::inlet::Window;
use crate::jobs::Repair;

/// What the Backspace key sends.
const DELETE: u8 = 0x7F;

pub(super) struct Terminal {
    /// Our end. It never blocks.
    pub(super) master: OwnedFd,
    /// The child's end. It is kept open so that a child may close its standard streams and open
    /// `/dev/tty` later. So the exit is learnt from the process, never from an end of file.
    pub(super) slave: OwnedFd,
    /// The name of the child's end, such as `/dev/pts/3`.
    pub(super) path: CString,
    first_modes: Termios,
    /// When the read began whose output is not all parsed yet.
    pub(super) reading_since: Mutex<Option<Instant>>,
}

impl Terminal {
    pub(super) fn open(window: Window) -> io::Result<Self> {
        let master = open_master()?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        let path = pty::ptsname(&master, Vec::new())?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(&path, flags, Mode::empty())?;
        let mut modes = termios::tcgetattr(&slave)?;
        #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos"))]
        modes.input_modes.insert(InputModes::IUTF8);
        modes.input_modes.insert(InputModes::ICRNL);
        modes.special_codes[SpecialCodeIndex::VERASE] = DELETE;
        termios::tcsetattr(&slave, OptionalActions::Now, &modes)?;

        // macOS refuses these calls until the child's end is open.
        let terminal =
            Self { master, slave, path, first_modes: modes, reading_since: Mutex::new(None) };
        rustix::io::ioctl_fionbio(&terminal.master, true)?;
        terminal.resize(window)?;
        Ok(terminal)
    }

    /// Goes back to the first settings, or with `output_only` to those for output.
    pub(super) fn reset(&self, output_only: bool) -> io::Result<()> {
        self.resume_output();
        let Some(mut modes) = self.modes() else { return Ok(()) };
        if output_only {
            modes.output_modes = self.first_modes.output_modes;
        } else {
            modes.clone_from(&self.first_modes);
        }
        Ok(termios::tcsetattr(&self.slave, OptionalActions::Now, &modes)?)
    }

    pub(super) fn repair(&self, repair: Repair) -> io::Result<()> {
        let mut modes = termios::tcgetattr(&self.slave)?;
        // A prompt for a password may turn signals off too, but it has no echo.
        let is_line_mode = modes.local_modes.contains(LocalModes::ICANON | LocalModes::ECHO);
        if modes.local_modes.contains(LocalModes::ISIG)
            || repair == Repair::InLineMode && !is_line_mode
        {
            return Ok(());
        }
        if repair == Repair::Whole {
            return self.reset(false);
        }
        modes.local_modes |= self.first_modes.local_modes - LocalModes::ICANON - LocalModes::ECHO;
        modes.output_modes |= self.first_modes.output_modes;
        modes.input_modes |= self.first_modes.input_modes - InputModes::IXON;
        Ok(termios::tcsetattr(&self.slave, OptionalActions::Now, &modes)?)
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

    /// The driver's settings, as the child has left them. `None` once the terminal is revoked.
    pub(super) fn modes(&self) -> Option<Termios> {
        termios::tcgetattr(&self.slave).ok()
    }

    /// Gives the child as much of `input` as there is room for, and returns how much.
    pub(super) fn write(&self, input: &[u8]) -> io::Result<usize> {
        match rustix::io::write(&self.master, input) {
            Err(Errno::AGAIN | Errno::INTR) => Ok(0),
            // The terminal has been revoked, which the exit will explain.
            Err(Errno::IO) => Ok(input.len()),
            result => Ok(result?),
        }
    }

    /// Whether a process is waiting in a read of the terminal. Linux admits one reader at a time,
    /// and refuses a second that will not wait, even if that asks for no bytes.
    pub(super) fn has_blocked_reader(&self) -> bool {
        // The child may share `slave`'s flags, so those must stay blocking.
        let flags = OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC | OFlags::NONBLOCK;
        rustix::fs::open(&self.path, flags, Mode::empty())
            .is_ok_and(|slave| rustix::io::read(slave, &mut [0u8; 0]) == Err(Errno::AGAIN))
    }

    /// Whether a read by the child would return something. Half a line in canonical mode is not.
    pub(super) fn has_unread_input(&self) -> bool {
        is_readable(&self.slave)
    }

    /// Whether the child has written something that we have not read.
    pub(super) fn has_output(&self) -> bool {
        is_readable(&self.master)
    }

    /// Waits until Linux, which does so on a thread of its own, has taken in what was written. It
    /// does not wait if the child has input to read already.
    pub(super) fn await_intake(&self) {
        self.has_unread_input();
    }

    /// Undoes a Ctrl+S. While output is stopped a child cannot print its last words, and on macOS
    /// not even a killed one can finish exiting.
    pub(super) fn resume_output(&self) {
        // Linux resumes only what the same call has stopped. Both fail once the terminal is revoked.
        let _ = termios::tcflow(&self.slave, termios::Action::OOff);
        let _ = termios::tcflow(&self.slave, termios::Action::OOn);
    }

    /// Discards what has been written and the child has not read.
    pub(super) fn discard_input(&self) -> io::Result<()> {
        Ok(termios::tcflush(&self.slave, termios::QueueSelector::IFlush)?)
    }
}

fn is_readable(end: &OwnedFd) -> bool {
    let mut fds = [PollFd::new(end, PollFlags::IN)];
    let polled = rustix::io::retry_on_intr(|| poll(&mut fds, Some(&Timespec::default())));
    polled.is_ok() && fds[0].revents().contains(PollFlags::IN)
}

#[cfg(any(target_os = "linux", target_os = "android"))]
fn open_master() -> io::Result<OwnedFd> {
    Ok(pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?)
}

#[cfg(not(any(target_os = "linux", target_os = "android")))]
fn open_master() -> io::Result<OwnedFd> {
    let _no_fork_in_progress = nestty_sys::lock_forks();
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    rustix::io::fcntl_setfd(&master, rustix::io::FdFlags::CLOEXEC)?;
    Ok(master)
}
