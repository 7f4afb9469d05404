//! Tab stops.

use super::Screen;
use crate::limits::MAX_DIMENSION;
use crate::modes::Modes;

/// A bit for every column that a screen can have, so that a resize need not touch them.
#[derive(Clone, Debug)]
pub(super) struct Tabs(pub(super) [u8; MAX_DIMENSION as usize / 8]);

impl Default for Tabs {
    /// Every eighth column.
    fn default() -> Self {
        Self([1; MAX_DIMENSION as usize / 8])
    }
}

impl Tabs {
    #[inline]
    fn has(&self, col: usize) -> bool {
        self.0[col / 8] & 1 << (col % 8) != 0
    }
}

impl Screen {
    /// HT and CHT. They stop at the right margin, and leave a pending wrap as it is. Blank cells
    /// that they pass over are copied as tabs.
    pub(crate) fn tab_forward(&mut self, count: usize) {
        if self.cursor.pending_wrap && self.modes.contains(Modes::TAB_WRAPS | Modes::AUTOWRAP) {
            self.next_line();
        }
        let Some(skipped) = count.checked_sub(1) else { return };
        let last = self.margins.right - 1;
        let stop = (self.cursor.col + 1..last).filter(|&col| self.tabs.has(col)).nth(skipped);
        let (mut start, end) = (self.cursor.col, stop.unwrap_or(last));
        self.cursor.col = end;
        while start < end {
            let is_stop = |col: &usize| self.tabs.has(*col);
            let next =
                if skipped == 0 { end } else { (start + 1..end).find(is_stop).unwrap_or(end) };
            self.grid[self.cursor.row].note_tab(start..next);
            start = next;
        }
    }

    /// CBT. It stops at the left margin only in origin mode, and leaves a pending wrap too.
    pub(crate) fn tab_back(&mut self, count: usize) {
        let first = self.addressable().left;
        let mut stops = (first..self.cursor.col).filter(|&col| self.tabs.has(col));
        self.cursor.col = stops.nth_back(count - 1).unwrap_or(first);
    }

    /// HTS.
    pub(crate) fn set_tab(&mut self) {
        self.tabs.0[self.cursor.col / 8] |= 1 << (self.cursor.col % 8);
    }

    /// TBC 0.
    pub(crate) fn clear_tab(&mut self) {
        self.tabs.0[self.cursor.col / 8] &= !(1 << (self.cursor.col % 8));
    }

    /// TBC 3.
    pub(crate) fn clear_tabs(&mut self) {
        self.tabs.0.fill(0);
    }

    /// DECST8C.
    pub(crate) fn reset_tabs(&mut self) {
        self.tabs = Tabs::default();
    }

    /// The stops that a tab can reach.
    pub(crate) fn tab_stops(&self) -> impl Iterator<Item = usize> {
        (1..self.cols).filter(|&col| self.tabs.has(col))
    }
}
