//! The scrollback: one long text, cut into pages.
//!
//! A *position* counts cells from the start of all time, and the end of a line counts as one.
//! Neither reflow nor the loss of old rows moves a position. A page has two parts:
//!
//! - Its [`Outline`] says where lines end and which cells are wide. That is all it takes to break
//!   the lines at any width, so reflow reads no text.
//! - Its [`Content`] is the text, as plain UTF-8, and the runs of style over it. It is compressed
//!   once the page is far back.
//!
//! Rows are not stored. A page knows where its first row starts and that row's number, and the
//! others are worked out when the page is read. New rows go to the tail, which is sealed as a page
//! when it is full. The tail is empty only if there is no page.

mod compress;
mod content;
mod open_row;
mod outline;
mod pack;
mod packed;
mod page;
mod read;
mod rewrap;
mod runs;
mod scan;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use content::Content;
pub(crate) use open_row::OpenRow;
use outline::Outline;
pub(crate) use packed::PackedRow;
use page::{Cache, Page};
pub(crate) use rewrap::Bookmark;
pub(crate) use runs::Run;

use super::{MarkKind, Wrap};
use crate::limits::{HISTORY_BYTES_PER_CELL, MAX_DIMENSION, MAX_HISTORY_BYTES, MIN_HISTORY_BYTES};

/// Unit tests and fuzzers get tiny pages, so that their short inputs reach every case.
const TINY: bool = cfg!(any(test, fuzzing));
/// The tail is sealed at the first end of a line past this many cells or bytes of text.
const PAGE_SIZE: usize = if TINY { 32 } else { 32 * 1024 };
/// Past this many it is sealed in the middle of a line. With the longest row on top, the cells of
/// a page can still be counted in 16 bits.
const MAX_PAGE_SIZE: usize = PAGE_SIZE * 3 / 2;
/// Short rows fill a page by their number.
const PAGE_ROWS: usize = if TINY { 8 } else { 2048 };
/// Up to this many rows nothing is compressed, so the default scrollback costs `feed` no time.
const UNCOMPRESSED_ROWS: usize = if TINY { 10 } else { 10_000 };
/// The newest rows of a longer one, which stay as they are.
const RECENT_ROWS: u64 = if TINY { 2 } else { 2_000 };

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pages: VecDeque<Page>,
    tail: Tail,
    /// How many pages at the front are compressed.
    compressed: usize,
    /// What the pages take.
    page_bytes: usize,
    /// The shell's marks, by position.
    marks: VecDeque<(u64, MarkKind)>,
    /// The number of the oldest row. The first page may still hold rows that are older.
    first_line: u64,
    cols: usize,
    max_rows: usize,
    headroom: Headroom,
    cache: Cache,
}

/// What the limits allow because the lines were once wider. With it, narrowing drops no text.
#[derive(Clone, Debug, Default)]
struct Headroom {
    /// How many new rows may come before an old one goes, whatever the limit on rows. So many were
    /// free before the last narrowing.
    rows: usize,
    /// What is left of the limit on bytes of a greater width.
    bytes: usize,
}

/// The page that is being filled.
#[derive(Clone, Debug, Default)]
struct Tail {
    outline: Outline,
    content: Content,
    /// The cells at which its rows start.
    rows: Vec<u16>,
    /// How the newest row ends.
    wrap: Wrap,
}

impl Tail {
    /// Brings the outline's `first_row` up to date, which writing to the tail does not.
    fn note_first_row(&mut self) {
        self.outline.first_row = self.rows.first().map_or(self.outline.cells, |&cell| cell.into());
    }
}

impl History {
    pub(crate) fn new(max_rows: usize, cols: usize) -> Self {
        Self::starting_at(0, max_rows, cols)
    }

    /// An empty one whose first row gets the number `first_line`.
    pub(crate) fn starting_at(first_line: u64, max_rows: usize, cols: usize) -> Self {
        let mut history = Self { first_line, cols, max_rows, ..Self::default() };
        history.tail.outline.first_line = first_line;
        history
    }

    #[inline]
    pub(crate) fn first_line(&self) -> u64 {
        self.first_line
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        (self.end_line() - self.first_line) as usize
    }

    /// The limit on rows.
    pub(crate) fn max_rows(&self) -> usize {
        self.max_rows
    }

    /// How many new rows may come before an old one goes, even beyond the limit.
    pub(crate) fn free_rows(&self) -> usize {
        self.headroom.rows
    }

    /// Lets `fill` add the rows of a snapshot. Their lines may have been narrowed from any width.
    pub(crate) fn restore<T>(&mut self, free_rows: usize, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.headroom =
            Headroom { rows: usize::MAX, bytes: self.bytes_for_width(MAX_DIMENSION.into()) };
        let result = fill(self);
        self.headroom.rows = free_rows;
        result
    }

    /// Call it before a narrowing, so that the rows that are free now stay free after it.
    pub(crate) fn keep_free_rows(&mut self) {
        self.headroom.rows = self.headroom.rows.max(self.max_rows.saturating_sub(self.len()));
    }

    /// The number that the next row gets.
    #[inline]
    pub(crate) fn end_line(&self) -> u64 {
        self.tail.outline.first_line + self.tail.rows.len() as u64
    }

    /// The position at which the next row starts.
    #[inline]
    fn end(&self) -> u64 {
        self.tail.outline.end()
    }

    /// Forgets every row. Their numbers and positions are not used again.
    pub(crate) fn clear(&mut self) {
        let end = self.end();
        *self = Self::starting_at(self.end_line(), self.max_rows, self.cols);
        self.tail.outline.start = end;
    }

    /// Ends the newest row's line, because the rest of it has been erased from the screen.
    pub(crate) fn end_wrap(&mut self) {
        if self.tail.wrap != Wrap::No {
            self.tail.end_line(Default::default());
        }
    }

    /// Drops the oldest rows until the limit on bytes holds, and either the limit on rows holds
    /// or no more than `allowed` are left. A limit of 0 rows always holds.
    pub(crate) fn trim(&mut self, allowed: usize) {
        let allowed = if self.max_rows == 0 { 0 } else { allowed };
        self.first_line += self.len().saturating_sub(self.max_rows.max(allowed)) as u64;
        self.release();
        if self.len() == 0 {
            self.clear();
        }
    }

    /// Drops the oldest rows that are over the limit. A surplus that narrowing has left goes
    /// once the headroom is used up, and then gradually: two rows for each new one.
    #[inline]
    fn evict(&mut self) {
        if self.headroom.rows > 0 {
            self.headroom.rows -= 1;
        } else {
            self.first_line += self.len().saturating_sub(self.max_rows).min(2) as u64;
        }
    }

    /// Makes a page of the tail.
    #[cold]
    fn seal(&mut self) {
        self.tail.note_first_row();
        let page = Page::new(&self.tail.outline, &self.tail.content);
        self.page_bytes += page.bytes();
        self.pages.push_back(page);
        self.tail.outline.restart(self.end_line());
        self.tail.content.truncate(0, 0);
        self.tail.rows.clear();
    }

    /// Follows the sealing of a page of new rows: frees and compresses old ones.
    #[cold]
    fn tidy(&mut self) {
        if self.headroom.rows == 0 {
            // What a greater width has left goes as fast as new pages come.
            let newest = self.pages.back().map_or(0, Page::bytes);
            let in_use = self.headroom.bytes.min(self.bytes() - newest);
            self.headroom.bytes = in_use.saturating_sub(newest);
        }
        self.release();
        // Two at most, so that a backlog, as narrowing leaves one, causes no pause.
        for _ in 0..2 {
            let index = self.compressed;
            if self.len() > UNCOMPRESSED_ROWS
                && index < self.pages.len()
                && self.end_line() - self.outline(index + 1).first_line >= RECENT_ROWS
            {
                let page = &mut self.pages[index];
                self.page_bytes -= page.bytes();
                page.compress();
                self.page_bytes += page.bytes();
                self.compressed += 1;
            }
        }
    }

    /// Frees the pages that hold only dropped rows, and drops more while too many bytes are left.
    fn release(&mut self) {
        while let Some(page) = self.pages.front() {
            let next = self.outline(1).first_line;
            if next > self.first_line && self.bytes() <= self.max_bytes() {
                return;
            }
            let (bytes, end) = (page.bytes(), page.outline.end());
            self.pages.pop_front();
            self.page_bytes -= bytes;
            self.compressed = self.compressed.saturating_sub(1);
            self.first_line = self.first_line.max(next);
            self.marks.drain(..self.marks.partition_point(|&(position, _)| position < end));
        }
    }

    /// All but the tail, which is bounded by itself.
    fn bytes(&self) -> usize {
        self.page_bytes + self.marks.len() * size_of::<(u64, MarkKind)>()
    }

    fn max_bytes(&self) -> usize {
        self.headroom.bytes.max(self.bytes_for_width(self.cols))
    }

    /// The limit on bytes for rows of this width.
    fn bytes_for_width(&self, cols: usize) -> usize {
        let bytes = self.max_rows.saturating_mul((cols + 1) * HISTORY_BYTES_PER_CELL);
        bytes.clamp(MIN_HISTORY_BYTES, MAX_HISTORY_BYTES)
    }

    /// That of a page, or after the last, of the tail.
    fn outline(&self, index: usize) -> &Outline {
        self.pages.get(index).map_or(&self.tail.outline, |page| &page.outline)
    }

    /// The index of the last page whose outline `is_before`, which is true of a prefix of them.
    fn last_page(&self, is_before: impl Fn(&Outline) -> bool) -> usize {
        if is_before(&self.tail.outline) {
            return self.pages.len();
        }
        self.pages.partition_point(|page| is_before(&page.outline)).saturating_sub(1)
    }
}
