//! Putting text into a row. No write leaves half a wide cell: the other half becomes a default
//! blank.

use std::ops::Range;

use super::{Glyph, Row, SLACK};
use crate::style::{Extra, Pen, Rendition};

/// Planes grow by this many cells, so that short rows of a wide screen stay small.
const GROWTH: usize = 48;

impl Row {
    /// Writes one character into `width` cells.
    #[inline]
    pub(crate) fn put(&mut self, col: usize, glyph: Glyph, width: usize, pen: Pen) {
        self.open(col..col + width, pen);
        self.unicode |= !glyph.is_ascii();
        self.glyphs[col] = glyph;
        self.renditions[col] = pen.rendition;
        if width == 2 {
            self.unicode = true;
            self.glyphs[col + 1] = Glyph::SPACER;
            self.renditions[col + 1] = pen.rendition;
        }
    }

    /// Writes one character or cluster, free of controls, into `width` cells.
    pub(crate) fn put_str(&mut self, col: usize, symbol: &str, width: usize, pen: Pen) {
        let mut chars = symbol.chars();
        let glyph = match (chars.next(), chars.next()) {
            (None, _) => Glyph::BLANK,
            (Some(c), None) => Glyph::from_char(c),
            _ => self.store_cluster(symbol),
        };
        self.put(col, glyph, width, pen);
    }

    /// Lets `write` put characters and their spacers into a prefix of the cells of `room`. It
    /// returns how many cells it filled, and so does this.
    #[inline]
    pub(crate) fn put_with(
        &mut self,
        room: Range<usize>,
        pen: Pen,
        write: impl FnOnce(&mut [Glyph]) -> usize,
    ) -> usize {
        self.put_glyphs(room.clone(), pen, |row| write(&mut row.glyphs[room]))
    }

    /// The same, but `write` gets the row, so that it can store clusters too.
    #[inline]
    pub(super) fn put_glyphs(
        &mut self,
        room: Range<usize>,
        pen: Pen,
        write: impl FnOnce(&mut Self) -> usize,
    ) -> usize {
        let start = room.start;
        self.reserve(room.end);
        let splits_wide = self.glyph(start) == Glyph::SPACER;
        let count = write(self);
        if count > 0 {
            let end = start + count;
            if splits_wide {
                self.blank_cell(start - 1);
            }
            if self.glyph(end) == Glyph::SPACER {
                self.blank_cell(end);
            }
            self.pad_to(start);
            self.unicode = true;
            self.occupy(start..end, pen);
            self.set_renditions(start..end, pen.rendition);
        }
        count
    }

    /// Fills `range`, whose length is a multiple of `width`, with one character.
    pub(crate) fn put_copies(&mut self, range: Range<usize>, glyph: Glyph, width: usize, pen: Pen) {
        self.open(range.clone(), pen);
        self.unicode |= !glyph.is_ascii() || width == 2;
        let cells = &mut self.glyphs[range.clone()];
        match width {
            2 => cells.as_chunks_mut().0.fill([glyph, Glyph::SPACER]),
            _ => cells.fill(glyph),
        }
        self.set_renditions(range, pen.rendition);
    }

    /// The row must have [seen](Self::see) the rendition.
    #[inline(always)]
    pub(super) fn set_renditions(&mut self, range: Range<usize>, rendition: Rendition) {
        if !self.is_plain() {
            self.renditions[range].fill(rendition);
        }
    }

    /// Stores the blanks before column `len`, so that they can be changed.
    #[inline]
    pub(crate) fn pad_to(&mut self, len: usize) {
        if len > self.len {
            self.pad(len);
        }
    }

    #[inline(never)]
    fn pad(&mut self, len: usize) {
        self.reserve(len);
        self.glyphs[self.len..len].fill(Glyph::BLANK);
        self.see(self.fill);
        self.set_renditions(self.len..len, self.fill);
        self.add_edges(self.len..len);
        self.len = len;
    }

    /// Readies `range`, which is not empty, for its glyphs and renditions to be overwritten.
    #[inline(always)]
    pub(super) fn open(&mut self, range: Range<usize>, pen: Pen) {
        self.reserve(range.end);
        if range.start >= self.len {
            self.pad_to(range.start);
        } else if self.unicode {
            self.cut(range.start);
            self.cut(range.end);
        }
        self.occupy(range, pen);
    }

    /// Notes that `range` has been written with `pen`, and stores what the two planes cannot.
    #[inline(always)]
    pub(super) fn occupy(&mut self, range: Range<usize>, pen: Pen) {
        // Among cells that all have the default pen there is no edge to note.
        if (pen == Pen::default()) & self.is_plain() & self.is_common() {
            self.len = self.len.max(range.end);
            return;
        }
        self.see(pen.rendition);
        self.len = self.len.max(range.end);
        self.add_edges(range.clone());
        if pen.extra != Extra::NONE || self.rare.is_some() {
            self.occupy_rare(range, pen.extra);
        }
    }

    #[inline(never)]
    fn occupy_rare(&mut self, range: Range<usize>, extra: Extra) {
        self.cut_strips(range.clone());
        self.set_extras(range, extra);
    }

    /// Blanks the wide cell, if any, that lies across the left edge of column `col`.
    #[inline]
    pub(crate) fn cut(&mut self, col: usize) {
        if self.glyph(col) == Glyph::SPACER {
            self.blank_cell(col - 1);
            self.blank_cell(col);
        }
    }

    #[cold]
    fn blank_cell(&mut self, col: usize) {
        self.glyphs[col] = Glyph::BLANK;
        self.renditions[col] = Rendition::DEFAULT;
        self.add_edges(col..col + 1);
        self.set_extras(col..col + 1, Extra::NONE);
    }

    #[inline]
    fn set_extras(&mut self, range: Range<usize>, extra: Extra) {
        if extra == Extra::NONE && self.extras().len() <= range.start {
            return;
        }
        let extras = &mut self.rare_mut().extras;
        if extras.len() < range.end {
            extras.resize(range.end, Extra::NONE);
        }
        extras[range].fill(extra);
    }

    #[inline]
    pub(super) fn reserve(&mut self, len: usize) {
        if self.glyphs.len() < len + SLACK {
            self.grow(len);
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        fn grown<T: Copy>(plane: &[T], size: usize, value: T) -> Box<[T]> {
            let mut grown = vec![value; size];
            grown[..plane.len()].copy_from_slice(plane);
            grown.into()
        }
        let size = (len + SLACK).max(self.glyphs.len() * 5 / 4).next_multiple_of(GROWTH);
        self.glyphs = grown(&self.glyphs, size, Glyph::BLANK);
        self.renditions = grown(&self.renditions, size, Rendition::DEFAULT);
    }

    /// Returns a glyph that stands for `cluster` in this row alone. Write it to a cell before the
    /// next one is stored, or it may be swept out.
    pub(crate) fn store_cluster(&mut self, cluster: &str) -> Glyph {
        self.sweep_clusters();
        push_cluster(&mut self.rare_mut().clusters, cluster)
    }

    /// Forgets the clusters that have been overwritten, if they could outweigh the live ones.
    pub(super) fn sweep_clusters(&mut self) {
        if let Some(rare) = &mut self.rare
            && rare.clusters.len() > rare.compacted_len * 3 / 2 + size_of_val(&*self.glyphs)
        {
            let stale = std::mem::take(&mut rare.clusters);
            // Neighbours that share their text, as after REP, still do afterwards.
            let mut last = None;
            for glyph in &mut self.glyphs[..self.len] {
                if let Some(bytes) = glyph.cluster_bytes() {
                    let here = match last {
                        Some((old, new)) if old == *glyph => new,
                        _ => push_cluster(&mut rare.clusters, &stale[bytes]),
                    };
                    last = Some((*glyph, here));
                    *glyph = here;
                }
            }
            rare.compacted_len = rare.clusters.len();
        }
    }
}

fn push_cluster(clusters: &mut String, cluster: &str) -> Glyph {
    push_text(clusters, cluster);
    Glyph::from_cluster(clusters.len() - cluster.len()..clusters.len())
}

#[inline]
pub(super) fn push_text(clusters: &mut String, text: &str) {
    if clusters.capacity() - clusters.len() < text.len() {
        // Doubling would let a screen full of long clusters take twice their size.
        clusters.reserve_exact(text.len() + 32 + clusters.len() / 4);
    }
    clusters.push_str(text);
}
