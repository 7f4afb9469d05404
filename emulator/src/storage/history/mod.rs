//! The scrollback: one long text, the runs of style over it, and an index of its rows.
//!
//! Rows are only an index into the text, so reflow rewrites the index and nothing else.

mod pack;
mod rewrap;
mod unpack;

use std::collections::VecDeque;

pub(crate) use rewrap::Bookmark;

use super::MarkKind;
use super::chunked::Chunked;
use super::runs::{Runs, precedes};
use crate::limits::{HISTORY_BYTES_PER_CELL, MAX_HISTORY_BYTES, MIN_HISTORY_BYTES};
use crate::style::{Extra, Rendition};

// The text is UTF-8, a character to a cell. Cells hold no controls, so these are free:
/// Follows a wide cell.
const SPACER: u8 = 1;
/// These two enclose a cell of several characters.
const CLUSTER_START: u8 = 2;
const CLUSTER_END: u8 = 3;
/// Ends a line. Its rendition is that of the blanks up to the screen's edge.
const NEWLINE: u8 = b'\n';

const TEXT_CHUNK_BYTES: usize = 16 * 1024;

#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Where the row's text starts. It ends where the next starts.
    start: u32,
    cells: u16,
    wrapped: bool,
    /// Whether each cell is known to be one byte.
    ascii: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    rows: VecDeque<Entry>,
    text: Chunked<u8, TEXT_CHUNK_BYTES>,
    renditions: Runs<Rendition>,
    extras: Runs<Extra>,
    marks: Runs<MarkKind>,
    /// The number of the oldest row.
    first_line: u64,
    max_rows: usize,
    max_bytes: usize,
    /// Where a row's text is put together.
    scratch: Vec<u8>,
}

impl History {
    pub(crate) fn new(max_rows: usize, cols: usize) -> Self {
        let mut history = Self { max_rows, ..Self::default() };
        history.allow_for(cols);
        history
    }

    /// Raises the limit on bytes to what rows of this width need.
    fn allow_for(&mut self, cols: usize) {
        let bytes = self.max_rows.saturating_mul((cols + 1) * HISTORY_BYTES_PER_CELL);
        self.max_bytes = self.max_bytes.max(bytes.clamp(MIN_HISTORY_BYTES, MAX_HISTORY_BYTES));
    }

    #[inline]
    pub(crate) fn first_line(&self) -> u64 {
        self.first_line
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The number that the next row gets.
    #[inline]
    pub(crate) fn end_line(&self) -> u64 {
        self.first_line + self.rows.len() as u64
    }

    /// Forgets every row. Their numbers are not used again.
    pub(crate) fn clear(&mut self) {
        *self = Self {
            first_line: self.end_line(),
            max_rows: self.max_rows,
            max_bytes: self.max_bytes,
            ..Self::default()
        };
    }

    /// Ends the newest row's line, because the rest of it has been erased from the screen.
    pub(crate) fn end_wrap(&mut self) {
        if let Some(entry) = self.rows.back_mut().filter(|entry| entry.wrapped) {
            entry.wrapped = false;
            self.text.push(NEWLINE);
        }
    }

    /// Drops the oldest rows that are over the limits. A surplus that narrowing has left goes
    /// gradually: two rows for each new one.
    #[inline]
    fn evict(&mut self) {
        for _ in 0..2 {
            if self.rows.len() > self.max_rows {
                self.drop_oldest();
            }
        }
        let stale_text = self.start_of(0).wrapping_sub(self.text.start()) as usize;
        if stale_text >= TEXT_CHUNK_BYTES || self.bytes() > self.max_bytes {
            self.release();
        }
    }

    /// Drops the oldest rows until the limit on bytes holds, and either the limit on rows holds
    /// or no more than `allowed` are left.
    pub(crate) fn trim(&mut self, allowed: usize) {
        while self.rows.len() > self.max_rows.max(allowed) {
            self.drop_oldest();
        }
        self.release();
    }

    #[inline]
    fn drop_oldest(&mut self) {
        self.first_line += u64::from(self.rows.pop_front().is_some());
    }

    #[inline]
    fn bytes(&self) -> usize {
        self.text.bytes() + self.renditions.bytes() + self.extras.bytes() + self.marks.bytes()
    }

    /// Frees what only dropped rows need, and drops more while too many bytes are left.
    #[cold]
    fn release(&mut self) {
        loop {
            let start = self.start_of(0);
            self.text.release(|_, position| precedes(position, start));
            self.renditions.release(start);
            self.extras.release(start);
            self.marks.release(start);
            if self.bytes() <= self.max_bytes || self.rows.is_empty() {
                return;
            }
            self.drop_oldest();
        }
    }

    /// Where the text of the row at `index` starts; past the last row, where all text ends.
    #[inline]
    fn start_of(&self, index: usize) -> u32 {
        self.rows.get(index).map_or(self.text.end(), |entry| entry.start)
    }

    fn index_of(&self, line: u64) -> Option<usize> {
        let index = usize::try_from(line.checked_sub(self.first_line)?).ok()?;
        (index < self.rows.len()).then_some(index)
    }

    fn text_of(&self, index: usize) -> Vec<u8> {
        let mut text = Vec::new();
        self.text.read(self.start_of(index), self.start_of(index + 1), &mut text);
        text
    }
}

/// One cell of packed text.
#[derive(Clone, Copy)]
struct PackedCell<'a> {
    /// Where it starts in the text.
    offset: usize,
    symbol: &'a [u8],
    width: usize,
}

/// The cells of `text`, up to the end of the line.
fn cells(text: &[u8]) -> impl Iterator<Item = PackedCell<'_>> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (offset, rest) = (next, &text[next..]);
        let (symbol, len) = match *rest.first()? {
            NEWLINE => return None,
            CLUSTER_START => {
                let end = rest.iter().position(|&byte| byte == CLUSTER_END)?;
                (&rest[1..end], end + 1)
            }
            lead => {
                let len = (lead.leading_ones() as usize).max(1);
                (&rest[..len], len)
            }
        };
        let wide = usize::from(rest.get(len) == Some(&SPACER));
        next += len + wide;
        Some(PackedCell { offset, symbol, width: 1 + wide })
    })
}
