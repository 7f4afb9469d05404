//! A host as the device of a backend.

use std::io::{self, Write};
use std::sync::Arc;

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};

use super::{Port, Use};
use crate::encoder::cell_of;
use crate::{Abilities, Capture, Device, Graphics, HostInfo};

/// A terminal that nestty both draws on and reads, as the [`Device`] of a
/// [`HostBackend`](crate::HostBackend): the real one, a [`Remote`](crate::Remote), or the pane of a
/// nested app.
///
/// Once the terminal has gone, writes are swallowed and asking for the size fails, as a draw then
/// does.
#[derive(Debug)]
pub struct HostDevice {
    pub(crate) port: Arc<Port>,
}

impl HostDevice {
    /// What this host tells of itself; see [`host_info`](crate::host_info).
    pub fn info(&self) -> HostInfo {
        self.port.info()
    }

    /// Has this host report these kinds of input; see [`capture`](crate::capture).
    ///
    /// # Errors
    ///
    /// If the real terminal cannot be set up.
    pub fn capture(&self, input: Capture) -> io::Result<()> {
        self.port.capture(input)
    }

    /// What the host can do, as far as is known now. It does not ask.
    pub(crate) fn abilities(&self) -> Abilities {
        *self.port.lock().connection.answers.abilities()
    }

    /// Sends a frame that a newer one may replace, for as long as the host has not begun to take it.
    pub(crate) fn send_frame(&self, bytes: &[u8]) {
        self.port.driver.before_output();
        self.port.lock().connection.send_frame(bytes);
        self.port.flush();
    }

    /// Sends bytes that must arrive, and that end between two sequences.
    pub(crate) fn send_whole(&self, bytes: &[u8]) {
        self.port.driver.before_output();
        self.port.lock().connection.send_whole(bytes);
        self.port.flush();
    }

    /// Has the last frame arrive, whatever follows.
    pub(crate) fn keep_frame(&self) {
        self.port.lock().connection.keep_frame();
    }

    /// Takes that frame back if it still can. Returns whether it did.
    pub(crate) fn withdraw_frame(&self) -> bool {
        self.port.lock().connection.withdraw_frame()
    }
}

impl Write for HostDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.port.driver.before_output();
        self.port.lock().connection.send(bytes);
        self.port.flush();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Device for HostDevice {
    fn size(&self) -> io::Result<Size> {
        Ok(self.window_size()?.columns_rows)
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        self.port.window_size()
    }

    fn cursor_position(&mut self) -> Option<Position> {
        self.port.driver.cursor_position(&self.port)
    }

    fn has_side_margins(&self) -> bool {
        self.abilities().side_margins
    }

    fn graphics(&self) -> Graphics {
        self.abilities().images
    }

    fn cell_size(&self) -> Option<Size> {
        let told = self.port.lock().connection.answers.info().cell_size;
        told.map(Size::from).or_else(|| cell_of(self.window_size().ok()?))
    }

    /// Each frame calls this, so it is also how a frame shows that the app lives.
    fn take_damage(&mut self) -> io::Result<bool> {
        self.port.driver.prepare(Use::Frame)?;
        Ok(std::mem::take(&mut self.port.lock().connection.damaged))
    }

    fn as_host(&self) -> Option<&HostDevice> {
        Some(self)
    }
}

impl Drop for HostDevice {
    fn drop(&mut self) {
        self.port.driver.end_drawing(&self.port);
    }
}
