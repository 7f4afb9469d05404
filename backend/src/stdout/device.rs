//! The host as the device of a backend.

use std::io::{self, Write};
use std::thread;

use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};

use super::state::{Access, Phase, state};
use super::{stream, system};
use crate::{Device, Graphics};

/// The real terminal, as the [`Device`] of a [`HostBackend`](crate::HostBackend).
///
/// It is standard output. If that is redirected, then after [`init`](crate::init) or
/// [`HostBackend::terminal`](crate::HostBackend::terminal) it is standard error or the terminal's
/// device. Once the terminal has gone, writes are swallowed and asking for the size fails with
/// [`io::ErrorKind::BrokenPipe`], as a draw then does.
#[derive(Debug)]
#[non_exhaustive]
pub struct StdoutDevice;

fn reaches_host() -> bool {
    stream::stdout_is_host() || (stream::host().is_some() && state().draws_on_host)
}

impl Write for StdoutDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !reaches_host() {
            return io::stdout().write(bytes);
        }
        Access::lock().emit(bytes)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if reaches_host() { Ok(()) } else { io::stdout().flush() }
    }
}

impl Device for StdoutDevice {
    fn size(&self) -> io::Result<Size> {
        match system::window_size() {
            Ok(size) => Ok(size.columns_rows),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(error),
            Err(_) => crossterm::terminal::size().map(Size::from),
        }
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        system::window_size()
    }

    fn cursor_position(&mut self) -> Option<Position> {
        if reaches_host() { system::cursor_position() } else { None }
    }

    fn has_side_margins(&self) -> bool {
        super::info::known().side_margins
    }

    fn graphics(&self) -> Graphics {
        let info = super::info::known().clone();
        if reaches_host() { super::graphics::choose(&info) } else { Graphics::HalfBlocks }
    }

    fn cell_size(&self) -> Option<Size> {
        let told = super::info::known().cell_size;
        told.map(Size::from).or_else(|| crate::host::cell_of(self.window_size().ok()?))
    }

    /// Each frame calls this, so it is also how a frame shows that the app lives.
    fn take_damage(&mut self) -> io::Result<bool> {
        let mut host = Access::lock();
        host.resume()?;
        if host.state.phase != Phase::Active {
            return Ok(false);
        }
        if host.state.raw {
            host.state.owner = Some(thread::current().id());
            system::watch_signals(false);
        }
        Ok(std::mem::take(&mut host.state.damaged))
    }
}
