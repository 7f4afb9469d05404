//! Notices that the terminal has gone.
//!
//! That normally ends the process with SIGHUP. If the app ignores or handles the signal, crossterm
//! reads the dead terminal in an endless loop and reports nothing.

use std::io::{self, PipeWriter};
use std::thread;

use rustix::event::{PollFd, PollFlags, poll};

/// Dropping it ends the watch.
#[derive(Debug)]
pub(crate) struct HangUpWatch {
    _stop: PipeWriter,
}

impl HangUpWatch {
    /// `hung_up` is called on a thread that sleeps until then.
    pub(crate) fn start(hung_up: impl FnOnce() + Send + 'static) -> io::Result<Self> {
        let terminal = super::input::terminal()?;
        let (stopped, stop) = io::pipe()?;
        thread::Builder::new().name("nestty-hang-up".into()).spawn(move || {
            // A hang-up is reported whatever is asked for.
            let mut fds =
                [PollFd::new(&terminal, PollFlags::empty()), PollFd::new(&stopped, PollFlags::IN)];
            let polled = rustix::io::retry_on_intr(|| poll(&mut fds, None));
            if polled.is_ok() && fds[0].revents().contains(PollFlags::HUP) {
                hung_up();
            }
        })?;
        Ok(Self { _stop: stop })
    }
}
