//! From a row of cells to the scrollback.

use std::ops::Range;

use super::{CLUSTER_END, CLUSTER_START, Entry, History, NEWLINE, SPACER};
use crate::storage::runs::Runs;
use crate::storage::{Glyph, Row};
use crate::style::Rendition;

/// Bytes that text is written to at a time.
const WINDOW: usize = 256 + size_of::<Glyph>();

impl History {
    /// Takes in a row that leaves a screen of `cols` columns.
    #[inline]
    pub(crate) fn push(&mut self, row: &mut Row, cols: usize) {
        if self.max_rows == 0 {
            self.first_line += 1;
        } else {
            self.append(row, cols, 0);
            self.evict();
        }
    }

    /// Like [`Self::push`], but drops no old row, and keeps written blanks before column `keep`.
    /// Those before a mark always stay.
    pub(crate) fn append(&mut self, row: &mut Row, cols: usize, keep: usize) {
        let wrapped_len = row.wrapped_len(cols);
        let cells = match wrapped_len {
            Some(len) => len,
            // The last row of a wrapped line keeps its blanks, or reflow would lose the row.
            None if self.rows.back().is_some_and(|entry| entry.wrapped) => row.len().max(1),
            None => {
                let keep = row.marks().iter().fold(keep, |keep, mark| keep.max(mark.col.into()));
                row.trimmed_len().max(keep.min(row.len()))
            }
        };
        row.pad_to(cells);
        let squeezed = cols == 1 && cells == 1 && row.starts_wide();
        let packer = Packer { row, cells, start: self.text.end(), squeezed };

        let mut len = packer.write_text(&mut self.scratch);
        let end = packer.start.wrapping_add(len as u32);
        if wrapped_len.is_none() {
            self.scratch[len] = NEWLINE;
            len += 1;
        }
        self.text.extend(&self.scratch[..len]);
        self.rows.push_back(Entry {
            start: packer.start,
            cells: (cells + usize::from(squeezed)) as u16,
            wrapped: wrapped_len.is_some(),
            ascii: row.is_ascii(),
        });

        if !row.is_plain() {
            packer.write_runs(row.renditions(), &mut self.renditions);
        }
        if wrapped_len.is_none() && row.fill() != Rendition::DEFAULT {
            self.renditions.push(end, end.wrapping_add(1), row.fill());
        }
        if !row.is_common() {
            packer.write_runs(row.extras(), &mut self.extras);
            self.write_marks(&packer, end);
        }
    }

    /// A mark goes with its cell, or if it lies beyond the text, with what comes next.
    #[cold]
    fn write_marks(&mut self, packer: &Packer<'_>, end: u32) {
        let mut marks = packer.row.marks().to_vec();
        marks.sort_by_key(|mark| mark.col);
        for mark in marks {
            let col = usize::from(mark.col).min(packer.cells);
            let col = col - usize::from(packer.row.glyph(col) == Glyph::SPACER);
            let position = packer.start.wrapping_add(packer.text_len(0..col) as u32);
            let position = if col == packer.cells { end } else { position };
            self.marks.push(position, position.wrapping_add(1), mark.kind);
        }
    }
}

/// The first `cells` cells of a row, on their way to position `start` of the text.
struct Packer<'a> {
    row: &'a Row,
    cells: usize,
    start: u32,
    /// A screen of one column has a wide character in one cell. It gets its width back here.
    squeezed: bool,
}

impl Packer<'_> {
    /// Writes the text to the start of `out`, leaving room for a byte more. Returns its length.
    #[inline]
    fn write_text(&self, out: &mut Vec<u8>) -> usize {
        let glyphs = &self.row.glyphs()[..self.cells];
        make_room(out, 0, glyphs);
        if self.row.is_ascii() {
            for (bytes, block) in
                out.as_chunks_mut().0.iter_mut().zip(self.row.glyph_blocks(self.cells))
            {
                *bytes = block.map(|glyph| glyph.0 as u8);
            }
            return glyphs.len();
        }
        let (mut rest, mut len) = (glyphs, 0);
        while !self.row.is_common()
            && let Some(at) = rest.iter().position(|glyph| glyph.is_cluster())
        {
            len = write_characters(&rest[..at], out, len);
            let cluster = self.row.cluster(rest[at]).unwrap_or_default().as_bytes();
            rest = &rest[at + 1..];
            make_room(out, len + cluster.len() + 2, rest);
            out[len] = CLUSTER_START;
            out[len + 1..][..cluster.len()].copy_from_slice(cluster);
            len += cluster.len() + 2;
            out[len - 1] = CLUSTER_END;
        }
        len = write_characters(rest, out, len);
        out[len] = SPACER;
        len + usize::from(self.squeezed)
    }

    #[inline(always)]
    fn text_len(&self, cols: Range<usize>) -> usize {
        if self.row.is_ascii() { cols.len() } else { self.unicode_len(cols) }
    }

    #[inline(never)]
    fn unicode_len(&self, cols: Range<usize>) -> usize {
        let len = |&glyph| self.row.cluster(glyph).map_or(glyph.len(), |text| text.len() + 2);
        self.row.glyphs()[cols].iter().map(len).sum()
    }

    /// Records where `plane` differs from the default.
    #[inline]
    fn write_runs<T: Copy + Default + PartialEq>(&self, plane: &[T], runs: &mut Runs<T>) {
        let plane = &plane[..self.cells.min(plane.len())];
        let (mut col, mut position) = (0, self.start);
        while let Some(&value) = plane.get(col) {
            let count = run_length(&plane[col..], value);
            let end = position.wrapping_add(self.text_len(col..col + count) as u32);
            if value != T::default() {
                runs.push(position, end, value);
            }
            (col, position) = (col + count, end);
        }
    }
}

/// How many items at the start are `value`. Blocks take fewer branches.
#[inline]
fn run_length<T: Copy + PartialEq>(items: &[T], value: T) -> usize {
    let is_same = |block: &&[T; 4]| block.iter().fold(true, |same, &item| same & (item == value));
    let whole = 4 * items.as_chunks().0.iter().take_while(is_same).count();
    whole + items[whole..].iter().take_while(|&&item| item == value).count()
}

/// For `glyphs` after the first `len` bytes, and a little more.
#[inline]
fn make_room(out: &mut Vec<u8>, len: usize, glyphs: &[Glyph]) {
    let most = len + size_of_val(glyphs) + WINDOW;
    if out.len() < most {
        out.resize(most, 0);
    }
}

/// Writes from `len` on, and returns the new length.
#[inline]
fn write_characters(glyphs: &[Glyph], out: &mut [u8], mut len: usize) -> usize {
    // An offset of one byte into a window of this size needs no bounds check.
    for block in glyphs.chunks(usize::from(u8::MAX) / size_of::<Glyph>()) {
        let (window, mut offset) = (&mut out[len..len + WINDOW], 0_u8);
        for glyph in block {
            window[offset.into()..][..size_of::<Glyph>()].copy_from_slice(&glyph.0.to_le_bytes());
            offset += glyph.len() as u8;
        }
        len += usize::from(offset);
    }
    len
}
