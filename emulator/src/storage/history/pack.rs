//! From a row to the scrollback.

use super::{Content, History, MAX_PAGE_SIZE, PAGE_ROWS, PAGE_SIZE, PackedRow, Run, Tail, runs};
use crate::scan::{BLOCK, Block};
use crate::storage::{Glyph, Row, Wrap};
use crate::style::{Pen, Rendition};
use crate::unicode::second_halves;

impl History {
    /// Takes in a row that leaves a screen of `cols` columns.
    #[inline]
    pub(crate) fn push(&mut self, row: &mut Row, cols: usize) {
        if self.max_rows == 0 {
            return self.count_unkept(1);
        }
        self.write_row(row, cols, 0, Self::tidy);
        self.evict();
    }

    /// Takes in `rows` rows that wrap, and are full of a character of this width.
    pub(crate) fn push_copies(&mut self, c: char, width: usize, pen: Pen, rows: usize) {
        if self.max_rows == 0 {
            return self.count_unkept(rows as u64);
        }
        let cells = self.cols / width * width;
        let text = c.to_string().repeat(cells / width);
        for _ in 0..rows {
            let start = self.start_row(|| width == 2, Self::tidy);
            let (Tail { outline, content, .. }, end) = (&mut self.tail, start + cells);
            content.push_text(text.as_bytes());
            outline.cells = end;
            if width == 2 {
                for cell in (start..end).step_by(64) {
                    outline.add_spacers(cell, second_halves(end - cell));
                }
            }
            let add_run = |runs: &mut Vec<Run>, value| {
                runs.extend((value != 0).then_some(Run::new(start..end, value)));
            };
            add_run(&mut content.renditions, pen.rendition.0);
            add_run(&mut content.extras, pen.extra.0);
            add_run(&mut content.unicode, if c.is_ascii() { 0 } else { content.len as u64 });
            self.tail.end_row(Some(cells < self.cols), Rendition::DEFAULT);
            self.evict();
        }
    }

    /// With no scrollback, rows that leave the screen only use up their numbers.
    #[inline]
    fn count_unkept(&mut self, rows: u64) {
        self.first_line += rows;
        self.tail.outline.first_line += rows;
    }

    /// Like [`Self::push`], but drops no old row, and keeps written blanks before column `keep`.
    /// Those before a mark always stay.
    pub(crate) fn append(&mut self, row: &mut Row, cols: usize, keep: usize) {
        self.write_row(row, cols, keep, |_| {});
    }

    /// `after_sealing` is called if the row starts a new page.
    fn write_row(&mut self, row: &mut Row, cols: usize, keep: usize, after_sealing: fn(&mut Self)) {
        let wrapped_len = row.wrapped_len(cols);
        let cells = match wrapped_len {
            Some(len) => len,
            // The last row of a wrapped line keeps its blanks, or reflow would lose the row.
            None if self.tail.wrap != Wrap::No => row.len().max(1),
            None => {
                let keep = row.marks().iter().fold(keep, |keep, mark| keep.max(mark.col.into()));
                row.trimmed_len().max(keep.min(row.len()))
            }
        };
        row.pad_to(cells);
        let start = self.start_row(|| row.glyph(1) == Glyph::SPACER, after_sealing);

        let tail = &mut self.tail;
        if row.is_ascii() {
            tail.write_ascii(row, cells);
        } else {
            tail.write_unicode(row, cells, cols);
        }
        if !row.is_plain() {
            let renditions = &row.renditions()[..cells];
            write_runs(row, renditions, start, |it| it.0, &mut tail.content.renditions);
        }
        if !row.is_common() {
            self.write_rare(row, start, cells);
        }
        self.tail.end_row(wrapped_len.map(|len| len < cols), row.fill());
    }

    /// Adds a row that [`Self::for_each_row`] gave, and drops rows only to keep the limit on bytes.
    /// Returns false, and adds nothing, if it is not a row of this width.
    pub(crate) fn push_packed(&mut self, row: &PackedRow) -> bool {
        let cells = usize::from(row.cells);
        if !row.is_valid(self.cols) || cells == 0 && self.tail.wrap != Wrap::No {
            return false;
        }
        let start = self.start_row(|| row.spacers.first() == Some(&1), Self::tidy);
        let Tail { outline, content, .. } = &mut self.tail;
        content.push_text(&row.text);
        outline.cells += cells;
        if !row.is_ascii() {
            content.unicode.push(Run::new(start..start + cells, content.len as u64));
        }
        for &col in &row.spacers {
            outline.add_spacers(start + usize::from(col), 1);
        }
        runs::append(&row.renditions, start, &mut content.renditions);
        runs::append(&row.extras, start, &mut content.extras);
        runs::append(&row.clusters, start, &mut content.clusters);
        let position = outline.start + start as u64;
        self.marks.extend(row.marks.iter().map(|it| (position + u64::from(it.col), it.kind)));
        self.tail.end_row(row.wrapped.then_some(cells < self.cols), row.fill);
        true
    }

    /// Makes room for a row in the tail, and returns the cell at which it starts.
    #[inline(always)]
    pub(super) fn start_row(
        &mut self,
        starts_wide: impl FnOnce() -> bool,
        after_sealing: fn(&mut Self),
    ) -> usize {
        let tail = &mut self.tail;
        // The wide character that skipped the last column has been overwritten. The column becomes
        // a blank of the text, or the line would not break here again.
        if tail.wrap == Wrap::Early && !starts_wide() {
            tail.content.push_text(b" ");
            tail.outline.cells += 1;
        }
        let size = tail.outline.cells.max(tail.content.len);
        if size >= PAGE_SIZE && (tail.wrap == Wrap::No || size >= MAX_PAGE_SIZE)
            || tail.rows.len() >= PAGE_ROWS
        {
            self.seal();
            after_sealing(self);
        }
        let start = self.tail.outline.cells;
        self.tail.rows.push(start as u16);
        start
    }

    /// Records the links, underline colours and marks of the row that starts at the cell `start`.
    /// A mark goes with its cell, or if it lies beyond the text, with what comes next.
    #[inline(never)]
    fn write_rare(&mut self, row: &Row, start: usize, cells: usize) {
        let extras = &row.extras()[..cells.min(row.extras().len())];
        write_runs(row, extras, start, |extra| extra.0, &mut self.tail.content.extras);
        let (position, end) = (self.tail.outline.start + start as u64, self.end());
        for mark in row.marks() {
            let col = usize::from(mark.col);
            let col = col - usize::from(row.glyph(col) == Glyph::SPACER);
            let position = if col < cells { position + col as u64 } else { end };
            let before = self.marks.iter().rposition(|&(other, _)| other <= position);
            self.marks.insert(before.map_or(0, |index| index + 1), (position, mark.kind));
        }
    }
}

impl Tail {
    #[inline]
    fn write_ascii(&mut self, row: &Row, cells: usize) {
        let blocks = row.glyph_blocks(cells);
        let room = self.content.room(blocks.as_flattened().len());
        for (bytes, block) in room.as_chunks_mut().0.iter_mut().zip(blocks) {
            *bytes = block.map(|glyph| glyph.0 as u8);
        }
        self.content.len += cells;
        self.outline.cells += cells;
    }

    #[inline(never)]
    fn write_unicode(&mut self, row: &Row, cells: usize, cols: usize) {
        let start = self.outline.cells;
        for (index, glyphs) in row.glyph_blocks(cells).iter().enumerate() {
            let (cell, count) = (start + index * BLOCK, (cells - index * BLOCK).min(BLOCK));
            let first_bytes = Block::new(&glyphs.map(|glyph| glyph.0 as u8));
            let used = (1 << count) - 1;
            let lengths = first_bytes.lengths(Glyph::SPACER.0 as u8);
            // The glyph of a cluster starts with a byte that starts no character.
            match first_bytes.continuations() & used {
                0 => self.write_characters(glyphs, lengths, count),
                _ => {
                    self.write_clusters(&glyphs[..count], lengths, row.clusters().as_bytes(), cell)
                }
            }
            self.outline.add_spacers(cell, first_bytes.equal(Glyph::SPACER.0 as u8) & used);
        }
        self.outline.cells += cells;
        // A screen of one column has a wide character in one cell. It gets its width back here.
        if cols == 1 && cells == 1 && row.starts_wide() {
            self.outline.add_spacers(start + 1, 1);
            self.outline.cells += 1;
        }
        if cells > 0 {
            self.content.unicode.push(Run::new(start..self.outline.cells, self.content.len as u64));
        }
    }

    /// Writes the text of the first `count` glyphs, none of which is a cluster. `lengths` has the
    /// bytes of each.
    #[inline(always)]
    fn write_characters(&mut self, glyphs: &[Glyph; BLOCK], lengths: [u8; BLOCK], count: usize) {
        /// An offset of one byte into a window of this size needs no bounds check.
        const WINDOW: usize = 256 + size_of::<Glyph>();
        // Multiplying by a row of ones adds to each byte all those before it.
        let ends = u128::from_le_bytes(lengths).wrapping_mul(u128::MAX / 255);
        let window = self.content.room(WINDOW);
        for (index, glyph) in glyphs.iter().enumerate() {
            let start = usize::from((ends << 8 >> (8 * index)) as u8);
            window[start..][..size_of::<Glyph>()].copy_from_slice(&glyph.0.to_le_bytes());
        }
        self.content.len += usize::from((ends >> (8 * (count - 1))) as u8);
    }

    /// Writes the text of a block of any glyphs, which starts at the cell `start`, and notes its
    /// clusters. `clusters` is the text that they point into.
    #[inline(never)]
    fn write_clusters(
        &mut self,
        glyphs: &[Glyph],
        lengths: [u8; BLOCK],
        clusters: &[u8],
        start: usize,
    ) {
        /// Most clusters are no longer. Copying a fixed number of bytes needs no call.
        const SHORT: usize = 16;
        self.content.room(BLOCK * Glyph::MAX_CLUSTER_BYTES);
        let Content { buffer, len, clusters: runs, .. } = &mut self.content;
        let (buffer, mut offset) = (&mut buffer[..], *len);
        for ((cell, glyph), length) in (start..).zip(glyphs).zip(lengths) {
            let Some(bytes) = glyph.cluster_bytes() else {
                buffer[offset..offset + size_of::<Glyph>()].copy_from_slice(&glyph.0.to_le_bytes());
                offset += usize::from(length);
                continue;
            };
            match clusters.get(bytes.start..bytes.start + SHORT) {
                Some(text) if bytes.len() <= SHORT => {
                    buffer[offset..offset + SHORT].copy_from_slice(text);
                }
                _ => buffer[offset..][..bytes.len()].copy_from_slice(&clusters[bytes.clone()]),
            }
            runs.push(Run::new(cell..cell + 1, bytes.len() as u64));
            offset += bytes.len();
        }
        *len = offset;
    }

    /// `early` is `None` if the row ends its line, or else whether it stops short of the last column.
    #[inline]
    fn end_row(&mut self, early: Option<bool>, fill: Rendition) {
        match early {
            None => self.end_line(fill),
            Some(false) => self.wrap = Wrap::Yes,
            Some(true) => self.wrap = Wrap::Early,
        }
    }

    #[inline]
    pub(super) fn end_line(&mut self, fill: Rendition) {
        let cell = self.outline.cells;
        self.content.push_text(b"\n");
        self.outline.line_ends.push(cell as u16);
        self.outline.cells += 1;
        if fill != Rendition::DEFAULT {
            self.content.renditions.push(Run::new(cell..cell + 1, fill.0));
        }
        self.wrap = Wrap::No;
    }
}

/// Records where `plane` of `row`, which starts at the cell `start`, differs from the default.
#[inline]
fn write_runs<T: Copy>(
    row: &Row,
    plane: &[T],
    start: usize,
    bits: impl Fn(T) -> u64,
    runs: &mut Vec<Run>,
) {
    let (mut first, mut value) = (0, 0);
    for (word, block) in plane.chunks(64).enumerate() {
        let mut edges = (row.edges(word) | u64::from(word == 0)) & u64::MAX >> (64 - block.len());
        while edges != 0 {
            let index = edges.trailing_zeros() as usize;
            edges &= edges - 1;
            let (col, next) = (64 * word + index, bits(block[index]));
            if next != value {
                if value != 0 {
                    runs.push(Run::new(start + first..start + col, value));
                }
                (first, value) = (col, next);
            }
        }
    }
    if value != 0 {
        runs.push(Run::new(start + first..start + plane.len(), value));
    }
}
