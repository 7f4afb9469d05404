//! Raw mode, and who has the terminal.
//!
//! In any [`Phase`] but `Active` and `Lost` the connection is suspended and raw mode is off. The
//! connection goes on following the app's wishes, and `redo` brings the terminal up to them.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use crossterm::terminal::{self, disable_raw_mode, enable_raw_mode, is_raw_mode_enabled};

use super::stream::forgive_hang_up;
use super::{port, system};
use crate::Capture;

#[derive(Debug)]
pub(super) struct Process {
    /// The thread that draws, or else the first that changed the terminal. Its panic is taken for
    /// the end of the app. `None` while nothing is changed.
    pub(super) owner: Option<ThreadId>,
    pub(super) phase: Phase,
    /// How many panic messages are being printed.
    pub(super) printing: usize,
    /// Raw mode is on because of `init`.
    pub(super) raw: bool,
    pub(super) capture: Capture,
    /// Frames go to the terminal even if standard output leads elsewhere.
    pub(super) draws_on_host: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Active,
    /// Everything is undone after a panic, until the app shows that it lives on. If a thread is
    /// named, only that one can show it, and the process is likely to end.
    Panicked(Option<ThreadId>),
    /// Another program has the terminal. `raw` says that raw mode was on.
    Lent {
        raw: bool,
    },
    /// Another panic hook restored the terminal, and only the app can set it up again.
    Lost,
}

pub(super) fn process() -> MutexGuard<'static, Process> {
    static PROCESS: Mutex<Process> = Mutex::new(Process {
        owner: None,
        phase: Phase::Active,
        printing: 0,
        raw: false,
        capture: Capture::empty(),
        draws_on_host: false,
    });
    PROCESS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Process {
    pub(super) fn is_undone(&self) -> bool {
        matches!(self.phase, Phase::Panicked(_) | Phase::Lent { .. })
    }

    /// Fails, once, if the app would run on blind.
    pub(super) fn check_not_lost(&mut self) -> io::Result<()> {
        if self.phase == Phase::Lost {
            self.phase = Phase::Active;
            if !is_raw_mode_enabled()? {
                let message = "the terminal was restored because another thread panicked";
                return Err(io::Error::other(message));
            }
        }
        Ok(())
    }

    /// Undoes every change but keeps the record of it. The caller then sets the phase. `step_aside`
    /// is for a moment that the app has not chosen.
    pub(super) fn undo(&mut self, step_aside: bool) -> io::Result<()> {
        if self.is_undone() {
            return Ok(());
        }
        port().lock().connection.suspend(step_aside);
        port().drain();
        let released = system::capture(self.capture, Capture::empty(), false);
        if self.raw {
            forgive_hang_up(disable_raw_mode())?;
        }
        released.map(drop)
    }

    /// Forgets the changes, which have been undone.
    pub(super) fn reset(&mut self) {
        (self.owner, self.phase, self.raw) = (None, Phase::Active, false);
        self.capture = Capture::empty();
        port().lock().connection.reset();
        port().flush();
    }

    /// Gives the terminal to another program until [`take_back`](Self::take_back). Returns false if
    /// one has it already. Failures are left for `take_back` to meet.
    pub(super) fn hand_over(&mut self) -> bool {
        if let Phase::Lent { .. } = self.phase {
            return false;
        }
        let raw = is_raw_mode_enabled().unwrap_or(false);
        let _ = self.undo(true);
        self.discard_mouse_reports();
        let _ = disable_raw_mode();
        self.phase = Phase::Lent { raw };
        true
    }

    pub(super) fn take_back(&mut self) -> io::Result<()> {
        let Phase::Lent { raw } = self.phase else {
            return Ok(());
        };
        if raw && !self.raw {
            forgive_hang_up(enable_raw_mode())?;
        }
        forgive_hang_up(self.redo())
    }

    /// Mouse reports that nobody has read would be typed into the next program.
    pub(super) fn discard_mouse_reports(&self) {
        if self.capture.contains(Capture::MOUSE) {
            system::discard_input();
        }
    }

    /// Redoes the changes after a panic that the app has survived.
    pub(super) fn resume(&mut self) -> io::Result<()> {
        let Phase::Panicked(only) = self.phase else {
            return Ok(());
        };
        let other_thread = only.is_some_and(|id| id != thread::current().id());
        if self.printing > 0 || other_thread || thread::panicking() {
            return Ok(());
        }
        self.redo()
    }

    pub(super) fn redo(&mut self) -> io::Result<()> {
        self.phase = Phase::Active;
        if self.raw {
            enable_raw_mode()?;
        }
        let rows = terminal::size().map_or(0, |(_, rows)| rows);
        port().lock().connection.resume(rows);
        port().flush();
        system::capture(Capture::empty(), self.capture, false).map(drop)
    }
}

/// While one of these lives, the terminal's input is left to another reader.
#[derive(Debug)]
pub(super) struct Pause(());

impl Pause {
    pub(super) fn new() -> Self {
        port().update(|state| state.pauses += 1);
        #[cfg(windows)]
        system::await_idle_reader();
        Self(())
    }
}

impl Drop for Pause {
    fn drop(&mut self) {
        port().update(|state| state.pauses -= 1);
    }
}
