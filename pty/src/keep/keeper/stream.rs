//! What the main thread adds to the clients' streams: edits, checksums, snapshots and the exit.

use std::sync::Arc;
use std::time::Instant;

use nestty_emulator::internal::EmulatorExt;

use super::Server;
use crate::keep::protocol::{List, Message, PaneState, Update, checksum, fit_cells, millis};
use crate::remote::Edit;

impl Server {
    /// Sends all that is due.
    pub(super) fn send_news(&mut self) {
        if let Some(error) = self.tty.take_error()
            && let Some(controller) = self.controller
        {
            self.hub.lock().reply(controller, 0, Err(error));
        }
        self.send_exit();
        let (now, hub) = (Instant::now(), self.hub.lock());
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        let behind = hub.outboxes.iter().filter(|(_, outbox)| is_due(outbox.snapshot_due()));
        let behind: Vec<_> = behind.map(|(&id, _)| id).collect();
        let needs_check = is_due(hub.check_due);
        drop(hub);
        if needs_check {
            self.send_check();
        }
        for id in behind {
            self.send_snapshot(id);
            self.with_outbox(id, super::Outbox::flush);
        }
    }

    pub(super) fn send_exit(&mut self) {
        if let Some(status) = self.tty.exit_status()
            && !std::mem::replace(&mut self.exit_sent, true)
        {
            self.idle_since = Instant::now();
            self.hub.lock().send_change(Update::Exit { status: status.into() });
        }
    }

    /// Makes an edit, here and in every replica.
    pub(super) fn edit(&self, edit: &Edit) {
        self.tty.change(|state| {
            edit.apply(state);
            // The hub sees a new size by itself.
            if !matches!(edit, Edit::Resize(_)) {
                self.hub.lock().send_change(Update::Edit { change: edit.into() });
            }
        });
    }

    fn send_check(&self) {
        let state = self.tty.look();
        let (vt, mut hub) = (&state.emulator, self.hub.lock());
        hub.check_due = None;
        // Each side ends a held frame by its own clock, and decodes an image in its own time.
        if vt.screen().is_synchronizing() || vt.image_decoding().is_some() {
            hub.plan_check();
        } else {
            hub.send_to_all(Update::Check { checksum: checksum(vt) });
        }
    }

    pub(super) fn send_snapshot(&mut self, id: u64) {
        let Some(client) = self.client(id) else { return };
        let (role, watch_only) = (client.role, client.watch_only);
        // A child that may resize can ask for more cells than a snapshot takes.
        let size = self.tty.size();
        if fit_cells(size) != size {
            self.edit(&Edit::Resize(fit_cells(size)));
        }

        let state = self.tty.look();
        let (vt, start) = (&state.emulator, Instant::now());
        let mut guard = self.hub.lock();
        let hub = &mut *guard;
        let Some(outbox) = hub.outboxes.get_mut(&id) else { return };
        let pane = PaneState {
            snapshot: vt.snapshot().into(),
            settings: vt.config().into(),
            cell_size: vt.cell_size(),
            checksum: (!vt.screen().is_synchronizing() && vt.image_decoding().is_none())
                .then(|| checksum(vt)),
            role,
            run: self.run,
            exit: state.exit.map(Into::into),
            quiet_ms: state.last_output.map(|time| millis(time.elapsed())),
            missed_output: std::mem::take(&mut outbox.missed_output) || hub.missed_output,
            notified_ms: state.timeline.notified.map(|time| millis(time.elapsed())),
            alert_count: hub.alert_count,
            unheard_alerts: List(hub.unheard_alerts.iter().cloned().collect()),
        };
        match (Update::Snapshot { pane }).into_frame() {
            Ok(frame) => {
                outbox.catch_up(Arc::new(frame), start.elapsed());
                hub.missed_output &= watch_only;
            }
            Err(error) => {
                outbox.place = super::outbox::Place::Unattached;
                hub.reply(id, 0, Err(error));
                drop((guard, state));
                self.close(id);
            }
        }
    }
}
