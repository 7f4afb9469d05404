//! Time-outs, on a clock that the caller reads.

use std::time::{Duration, Instant};

use super::Terminal;
use crate::{Event, ProgressState, ShellCommand};

/// What [`Emulator::tick`](crate::Emulator::tick) did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tick {
    /// Whether a time-out changed what there is to show.
    pub changed: bool,
    /// When the next time-out is due, if one is running.
    pub next: Option<Instant>,
}

impl Tick {
    /// Whether the time-out that counts from `start` is over. If not, it may be the next.
    fn expires(&mut self, start: &mut Option<Instant>, timeout: Duration, now: Instant) -> bool {
        let Some(deadline) = start.get_or_insert(now).checked_add(timeout) else { return false };
        if deadline > now {
            self.next = Some(self.next.map_or(deadline, |next| next.min(deadline)));
        }
        self.changed |= deadline <= now;
        deadline <= now
    }
}

/// When each time-out was first seen by a tick.
#[derive(Clone, Debug, Default)]
pub(super) struct Timers {
    pub(super) frame: Option<Instant>,
    pub(super) progress: Option<Instant>,
    /// The shell's latest command, whose times a tick fills in.
    command: Option<ShellCommand>,
}

impl Terminal {
    pub(crate) fn command(&self) -> Option<ShellCommand> {
        self.timers.command
    }

    pub(crate) fn begin_command(&mut self) {
        self.timers.command = Some(ShellCommand::BEGUN);
        self.events.push(Event::CommandStarted);
    }

    pub(crate) fn end_command(&mut self, exit_code: Option<i32>) {
        if let Some(command) = &mut self.timers.command {
            command.end(exit_code);
        }
    }

    pub(crate) fn tick(&mut self, now: Instant) -> Tick {
        if let Some(command) = &mut self.timers.command {
            command.fill_in_times(now);
        }
        let mut tick = Tick::default();
        if self.screen.is_synchronizing()
            && tick.expires(&mut self.timers.frame, self.config.sync_timeout, now)
        {
            self.screen.release_frame();
        }
        if self.progress.state != ProgressState::Hidden
            && let Some(timeout) = self.config.progress_timeout
            && tick.expires(&mut self.timers.progress, timeout, now)
        {
            self.clear_progress();
        }
        tick
    }
}
