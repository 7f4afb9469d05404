//! A descriptor that another thread can make readable, to end a `poll`.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

pub(super) struct Doorbell {
    reader: OwnedFd,
    /// `None` where one descriptor serves as both ends.
    writer: Option<OwnedFd>,
}

impl Doorbell {
    #[cfg(target_os = "linux")]
    pub(super) fn new() -> io::Result<Self> {
        use rustix::event::{EventfdFlags, eventfd};
        Ok(Self {
            reader: eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?,
            writer: None,
        })
    }

    #[cfg(not(target_os = "linux"))]
    pub(super) fn new() -> io::Result<Self> {
        let _no_fork_in_progress = super::FORK.lock();
        let (reader, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&reader, true)?;
        rustix::io::ioctl_fionbio(&writer, true)?;
        Ok(Self { reader: reader.into(), writer: Some(writer.into()) })
    }

    pub(super) fn ring(&self) {
        let writer = self.writer.as_ref().unwrap_or(&self.reader);
        // The write fails only if the descriptor is full, and then it is readable already.
        let _ = rustix::io::write(writer, &1u64.to_ne_bytes());
    }

    pub(super) fn silence(&self) {
        // If more rings are waiting than this reads, the next `poll` returns early, harmlessly.
        let _ = rustix::io::read(&self.reader, &mut [0; 256]);
    }
}

impl AsFd for Doorbell {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.reader.as_fd()
    }
}
