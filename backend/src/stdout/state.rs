//! What has been changed on the real terminal, and how to undo and redo it.

use std::io::{self, StdoutLock, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Instant;

use crossterm::terminal;
use nestty_emulator::Progress;

use super::{Capture, rescue};
use crate::forward::Request;

pub(super) const PUSH_TITLE: &str = "\x1b[22;0t";
const POP_TITLE: &str = "\x1b[23;0t";
pub(super) const ENTER_ALTERNATE: &str = "\x1b[?1049h\x1b[H";
const LEAVE_ALTERNATE: &str = "\x1b[?1049l";

#[derive(Debug)]
pub(super) struct State {
    /// The thread that first changed the terminal. Its panic is taken for the end of the app.
    pub(super) owner: Option<ThreadId>,
    pub(super) phase: Phase,
    /// How many panic messages are being printed.
    pub(super) printing: usize,
    /// Raw mode is on because of `init`.
    pub(super) raw: bool,
    /// `init` entered the alternate screen.
    pub(super) alternate: bool,
    /// The app may be on the alternate screen, by `init` or by its own doing.
    pub(super) leaves_alternate: bool,
    pub(super) capture: Capture,
    /// The progress on show, and when it was last sent.
    pub(super) progress: Option<(Progress, Instant)>,
    pub(super) progress_support: Option<bool>,
    pub(super) keeping_alive: bool,
    pub(super) title: Option<String>,
    pub(super) cursor_shape: u8,
    /// The screen no longer shows the last frame.
    pub(super) damaged: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Active,
    /// Everything is undone after a panic, until the app shows that it lives on. If a thread is
    /// named, only that one can show it: it is the main thread, and the process is likely to end.
    Suspended(Option<ThreadId>),
    /// Another panic hook restored the terminal, and only the app can set it up again.
    Lost,
}

static STATE: Mutex<State> = Mutex::new(State::UNTOUCHED);

impl State {
    const UNTOUCHED: Self = Self {
        owner: None,
        phase: Phase::Active,
        printing: 0,
        raw: false,
        alternate: false,
        leaves_alternate: false,
        capture: Capture::empty(),
        progress: None,
        progress_support: None,
        keeping_alive: false,
        title: None,
        cursor_shape: 0,
        damaged: false,
    };

    /// Forgets the changes to the terminal.
    pub(super) fn reset(&mut self) {
        *self = Self {
            printing: self.printing,
            progress_support: self.progress_support,
            keeping_alive: self.keeping_alive,
            ..Self::UNTOUCHED
        };
    }
}

pub(super) fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The state together with standard output. The output is always locked first: its lock is
/// reentrant, so an app may hold it too.
pub(super) struct Session {
    pub(super) state: MutexGuard<'static, State>,
    pub(super) out: StdoutLock<'static>,
}

impl Session {
    pub(super) fn lock() -> Self {
        let out = io::stdout().lock();
        Self { state: state(), out }
    }

    /// Locks in order to change the terminal, and sees to it that the change is undone.
    pub(super) fn claim() -> io::Result<Self> {
        rescue::install();
        #[cfg(windows)]
        crossterm::ansi_support::supports_ansi();
        let mut session = Self::lock();
        session.state.owner.get_or_insert(thread::current().id());
        session.resume()?;
        Ok(session)
    }

    /// Writes to the terminal, unless a panic's message is on show.
    pub(super) fn emit(&mut self, bytes: &[u8]) -> io::Result<()> {
        if let Phase::Suspended(_) = self.state.phase {
            return Ok(());
        }
        self.out.write_all(bytes)?;
        self.out.flush()
    }

    /// Undoes every change but keeps the record of it. Each step is tried, whatever fails.
    pub(super) fn undo(&mut self) -> io::Result<()> {
        if let Phase::Suspended(_) = self.state.phase {
            return Ok(());
        }
        // The keyboard flags belong to the screen, so they go before it does.
        let released = self.state.capture.disable(&mut self.out);
        let mut bytes = String::new();
        if self.state.progress.is_some() {
            bytes += &Progress::default().sequence();
        }
        if self.state.title.is_some() {
            // The empty title is for hosts that have no title stack.
            bytes += &Request::Title(String::new()).sequence();
            bytes += POP_TITLE;
        }
        if self.state.cursor_shape != 0 {
            bytes += &Request::CursorShape(0).sequence();
        }
        if self.state.leaves_alternate {
            bytes += LEAVE_ALTERNATE;
        }
        if self.state.raw {
            bytes += "\x1b[?25h";
        }
        let written = self.emit(bytes.as_bytes());
        if self.state.raw {
            terminal::disable_raw_mode()?;
        }
        released.and(written)
    }

    /// Redoes the changes after a panic that the app has survived.
    pub(super) fn resume(&mut self) -> io::Result<()> {
        let Phase::Suspended(only) = self.state.phase else {
            return Ok(());
        };
        let other_thread = only.is_some_and(|id| id != thread::current().id());
        if self.state.printing > 0 || other_thread || thread::panicking() {
            return Ok(());
        }
        self.redo()
    }

    pub(super) fn redo(&mut self) -> io::Result<()> {
        self.state.phase = Phase::Active;
        let mut bytes = String::new();
        if self.state.raw {
            terminal::enable_raw_mode()?;
            self.state.damaged = true;
            if self.state.alternate {
                bytes += ENTER_ALTERNATE;
            } else {
                // The message goes into the scrollback, where the repaint cannot overwrite it.
                bytes += &"\n".repeat(terminal::size()?.1.saturating_sub(1).into());
            }
        }
        if let Some((progress, _)) = self.state.progress {
            bytes += &progress.sequence();
        }
        if let Some(title) = &self.state.title {
            bytes += PUSH_TITLE;
            bytes += &Request::Title(title.clone()).sequence();
        }
        if self.state.cursor_shape != 0 {
            bytes += &Request::CursorShape(self.state.cursor_shape).sequence();
        }
        self.emit(bytes.as_bytes())?;
        self.state.capture.enable(&mut self.out)
    }
}
