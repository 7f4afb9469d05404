//! A descriptor that another thread can make readable, to end a `poll`.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// A descriptor that is readable from a [`ring`](Self::ring) until the next
/// [`silence`](Self::silence). Neither blocks.
#[derive(Debug)]
pub struct Doorbell {
    reader: OwnedFd,
    /// `None` where one descriptor serves as both ends.
    writer: Option<OwnedFd>,
}

impl Doorbell {
    /// A silent doorbell.
    #[cfg(target_os = "linux")]
    pub fn new() -> io::Result<Self> {
        use rustix::event::{EventfdFlags, eventfd};
        Ok(Self {
            reader: eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?,
            writer: None,
        })
    }

    /// A silent doorbell.
    #[cfg(not(target_os = "linux"))]
    pub fn new() -> io::Result<Self> {
        let _no_fork_in_progress = crate::lock_forks();
        let (reader, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&reader, true)?;
        rustix::io::ioctl_fionbio(&writer, true)?;
        Ok(Self { reader: reader.into(), writer: Some(writer.into()) })
    }

    /// Makes it readable. This is one `write`, so a signal handler may call it.
    pub fn ring(&self) {
        let writer = self.writer.as_ref().unwrap_or(&self.reader);
        // The write fails only if the descriptor is full, and then it is readable already.
        let _ = rustix::io::write(writer, &1u64.to_ne_bytes());
    }

    /// Takes back the rings so far.
    pub fn silence(&self) {
        // If more rings are waiting than this reads, the next `poll` returns early, harmlessly.
        let _ = rustix::io::read(&self.reader, &mut [0; 256]);
    }
}

impl AsFd for Doorbell {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.reader.as_fd()
    }
}
