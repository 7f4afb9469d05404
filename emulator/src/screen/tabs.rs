//! Tab stops.

use super::Screen;
use crate::limits::MAX_DIMENSION;
use crate::modes::Modes;

/// A bit for every column that a screen can have, so that a resize need not touch them.
#[derive(Clone, Debug)]
pub(crate) struct Tabs(pub(super) [u8; MAX_DIMENSION as usize / 8]);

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

    /// The first stop after `col`, or else the last of `cols` columns.
    #[inline]
    pub(crate) fn next_stop(&self, col: usize, cols: usize) -> usize {
        let mut from = col + 1;
        while from < cols {
            // Those of this byte and the next, which is enough for stops at every eighth column.
            let bytes = [from / 8, from / 8 + 1].map(|at| self.0.get(at).copied().unwrap_or(0));
            match u16::from_le_bytes(bytes) >> (from % 8) {
                0 => from += 8,
                stops => return (from + stops.trailing_zeros() as usize).min(cols - 1),
            }
        }
        cols - 1
    }
}

impl Screen {
    /// HT and CHT. They stop at the right margin, and leave a pending wrap as it is. Blank cells
    /// that they pass over are copied as tabs.
    pub(crate) fn tab_forward(&mut self, count: usize) {
        if self.cursor.pending_wrap && self.modes.contains(Modes::TAB_WRAPS | Modes::AUTOWRAP) {
            self.next_line();
        }
        for _ in 0..count {
            let stop = self.tabs.next_stop(self.cursor.col, self.margins.right);
            let start = std::mem::replace(&mut self.cursor.col, stop);
            if start >= stop {
                break;
            }
            self.grid[self.cursor.row].note_tab(start..stop);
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
