//! Where each anchor is, in the live state and in a held frame.
//!
//! The screen reports each [`Change`] that moves or erases rows. Scrolling the whole main screen is
//! no such change, because lines keep their numbers. A change visits only the anchors that were on
//! a screen at the change before, so those in the scrollback cost nothing.
//!
//! While a frame is held, an anchor that changes first notes where it was. The changes are also
//! logged, so that an anchor that is placed on the held frame can catch up with the live state.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Anchor, Owner};
use crate::Point;
use crate::limits::{MAX_ANCHORS, MAX_FRAME_CHANGES};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Spot {
    /// On the alternate screen its line is the row, which a reflow of the main one leaves alone.
    pub(crate) point: Point,
    pub(crate) alternate: bool,
    /// Whether its row has been erased. It still moves with the row.
    pub(crate) erased: bool,
}

/// What happens to the cells in some lines and columns of one screen.
#[derive(Clone, Debug)]
pub(super) struct Change {
    pub(super) alternate: bool,
    pub(super) lines: Range<u64>,
    pub(super) cols: Range<u16>,
    /// How far they move down; those that leave `lines` are lost. `None` erases them.
    pub(super) distance: Option<i64>,
}

impl Change {
    fn apply(&self, spot: Spot) -> Option<Spot> {
        let Point { line, col } = spot.point;
        if spot.alternate != self.alternate
            || !self.lines.contains(&line)
            || !self.cols.contains(&col)
        {
            return Some(spot);
        }
        let Some(distance) = self.distance else { return Some(Spot { erased: true, ..spot }) };
        let line = line.checked_add_signed(distance)?;
        self.lines.contains(&line).then_some(Spot { point: Point { line, col }, ..spot })
    }

    /// Takes in `next` if it only carries the same cells further the same way.
    fn absorb(&mut self, next: &Self) -> bool {
        let (Some(distance), Some(more)) = (&mut self.distance, next.distance) else {
            return false;
        };
        let open_ended = self.lines.end == u64::MAX;
        let start = self.lines.start + if open_ended { distance.unsigned_abs() } else { 0 };
        let continues = (self.alternate, &self.cols) == (next.alternate, &next.cols)
            && next.lines == (start..self.lines.end)
            && distance.signum() == more.signum();
        if continues {
            *distance += more;
        }
        continues
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// `None` if its text is lost.
    live: Option<Spot>,
    /// Where it was in the held frame numbered `frame`.
    held: Option<Spot>,
    frame: u64,
}

impl Entry {
    fn set(&mut self, live: Option<Spot>, frame: u64) {
        if self.frame != frame {
            (self.held, self.frame) = (self.live, frame);
        }
        self.live = live;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Anchors {
    /// Those that may be on a screen.
    near: BTreeMap<Anchor, Entry>,
    /// Those that are known to be in the scrollback, or lost.
    far: BTreeMap<Anchor, Entry>,
    app_count: usize,
    /// The number of the frame that is held, or was last.
    frame: u64,
    holding: bool,
    /// The changes since the frame was held. One more than the limit means that some are missing.
    log: Vec<Change>,
}

impl Anchors {
    #[inline]
    pub(in crate::screen) fn hold(&mut self) {
        self.frame += 1;
        self.holding = true;
        self.log.clear();
    }

    #[inline]
    pub(in crate::screen) fn release(&mut self) {
        self.holding = false;
    }

    /// Whether a change could matter.
    #[inline]
    pub(super) fn is_watching(&self) -> bool {
        self.holding || !self.near.is_empty()
    }

    /// `top` is the number of the main screen's first line.
    pub(super) fn apply(&mut self, change: Change, top: u64) {
        self.near.retain(|&anchor, entry| {
            entry.set(entry.live.and_then(|spot| change.apply(spot)), self.frame);
            let is_near = entry.live.is_some_and(|spot| {
                let is_gone = spot.erased && anchor.owner == Owner::App;
                !is_gone && (spot.alternate || spot.point.line >= top)
            });
            if !is_near {
                self.far.insert(anchor, *entry);
            }
            is_near
        });
        if self.holding
            && self.log.len() <= MAX_FRAME_CHANGES
            && !self.log.last_mut().is_some_and(|last| last.absorb(&change))
        {
            self.log.push(change);
        }
    }

    /// Adds an anchor at a spot of the shown frame, whose main screen starts at line `top`.
    pub(super) fn add_shown(&mut self, owner: Owner, spot: Spot, top: u64) -> Anchor {
        let live = if !self.holding || !spot.alternate && spot.point.line < top {
            Some(spot)
        } else if self.log.len() <= MAX_FRAME_CHANGES {
            self.log.iter().try_fold(spot, |spot, change| change.apply(spot))
        } else {
            None
        };
        self.add(owner, Entry { live, held: Some(spot), frame: self.frame })
    }

    /// Adds an anchor at a spot of the live state. A frame that is held does not have it.
    pub(super) fn add_live(&mut self, owner: Owner, spot: Spot) -> Anchor {
        self.add(owner, Entry { live: Some(spot), held: None, frame: self.frame })
    }

    fn add(&mut self, owner: Owner, entry: Entry) -> Anchor {
        let anchor = Anchor { owner, number: crate::id::unique() };
        self.near.insert(anchor, entry);
        self.app_count += usize::from(owner == Owner::App);
        if self.app_count > MAX_ANCHORS {
            // The app's anchors sort first, by age.
            let firsts = [&self.near, &self.far].map(|map| map.keys().next().copied());
            firsts.into_iter().flatten().min().into_iter().for_each(|oldest| self.remove(oldest));
        }
        anchor
    }

    /// Takes in the anchors of `other` that are not the child's. Unless `keeps_text`, all are lost.
    pub(in crate::screen) fn adopt(&mut self, other: &Self, keeps_text: bool) {
        for (&anchor, entry) in other.near.iter().chain(&other.far) {
            if anchor.owner != Owner::Child {
                let live = entry.live.filter(|spot| keeps_text && !spot.alternate);
                self.near.insert(anchor, Entry { live, held: live, frame: self.frame });
            }
        }
        self.app_count += other.app_count;
    }

    pub(crate) fn remove(&mut self, anchor: Anchor) {
        if self.near.remove(&anchor).or_else(|| self.far.remove(&anchor)).is_some() {
            self.app_count -= usize::from(anchor.owner == Owner::App);
        }
    }

    fn entry(&self, anchor: Anchor) -> Option<&Entry> {
        self.near.get(&anchor).or_else(|| self.far.get(&anchor))
    }

    pub(crate) fn live(&self, anchor: Anchor) -> Option<Spot> {
        self.entry(anchor)?.live
    }

    pub(crate) fn shown(&self, anchor: Anchor) -> Option<Spot> {
        let entry = self.entry(anchor)?;
        if self.holding && entry.frame == self.frame { entry.held } else { entry.live }
    }

    /// Takes an anchor off its text in the live state. A frame that is held keeps it.
    pub(crate) fn lose(&mut self, anchor: Anchor) {
        if let Some(entry) = self.near.get_mut(&anchor).or_else(|| self.far.get_mut(&anchor)) {
            entry.set(None, self.frame);
        }
    }

    /// The points of all anchors on the main screen and in its scrollback, for a reflow to move.
    /// No frame may be held, and [`Self::revise`] must follow.
    pub(in crate::screen) fn main_points(&mut self) -> impl Iterator<Item = &mut Point> {
        let entries = self.near.values_mut().chain(self.far.values_mut());
        let spots = entries.filter_map(|entry| entry.live.as_mut());
        spots.filter(|spot| !spot.alternate).map(|spot| &mut spot.point)
    }

    /// Gives each anchor the spot that `revised` returns. No frame may be held.
    pub(super) fn revise(&mut self, revised: impl Fn(Owner, Spot) -> Option<Spot>) {
        self.near.append(&mut self.far);
        for (anchor, entry) in &mut self.near {
            entry.live = entry.live.and_then(|spot| revised(anchor.owner, spot));
        }
    }
}
