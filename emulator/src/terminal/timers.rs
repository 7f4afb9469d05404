//! Time-outs, on a clock that the caller reads.

use std::time::{Duration, Instant};

use super::Terminal;
use crate::ProgressState;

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
}

impl Terminal {
    pub(crate) fn tick(&mut self, now: Instant) -> Tick {
        for command in self.screen.commands.recent_mut() {
            command.timing.fill_in_times(now);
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
