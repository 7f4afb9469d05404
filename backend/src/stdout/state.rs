//! What has been changed on the host, and how to undo and redo it.
//!
//! Every change is recorded in [`State`] and written under the same lock, through an [`Access`].
//! In any [`Phase`] but `Active` the changes are undone and nothing is written; the record goes on
//! following the app's wishes, and `redo` brings the host up to it.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Instant;

use crossterm::terminal::{self, disable_raw_mode, enable_raw_mode, is_raw_mode_enabled};
use nestty_emulator::Progress;

use super::modes::Capture;
use super::stream;
use crate::request::Request;

pub(super) const PUSH_TITLE: &str = "\x1b[22;0t";
const POP_TITLE: &str = "\x1b[23;0t";
pub(crate) const ENTER_ALTERNATE: &str = "\x1b[?1049h\x1b[H";
pub(super) const LEAVE_ALTERNATE: &str = "\x1b[?1049l";
pub(super) const SHOW_CURSOR: &str = "\x1b[?25h";

#[derive(Debug)]
pub(super) struct State {
    /// The thread that draws, or else the first that changed the host. Its panic is taken for the
    /// end of the app. `None` while nothing is changed.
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
    /// The app may have drawn on the main screen below the cursor.
    pub(super) inline: bool,
    pub(super) capture: Capture,
    /// How many `Events` read the host's bytes themselves.
    pub(super) readers: usize,
    /// Frames go to the host even if standard output leads elsewhere.
    pub(super) draws_on_host: bool,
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
    /// named, only that one can show it, and the process is likely to end.
    Panicked(Option<ThreadId>),
    /// Another program has the host. `raw` says that raw mode was on.
    Lent {
        raw: bool,
    },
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
        inline: false,
        capture: Capture::empty(),
        readers: 0,
        draws_on_host: false,
        progress: None,
        progress_support: None,
        keeping_alive: false,
        title: None,
        cursor_shape: 0,
        damaged: false,
    };

    /// Forgets the changes to the host.
    pub(super) fn reset(&mut self) {
        *self = Self {
            printing: self.printing,
            readers: self.readers,
            draws_on_host: self.draws_on_host,
            progress_support: self.progress_support,
            keeping_alive: self.keeping_alive,
            ..Self::UNTOUCHED
        };
    }

    pub(super) fn is_undone(&self) -> bool {
        matches!(self.phase, Phase::Panicked(_) | Phase::Lent { .. })
    }
}

pub(super) fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Whether the app should draw, to take the host again after another thread's panic.
///
/// # Errors
///
/// If drawing cannot do that, so that the app would run on blind.
pub(crate) fn awaits_frame() -> io::Result<bool> {
    let mut state = state();
    if state.phase == Phase::Lost {
        state.phase = Phase::Active;
        if !is_raw_mode_enabled()? {
            let message = "the terminal was restored because another thread panicked";
            return Err(io::Error::other(message));
        }
    }
    Ok(state.phase == Phase::Panicked(None))
}

/// The state together with the host's stream. The stream is always locked first: its lock is
/// reentrant, so an app may hold it too.
pub(super) struct Access {
    pub(super) state: MutexGuard<'static, State>,
    pub(super) out: Box<dyn Write>,
}

impl Access {
    pub(super) fn lock() -> Self {
        let out = stream::lock();
        Self { state: state(), out }
    }

    /// Writes to the host, unless the changes are undone. A host that has gone swallows the bytes:
    /// ratatui would print the error when its `Terminal` drops, and panic at that.
    pub(super) fn emit(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.state.is_undone() {
            return Ok(());
        }
        forgive_hang_up(self.out.write_all(bytes).and_then(|()| self.out.flush()))
    }

    pub(super) fn write_capture(&mut self, on: bool) -> io::Result<()> {
        if self.state.is_undone() {
            return Ok(());
        }
        let capture = self.state.capture;
        let out = &mut self.out;
        forgive_hang_up(if on { capture.enable(out) } else { capture.disable(out) })?;
        if self.state.readers > 0 {
            self.emit(capture.exact_modes(on).as_bytes())?;
        }
        Ok(())
    }

    /// Undoes every change but keeps the record of it. Each step is tried, whatever fails. The
    /// caller then sets the phase.
    pub(super) fn undo(&mut self) -> io::Result<()> {
        if self.state.is_undone() {
            return Ok(());
        }
        // The keyboard flags belong to the screen, so they go before it does.
        let released = self.write_capture(false);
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
            bytes += SHOW_CURSOR;
        }
        let written = self.emit(bytes.as_bytes());
        if self.state.raw {
            forgive_hang_up(disable_raw_mode())?;
        }
        released.and(written)
    }

    /// [`undo`](Self::undo) at a moment that the app has not chosen. What others print next then
    /// goes below an inline viewport, and not across it.
    pub(super) fn step_aside(&mut self) -> io::Result<()> {
        let undone = self.undo();
        if self.state.inline {
            self.emit(b"\x1b[9999H\n")?;
        }
        undone
    }

    /// Gives the host to another program until [`take_back`](Self::take_back). Returns false if
    /// one has it already. Failures are left for `take_back` to meet.
    pub(super) fn hand_over(&mut self) -> bool {
        if let Phase::Lent { .. } = self.state.phase {
            return false;
        }
        let raw = is_raw_mode_enabled().unwrap_or(false);
        let _ = self.step_aside();
        self.discard_mouse_reports();
        let _ = disable_raw_mode();
        self.state.phase = Phase::Lent { raw };
        true
    }

    pub(super) fn take_back(&mut self) -> io::Result<()> {
        let Phase::Lent { raw } = self.state.phase else {
            return Ok(());
        };
        if raw && !self.state.raw {
            forgive_hang_up(enable_raw_mode())?;
        }
        forgive_hang_up(self.redo())
    }

    /// Mouse reports that nobody has read would be typed into the next program.
    pub(super) fn discard_mouse_reports(&self) {
        #[cfg(unix)]
        if self.state.capture.contains(Capture::MOUSE) {
            use rustix::termios::{QueueSelector, tcflush};
            let _ = stream::duplicate().map(|host| tcflush(host, QueueSelector::IFlush));
        }
    }

    /// Redoes the changes after a panic that the app has survived.
    pub(super) fn resume(&mut self) -> io::Result<()> {
        let Phase::Panicked(only) = self.state.phase else {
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
            enable_raw_mode()?;
            self.state.damaged |= self.state.leaves_alternate || self.state.inline;
        }
        if self.state.alternate {
            bytes += ENTER_ALTERNATE;
        } else if self.state.leaves_alternate || self.state.inline {
            // What others have printed goes into the scrollback, out of the repaint's way.
            bytes += &"\n".repeat(terminal::size()?.1.saturating_sub(1).into());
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
        self.write_capture(true)
    }
}

/// There is nothing left to change or restore on a host that has gone.
pub(super) fn forgive_hang_up(result: io::Result<()>) -> io::Result<()> {
    match result {
        Err(error) if stream::is_hang_up(&error) => Ok(()),
        result => result,
    }
}
