//! The reading and writing for each kind of host.
//!
//! A [`Driver`] moves bytes, a `Connection` knows what they mean, and a [`Port`] joins the two for
//! all the threads that use one host. The app holds a port as a [`HostDevice`] to draw on, and as
//! `Events` to wait on.

mod device;
mod port;
mod remote;
pub(crate) mod stdio;

use std::fmt::Debug;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::Position;

pub use self::device::HostDevice;
use self::port::SHORT_PATIENCE;
pub(crate) use self::port::{Port, State};
pub use self::remote::{Remote, in_process};
use crate::{Capture, HostInfo};

/// How long a host that takes no output may hold up the end of its app.
pub(crate) const LONGEST_RESTORE: Duration = Duration::from_secs(2);

fn gone() -> io::Error {
    io::Error::new(io::ErrorKind::BrokenPipe, "the terminal has gone")
}

/// What the app is about to do with a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Use {
    Frame,
    /// Change something that has to be undone.
    Mode,
    /// Ring, notify or copy.
    Alert,
    Wait,
}

/// One kind of host. Only `read` is called with the port's lock held.
pub(crate) trait Driver: Debug + Send + Sync {
    /// Writes all of `bytes`, for as long as that takes. Calls never overlap.
    fn write(&self, bytes: &[u8]) -> io::Result<()>;

    fn window_size(&self) -> io::Result<WindowSize>;

    /// Whether a write can wait for somebody else.
    fn may_stall(&self) -> bool {
        true
    }

    /// Whether the user wants the app's own text without colours (`NO_COLOR`).
    fn hides_colors(&self) -> bool {
        false
    }

    /// Called on the app's thread before what it has queued is written.
    fn before_output(&self) {}

    /// Gives the connection what has arrived, without waiting. Returns whether other threads
    /// should look. A driver that is handed its input has nothing to do here.
    fn read(&self, _state: &mut State) -> io::Result<bool> {
        Ok(false)
    }

    /// Makes the host ready for a use. Returns false if the output is no terminal.
    fn prepare(&self, _for: Use) -> io::Result<bool> {
        Ok(true)
    }

    /// Returns the kinds of input that the connection has to turn on with sequences.
    fn capture(&self, input: Capture) -> io::Result<Capture> {
        Ok(input)
    }

    /// Copies by the system's own means, if they reach the user's clipboard.
    fn copy(&self, _text: &str) {}

    /// Sends the first questions before the first frame. Frames are lowered until the answers come.
    fn ask_at_start(&self, port: &Arc<Port>) {
        port.begin_asking();
    }

    /// Called with what is known of the host, whenever the app reads that.
    fn publish(&self, _info: &HostInfo) {}

    /// Asks the first questions, and waits a while for the answers.
    fn ask_about_host(&self, port: &Arc<Port>) {
        port.ask_everything(SHORT_PATIENCE);
    }

    fn cursor_position(&self, port: &Arc<Port>) -> Option<Position> {
        port.ask_for_cursor()
    }

    /// An `Events` has been dropped.
    fn end_reading(&self, _port: &Arc<Port>) {}

    /// A `HostDevice` has been dropped.
    fn end_drawing(&self, _port: &Arc<Port>) {}
}
