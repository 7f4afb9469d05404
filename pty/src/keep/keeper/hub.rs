//! What the thread that reads the child shares with the keeper's main thread.
//!
//! Whoever changes the emulator tells the hub before it releases the `Tty`'s lock, and a snapshot
//! is taken under that lock too. So each client gets the changes in the emulator's order, and a
//! snapshot is cut at the same byte as the stream that follows it. The `Tty`'s lock is taken first.

use std::collections::{BTreeMap, VecDeque};
use std::io;
use std::sync::Arc;
use std::time::{Duration, Instant};

use nestty_emulator::{Emulator, Event};
use nestty_sys::Doorbell;

use super::outbox::{Outbox, Place};
use crate::keep::protocol::{Alert, Message, Update};
use crate::remote::Edit;

/// The time from a change to the checksum that follows it.
const CHECK_DELAY: Duration = Duration::from_millis(250);
/// Alerts that wait for a client. Only the last bell counts, and older notifications are dropped.
const MAX_ALERTS: usize = 32;

pub(super) struct Hub {
    /// By the id of the connection.
    pub(super) outboxes: BTreeMap<u64, Outbox>,
    /// Wakes the main thread.
    doorbell: Arc<Doorbell>,
    /// The size that the stream has last given.
    size: (u16, u16),
    pub(super) check_due: Option<Instant>,
    pub(super) alert_count: u64,
    /// Those that no client has said that it has had.
    pub(super) unheard_alerts: VecDeque<Alert>,
    /// Whether any client is attached that does more than watch.
    pub(super) is_attended: bool,
    /// There has been output since the last such client left.
    pub(super) missed_output: bool,
}

impl Hub {
    pub(super) fn new(doorbell: Arc<Doorbell>, size: (u16, u16)) -> Self {
        Self {
            outboxes: BTreeMap::new(),
            doorbell,
            size,
            check_due: None,
            alert_count: 0,
            unheard_alerts: VecDeque::new(),
            is_attended: false,
            missed_output: false,
        }
    }

    /// Takes the output that `vt` has just parsed, or with no bytes any new size, and its events.
    pub(super) fn follow(&mut self, vt: &mut Emulator, bytes: &[u8]) {
        let size = vt.screen().size();
        let is_resized = std::mem::replace(&mut self.size, size) != size;
        if bytes.is_empty() {
            if is_resized {
                self.send_to_all(Update::Edit { change: (&Edit::Resize(size)).into() });
            }
            // Whatever else has changed reaches the clients by way of the checksum.
            self.plan_check();
        } else {
            self.missed_output |= !self.is_attended;
            for outbox in self.outboxes.values_mut() {
                outbox.missed_output |= outbox.place == Place::Behind;
            }
            if self.has_followers() {
                self.send_change(Update::Output { bytes: bytes.to_vec().into() });
            }
        }
        let count = self.alert_count;
        while let Some(event) = vt.poll_event() {
            match event {
                Event::Bell => self.add_alert(None),
                Event::Notification { title, body } => self.add_alert(Some((title, body))),
                _ => {}
            }
        }
        if self.alert_count != count {
            self.send_to_all(Update::Alerts { count: self.alert_count });
        }
    }

    /// Sends an update that changes the screen, and plans a checksum after it.
    pub(super) fn send_change(&mut self, update: Update) {
        self.send_to_all(update);
        self.plan_check();
    }

    pub(super) fn plan_check(&mut self) {
        if self.check_due.is_none() && self.has_followers() {
            self.check_due = Some(Instant::now() + CHECK_DELAY);
            self.doorbell.ring();
        }
    }

    pub(super) fn send_to_all(&mut self, update: Update) {
        // Only a snapshot can be too long.
        let Ok(frame) = update.into_frame().map(Arc::new) else { return };
        for outbox in self.outboxes.values_mut() {
            let before = (outbox.blocked, outbox.place);
            outbox.stream(&frame);
            if (outbox.blocked, outbox.place) != before {
                self.doorbell.ring();
            }
        }
    }

    /// Sends an update that the client's next snapshot would make needless.
    pub(super) fn send_to(&mut self, client: u64, update: Update) {
        if let Some((outbox, frame)) = self.outboxes.get_mut(&client).zip(update.into_frame().ok())
        {
            outbox.stream(&Arc::new(frame));
        }
    }

    /// Sends an update that the client is waiting for.
    pub(super) fn answer(&mut self, client: u64, update: Update) {
        if let Some((outbox, frame)) = self.outboxes.get_mut(&client).zip(update.into_frame().ok())
        {
            outbox.reply(Arc::new(frame));
        }
    }

    pub(super) fn reply(&mut self, client: u64, id: u64, result: io::Result<()>) {
        if id != 0 || result.is_err() {
            let failure = result.err().map(Into::into);
            self.answer(client, Update::Reply { id, failure, answer: None });
        }
    }

    fn has_followers(&self) -> bool {
        self.outboxes.values().any(|outbox| outbox.place == Place::Following)
    }

    fn add_alert(&mut self, notification: Option<(String, String)>) {
        if notification.is_none() {
            self.unheard_alerts.retain(|alert| alert.notification.is_some());
        }
        if self.unheard_alerts.len() == MAX_ALERTS {
            let oldest = self.unheard_alerts.iter().position(|alert| alert.notification.is_some());
            self.unheard_alerts.remove(oldest.unwrap_or(0));
        }
        self.alert_count += 1;
        self.unheard_alerts.push_back(Alert { number: self.alert_count, notification });
    }
}
