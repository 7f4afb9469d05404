//! The text of a page, and the runs over its cells.

use super::Outline;
use super::runs::{self, Run};
use crate::storage::Glyph;

/// Cells that no run covers have the default value. The rendition of a line's end is that of the
/// blanks up to the screen's edge.
#[derive(Clone, Debug, Default)]
pub(super) struct Content {
    /// The text, with `\n` at the end of each line. What comes after `len` is room to write in.
    pub(super) buffer: Vec<u8>,
    pub(super) len: usize,
    pub(super) renditions: Vec<Run>,
    pub(super) extras: Vec<Run>,
    /// The cells of several characters. The value is their length in bytes.
    pub(super) clusters: Vec<Run>,
    /// Outside these runs each cell is one byte. None is longer than a row. The value is the offset
    /// in the text at which the run ends.
    pub(super) unicode: Vec<Run>,
}

impl Content {
    pub(super) fn text(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub(super) fn runs(&self) -> [&[Run]; 4] {
        [&self.renditions, &self.extras, &self.clusters, &self.unicode]
    }

    pub(super) fn from_parts(text: Vec<u8>, runs: [Vec<Run>; 4]) -> Self {
        let [renditions, extras, clusters, unicode] = runs;
        Self { len: text.len(), buffer: text, renditions, extras, clusters, unicode }
    }

    /// This much room after the text.
    #[inline]
    pub(super) fn room(&mut self, bytes: usize) -> &mut [u8] {
        self.room_at(self.len, bytes)
    }

    /// This much room from `offset` on, which is at or after the end of the text.
    #[inline(always)]
    pub(super) fn room_at(&mut self, offset: usize, bytes: usize) -> &mut [u8] {
        if self.buffer.len() < offset + bytes {
            self.grow(offset + bytes);
        }
        &mut self.buffer[offset..offset + bytes]
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        // Doubling would take the tail to twice the size of a page.
        let len = len + len / 4;
        self.buffer.reserve_exact(len - self.buffer.len());
        self.buffer.resize(len, 0);
    }

    #[inline]
    pub(super) fn push_text(&mut self, text: &[u8]) {
        self.room(text.len()).copy_from_slice(text);
        self.len += text.len();
    }

    /// Where `cell` starts in the text.
    #[inline]
    pub(super) fn offset_of(&self, cell: usize, outline: &Outline) -> usize {
        let (before, after) = self.unicode.split_at(runs::count_before(&self.unicode, cell));
        let offset_in_ascii = |cell: usize| match before.last() {
            Some(run) => run.value as usize + cell - usize::from(run.end),
            None => cell,
        };
        match after.first().map(|run| usize::from(run.start)) {
            Some(start) if start < cell => self.skip(start, cell, offset_in_ascii(start), outline),
            _ => offset_in_ascii(cell),
        }
    }

    /// The offset of the cell `end`, given that of the cell `start`.
    fn skip(&self, start: usize, end: usize, mut offset: usize, outline: &Outline) -> usize {
        let mut clusters =
            runs::Cursor(&self.clusters[runs::count_before(&self.clusters, start)..]);
        for cell in (start..end).filter(|&cell| !outline.is_spacer(cell)) {
            offset += match clusters.at(cell).0 {
                0 => Glyph(self.buffer[offset].into()).len(),
                bytes => bytes as usize,
            };
        }
        offset
    }

    /// Forgets the cells from `cell` on, whose text starts at `offset`.
    pub(super) fn truncate(&mut self, cell: usize, offset: usize) {
        self.len = offset;
        for runs in [&mut self.renditions, &mut self.extras, &mut self.clusters, &mut self.unicode]
        {
            runs::truncate(runs, cell);
        }
        if let Some(last) = self.unicode.last_mut() {
            last.value = last.value.min(offset as u64);
        }
    }
}
