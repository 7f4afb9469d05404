//! Writing runs of text straight from the input, for the fast path.

use std::ops::Range;

use super::write::push_text;
use super::{Glyph, Row};
use crate::scan::{self, BLOCK, Block};
use crate::style::{Extra, Pen, Rendition};
use crate::unicode::{Alike, Cells, Cut, LONG_ASCII, Valid, cut_into_cells};

impl Row {
    /// Writes the printable ASCII with which `input` starts into a prefix of `room`. There must be
    /// at least one such byte and one cell. Returns how many it wrote.
    #[inline(always)]
    pub(crate) fn put_ascii_prefix(&mut self, room: Range<usize>, input: &[u8], pen: Pen) -> usize {
        let col = room.start;
        if input.get(1).is_none_or(|&next| next < b' ') {
            let keeps_pen = col < self.len
                && self.renditions()[col] == pen.rendition
                && pen.extra == Extra::NONE
                && self.is_common();
            if !keeps_pen || self.unicode {
                self.open(col..col + 1, pen);
                self.set_renditions(col..col + 1, pen.rendition);
            }
            self.glyphs[col] = Glyph(input[0].into());
            return 1;
        }
        if col == self.len {
            let count = self.append_blocks(input, room.len(), pen.rendition);
            if count > 0 {
                self.occupy(col..col + count, pen);
                return count;
            }
        }
        let near = &input[..input.len().min(room.len() + BLOCK)];
        let count = scan::position(near, Block::unprintable).min(room.len());
        self.put_ascii(col, &input[..count], pen);
        count
    }

    /// Copies whole blocks of `input` to the cells from `len` on, until one holds the end of the
    /// printable ASCII or `most` bytes are done. Returns how many cells hold that text. Those after
    /// them lie beyond the row's length, where they do not count.
    #[inline(always)]
    fn append_blocks(&mut self, input: &[u8], most: usize, rendition: Rendition) -> usize {
        let stays_plain = self.is_plain() & (rendition == Rendition::DEFAULT);
        let glyphs = self.glyphs[self.len..].as_chunks_mut::<BLOCK>().0;
        let renditions = self.renditions[self.len..].as_chunks_mut::<BLOCK>().0;
        let mut count = 0;
        for ((bytes, glyphs), renditions) in input.as_chunks().0.iter().zip(glyphs).zip(renditions)
        {
            *glyphs = bytes.map(|byte| Glyph(byte.into()));
            if !stays_plain {
                *renditions = [rendition; BLOCK];
            }
            let others = Block::new(bytes).unprintable();
            if others != 0 {
                return most.min(count + others.trailing_zeros() as usize);
            }
            count += BLOCK;
            if count >= most {
                return most;
            }
        }
        count
    }

    /// Writes `text`, which is printable ASCII and not empty.
    #[inline(never)]
    pub(crate) fn put_ascii(&mut self, col: usize, text: &[u8], pen: Pen) {
        let cols = col..col + text.len();
        self.open(cols.clone(), pen);
        let renditions = if self.is_plain() { &mut [] } else { &mut self.renditions[cols.clone()] };
        let glyphs = &mut self.glyphs[cols];
        match text.len() {
            ..4 => put_blocks::<1>(text, glyphs, pen.rendition, renditions),
            4..16 => put_blocks::<4>(text, glyphs, pen.rendition, renditions),
            _ => put_blocks::<16>(text, glyphs, pen.rendition, renditions),
        }
    }

    /// Writes the cells with which `input` starts into a prefix of `room`. It may write nothing.
    #[inline]
    pub(crate) fn put_text<'a>(
        &mut self,
        room: Range<usize>,
        input: &'a [u8],
        valid: &mut Valid<'a>,
        pen: Pen,
        clusters: bool,
    ) -> Cut {
        self.sweep_clusters();
        let mut cut = Cut::default();
        self.put_glyphs(room.clone(), pen, |row| {
            let alike = Alike::write(input, &mut row.glyphs[room.clone()]);
            (cut.bytes, cut.cells) = (alike.bytes(), alike.cells());
            if cut.cells == 0 || cut.cells < room.len() && !starts_other_run(&input[cut.bytes..]) {
                // The last cell is written again, with whatever joins it.
                let done = alike.without_last();
                let text = valid.start_of(&input[done.bytes()..]);
                let rest = row.put_mixed(room.start + done.cells()..room.end, text, clusters);
                if rest.cells > 0 {
                    cut = Cut {
                        bytes: done.bytes() + rest.bytes,
                        cells: done.cells() + rest.cells,
                        ..rest
                    };
                }
            }
            cut.cells
        });
        cut
    }

    /// Writes the glyphs of any text, as [`cut_into_cells`] finds them.
    #[inline(never)]
    fn put_mixed(&mut self, room: Range<usize>, text: &str, clusters: bool) -> Cut {
        let offset = clusters.then_some(self.clusters().len());
        let cut = cut_into_cells(text, offset, &mut self.glyphs[room]);
        if cut.has_clusters {
            push_text(&mut self.rare_mut().clusters, &text[..cut.bytes]);
        }
        cut
    }
}

/// Copies `text` to `glyphs` and fills `renditions`, `N` cells at a time. The last block overlaps
/// the one before it, so that no loop is needed for a remainder.
#[inline(always)]
fn put_blocks<const N: usize>(
    text: &[u8],
    glyphs: &mut [Glyph],
    rendition: Rendition,
    renditions: &mut [Rendition],
) {
    let widen = |bytes: &[u8; N]| bytes.map(|byte| Glyph(byte.into()));
    for (block, bytes) in glyphs.as_chunks_mut().0.iter_mut().zip(text.as_chunks().0) {
        *block = widen(bytes);
    }
    if let (Some(block), Some(bytes)) = (glyphs.last_chunk_mut(), text.last_chunk()) {
        *block = widen(bytes);
    }
    if let Some(block) = renditions.last_chunk_mut() {
        *block = [rendition; N];
        renditions.as_chunks_mut().0.iter_mut().for_each(|block| *block = [rendition; N]);
    }
}

/// Whether `input` starts with a control, or with a run that is quicker to write on its own.
#[inline(always)]
fn starts_other_run(input: &[u8]) -> bool {
    input
        .first_chunk::<LONG_ASCII>()
        .is_some_and(|next| next[0] < b' ' || next.is_ascii() || Alike::first_width(next).is_some())
}

impl Cells for &mut [Glyph] {
    #[inline(always)]
    fn room(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn put(&mut self, first: usize, last: usize, glyph: Glyph) {
        // For a narrow character the glyph overwrites the spacer, which saves a branch.
        self[last] = Glyph::SPACER;
        self[first] = glyph;
    }
}
