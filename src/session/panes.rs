//! The panes of a session, by id.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use nestty_emulator::Viewer;
use nestty_pty::Tty;
use nestty_pty::internal::{alias, is_same_handle};
use nestty_widgets::internal::{Facts, Status};

/// The number of a pane in its session. The panes are numbered from 0 in the order in which the
/// session made or first met them, and no number is used twice.
pub type PaneId = usize;

#[derive(Debug, Default)]
pub(super) struct Panes {
    /// In the order of their ids.
    members: Vec<Arc<Member>>,
    next_id: PaneId,
    /// The panes that were drawn after this are on show.
    pub(super) frame_start: u64,
    /// So are these, which the app named in its last wait.
    pub(super) named_as_shown: Vec<PaneId>,
}

#[derive(Debug)]
pub(super) struct Member {
    pub(super) id: PaneId,
    status: Weak<Status>,
    /// An alias of the pane's, which wakes the session.
    pub(super) tty: Tty,
    /// Whether the pane set its child's size when the session last looked.
    led: AtomicBool,
}

/// A pane as it is now.
#[derive(Debug)]
pub(super) struct Seen {
    pub(super) member: Arc<Member>,
    pub(super) status: Arc<Status>,
    pub(super) facts: Facts,
    pub(super) is_shown: bool,
}

impl Member {
    fn new(id: PaneId, status: &Arc<Status>, wake: &Wake) -> Arc<Self> {
        let (tty, wake) = (alias(&status.tty()), wake.clone());
        tty.set_wake(move || wake());
        // The first handle on a terminal has had its theme from whoever built it.
        let led = AtomicBool::new(tty.viewer() == Viewer::DEFAULT);
        Arc::new(Self { id, status: Arc::downgrade(status), tty, led })
    }

    /// Takes note of whether the pane leads. Returns whether it has only now begun to.
    pub(super) fn note_lead(&self, leads: bool) -> bool {
        !self.led.swap(leads, Ordering::Relaxed) && leads
    }
}

pub(super) type Wake = Arc<dyn Fn() + Send + Sync>;

impl Panes {
    /// The pane's member, which is made if the pane is new to the session.
    pub(super) fn join(&mut self, status: &Arc<Status>, wake: &Wake) -> Arc<Member> {
        let is_it = |member: &&Arc<Member>| member.status.as_ptr() == Arc::as_ptr(status);
        if let Some(member) = self.members.iter().find(is_it) {
            return member.clone();
        }
        let member = Member::new(self.next_id, status, wake);
        self.next_id += 1;
        self.members.push(member.clone());
        member
    }

    /// The panes that still live, in the order of their ids.
    pub(super) fn look(&mut self, wake: &Wake) -> Vec<Seen> {
        let mut seen = Vec::new();
        self.members.retain_mut(|member| {
            let Some(status) = member.status.upgrade() else { return false };
            // The app has put another terminal into the pane.
            if !is_same_handle(&member.tty, &status.tty()) {
                *member = Member::new(member.id, &status, wake);
            }
            let facts = status.facts();
            let is_shown =
                facts.draw_number > self.frame_start || self.named_as_shown.contains(&member.id);
            seen.push(Seen { member: member.clone(), status, facts, is_shown });
            true
        });
        seen
    }
}

/// Of the panes on show that pass `test`, the one that was drawn last.
pub(super) fn topmost(panes: &[Seen], test: impl Fn(&Facts) -> bool) -> Option<&Seen> {
    let candidates = panes.iter().filter(|pane| pane.is_shown && test(&pane.facts));
    candidates.max_by_key(|pane| pane.facts.draw_number)
}
