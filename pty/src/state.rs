//! Everything that a `Tty`'s lock protects.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use nestty_emulator::Emulator;

use crate::ExitStatus;
use crate::open_line::OpenLine;

pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

/// The size that a child is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Window {
    pub(crate) cols: u16,
    pub(crate) rows: u16,
    pub(crate) pixel_width: u16,
    pub(crate) pixel_height: u16,
}

pub(crate) struct State {
    /// Also the queue of input and replies: they stay in it, under its limits, until the writer
    /// has sent what it took before.
    pub(crate) emulator: Emulator,
    pub(crate) exit: Option<ExitStatus>,
    /// The first error that the app has not taken yet.
    pub(crate) error: Option<io::Error>,
    /// Whether anybody is there to take input.
    pub(crate) writable: bool,
    /// Ctrl+C is among the queued input.
    pub(crate) interrupt: bool,
    pub(crate) open_line: OpenLine,
    /// The `Tty` has been dropped.
    pub(crate) dropped: bool,
    /// Counts restarts, so that a thread of an earlier child knows that it is done.
    pub(crate) run: u64,
    /// When the timer thread, if there is one, next ticks the emulator.
    pub(crate) timer: Option<Instant>,
    /// Tells an in-process guest of input, a new size or the end.
    pub(crate) guest_wake: Option<Wake>,
    told: Option<Window>,
    wake: Option<Wake>,
    /// Something has changed since the app last looked.
    unseen: bool,
}

impl State {
    pub(crate) fn new(emulator: Emulator, wake: Option<Wake>) -> Self {
        Self {
            emulator,
            exit: None,
            error: None,
            writable: true,
            interrupt: false,
            open_line: OpenLine::default(),
            dropped: false,
            run: 0,
            timer: None,
            guest_wake: None,
            told: None,
            wake,
            unseen: false,
        }
    }

    /// Whether output is still wanted.
    pub(crate) fn is_open(&self) -> bool {
        !self.dropped && self.exit.is_none()
    }

    pub(crate) fn window(&self) -> Window {
        let (cols, rows) = self.emulator.screen().size();
        let (cell_width, cell_height) = self.emulator.cell_size();
        Window {
            cols,
            rows,
            pixel_width: cols.saturating_mul(cell_width),
            pixel_height: rows.saturating_mul(cell_height),
        }
    }

    /// The size, unless the child has been told it already.
    pub(crate) fn take_resize(&mut self) -> Option<Window> {
        let window = self.window();
        (self.told.replace(window) != Some(window)).then_some(window)
    }

    /// Whether input or a new size waits to be passed on.
    pub(crate) fn has_outgoing(&self) -> bool {
        self.writable && (self.emulator.has_output() || self.told != Some(self.window()))
    }

    /// The guest's callback, if it has input to read or a size that it has not been told of.
    pub(crate) fn alert_guest(&mut self) -> Option<Wake> {
        let wake = self.guest_wake.clone().filter(|_| self.has_outgoing())?;
        self.take_resize();
        Some(wake)
    }

    /// Notes a change, and returns the callback if this is the first one since the app looked.
    pub(crate) fn mark_changed(&mut self) -> Option<Wake> {
        let first = !std::mem::replace(&mut self.unseen, true);
        self.wake.as_ref().filter(|_| first).cloned()
    }

    /// Lets the next change wake the app. Without a callback the change stays noted, for one that
    /// is set later.
    pub(crate) fn rearm(&mut self) {
        self.unseen &= self.wake.is_none();
    }

    /// Returns the old callback, which must be dropped outside the lock, and whether the new one
    /// has a change to report.
    pub(crate) fn replace_wake(&mut self, wake: Option<Wake>) -> (Option<Wake>, bool) {
        (std::mem::replace(&mut self.wake, wake), self.unseen)
    }

    /// Gives a new child a terminal in its default modes, below what the last one left.
    pub(crate) fn begin_run(&mut self) {
        self.emulator.reset_modes();
        if self.emulator.screen().cursor().col > 0 {
            self.emulator.feed(b"\r\n");
        }
        self.emulator.take_output();
        self.exit = None;
        self.writable = true;
        self.interrupt = false;
        self.open_line = OpenLine::default();
        self.told = None;
        self.run += 1;
    }
}
