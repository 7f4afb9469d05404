//! What a resize does to the scrollback: breaking its lines anew, and taking its last rows back.

use super::{Cache, History};
use crate::storage::{Row, Wrap};

/// A place in the text, which stays valid while the rows change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    position: u64,
    /// Columns past that position, if the place lies beyond its row's text.
    beyond: usize,
}

impl History {
    pub(crate) fn bookmark(&self, line: u64, col: usize) -> Option<Bookmark> {
        let mut reader = self.reader(line)?;
        let start = reader.position();
        reader.pass_row(|_, _| {});
        let within = col.min((reader.position() - start - 1) as usize);
        Some(Bookmark { position: start + within as u64, beyond: col - within })
    }

    /// The line and column of a bookmark. The column may lie beyond the screen's edge.
    pub(crate) fn locate(&self, bookmark: Bookmark) -> (u64, usize) {
        let (line, col) = self.place_of(bookmark.position);
        (line, col + bookmark.beyond)
    }

    /// Breaks every line at `cols` columns. The oldest row keeps its number.
    pub(crate) fn rewrap(&mut self, cols: usize) {
        self.release();
        if self.len() == 0 {
            self.clear();
        }
        let mut start = (self.start_of(self.first_line) - self.outline(0).start) as usize;
        let (mut line, mut used) = (self.first_line, 0);
        let sealed = self.pages.iter_mut().map(|page| &mut page.outline);
        for outline in sealed.chain([&mut self.tail.outline]).filter(|it| it.cells > 0) {
            outline.first_line = line;
            let rows;
            (rows, used) = outline.lay_out(start, used, cols);
            (line, start) = (line + rows as u64, 0);
        }
        self.headroom.bytes = self.max_bytes();
        self.cols = cols;
        self.reindex_tail();
    }

    /// Removes the rows from `line` on, and returns them.
    pub(crate) fn split_off(&mut self, line: u64, cols: usize) -> Vec<Row> {
        let mut rows = Vec::new();
        self.for_each_row(line, |row| rows.push(row.to_row(cols)));
        self.truncate(line);
        rows
    }

    /// Forgets the rows from `line` on.
    pub(crate) fn truncate(&mut self, line: u64) {
        let Some(end) = self.reader(line).map(|reader| reader.position()) else { return };
        self.tail.note_first_row();
        while end <= self.tail.outline.start
            && let Some(page) = self.pages.pop_back()
        {
            self.page_bytes -= page.bytes();
            self.tail = page.into_tail();
        }
        self.compressed = self.compressed.min(self.pages.len());
        let tail = &mut self.tail;
        let cell = (end - tail.outline.start) as usize;
        tail.content.truncate(cell, tail.content.offset_of(cell, &tail.outline));
        tail.outline.truncate(cell);
        self.marks.truncate(self.marks.partition_point(|&(position, _)| position < end));
        self.reindex_tail();
    }

    /// Works out the rows of the tail anew, and how the last of them ends.
    fn reindex_tail(&mut self) {
        self.cache = Cache::default();
        self.tail.rows = self.tail.outline.rows(self.cols);
        self.tail.wrap =
            if self.len() == 0 || self.tail.outline.open_line() == self.tail.outline.cells {
                Wrap::No
            } else if self.end() - self.start_of(self.end_line() - 1) < self.cols as u64 {
                Wrap::Early
            } else {
                Wrap::Yes
            };
    }
}
