//! The pieces of images that a row holds.

use std::ops::Range;
use std::sync::Arc;

use super::Placement;
use super::placement::Kind;
use crate::limits::{MAX_IMAGE_LAYERS, MAX_ROW_STRIPS};

/// Neighbouring cells of one row of a placement.
#[derive(Clone, Debug)]
pub(crate) struct Strip {
    pub(crate) placement: Arc<Placement>,
    /// The column and the row of its first cell within the placement.
    pub(crate) first: (u16, u16),
    /// Its first column on the screen. It may reach past the right edge.
    pub(crate) col: u16,
    pub(crate) len: u16,
}

impl Strip {
    pub(crate) fn cols(&self) -> Range<usize> {
        usize::from(self.col)..usize::from(self.col) + usize::from(self.len)
    }

    /// Whether text and erasing cut it.
    pub(crate) fn is_in_cells(&self) -> bool {
        self.placement.kind == Kind::InCells
    }

    /// The part that lies in `cols`.
    pub(crate) fn within(&self, cols: Range<usize>) -> Option<Self> {
        let (start, end) = (cols.start.max(self.cols().start), cols.end.min(self.cols().end));
        (start < end).then(|| Self {
            placement: Arc::clone(&self.placement),
            first: (self.first.0 + (start as u16 - self.col), self.first.1),
            col: start as u16,
            len: (end - start) as u16,
        })
    }
}

/// The strips of one row, in no order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strips(Vec<Strip>);

impl Strips {
    #[inline]
    pub(crate) fn as_slice(&self) -> &[Strip] {
        &self.0
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [Strip] {
        &mut self.0
    }

    /// Past the limit, the strip of the oldest placement goes.
    pub(crate) fn add(&mut self, strip: Strip) {
        if self.0.len() >= MAX_ROW_STRIPS
            && let Some(oldest) = (0..self.0.len()).min_by_key(|&at| self.0[at].placement.serial)
        {
            self.0.remove(oldest);
        }
        self.0.push(strip);
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&Strip) -> bool) {
        self.0.retain(keep);
    }

    /// Makes room for one more image in `cols`, where too many lie on top of each other. A video
    /// with transparent frames would otherwise keep them all.
    pub(crate) fn thin_out(&mut self, cols: Range<usize>) {
        let covers = |strip: &&Strip| {
            strip.is_in_cells() && strip.cols().start <= cols.start && cols.end <= strip.cols().end
        };
        let serials = self.0.iter().filter(covers).map(|strip| strip.placement.serial);
        if serials.clone().count() >= MAX_IMAGE_LAYERS {
            let oldest = serials.min();
            self.cut(cols, |strip| Some(strip.placement.serial) == oldest);
        }
    }

    /// Copies what lies in the cells of `source` to column `target`, over what was there.
    #[cold]
    pub(crate) fn copy(&mut self, source: Range<usize>, target: usize) {
        let in_cells = self.0.iter().filter(|strip| strip.is_in_cells());
        let copies: Vec<Strip> =
            in_cells.filter_map(|strip| strip.within(source.clone())).collect();
        self.cut(target..target + source.len(), Strip::is_in_cells);
        for strip in copies {
            self.add(Strip { col: (strip.cols().start - source.start + target) as u16, ..strip });
        }
    }

    /// Removes `cols` from the strips that `chosen` accepts.
    #[cold]
    pub(crate) fn cut(&mut self, cols: Range<usize>, chosen: impl Fn(&Strip) -> bool) {
        let is_hit = |strip: &mut Strip| {
            cols.start.max(strip.cols().start) < cols.end.min(strip.cols().end) && chosen(strip)
        };
        let hit: Vec<Strip> = self.0.extract_if(.., is_hit).collect();
        for strip in hit {
            let rest = [strip.within(0..cols.start), strip.within(cols.end..usize::MAX)];
            rest.into_iter().flatten().for_each(|part| self.add(part));
        }
    }
}
