//! Breaking the scrollback's lines at another width.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Entry, History, cells};

/// A place in the text, which stays valid while the rows change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    position: u32,
    /// Columns past that position: into a wide cell, or beyond the row's text.
    beyond: usize,
}

impl History {
    pub(crate) fn bookmark(&self, line: u64, col: usize) -> Option<Bookmark> {
        let index = self.index_of(line)?;
        let (entry, text) = (self.rows[index], self.text_of(index));
        let at = |offset: usize| entry.start.wrapping_add(offset as u32);
        let (mut start, mut last_cell) = (0, None);
        for cell in cells(&text) {
            last_cell = Some(Bookmark { position: at(cell.offset), beyond: col - start });
            start += cell.width;
            if col < start {
                return last_cell;
            }
        }
        if entry.wrapped {
            last_cell
        } else {
            Some(Bookmark { position: at(text.len() - 1), beyond: col - start })
        }
    }

    /// The line and column of a bookmark. The column may lie beyond the screen's edge.
    pub(crate) fn locate(&self, bookmark: Bookmark) -> (u64, usize) {
        let index = self.row_at(bookmark.position);
        let col = self.column_of(index, bookmark.position) + bookmark.beyond;
        (self.first_line + index as u64, col)
    }

    /// Breaks every line at `cols` columns. The newest row must end its line.
    pub(crate) fn rewrap(&mut self, cols: usize) {
        self.allow_for(cols);
        let mut rows = VecDeque::with_capacity(self.rows.len());
        // Of the line that is being put together: its first row, and its rows so far as one.
        let (mut first, mut width, mut ascii) = (0, 0, true);
        for (index, &entry) in self.rows.iter().enumerate() {
            width += usize::from(entry.cells);
            ascii &= entry.ascii;
            if entry.wrapped {
                continue;
            }
            if ascii || width <= cols {
                break_evenly(self.start_of(first), width, ascii, cols, &mut rows);
            } else {
                self.break_cells(first..index + 1, cols, &mut rows);
            }
            (first, width, ascii) = (index + 1, 0, true);
        }
        if rows.capacity() > 2 * rows.len() {
            rows.shrink_to(rows.len() * 3 / 2);
        }
        self.rows = rows;
    }

    /// A wide cell that does not fit moves whole. In a single column it has a row to itself.
    fn break_cells(&self, line: Range<usize>, cols: usize, rows: &mut VecDeque<Entry>) {
        let start = self.start_of(line.start);
        let mut row = Entry { start, cells: 0, wrapped: true, ascii: false };
        for index in line {
            for cell in cells(&self.text_of(index)) {
                if row.cells > 0 && usize::from(row.cells) + cell.width > cols {
                    rows.push_back(row);
                    let start = self.start_of(index).wrapping_add(cell.offset as u32);
                    row = Entry { start, cells: 0, ..row };
                }
                row.cells += cell.width as u16;
            }
        }
        rows.push_back(Entry { wrapped: false, ..row });
    }
}

/// For a line that fits, or that has a byte for each cell.
fn break_evenly(
    mut start: u32,
    mut width: usize,
    ascii: bool,
    cols: usize,
    rows: &mut VecDeque<Entry>,
) {
    while width > cols {
        rows.push_back(Entry { start, cells: cols as u16, wrapped: true, ascii });
        start = start.wrapping_add(cols as u32);
        width -= cols;
    }
    rows.push_back(Entry { start, cells: width as u16, wrapped: false, ascii });
}
