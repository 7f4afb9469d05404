//! Rows of the scrollback, printed from their text and runs without being spread over cells.
//!
//! Stretches of simple characters are copied as they are. The result has the same bytes as printing
//! the row's cells would give.

use std::fmt;
use std::ops::Range;

use super::{Pen, is_korean_initial};
use crate::storage::{PackedRow, Run, tabs};
use crate::style::{self, Extra, Rendition};
use crate::unicode::Class;
use crate::{Color, Screen, Style};

/// Where the cells of a row are in its text. The memory is used again for each row.
#[derive(Default)]
pub(super) struct Layout {
    /// Where each column starts, and where the last ends. It is empty if each cell is one byte.
    offsets: Vec<usize>,
    /// The columns of the cells that are printed one by one: each that is not a simple character,
    /// and the cell after it, which might join it.
    singles: Vec<Range<usize>>,
    /// The column after the last cell that is not a simple character.
    complex_end: usize,
}

impl Layout {
    fn read(&mut self, text: &str, row: &PackedRow) {
        self.offsets.clear();
        self.singles.clear();
        self.complex_end = 0;
        if text.len() == usize::from(row.cells) && text.is_ascii() {
            return;
        }
        let (mut spacers, mut clusters) =
            (row.spacers.iter().peekable(), row.clusters.iter().peekable());
        let (mut at, mut follows_complex) = (0, false);
        while let Some(first) = text[at..].chars().next() {
            let col = self.offsets.len();
            let cluster = clusters.next_if(|run| usize::from(run.start) == col);
            self.offsets.push(at);
            at += cluster.map_or(first.len_utf8(), |run| run.value as usize);
            if spacers.next_if(|&&spacer| usize::from(spacer) == col + 1).is_some() {
                self.offsets.push(at);
            }
            let end = self.offsets.len();
            let is_complex = cluster.is_some() || plain_width(first) != Some(end - col);
            if is_complex || follows_complex {
                self.singles.push(col..end);
            }
            if is_complex {
                self.complex_end = end;
            }
            follows_complex = is_complex;
        }
        self.offsets.push(at);
    }

    fn bytes(&self, columns: Range<usize>) -> Range<usize> {
        match self.offsets.is_empty() {
            true => columns,
            false => self.offsets[columns.start]..self.offsets[columns.end],
        }
    }
}

impl Pen {
    /// Prints a row that another follows. Returns false, and prints nothing, if its cells are needed.
    pub(super) fn packed_row(
        &mut self,
        row: &PackedRow,
        screen: &Screen,
        layout: &mut Layout,
    ) -> Result<bool, fmt::Error> {
        let text = tabs::with_spaces(&row.text);
        let text = simdutf8::basic::from_utf8(&text).map_err(|_| fmt::Error)?;
        layout.read(text, row);
        let (cols, cells) = (usize::from(self.cols), usize::from(row.cells));
        // The last column may have to be mended.
        if !self.takes_packed(row) || layout.complex_end == cols {
            return Ok(false);
        }
        let used = if row.wrapped { cells } else { used_columns(text, row, screen) };
        let used = used.max(layout.complex_end).max(self.wrapping.into());

        let (mut col, mut pen_at) = (0, row.pens());
        let mut singles = layout.singles.iter().peekable();
        self.tinted = false;
        while col < used {
            let (pen, pen_end) = pen_at(col);
            let single = singles.next_if(|cell| cell.start == col);
            let next_single = singles.peek().map_or(used, |cell| cell.start);
            let end = single.map_or(pen_end.min(next_single).min(used), |cell| cell.end);
            // It is empty if the second half of a wide character has a pen of its own.
            let stretch = &text[layout.bytes(col..end)];
            if let Some(last) = stretch.chars().next_back() {
                self.select(pen.style(), screen.link_of(pen))?;
                self.tinted |= pen.style().bg() != Color::Default;
                if single.is_some() {
                    self.symbol(stretch, (end - col) as u16, (cols - col) as u16)?;
                } else {
                    self.out.push_str(stretch);
                    self.previous.clear();
                    self.previous.push(last);
                }
            }
            col = end;
        }
        if row.wrapped {
            self.wrapping = true;
        } else {
            self.end_line(used as u16)?;
            self.out.push_str("\r\n");
        }
        Ok(true)
    }

    /// Whether the row ends plainly, and nothing before it needs care.
    fn takes_packed(&self, row: &PackedRow) -> bool {
        let ends_plainly = match row.wrapped {
            true => row.cells == self.cols,
            false => row.cells <= self.cols && row.fill == Rendition::DEFAULT,
        };
        ends_plainly
            && (row.cells > 0 || !self.wrapping)
            && self.previous.chars().all(|it| plain_width(it).is_some())
    }
}

/// The width of a simple character that no reader joins to a simple one after it.
#[inline]
fn plain_width(character: char) -> Option<usize> {
    Class::of(character).simple_width().filter(|_| !is_korean_initial(character))
}

/// The columns up to the last that is not as on a new screen.
fn used_columns(text: &str, row: &PackedRow, screen: &Screen) -> usize {
    let end_of_last = |runs: &[Run], pen_of: fn(u64) -> style::Pen| {
        let shows =
            |pen: style::Pen| pen.style() != Style::default() || screen.link_of(pen).is_some();
        runs.iter().rfind(|run| shows(pen_of(run.value))).map_or(0, |run| usize::from(run.end))
    };
    let blanks = text.len() - text.trim_ascii_end().len();
    // Blanks that the app has painted into one cell take fewer columns than bytes. The caller
    // counts that cell, since it is a cluster.
    (usize::from(row.cells).saturating_sub(blanks))
        .max(end_of_last(&row.renditions, |value| style::Pen::plain(Rendition(value))))
        .max(end_of_last(&row.extras, |value| style::Pen {
            rendition: Rendition::DEFAULT,
            extra: Extra(value),
        }))
}
