//! From the scrollback to rows, text and marks.

use std::ops::Range;

use super::page::OpenPage;
use super::{History, PackedRow, runs};
use crate::Point;
use crate::storage::{Mark, MarkKind, Row};
use crate::style::Rendition;

/// Reads rows in order. After a reflow, a row may go on in the pages after its own.
pub(super) struct Reader<'a> {
    history: &'a History,
    index: usize,
    page: OpenPage<'a>,
    /// Which of the page's rows comes next.
    row: usize,
    /// Guesses at the next of its renditions, extras and clusters.
    next_runs: [usize; 3],
}

impl Reader<'_> {
    /// The position at which the next row starts.
    pub(super) fn position(&self) -> u64 {
        let outline = self.page.outline();
        let cell = self.page.rows().get(self.row);
        cell.map_or(outline.end(), |&cell| outline.start + u64::from(cell))
    }

    /// Passes the next row, which must exist, and calls `part` with its cells in each page.
    #[inline]
    pub(super) fn pass_row(&mut self, mut part: impl FnMut(&OpenPage<'_>, Range<usize>)) {
        let mut start = usize::from(self.page.rows()[self.row]);
        self.row += 1;
        loop {
            let next_row = self.page.rows().get(self.row).map(|&cell| usize::from(cell));
            let end = next_row.unwrap_or(self.page.outline().cells);
            if start < end {
                part(&self.page, start..end);
            }
            if next_row.is_some() || self.index == self.history.pages.len() {
                return;
            }
            self.index += 1;
            (self.page, self.row, start) = (self.history.open(self.index), 0, 0);
        }
    }

    /// Puts the next row in `out`.
    fn read(&mut self, out: &mut PackedRow) {
        out.clear();
        let (start, mut len) = (self.position(), 0);
        let [mut rendition, mut extra, mut cluster] = self.next_runs;
        self.pass_row(|page, cells| {
            let (outline, content) = (page.outline(), page.content());
            out.text.extend_from_slice(text_in(page, cells.clone()));
            let spacers = outline.spacers_in(cells.clone());
            out.spacers.extend(spacers.map(|cell| (cell - cells.start + len) as u16));
            runs::copy(
                &content.renditions,
                &mut rendition,
                cells.clone(),
                len,
                &mut out.renditions,
            );
            runs::copy(&content.extras, &mut extra, cells.clone(), len, &mut out.extras);
            runs::copy(&content.clusters, &mut cluster, cells.clone(), len, &mut out.clusters);
            len += cells.len();
        });
        self.next_runs = [rendition, extra, cluster];
        out.wrapped = out.text.last() != Some(&b'\n');
        out.cells = (len - usize::from(!out.wrapped)) as u16;
        if !out.wrapped {
            out.text.pop();
            // The end of a line has a run to itself.
            let end = out.renditions.pop_if(|run| run.start == out.cells);
            out.fill = Rendition(end.map_or(0, |run| run.value));
        }
        let marks = &self.history.marks;
        let marks = marks.range(marks.partition_point(|&(position, _)| position < start)..);
        for &(position, kind) in marks.take_while(|mark| mark.0 < start + len as u64) {
            out.marks.push(Mark { col: (position - start) as u16, kind });
        }
    }
}

#[inline]
fn text_in<'a>(page: &'a OpenPage<'_>, cells: Range<usize>) -> &'a [u8] {
    let content = page.content();
    let [start, end] = [cells.start, cells.end].map(|cell| content.offset_of(cell, page.outline()));
    &content.text()[start..end]
}

impl History {
    /// A reader whose next row is `line`, if there is such a row.
    pub(super) fn reader(&self, line: u64) -> Option<Reader<'_>> {
        if !(self.first_line..self.end_line()).contains(&line) {
            return None;
        }
        let index = self.last_page(|outline| outline.first_line <= line);
        let row = (line - self.outline(index).first_line) as usize;
        Some(Reader { history: self, index, page: self.open(index), row, next_runs: [0; 3] })
    }

    /// The cells of a row, for a screen of `cols` columns.
    pub(crate) fn row(&self, line: u64, cols: usize) -> Option<Row> {
        let mut packed = PackedRow::default();
        self.reader(line)?.read(&mut packed);
        Some(packed.to_row(cols))
    }

    /// Calls `each` with the rows from `line` on.
    pub(crate) fn for_each_row(&self, line: u64, mut each: impl FnMut(&PackedRow)) {
        let Some(mut reader) = self.reader(line) else { return };
        let mut packed = PackedRow::default();
        for number in line..self.end_line() {
            reader.read(&mut packed);
            if number + 1 == self.end_line() {
                // A mark at the end of a row that wraps goes with the next row, and there is none.
                let first = self.marks.partition_point(|&(position, _)| position < self.end());
                let col = packed.cells;
                packed.marks.extend(self.marks.range(first..).map(|&(_, kind)| Mark { col, kind }));
            }
            each(&packed);
        }
    }

    /// Appends the raw text of a row to `out`, and tells whether it wraps. If not, it is trimmed.
    pub(crate) fn append_text(&self, line: u64, out: &mut String) -> Option<bool> {
        let start = out.len();
        self.reader(line)?.pass_row(|page, cells| {
            out.push_str(std::str::from_utf8(text_in(page, cells)).unwrap_or_default())
        });
        let Some(text) = out[start..].strip_suffix('\n') else { return Some(true) };
        out.truncate(start + text.trim_end_matches(crate::storage::tabs::BLANKS).len());
        Some(false)
    }

    /// Every mark, oldest first.
    pub(crate) fn marks(&self) -> impl DoubleEndedIterator<Item = (Point, MarkKind)> {
        let start = self.start_of(self.first_line);
        let dropped = self.marks.partition_point(|&(position, _)| position < start);
        self.marks.range(dropped..).map(|&(position, kind)| {
            let (line, col) = self.place_of(position);
            (Point { line, col: col as u16 }, kind)
        })
    }

    /// The position at which a row starts, or if there is no such row, at which the text ends.
    pub(super) fn start_of(&self, line: u64) -> u64 {
        self.reader(line).map_or(self.end(), |reader| reader.position())
    }

    /// The line and column of a position. One in a row that has been freed gives the start of the
    /// line before the first.
    pub(super) fn place_of(&self, position: u64) -> (u64, usize) {
        let index = self.last_page(|outline| outline.start <= position);
        for page in (0..=index).rev().map(|index| self.open(index)) {
            let outline = page.outline();
            let start = |cell: u16| outline.start + u64::from(cell);
            let rows = page.rows().partition_point(|&cell| start(cell) <= position);
            if let Some(row) = rows.checked_sub(1) {
                let col = position - start(page.rows()[row]);
                return (outline.first_line + row as u64, col as usize);
            }
        }
        (self.first_line.saturating_sub(1), 0)
    }
}
