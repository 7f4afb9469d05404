//! Breaking the scrollback's lines at another width.

use std::collections::VecDeque;

use super::{Entry, History, cells};

/// A place in the text, which stays valid while the rows change.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bookmark {
    position: u32,
    /// Columns past that position: into a wide cell, or beyond the end of the line.
    beyond: usize,
}

impl History {
    pub(crate) fn bookmark(&self, line: u64, col: usize) -> Option<Bookmark> {
        let index = self.index_of(line)?;
        let (entry, text) = (self.rows[index], self.text_of(index));
        let at = |offset: usize| entry.start.wrapping_add(offset as u32);
        let mut start = 0;
        for cell in cells(&text) {
            if col < start + cell.width {
                return Some(Bookmark { position: at(cell.offset), beyond: col - start });
            }
            start += cell.width;
        }
        Some(if entry.wrapped {
            Bookmark { position: at(text.len()), beyond: 0 }
        } else {
            Bookmark { position: at(text.len() - 1), beyond: col - start }
        })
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
        let mut text = Vec::new();
        // The rows so far of the line that is being put together, as if they were one.
        let (mut start, mut width, mut ascii) = (None, 0, true);
        for (index, &entry) in self.rows.iter().enumerate() {
            if start.is_none() && !entry.wrapped && usize::from(entry.cells) <= cols {
                rows.push_back(entry);
                continue;
            }
            let first = *start.get_or_insert(entry.start);
            width += usize::from(entry.cells);
            ascii &= entry.ascii;
            if entry.wrapped {
                continue;
            }
            if ascii {
                break_ascii(first, width, cols, &mut rows);
            } else {
                text.clear();
                self.text.read(first, self.start_of(index + 1), &mut text);
                break_cells(first, &text, cols, &mut rows);
            }
            (start, width, ascii) = (None, 0, true);
        }
        if rows.capacity() > 2 * rows.len() {
            rows.shrink_to(rows.len() * 3 / 2);
        }
        self.rows = rows;
    }
}

fn break_ascii(mut start: u32, mut width: usize, cols: usize, rows: &mut VecDeque<Entry>) {
    while width > cols {
        rows.push_back(Entry { start, cells: cols as u16, wrapped: true, ascii: true });
        start = start.wrapping_add(cols as u32);
        width -= cols;
    }
    rows.push_back(Entry { start, cells: width as u16, wrapped: false, ascii: true });
}

/// A wide cell that does not fit moves whole. In a single column it has a row to itself.
fn break_cells(start: u32, text: &[u8], cols: usize, rows: &mut VecDeque<Entry>) {
    let mut row = Entry { start, cells: 0, wrapped: true, ascii: false };
    for cell in cells(text) {
        if row.cells > 0 && usize::from(row.cells) + cell.width > cols {
            rows.push_back(row);
            row = Entry { start: start.wrapping_add(cell.offset as u32), cells: 0, ..row };
        }
        row.cells += cell.width as u16;
    }
    rows.push_back(Entry { wrapped: false, ..row });
}
