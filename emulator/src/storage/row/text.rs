//! Writing runs of text straight from the input, for the fast path.

use std::ops::Range;

use super::{CLUSTER_END, Glyph, Row};
use crate::limits::MAX_CLUSTER_CHARS;
use crate::scan::{self, BLOCK, Block};
use crate::style::{Extra, Pen, Rendition};
use crate::unicode::Cluster;

/// What [`Row::put_text`] wrote.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Written {
    pub(crate) bytes: usize,
    pub(crate) cells: usize,
    /// Whether a simple character may still join the last cell, as it may after a virama.
    pub(crate) connects: bool,
}

impl Row {
    /// Writes the printable ASCII with which `input` starts into a prefix of `room`. There must be
    /// at least one such byte and one cell. Returns how many it wrote.
    #[inline(always)]
    pub(crate) fn put_ascii_prefix(&mut self, room: Range<usize>, input: &[u8], pen: Pen) -> usize {
        let col = room.start;
        if input.get(1).is_none_or(|&next| next < b' ') {
            let keeps_pen = self.renditions().get(col) == Some(&pen.rendition)
                && pen.extra == Extra::NONE
                && self.is_common();
            if !keeps_pen || self.unicode {
                self.open(col..col + 1, pen);
                self.renditions[col] = pen.rendition;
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
        let glyphs = self.glyphs[self.len..].as_chunks_mut::<BLOCK>().0;
        let renditions = self.renditions[self.len..].as_chunks_mut::<BLOCK>().0;
        let mut count = 0;
        for ((bytes, glyphs), renditions) in input.as_chunks().0.iter().zip(glyphs).zip(renditions)
        {
            *glyphs = bytes.map(|byte| Glyph(byte.into()));
            *renditions = [rendition; BLOCK];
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
        /// The last block overlaps the one before it, so that no loop is needed for a remainder.
        #[inline(always)]
        fn put_blocks<const N: usize>(
            row: &mut Row,
            col: usize,
            text: &[u8],
            rendition: Rendition,
        ) {
            let glyphs = &mut row.glyphs[col..col + text.len()];
            let renditions = &mut row.renditions[col..col + text.len()];
            let mut put = |at: usize| {
                let glyph = |index: usize| Glyph(text[at..at + N][index].into());
                glyphs[at..at + N].copy_from_slice(&std::array::from_fn::<_, N, _>(glyph));
                renditions[at..at + N].copy_from_slice(&[rendition; N]);
            };
            (0..text.len() - N).step_by(N).for_each(&mut put);
            put(text.len() - N);
        }
        self.open(col..col + text.len(), pen);
        match text.len() {
            ..4 => put_blocks::<1>(self, col, text, pen.rendition),
            4..16 => put_blocks::<4>(self, col, text, pen.rendition),
            _ => put_blocks::<16>(self, col, text, pen.rendition),
        }
    }

    /// Writes the simple characters with which `input` starts into a prefix of `room`, and with
    /// `clusters` also what joins them. It may write nothing.
    #[inline]
    pub(crate) fn put_text(
        &mut self,
        room: Range<usize>,
        input: &[u8],
        pen: Pen,
        clusters: bool,
    ) -> Written {
        // Borders and pictures come a character at a time.
        if let Some((glyph, width)) = Glyph::lone_simple(input)
            && width <= room.len()
        {
            self.put(room.start, glyph, width, pen);
            return Written { bytes: glyph.len(), cells: width, connects: false };
        }
        let mut written = Written::default();
        self.put_glyphs(room.clone(), pen, |row| {
            let mut swept = false;
            while !written.connects {
                let cells = &mut row.glyphs[room.start + written.cells..room.end];
                let (bytes, cells) = Glyph::decode_simple(&input[written.bytes..], cells);
                (written.bytes, written.cells) = (written.bytes + bytes, written.cells + cells);
                let rest = &input[written.bytes..];
                let attaches = matches!(rest, [0x80..=0xff, ..])
                    && Glyph::first_char(rest).is_some_and(|(_, class)| class.may_attach());
                if !clusters || cells == 0 || !attaches {
                    break;
                }
                // A later sweep would miss the clusters that this call has put beyond `len`.
                if !std::mem::replace(&mut swept, true) {
                    row.sweep_clusters();
                }
                row.extend_last_cell(room.start + written.cells..room.end, rest, &mut written);
            }
            written.cells
        });
        written
    }

    /// Adds the characters that join it to the simple character just before `room`. It leaves one
    /// that would make the cell narrower, or wider than the row allows.
    #[inline(never)]
    fn extend_last_cell(&mut self, room: Range<usize>, mut input: &[u8], written: &mut Written) {
        let old_width = 1 + usize::from(self.glyphs[room.start - 1] == Glyph::SPACER);
        let col = room.start - old_width;
        let mut cell =
            Cluster { base: self.glyphs[col].to_char(), width: old_width, connects: false };
        let clusters = &mut self.rare_mut().clusters;
        let offset = clusters.len();
        clusters.extend(cell.base);
        while let Some((c, class)) = Glyph::first_char(input)
            && cell.may_take(class)
            && !c.is_ascii()
            && !class.is_prefix()
            && clusters.len() - offset < MAX_CLUSTER_CHARS
        {
            clusters.push(c);
            let fits =
                |joined: &Cluster| joined.width >= cell.width && col + joined.width <= room.end;
            let Some(joined) = cell.join(&clusters[offset..], c, class).filter(fits) else {
                clusters.pop();
                break;
            };
            (cell, input) = (joined, &input[c.len_utf8()..]);
            written.bytes += c.len_utf8();
        }
        if cell.base.is_some() {
            return clusters.truncate(offset);
        }
        clusters.push(CLUSTER_END);
        self.glyphs[col + cell.width - 1] = Glyph::SPACER;
        self.glyphs[col] = Glyph::from_cluster(offset);
        written.cells += cell.width - old_width;
        written.connects = cell.connects;
    }
}
