//! The rows of a screen. Scrolling reorders their numbers and moves no cell.
//!
//! Each mutable access to a row gives it a new stamp, greater than all before. The stamps serve
//! twice. They tell a reader which rows have changed. And between [`Grid::hold`] and
//! [`Grid::release`] they tell which rows are about to change for the first time: only those are
//! copied, so that [`Grid::shown`] can still give the rows as they were.

use std::ops::{Index, IndexMut, Range};

use super::Row;
use crate::id::Identity;
use crate::style::Rendition;

#[derive(Clone, Debug, Default)]
struct Slot {
    row: Row,
    stamp: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    slots: Vec<Slot>,
    /// For each position from the top, which of `slots` is there.
    order: Vec<u16>,
    /// The stamp that the next change gets.
    clock: u64,
    /// The clock when the hold began, or 0. A row with a lower stamp has not changed since.
    held_at: u64,
    /// For each slot that has changed during the hold, what it held before. Between holds it is
    /// kept for its memory.
    held_slots: Vec<Slot>,
    /// The order when the hold began. Empty if it has not changed since.
    held_order: Vec<u16>,
    identity: Identity,
}

impl Grid {
    /// The first `height` of these rows, then blank ones.
    pub(crate) fn new(mut rows: Vec<Row>, height: usize) -> Self {
        rows.resize_with(height, Row::default);
        let mut slots = Vec::with_capacity(height);
        slots.extend(rows.into_iter().zip(0..).map(|(row, stamp)| Slot { row, stamp }));
        Self { slots, order: (0..height as u16).collect(), clock: height as u64, ..Self::default() }
    }

    /// The rows from the top.
    pub(crate) fn into_rows(mut self) -> Vec<Row> {
        self.order.iter().map(|&at| std::mem::take(&mut self.slots[usize::from(at)].row)).collect()
    }

    pub(crate) fn height(&self) -> usize {
        self.order.len()
    }

    /// From now on [`Self::shown`] gives the rows as they are now. It takes constant time.
    #[inline]
    pub(crate) fn hold(&mut self) {
        self.held_at = self.clock;
    }

    #[inline]
    pub(crate) fn release(&mut self) {
        self.held_at = 0;
        self.held_order.clear();
    }

    /// The row at this position when the hold began, or now if there is no hold.
    #[inline]
    pub(crate) fn shown(&self, at: usize) -> &Row {
        &self.shown_slot(at).row
    }

    #[inline]
    fn shown_slot(&self, at: usize) -> &Slot {
        let index = usize::from(*self.held_order.get(at).unwrap_or(&self.order[at]));
        let slot = &self.slots[index];
        if self.held_at != 0 && slot.stamp >= self.held_at { &self.held_slots[index] } else { slot }
    }

    /// A number that this grid gives again only for the same row with the same cells.
    pub(crate) fn shown_stamp(&self, at: usize) -> u64 {
        self.shown_slot(at).stamp
    }

    /// A number that changes whenever a shown row does.
    pub(crate) fn shown_clock(&self) -> u64 {
        if self.held_at == 0 { self.clock } else { self.held_at }
    }

    /// A number that no other grid has, not even a clone.
    pub(crate) fn identity(&self) -> u64 {
        self.identity.0
    }

    /// Two different rows: one to change and one to read.
    pub(crate) fn pair(&mut self, target: usize, source: usize) -> (&mut Row, &Row) {
        let [target, source] = [target, source].map(|at| usize::from(self.order[at]));
        self.change(target);
        if target < source {
            let (low, high) = self.slots.split_at_mut(source);
            (&mut low[target].row, &high[0].row)
        } else {
            let (low, high) = self.slots.split_at_mut(target);
            (&mut high[0].row, &low[source].row)
        }
    }

    /// As `self[at].clear(blank)`, but a hold need not copy the row.
    #[inline]
    pub(crate) fn clear_row(&mut self, at: usize, blank: Rendition) {
        let index = usize::from(self.order[at]);
        self.restamp(index, std::mem::swap).clear(blank);
    }

    /// Moves the rows of `region` up by `count`, which is at most its height.
    #[inline(always)]
    pub(crate) fn scroll_up(&mut self, region: Range<usize>, count: usize, blank: Rendition) {
        for leaving in region.start..region.start + count {
            self.clear_row(leaving, blank);
        }
        let order = self.reorder(region);
        if let (1, &mut [first, ..]) = (count, &mut *order) {
            order.copy_within(1.., 0);
            order[order.len() - 1] = first;
        } else {
            order.rotate_left(count);
        }
    }

    /// Moves the rows of `region` down by `count`, which is at most its height.
    pub(crate) fn scroll_down(&mut self, region: Range<usize>, count: usize, blank: Rendition) {
        for leaving in region.end - count..region.end {
            self.clear_row(leaving, blank);
        }
        self.reorder(region).rotate_right(count);
    }

    #[inline]
    fn reorder(&mut self, region: Range<usize>) -> &mut [u16] {
        if self.held_at != 0 && self.held_order.is_empty() {
            self.held_order.extend_from_slice(&self.order);
        }
        &mut self.order[region]
    }

    #[inline]
    fn change(&mut self, index: usize) -> &mut Row {
        self.restamp(index, |kept, row| kept.copy_from(row))
    }

    /// Gives a row that is about to change a new stamp. If the hold needs the row as it is,
    /// `transfer` gets the place to keep it, then the row.
    #[inline(always)]
    fn restamp(&mut self, index: usize, transfer: fn(&mut Row, &mut Row)) -> &mut Row {
        let slot = &mut self.slots[index];
        if slot.stamp < self.held_at {
            keep(&mut self.held_slots, self.order.len(), index, slot, transfer);
        }
        slot.stamp = self.clock;
        self.clock += 1;
        &mut slot.row
    }
}

/// Sets the row of slot `index` aside for the hold of a grid of this `height`.
#[cold]
#[inline(never)]
fn keep(
    held: &mut Vec<Slot>,
    height: usize,
    index: usize,
    slot: &mut Slot,
    transfer: fn(&mut Row, &mut Row),
) {
    held.resize_with(height, Slot::default);
    held[index].stamp = slot.stamp;
    transfer(&mut held[index].row, &mut slot.row);
}

impl Index<usize> for Grid {
    type Output = Row;

    #[inline]
    fn index(&self, at: usize) -> &Row {
        &self.slots[usize::from(self.order[at])].row
    }
}

impl IndexMut<usize> for Grid {
    #[inline]
    fn index_mut(&mut self, at: usize) -> &mut Row {
        self.change(usize::from(self.order[at]))
    }
}
