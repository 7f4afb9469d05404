//! What a list says of a kept pane.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::protocol::{Summary, printable};
use crate::ExitStatus;

/// A kept pane, from [`Keeper::list`](crate::Keeper::list) or
/// [`Keeper::describe`](crate::Keeper::describe).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct KeptPane {
    /// Its name.
    pub name: String,
    /// False if its keeper is there but has not answered, as when it is stopped by a signal. The
    /// other fields are then empty.
    pub responding: bool,
    /// The program and its arguments, to show to a person. It holds no control characters.
    pub command: String,
    /// The title that the child has set. It holds no control characters.
    pub title: String,
    /// The columns and rows.
    pub size: (u16, u16),
    /// How many clients are attached.
    pub clients: u32,
    /// How the child ended, or `None` while it runs.
    pub exit_status: Option<ExitStatus>,
    /// Whether a bell or a notification waits for the next client.
    pub alerted: bool,
    /// When it was started, to the second.
    pub started: Option<SystemTime>,
    /// The child's process id, while there is a child.
    pub process_id: Option<u32>,
    /// The keeper's process id.
    pub keeper_id: Option<u32>,
    /// What [`Keeper::set_note`](crate::Keeper::set_note) last gave it.
    pub note: String,
}

impl KeptPane {
    pub(super) fn new(name: String, summary: Summary) -> Self {
        Self {
            name,
            responding: true,
            command: printable(&summary.command),
            title: printable(&summary.title),
            size: summary.size,
            clients: summary.clients,
            exit_status: summary.exit.map(Into::into),
            alerted: summary.alerted,
            started: UNIX_EPOCH.checked_add(Duration::from_secs(summary.started)),
            process_id: summary.process_id,
            keeper_id: Some(summary.keeper_id),
            note: summary.note,
        }
    }

    pub(super) fn silent(name: String) -> Self {
        Self { name, ..Self::default() }
    }
}
