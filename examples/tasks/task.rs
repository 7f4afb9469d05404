//! One task: a command in a pane, with a log file.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use nestty::{Attributes, Command, Pane, Session, Style};
use ratatui::layout::Rect;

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
    pub(crate) log: PathBuf,
    /// Why the log is incomplete, if it is.
    pub(crate) log_error: Arc<OnceLock<io::Error>>,
}

impl Task {
    pub(crate) fn start(
        session: &Session,
        (name, command): (String, Command),
        inside: Rect,
        log: PathBuf,
    ) -> io::Result<Self> {
        let mut file = File::create(&log)
            .map_err(|error| io::Error::other(format!("{}: {error}", log.display())))?;
        let log_error = Arc::new(OnceLock::new());
        let first_error = log_error.clone();
        let tty = session.tty(inside).on_output(move |bytes| {
            if let Err(error) = file.write_all(bytes) {
                first_error.get_or_init(|| error);
            }
        });
        let pane = session.pane(tty.spawn(command.grace_period(GRACE_PERIOD))?);
        Ok(Self { name, pane, phase: Phase::Running, log, log_error })
    }

    /// Asks the task to stop. `phase` says what is to happen once it has.
    pub(crate) fn stop(&mut self, phase: Phase) -> io::Result<()> {
        if self.phase != Phase::Ended {
            self.phase = phase;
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
        self.phase = Phase::Running;
        self.say("restarted");
        self.pane.tty_mut().restart()
    }

    fn say(&self, words: &str) {
        self.pane.tty().print_line(words, Style::default().with_attributes(Attributes::DIM));
    }
}
