//! Some rows as one string, with the way back from a byte to its cell.

use std::ops::Range;

use super::Span;
use crate::limits::MAX_REACH_CELLS;
use crate::{Point, Screen};

impl Screen {
    /// [`MAX_REACH_CELLS`] in rows.
    pub(super) fn reach(&self) -> u64 {
        MAX_REACH_CELLS.div_ceil(self.size().0.into())
    }
}

/// The text of consecutive rows. Wrapped rows are joined, and the others end in `\n`.
pub(super) struct Passage<'a> {
    screen: &'a Screen,
    first: u64,
    text: String,
    /// Where each row starts in `text`.
    starts: Vec<usize>,
    /// The row that `cell_ends` describes.
    mapped: Option<usize>,
    /// Where the symbol of each column ends in `text`.
    cell_ends: Vec<usize>,
}

impl<'a> Passage<'a> {
    /// Reads `lines`, which must exist, and the rows within reach that wraps join to them.
    pub(super) fn new(screen: &'a Screen, lines: Range<u64>) -> Self {
        let lines = screen.across_wraps(lines, screen.reach());
        let first = lines.start;
        let mut text = String::new();
        let mut starts = Vec::with_capacity((lines.end - first) as usize);
        for line in lines {
            starts.push(text.len());
            if !screen.append_text(line, &mut text) {
                text.push('\n');
            }
        }
        Self { screen, first, text, starts, mapped: None, cell_ends: Vec::new() }
    }

    /// The passage around `point` and the offset of its character, if there is text there.
    pub(super) fn at(screen: &'a Screen, point: Point) -> Option<(Self, usize)> {
        if point.col >= screen.line(point.line)?.text_columns() {
            return None;
        }
        let mut passage = Self::new(screen, point.line..point.line + 1);
        let row = (point.line - passage.first) as usize;
        let offset = match screen.character_at(point).start.col.checked_sub(1) {
            Some(before) => passage.cell_ends(row)[usize::from(before)],
            None => passage.starts[row],
        };
        Some((passage, offset))
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The line that holds the byte at `offset`.
    pub(super) fn line_at(&self, offset: usize) -> u64 {
        self.first + self.row_at(offset) as u64
    }

    /// The cells that hold `bytes`, which must not be empty.
    pub(super) fn span(&mut self, bytes: Range<usize>) -> Span {
        Span { start: self.character(bytes.start).start, end: self.character(bytes.end - 1).end }
    }

    fn character(&mut self, offset: usize) -> Span {
        let line = self.line_at(offset);
        let ends = self.cell_ends(self.row_at(offset));
        let first = ends.partition_point(|&end| end <= offset);
        // The second half of a wide character adds no bytes.
        let last = first + usize::from(ends.get(first + 1).is_some_and(|&end| end == ends[first]));
        Span { start: Point { line, col: first as u16 }, end: Point { line, col: last as u16 } }
    }

    fn row_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    fn cell_ends(&mut self, row: usize) -> &[usize] {
        if self.mapped.replace(row) != Some(row) {
            self.cell_ends.clear();
            let mut end = self.starts[row];
            if let Some(line) = self.screen.line(self.first + row as u64) {
                self.cell_ends.extend(line.cells().map(|cell| {
                    end += cell.symbol().len();
                    end
                }));
            }
        }
        &self.cell_ends
    }

    /// The bytes around `offset` whose characters all pass `test`.
    pub(super) fn run(&self, offset: usize, test: impl Fn(char) -> bool) -> Range<usize> {
        let (before, after) = self.text.split_at(offset);
        before.trim_end_matches(&test).len()
            ..self.text.len() - after.trim_start_matches(&test).len()
    }
}
