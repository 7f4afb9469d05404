//! Applying a keeper's updates to its replica.

use std::io::{self, ErrorKind};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use nestty_emulator::internal::ReplicaExt;
use nestty_emulator::{Config, Emulator};

use super::{Replica, restore};
use crate::ExitStatus;
use crate::keep::channel::Updates;
use crate::keep::protocol::{PaneState, Request, Update, checksum};
use crate::shared::Shared;
use crate::state::State;
use crate::stream::retry;
use crate::threads::contain;
use crate::traffic::Note;

pub(super) struct Follower {
    replica: Arc<Replica>,
    /// The app's own, which a snapshot's settings go over.
    config: Config,
    run: u64,
    /// The number of the last alert that the app has had.
    alerts: u64,
    /// Whether a checksum that differs is a reason to ask for a snapshot. It is not while one is on
    /// its way, or if the last one did not bring the two sides together.
    heeds_checks: bool,
}

impl Follower {
    pub(super) fn new(replica: Arc<Replica>, config: Config) -> Self {
        Self { replica, config, run: 0, alerts: 0, heeds_checks: false }
    }

    /// The life of the reading thread. It holds no emulator while it waits for the keeper.
    pub(super) fn run(mut self, weak: &Weak<Shared>, mut updates: Updates) {
        self.replica.link.read_on_this_thread();
        let ended = contain("the reading thread", || {
            loop {
                let update = retry(updates.next())?;
                match (update, weak.upgrade()) {
                    (Some(None), _) | (_, None) => return Ok(()),
                    (Some(Some(update)), Some(shared)) => self.apply(&shared, update)?,
                    (None, _) => {}
                }
            }
        });
        self.replica.link.close();
        let Some(shared) = weak.upgrade() else { return };
        let mut state = shared.state.lock();
        (state.remote, state.tap) = (None, None);
        let was_open = state.is_open();
        drop(state);
        if was_open {
            let gone = || io::Error::new(ErrorKind::ConnectionAborted, "the keeper has gone");
            shared.report(ended.err().unwrap_or_else(gone));
        }
        shared.finish(ExitStatus::UNKNOWN);
    }

    fn apply(&mut self, shared: &Arc<Shared>, update: Update) -> io::Result<()> {
        match update {
            Update::Output { bytes } => shared.receive(&bytes),
            Update::Edit { change } => {
                if let Some(edit) = change.into_edit() {
                    self.change(shared, |state| edit.apply(state));
                }
            }
            Update::CellSize { size } => {
                self.change(shared, |state| state.emulator.set_cell_size(size.0, size.1))
            }
            Update::NewRole { role } => shared.update(|_| self.replica.set_role(role)),
            Update::Alerts { count } => self.hear(count),
            Update::Check { checksum: expected } => {
                if self.heeds_checks
                    && matches(&shared.state.lock().emulator, expected) == Some(false)
                {
                    self.heeds_checks = self.replica.link.send(Request::Resync {}).is_err();
                }
            }
            Update::Snapshot { pane } => self.catch_up(shared, pane)?,
            Update::Exit { status } => self.finish(shared, status.into()),
            Update::Restart { run } => {
                shared.update(|state| self.begin_run(state));
                self.run = run;
            }
            Update::Reply { id, failure, answer } => {
                let is_news =
                    self.replica.take_answer(id, answer.map(Into::into).unwrap_or_default());
                let result = failure.map_or(Ok(()), |failure| Err(failure.into()));
                match self.replica.link.take_reply(id, result) {
                    Some(Err(error)) => shared.update(|state| state.keep_remote_error(error)),
                    Some(Ok(())) if is_news => shared.update(|_| ()),
                    _ => {}
                }
            }
            Update::OtherInput {} => shared.update(|state| {
                state.timeline.note_input_elsewhere();
                self.replica.outdate_input_state();
            }),
            Update::Description { .. } => {}
        }
        Ok(())
    }

    fn change(&self, shared: &Arc<Shared>, change: impl FnOnce(&mut State)) {
        shared.update(|state| {
            change(state);
            self.replica.follow(&state.emulator);
        });
    }

    /// Puts a fresh snapshot in the emulator's place.
    fn catch_up(&mut self, shared: &Arc<Shared>, pane: PaneState) -> io::Result<()> {
        let fresh = restore(&pane, self.config.clone())?;
        // It is freed with the lock released.
        let _old = shared.update(|state| {
            if pane.run != self.run {
                self.begin_run(state);
            }
            let old = state.emulator.replace_with(fresh);
            self.replica.follow(&state.emulator);
            // A recording goes on from the new screen.
            let (vt, journal) = (&state.emulator, &mut state.journal);
            journal.note_size(vt.screen().size());
            journal.note(|| Note::Output(vt.replay().reports(false).to_bytes()));
            self.take_in(state, &pane);
            old
        });
        self.acknowledge(shared, &pane);
        Ok(())
    }

    /// Follows the first snapshot, which the `Tty` was built from.
    pub(super) fn begin(&mut self, shared: &Arc<Shared>, pane: &PaneState) {
        shared.update(|state| self.take_in(state, pane));
        self.acknowledge(shared, pane);
    }

    /// Takes in what comes with a snapshot, once the emulator has that.
    fn take_in(&mut self, state: &mut State, pane: &PaneState) {
        self.run = pane.run;
        self.replica.set_role(pane.role);
        let verdict = pane.checksum.and_then(|expected| matches(&state.emulator, expected));
        self.heeds_checks = verdict != Some(false);
        let since = |millis| Instant::now().checked_sub(Duration::from_millis(millis));
        if pane.missed_output || state.last_output.is_none() {
            state.last_output = pane.quiet_ms.and_then(since);
        }
        state.timeline.resume(&state.emulator, pane.notified_ms.and_then(since));
        self.replica.outdate_input_state();
        state.unseen_output |= pane.missed_output;
        for alert in pane.unheard_alerts.0.iter().filter(|alert| alert.number > self.alerts) {
            state.emulator.raise(alert.clone().into());
        }
    }

    fn acknowledge(&mut self, shared: &Arc<Shared>, pane: &PaneState) {
        self.hear(pane.alert_count);
        if let Some(status) = pane.exit {
            self.finish(shared, status.into());
        }
    }

    fn begin_run(&self, state: &mut State) {
        state.begin_run();
        state.writable = !self.replica.watch_only && !state.dropped;
        self.replica.follow(&state.emulator);
        self.replica.forget_answers();
    }

    fn hear(&mut self, alerts: u64) {
        if std::mem::replace(&mut self.alerts, alerts) != alerts && !self.replica.watch_only {
            // If it is not sent, the next client hears of them too.
            let _ = self.replica.link.send(Request::Heard { alerts });
        }
    }

    /// The keeper is told first, since the app may exit as soon as it knows.
    fn finish(&self, shared: &Arc<Shared>, status: ExitStatus) {
        let is_shown = !self.replica.watch_only && shared.state.lock().is_open();
        if is_shown && self.replica.link.send(Request::Seen { run: self.run }).is_ok() {
            self.replica.link.flush();
        }
        shared.finish(status);
    }
}

/// `None` while a frame is held, which each side ends by its own clock.
fn matches(vt: &Emulator, expected: u64) -> Option<bool> {
    (!vt.screen().is_synchronizing()).then(|| checksum(vt) == expected)
}
