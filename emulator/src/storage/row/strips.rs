//! The images on a row.
//!
//! The cells under a strip are always stored, even if blank. So an edit that skips the blanks
//! beyond the row's length cannot miss one.

use std::ops::Range;

use super::Row;
use crate::image::{Strip, Strips};

impl Row {
    #[inline]
    pub(crate) fn strips(&self) -> &[Strip] {
        self.rare.as_ref().map_or(&[], |rare| rare.strips.as_slice())
    }

    pub(crate) fn strips_mut(&mut self) -> &mut Strips {
        &mut self.rare_mut().strips
    }

    /// For a screen of `cols` columns.
    pub(crate) fn add_strip(&mut self, strip: Strip, cols: usize) {
        self.pad_to(strip.cols().end.min(cols));
        self.strips_mut().add(strip);
    }

    /// Call it when the screen gets `cols` columns, which may show more of a strip.
    pub(crate) fn pad_under_strips(&mut self, cols: usize) {
        let end = self.strips().iter().map(|strip| strip.cols().end).max();
        self.pad_to(end.unwrap_or(0).min(cols));
    }

    /// Call it when `cols` are written or erased. kitty's images stay.
    #[inline]
    pub(super) fn cut_strips(&mut self, cols: Range<usize>) {
        if !self.strips().is_empty() {
            self.strips_mut().cut(cols, Strip::is_in_cells);
        }
    }

    /// Call it when the cells of `source` are copied to column `target`.
    #[inline]
    pub(super) fn copy_strips(&mut self, source: Range<usize>, target: usize) {
        if !self.strips().is_empty() {
            self.strips_mut().copy(source, target);
        }
    }
}
