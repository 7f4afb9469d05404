//! One task: a command in a pane, with a log file.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use nestty::{Attributes, Command, Pane, Session, Style};
use ratatui::layout::Rect;

use crate::log::Log;

/// How long a task that has been asked to stop may take, before it is killed.
const GRACE_PERIOD: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    Running,
    Stopping,
    /// Stopping, and then it starts again.
    Restarting,
    Ended,
}

pub(crate) struct Task {
    pub(crate) name: String,
    pub(crate) pane: Pane,
    pub(crate) phase: Phase,
    pub(crate) log: Arc<Log>,
    /// Whether its last run was asked to stop.
    stopped: bool,
}

impl Task {
    pub(crate) fn start(
        session: &Session,
        (name, command): (String, Command),
        inside: Rect,
        log: Log,
    ) -> io::Result<Self> {
        let log = Arc::new(log);
        let writer = log.clone();
        let tty = session.tty(inside).on_output(move |bytes| writer.write(bytes));
        let pane = session.pane(tty.spawn(command.keep_jobs(false).grace_period(GRACE_PERIOD))?);
        Ok(Self { name, pane, phase: Phase::Running, log, stopped: false })
    }

    pub(crate) fn has_failed(&self) -> bool {
        !self.stopped && self.pane.tty().exit_status().is_some_and(|status| !status.success())
    }

    /// How it ended and where its log is, in a line.
    pub(crate) fn summary(&self) -> String {
        let result = match self.pane.tty().exit_status() {
            Some(status) if self.has_failed() => format!("✗ {}: failed with {status}", self.name),
            _ if self.stopped => format!("- {}: stopped", self.name),
            _ => format!("✓ {}: done", self.name),
        };
        format!("{result} ({})", self.log.path.display())
    }

    /// Asks the task to stop. `phase` says what is to happen once it has.
    pub(crate) fn stop(&mut self, phase: Phase) -> io::Result<()> {
        if self.phase != Phase::Ended {
            self.phase = phase;
            self.stopped |= self.pane.tty().exit_status().is_none();
            self.pane.tty().stop()
        } else if phase == Phase::Restarting {
            self.restart()
        } else {
            Ok(())
        }
    }

    /// Acts on the task's exit, if that is new.
    pub(crate) fn update(&mut self) -> io::Result<()> {
        if self.phase != Phase::Ended
            && let Some(status) = self.pane.tty().exit_status()
        {
            self.say(&format!("ended with {status}"));
            if std::mem::replace(&mut self.phase, Phase::Ended) == Phase::Restarting {
                self.restart()?;
            }
        }
        Ok(())
    }

    fn restart(&mut self) -> io::Result<()> {
        (self.phase, self.stopped) = (Phase::Running, false);
        self.say("restarted");
        self.pane.tty_mut().restart()
    }

    fn say(&self, words: &str) {
        self.pane.tty().print_line(words, Style::default().with_attributes(Attributes::DIM));
    }
}
