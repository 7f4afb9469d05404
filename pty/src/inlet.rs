//! What the rest of the crate needs of a child's terminal device.

use std::io;
#[cfg(unix)]
use std::time::Duration;

use nestty_emulator::Emulator;

/// The size that a child is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) cols: u16,
    pub(crate) rows: u16,
    pub(crate) pixel_width: u16,
    pub(crate) pixel_height: u16,
}

/// A terminal that can be written to without blocking. Whichever thread holds the `Tty`'s lock
/// writes to it, so a key reaches the child without a switch to the I/O thread.
///
/// Streams and Windows consoles have none: a thread of their own empties the queue.
pub(crate) trait Inlet: Send {
    /// Checks the input that has been queued from `start` on. An error means that the terminal
    /// would cut it, and the caller takes it back.
    fn admit_input(&mut self, emulator: &Emulator, start: usize) -> io::Result<()>;

    /// The same for replies. Returns whether they fit.
    fn admit_replies(&mut self, emulator: &Emulator, start: usize) -> bool;

    /// Whether the driver collects input a line at a time.
    fn is_line_mode(&self) -> bool;

    /// Resumes stopped output, and gives the driver the settings that it started with. With
    /// `keeps_raw`, a driver in raw mode keeps its settings for input.
    fn reset(&mut self, keeps_raw: bool) -> io::Result<()>;

    /// Tells the child a new size.
    fn resize(&mut self, window: Window) -> io::Result<()>;

    /// Writes what the terminal takes just now. The I/O thread sends the rest when there is room.
    fn send(&mut self, emulator: &mut Emulator) -> io::Result<()>;

    /// If the rest waits for something other than room, when to call `send` again.
    #[cfg(unix)]
    fn pause(&self) -> Option<Duration>;
}
