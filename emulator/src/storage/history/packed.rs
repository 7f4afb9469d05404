//! A row as text and runs: the form in which rows leave the scrollback, and can come back to it
//! without being spread over cells.

use std::ops::Range;

use super::runs::{Cursor, Run};
use crate::limits::{MAX_CLUSTER_CHARS, MAX_ROW_MARKS};
use crate::scan::{self, Block};
use crate::storage::{Glyph, Mark, Row, Wrap};
use crate::style::{Extra, Pen, Rendition};

/// Each character is a cell, but for those in `clusters`. Runs count columns, and leave out those
/// that have the default value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedRow {
    /// In UTF-8.
    pub(crate) text: Vec<u8>,
    /// The columns that the text takes. A wide cell has two, even on a screen of one.
    pub(crate) cells: u16,
    pub(crate) wrapped: bool,
    /// The rendition of the blanks after the text, if the row does not wrap.
    pub(crate) fill: Rendition,
    /// The columns that are the second halves of wide cells, in order.
    pub(crate) spacers: Vec<u16>,
    /// The first column of each cell of several characters. The value is their length in bytes.
    pub(crate) clusters: Vec<Run>,
    pub(crate) renditions: Vec<Run>,
    pub(crate) extras: Vec<Run>,
    /// In the order of their columns.
    pub(crate) marks: Vec<Mark>,
}

impl PackedRow {
    /// Makes it an empty row, in the memory that it has.
    pub(crate) fn clear(&mut self) {
        (self.cells, self.wrapped, self.fill) = (0, false, Rendition::DEFAULT);
        self.text.clear();
        self.spacers.clear();
        self.clusters.clear();
        self.renditions.clear();
        self.extras.clear();
        self.marks.clear();
    }

    /// Whether each cell is one byte.
    pub(super) fn is_ascii(&self) -> bool {
        self.spacers.is_empty() && self.text.len() == usize::from(self.cells)
    }

    /// The columns and the text of each cell. It ends early if the text does not fit the runs.
    fn symbols(&self) -> impl Iterator<Item = (Range<usize>, &str)> {
        let text = std::str::from_utf8(&self.text).unwrap_or_default();
        let (mut rest, mut spacers, mut col) = (text, &self.spacers[..], 0);
        let mut clusters = Cursor(&self.clusters);
        std::iter::from_fn(move || {
            let (start, symbol) = (
                col,
                match clusters.at(col).0 {
                    0 => rest.get(..Glyph(rest.bytes().next()?.into()).len())?,
                    bytes => rest.get(..bytes as usize)?,
                },
            );
            (rest, col) = (&rest[symbol.len()..], col + 1);
            if let [spacer, later @ ..] = spacers
                && usize::from(*spacer) == col
            {
                (spacers, col) = (later, col + 1);
            }
            Some((start..col, symbol))
        })
    }

    /// Reads from left to right the pen at a column, and the column at which it changes.
    pub(crate) fn pens(&self) -> impl FnMut(usize) -> (Pen, usize) {
        let (mut renditions, mut extras) = (Cursor(&self.renditions), Cursor(&self.extras));
        move |col| {
            let ((rendition, end), (extra, extra_end)) = (renditions.at(col), extras.at(col));
            (Pen { rendition: Rendition(rendition), extra: Extra(extra) }, end.min(extra_end))
        }
    }

    /// Its cells, for a screen of `cols` columns.
    pub(crate) fn to_row(&self, cols: usize) -> Row {
        let mut pen_at = self.pens();
        let len = usize::from(self.cells).min(cols);
        let mut row = Row::default();
        row.pad_to(len);
        if self.is_ascii() {
            let mut col = 0;
            while col < len {
                let (pen, end) = pen_at(col);
                row.put_ascii(col, &self.text[col..end.min(len)], pen);
                col = end;
            }
        } else {
            for (cells, symbol) in self.symbols() {
                row.put_str(cells.start, symbol, cells.len().min(cols), pen_at(cells.start).0);
            }
        }
        if self.wrapped {
            row.wrap = if len < cols { Wrap::Early } else { Wrap::Yes };
        } else {
            row.erase_from(len, self.fill);
        }
        for mark in &self.marks {
            row.add_mark(Mark { col: mark.col.min(cols as u16), ..*mark }, MAX_ROW_MARKS * cols);
        }
        row
    }

    /// Whether a screen of `cols` columns could have left it.
    pub(crate) fn is_valid(&self, cols: usize) -> bool {
        let cells = usize::from(self.cells);
        let squeezed = cols == 1 && cells == 2 && self.spacers == [1];
        let fills_row = cells > 0 && cells + 1 >= cols;
        let is_ordered = |runs: &[Run]| {
            let follow =
                |end, run: &Run| (end <= run.start && run.start < run.end).then_some(run.end);
            runs.iter().try_fold(0, follow).is_some_and(|end| end <= self.cells)
        };
        let is_a_cell =
            |run: &Run| run.value > 0 && self.spacers.binary_search(&run.start).is_err();
        (cells <= cols || squeezed)
            && (fills_row || !self.wrapped)
            && [&self.renditions, &self.extras, &self.clusters].iter().all(|runs| is_ordered(runs))
            && self.clusters.iter().all(is_a_cell)
            && self.marks.len() <= MAX_ROW_MARKS * cols
            && self.marks.is_sorted_by_key(|mark| mark.col)
            && self.marks.last().is_none_or(|mark| mark.col <= self.cells)
            && self.has_valid_text()
    }

    fn has_valid_text(&self) -> bool {
        if self.is_ascii() {
            let is_allowed =
                |&byte: &u8| matches!(byte, b' '..=b'~') || Glyph(byte.into()).is_tab();
            let printable = scan::position(&self.text, Block::unprintable);
            return self.clusters.is_empty() && self.text[printable..].iter().all(is_allowed);
        }
        let (mut end, mut bytes, mut spacers) = (0, 0, 0);
        for (cells, symbol) in self.symbols() {
            if symbol.len() > MAX_CLUSTER_CHARS && symbol.chars().count() > MAX_CLUSTER_CHARS {
                return false;
            }
            let is_tab = cells.len() == 1
                && matches!(*symbol.as_bytes(), [byte] if Glyph(byte.into()).is_tab());
            if !is_tab && symbol.contains(char::is_control) {
                return false;
            }
            (end, bytes, spacers) = (cells.end, bytes + symbol.len(), spacers + cells.len() - 1);
        }
        (end, bytes, spacers) == (self.cells.into(), self.text.len(), self.spacers.len())
    }
}
