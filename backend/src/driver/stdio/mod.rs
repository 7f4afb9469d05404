//! The driver for the terminal that the process runs in. There is one, so its state is global.
//!
//! | Module | Job |
//! |---|---|
//! | `stream` | which of the process's streams lead to the terminal |
//! | `process` | raw mode, and who has the terminal: the app, another program or a panic's message |
//! | `unix`, `windows` | reading it, asking it, and signals |
//! | `clipboard` | copying with the system's own programs |
//! | `rescue` | giving it back at the end and on a panic |
//! | `control` | what apps call |
//!
//! The lock on `process` is always taken before the port's.

mod clipboard;
mod control;
mod process;
mod rescue;
mod stream;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::io::{self, Write};
use std::sync::{Arc, LazyLock};
use std::{env, thread};

use nestty_emulator::internal::RealHost;
use ratatui_core::backend::WindowSize;
use ratatui_core::layout::{Position, Size};

pub(crate) use self::control::take_over;
pub use self::control::{
    capture, handle_signals, host_info, host_theme, lend, override_progress_support, suspend,
};
use self::process::{Phase, process};
pub(crate) use self::rescue::RestoreOnDrop;
pub use self::rescue::{restore, try_restore};
pub(crate) use self::system::begin_reading;
#[cfg(unix)]
use self::unix as system;
#[cfg(windows)]
use self::windows as system;
use super::{Driver, HostDevice, Port, State, Use};
use crate::connection::Environment;
use crate::{Capture, HostInfo};

pub(crate) fn port() -> &'static Arc<Port> {
    static PORT: LazyLock<Arc<Port>> = LazyLock::new(|| Port::new(Stdio, environment()));
    &PORT
}

fn environment() -> Environment {
    let text = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
        Some((name.into_string().ok()?, value.into_string().ok()?))
    };
    Environment { variables: env::vars_os().filter_map(text).collect(), progress_override: None }
}

/// The terminal, wherever standard output leads.
pub(crate) fn terminal_device() -> HostDevice {
    process().draws_on_host = true;
    stdout_device()
}

/// Standard output. If that is redirected, an app that draws on the terminal gets the terminal.
pub(crate) fn stdout_device() -> HostDevice {
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    if stdout_reaches_host() {
        return HostDevice { port: port().clone() };
    }
    // The variables say nothing of whoever reads the pipe, so its frames are not lowered.
    let mut environment = environment();
    let everything = "colors=rgb underline-styles underline-color links";
    environment.variables.entry("NESTTY_HOST".into()).or_insert(everything.into());
    HostDevice { port: Port::new(Pipe, environment) }
}

/// The terminal, for somebody who writes to standard output.
pub(crate) fn port_of_stdout() -> Option<&'static Arc<Port>> {
    stdout_reaches_host().then(port)
}

fn stdout_reaches_host() -> bool {
    stream::stdout_is_host() || (stream::host().is_some() && process().draws_on_host)
}

#[derive(Debug)]
struct Stdio;

impl Driver for Stdio {
    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        // A terminal that has hung up shows in the next read, and in the question for its size.
        stream::forgive_hang_up(stream::write(bytes))
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        match system::window_size() {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Pipe.window_size(),
            size => size,
        }
    }

    fn hides_colors(&self) -> bool {
        crossterm::style::Colored::ansi_color_disabled_memoized()
    }

    fn before_output(&self) {
        stream::flush_stdout();
    }

    fn read(&self, state: &mut State) -> io::Result<bool> {
        system::read(state)
    }

    fn prepare(&self, purpose: Use) -> io::Result<bool> {
        match purpose {
            Use::Frame => {
                let mut process = process();
                process.resume()?;
                if process.phase == Phase::Active && process.raw {
                    process.owner = Some(thread::current().id());
                    system::watch_signals();
                }
            }
            Use::Mode | Use::Alert if stream::host().is_none() => return Ok(false),
            Use::Mode | Use::Alert => {
                // The frames of another backend, or of an app that draws nothing, never come here.
                if !rescue::claim()?.raw && purpose == Use::Mode {
                    system::watch_signals();
                }
            }
            Use::Wait => {
                system::watch_signals();
                let mut process = process();
                process.check_not_lost()?;
                system::begin_wait(process.raw);
            }
        }
        Ok(true)
    }

    fn capture(&self, input: Capture) -> io::Result<Capture> {
        let mut process = process();
        let sequences = system::capture(process.capture, input, process.is_undone())?;
        process.capture = input;
        Ok(sequences)
    }

    fn copy(&self, text: &str) {
        clipboard::copy(text);
    }

    fn ask_at_start(&self, port: &Arc<Port>) {
        port.info();
    }

    fn ask_about_host(&self, _: &Arc<Port>) {
        system::ask_about_host();
    }

    fn publish(&self, info: &HostInfo) {
        let (theme, support, cell_size) = (info.theme, info.abilities.support(), info.cell_size);
        RealHost { theme, support, cell_size }.publish();
    }

    fn cursor_position(&self, _: &Arc<Port>) -> Option<Position> {
        system::cursor_position()
    }

    fn end_reading(&self, port: &Arc<Port>) {
        // crossterm may read next, so the modes that it does not understand go at once.
        port.flush();
        system::end_reading();
    }
}

/// Standard output that leads elsewhere than to a terminal. It gets frames and nothing else.
#[derive(Debug)]
struct Pipe;

impl Driver for Pipe {
    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
    }

    fn window_size(&self) -> io::Result<WindowSize> {
        Ok(WindowSize { columns_rows: crossterm::terminal::size()?.into(), pixels: Size::ZERO })
    }

    fn prepare(&self, _: Use) -> io::Result<bool> {
        Ok(false)
    }

    fn ask_at_start(&self, _: &Arc<Port>) {}

    fn ask_about_host(&self, _: &Arc<Port>) {}

    fn cursor_position(&self, _: &Arc<Port>) -> Option<Position> {
        None
    }
}
