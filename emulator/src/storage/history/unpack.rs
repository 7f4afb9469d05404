//! From the scrollback to rows, text and marks.

use super::{CLUSTER_END, History, NEWLINE, cells};
use crate::Point;
use crate::limits::MAX_ROW_MARKS;
use crate::storage::runs::precedes;
use crate::storage::{Glyph, Mark, MarkKind, Row, Wrap};
use crate::style::Pen;

impl History {
    /// The cells of a row, for a screen of `cols` columns.
    pub(crate) fn row(&self, line: u64, cols: usize) -> Option<Row> {
        let index = self.index_of(line)?;
        let (entry, text) = (self.rows[index], self.text_of(index));
        let position = |offset: usize| entry.start.wrapping_add(offset as u32);
        let mut rendition_at = self.renditions.reader(entry.start);
        let mut extra_at = self.extras.reader(entry.start);

        let mut row = Row::default();
        row.pad_to(usize::from(entry.cells).min(cols));
        let mut col = 0;
        for cell in cells(&text) {
            let at = position(cell.offset);
            let pen = Pen { rendition: rendition_at(at), extra: extra_at(at) };
            let width = cell.width.min(cols);
            match *cell.symbol {
                [byte] => row.put(col, Glyph(byte.into()), width, pen),
                _ => row.put_str(col, &String::from_utf8_lossy(cell.symbol), width, pen),
            }
            col += width;
        }
        if entry.wrapped {
            row.wrap = if col < cols { Wrap::Early } else { Wrap::Yes };
        } else {
            row.erase_from(col, rendition_at(position(text.len() - 1)));
        }
        let marks = self.marks.from(entry.start);
        for mark in marks.take_while(|mark| precedes(mark.start, position(text.len()))) {
            let col = self.column_of(index, mark.start).min(cols) as u16;
            row.add_mark(Mark { col, kind: mark.value }, MAX_ROW_MARKS * cols);
        }
        Some(row)
    }

    /// Removes the rows from `line` on, and returns them.
    pub(crate) fn split_off(&mut self, line: u64, cols: usize) -> Vec<Row> {
        let rows = (line..self.end_line()).filter_map(|line| self.row(line, cols)).collect();
        if let Some(index) = self.index_of(line) {
            let end = self.start_of(index);
            self.rows.truncate(index);
            self.text.truncate(end);
            self.renditions.truncate(end);
            self.extras.truncate(end);
            self.marks.truncate(end);
        }
        if self.max_rows == 0 {
            self.clear();
        }
        rows
    }

    /// Appends the text of a row to `out`, and tells whether it wraps.
    pub(crate) fn append_text(&self, line: u64, out: &mut String) -> Option<bool> {
        let index = self.index_of(line)?;
        let (entry, mut text) = (self.rows[index], self.text_of(index));
        if !entry.wrapped {
            let end = text.iter().rposition(|&byte| byte != b' ' && byte != NEWLINE);
            text.truncate(end.map_or(0, |last| last + 1));
        }
        if !entry.ascii {
            text.retain(|&byte| byte > CLUSTER_END);
        }
        out.push_str(std::str::from_utf8(&text).unwrap_or_default());
        Some(entry.wrapped)
    }

    /// Every mark, oldest first.
    pub(crate) fn marks(&self) -> impl DoubleEndedIterator<Item = (Point, MarkKind)> {
        self.marks.from(self.start_of(0)).map(|mark| {
            let index = self.row_at(mark.start);
            let col = self.column_of(index, mark.start) as u16;
            (Point { line: self.first_line + index as u64, col }, mark.value)
        })
    }

    /// The index of the row that holds this position of the text.
    pub(super) fn row_at(&self, position: u32) -> usize {
        self.rows.partition_point(|entry| !precedes(position, entry.start)).saturating_sub(1)
    }

    /// The column, in the row at `index`, of this position of the text.
    pub(super) fn column_of(&self, index: usize, position: u32) -> usize {
        let entry = self.rows[index];
        let offset = position.wrapping_sub(entry.start) as usize;
        if entry.ascii {
            return offset;
        }
        cells(&self.text_of(index)[..offset]).map(|cell| cell.width).sum()
    }
}
