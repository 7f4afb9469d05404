//! Writing a row into the scrollback straight from its text, with no cells in between.
//!
//! The result is what [`History::push`] makes of the same row.

use std::ops::Range;

use super::{History, Run, Tail, runs};
use crate::scan;
use crate::storage::{Glyph, Wrap};
use crate::style::Rendition;
use crate::unicode::{Cells, Cut, Stretch, cut_into_cells};

/// The newest row, while it is written from left to right. It must be closed or given up.
///
/// Until then the tail does not count its cells and its text.
pub(crate) struct OpenRow<'a> {
    history: &'a mut History,
    /// The next cell, and where that is in the text.
    cell: usize,
    offset: usize,
    /// The cell after the last column.
    end: usize,
    /// The rendition of the cells from `run_start` on.
    rendition: Rendition,
    run_start: usize,
}

impl History {
    /// Whether the newest row's line goes on.
    #[inline]
    pub(crate) fn is_in_line(&self) -> bool {
        self.tail.wrap != Wrap::No
    }

    /// Starts a row. After one that has wrapped early, it must start with a wide cell.
    #[inline(always)]
    pub(crate) fn open_row(&mut self, rendition: Rendition) -> OpenRow<'_> {
        let cell = self.start_row(|| true, Self::tidy);
        let (offset, end) = (self.tail.content.len, cell + self.cols);
        OpenRow { history: self, cell, offset, end, rendition, run_start: cell }
    }
}

impl OpenRow<'_> {
    #[inline(always)]
    fn start(&self) -> usize {
        self.history.tail.outline.cells
    }

    /// How many columns have been written.
    #[inline(always)]
    pub(crate) fn col(&self) -> usize {
        self.cell - self.start()
    }

    /// How many columns are left.
    #[inline(always)]
    pub(crate) fn room(&self) -> usize {
        self.end - self.cell
    }

    /// Writes some of the simple characters with which `text` starts, if the first one fits.
    /// Returns their bytes.
    #[inline(always)]
    pub(crate) fn put_simple(&mut self, text: &str) -> usize {
        let mut spare = None;
        let window = scan::window(text.as_bytes(), &mut spare);
        let tail = &mut self.history.tail;
        tail.content.room_at(self.offset, 64).copy_from_slice(&window[..64]);
        let Stretch { bytes, cells, spacers } = Stretch::measure(window, self.end - self.cell);
        if spacers != 0 {
            tail.outline.add_spacers(self.cell, spacers);
        }
        (self.cell, self.offset) = (self.cell + cells, self.offset + bytes);
        bytes
    }

    /// Writes the cells with which `text` starts, with clustering on.
    #[inline(always)]
    pub(crate) fn put_cells(&mut self, text: &str) -> Cut {
        let cut = self.history.tail.put_cells(text, self.cell..self.end, self.offset);
        (self.cell, self.offset) = (self.cell + cut.cells, self.offset + cut.bytes);
        cut
    }

    /// Removes the last cell, which is one character of this many bytes.
    #[inline(always)]
    pub(crate) fn take_back(&mut self, bytes: usize) {
        let outline = &mut self.history.tail.outline;
        (self.cell, self.offset) = (self.cell - 1, self.offset - bytes);
        if outline.is_spacer(self.cell) {
            outline.spacers[self.cell / 64] ^= 1 << (self.cell % 64);
            self.cell -= 1;
        }
    }

    /// Writes the blanks that a tab passes over. They must fit.
    #[inline(always)]
    pub(crate) fn put_tab(&mut self, cells: usize) {
        const GAP: [u8; 8] = [Glyph::TAB_GAP.0 as u8; 8];
        let Some(last) = cells.checked_sub(1) else { return };
        let room = self.history.tail.content.room_at(self.offset, cells + GAP.len());
        room[..GAP.len()].copy_from_slice(&GAP);
        if cells > GAP.len() {
            room.fill(GAP[0]);
        }
        room[last] = Glyph::TAB.0 as u8;
        (self.cell, self.offset) = (self.cell + cells, self.offset + cells);
    }

    /// Sets the rendition of the cells that are written from now on.
    #[inline(always)]
    pub(crate) fn set_rendition(&mut self, rendition: Rendition) {
        if self.rendition != Rendition::DEFAULT && self.run_start < self.cell {
            let is_first = self.run_start == self.start();
            let run = Run::new(self.run_start..self.cell, self.rendition.0);
            let runs = &mut self.history.tail.content.renditions;
            match runs.last_mut() {
                Some(last) if ((last.end, last.value) == (run.start, run.value)) & !is_first => {
                    last.end = run.end;
                }
                _ => runs.push(run),
            }
        }
        (self.rendition, self.run_start) = (rendition, self.cell);
    }

    /// `fill` is the rendition of the blanks after the text.
    #[inline(always)]
    pub(crate) fn close(mut self, wrap: Wrap, fill: Rendition) {
        self.set_rendition(fill);
        let text = &self.history.tail.content.buffer[..self.offset];
        if wrap == Wrap::No && text.last().is_some_and(is_blank) && !self.history.is_in_line() {
            self.trim(fill);
        }
        let tail = &mut self.history.tail;
        let cells = tail.outline.cells..self.cell;
        // A wide character has three bytes or more, so only ASCII has a byte for each cell.
        if cells.len() != self.offset - tail.content.len {
            tail.content.unicode.push(Run::new(cells, self.offset as u64));
        }
        (tail.outline.cells, tail.content.len) = (self.cell, self.offset);
        match wrap {
            Wrap::No => tail.end_line(fill),
            _ => tail.wrap = wrap,
        }
        self.history.evict();
    }

    /// Removes the cells at the end that look like the blanks after them.
    #[inline(always)]
    fn trim(&mut self, fill: Rendition) {
        let start = self.start();
        let content = &mut self.history.tail.content;
        let filled_from = match content.renditions.last() {
            Some(run) if run.cells().end == self.cell && { run.value } == fill.0 => run.start,
            _ if fill != Rendition::DEFAULT => return,
            Some(run) => run.end,
            None => 0,
        };
        let most = self.cell - usize::from(filled_from).max(start);
        let last_bytes = content.buffer[self.offset - most..self.offset].iter().rev();
        let blanks = last_bytes.take_while(|byte| is_blank(byte)).count();
        (self.cell, self.offset) = (self.cell - blanks, self.offset - blanks);
        if fill != Rendition::DEFAULT {
            runs::truncate(&mut content.renditions, self.cell);
        }
    }

    /// Removes the row. Another must be added before the scrollback is read.
    #[inline(always)]
    pub(crate) fn give_up(self) {
        let tail = &mut self.history.tail;
        tail.content.truncate(tail.outline.cells, tail.content.len);
        tail.outline.truncate(tail.outline.cells);
        tail.rows.pop();
    }
}

impl Tail {
    /// Writes cells into `room`, and their text from `offset` on.
    #[inline(never)]
    fn put_cells(&mut self, text: &str, room: Range<usize>, offset: usize) -> Cut {
        let cut = cut_into_cells(text, Some(0), Room { tail: self, cells: room });
        self.content.room_at(offset, cut.bytes).copy_from_slice(&text.as_bytes()[..cut.bytes]);
        cut
    }
}

/// The cells that [`Tail::put_cells`] fills.
struct Room<'a> {
    tail: &'a mut Tail,
    cells: Range<usize>,
}

impl Cells for Room<'_> {
    #[inline(always)]
    fn room(&self) -> usize {
        self.cells.end - self.cells.start
    }

    #[inline(always)]
    fn put(&mut self, first: usize, last: usize, glyph: Glyph) {
        if last > first {
            self.tail.outline.add_spacers(self.cells.start + last, 1);
        }
        let Some(bytes) = glyph.cluster_bytes() else { return };
        let cell = self.cells.start + first;
        let cluster = Run::new(cell..cell + 1, bytes.len() as u64);
        let clusters = &mut self.tail.content.clusters;
        match clusters.last_mut() {
            Some(shorter) if shorter.start == cluster.start => *shorter = cluster,
            _ => clusters.push(cluster),
        }
    }
}

/// The only controls in a row's text are the two that a tab leaves.
#[inline(always)]
fn is_blank(byte: &u8) -> bool {
    *byte <= b' '
}
