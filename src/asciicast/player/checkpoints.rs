//! Snapshots along a recording, from which a seek starts.

use std::time::Duration;

use super::Progress;
use crate::Emulator;

/// The [work](Progress::work) between two checkpoints, until there are too many.
const FIRST_SPACING: u64 = 1 << 20;
/// Bytes of all the snapshots. Past it every other one goes, and the spacing doubles.
const MAX_CHECKPOINT_BYTES: usize = 64 << 20;

#[derive(Debug)]
pub(super) struct Checkpoint {
    pub(super) progress: Progress,
    pub(super) snapshot: Vec<u8>,
}

/// In the order of the recording.
#[derive(Debug)]
pub(super) struct Checkpoints {
    all: Vec<Checkpoint>,
    spacing: u64,
}

impl Checkpoints {
    pub(super) fn new() -> Self {
        Self { all: Vec::new(), spacing: FIRST_SPACING }
    }

    /// Keeps a snapshot of `vt`, if enough has been played since the last.
    pub(super) fn offer(&mut self, progress: Progress, vt: &Emulator) {
        let last = self.all.last().map(|last| last.progress);
        let due = last.map_or(0, |last| last.work).saturating_add(self.spacing);
        if progress.work < due || last.is_some_and(|last| !progress.is_after(&last)) {
            return;
        }
        self.all.push(Checkpoint { progress, snapshot: vt.snapshot() });
        while self.all.iter().map(|it| it.snapshot.len()).sum::<usize>() > MAX_CHECKPOINT_BYTES {
            let odd = std::mem::take(&mut self.all).into_iter().skip(1).step_by(2);
            (self.all, self.spacing) = (odd.collect(), self.spacing.saturating_mul(2));
        }
    }

    /// The last one that has no event after `position`.
    pub(super) fn before(&self, position: Duration) -> Option<&Checkpoint> {
        self.all.iter().rfind(|checkpoint| checkpoint.progress.position <= position)
    }
}
