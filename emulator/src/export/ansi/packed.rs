//! Rows of the scrollback, printed from their text and runs without being spread over cells.
//!
//! This takes only rows in which each cell is one simple character, and gives the same bytes as
//! printing their cells would.

use std::fmt;

use super::Pen;
use crate::sgr::Sgr;
use crate::storage::{PackedRow, Run, tabs};
use crate::style::{self, Rendition};
use crate::unicode::Class;
use crate::{Color, Style};

/// Memory that is used again for each row.
#[derive(Default)]
pub(super) struct Scratch {
    bytes: Vec<u8>,
    /// Where each column starts in a text that is not ASCII, and where the last ends.
    offsets: Vec<usize>,
}

impl Pen<'_, '_> {
    /// Prints a row that another follows. Returns false, and prints nothing, if its cells are needed.
    pub(super) fn packed_row(
        &mut self,
        row: &PackedRow,
        Scratch { bytes, offsets }: &mut Scratch,
    ) -> Result<bool, fmt::Error> {
        let (text, cells) = (tabs::with_spaces(&row.text), usize::from(row.cells));
        let is_ascii = text.len() == cells && text.is_ascii();
        if !self.takes_packed(row) || !is_ascii && !find_columns(&text, row, offsets) {
            return Ok(false);
        }
        let offset = |col: usize| if is_ascii { col } else { offsets[col] };
        let used = if row.wrapped { cells } else { used_columns(&text, row) };
        let used = used.max(self.wrapping.into());

        bytes.clear();
        let (mut start, mut tinted) = (0, false);
        let mut print_to = |col: usize, style: Style| {
            let end = offset(col.min(used));
            if start < end {
                select(&mut self.style, style, bytes);
                bytes.extend_from_slice(&text[start..end]);
                (start, tinted) = (end, tinted || style.bg() != Color::Default);
            }
        };
        for &run in &row.renditions {
            print_to(run.start.into(), Style::default());
            print_to(run.end.into(), style_of(run));
        }
        print_to(used, Style::default());

        self.previous.clear();
        (self.wrapping, self.tinted) = (row.wrapped, tinted);
        if !row.wrapped {
            select(&mut self.style, Style::default(), bytes);
            let erases = tinted && used < self.cols.into();
            bytes.extend_from_slice(if erases { b"\x1b[K\r\n" } else { b"\r\n" });
        }
        let printed = str::from_utf8(bytes).map_err(|_| fmt::Error)?;
        self.previous.extend(printed.chars().next_back().filter(|_| row.wrapped));
        self.out.write_str(printed).map(|()| true)
    }

    /// Whether the row has only text and renditions, and nothing before it needs care.
    fn takes_packed(&self, row: &PackedRow) -> bool {
        let ends_plainly = match row.wrapped {
            true => row.cells == self.cols,
            false => row.cells <= self.cols && row.fill == Rendition::DEFAULT,
        };
        ends_plainly
            && row.clusters.is_empty()
            && row.extras.is_empty()
            && self.link.is_none()
            && (row.cells > 0 || !self.wrapping)
            && self.previous.chars().all(|it| Class::of(it).simple_width().is_some())
    }
}

/// Fills `offsets`. Returns false unless each character is simple, and has the columns of its width.
fn find_columns(text: &[u8], row: &PackedRow, offsets: &mut Vec<usize>) -> bool {
    let Ok(text) = str::from_utf8(text) else { return false };
    let mut spacers = row.spacers.iter().map(|&col| usize::from(col));
    offsets.clear();
    for (at, character) in text.char_indices() {
        offsets.push(at);
        match Class::of(character).simple_width() {
            Some(1) => {}
            Some(_) if spacers.next() == Some(offsets.len()) => {
                offsets.push(at + character.len_utf8());
            }
            _ => return false,
        }
    }
    offsets.push(text.len());
    spacers.next().is_none() && offsets.len() == usize::from(row.cells) + 1
}

/// The columns up to the last that is not as on a new screen.
fn used_columns(text: &[u8], row: &PackedRow) -> usize {
    let blanks = text.len() - text.trim_ascii_end().len();
    let styled = row.renditions.iter().rfind(|&&run| style_of(run) != Style::default());
    styled.map_or(0, |run| run.end.into()).max(usize::from(row.cells) - blanks)
}

fn style_of(run: Run) -> Style {
    style::Pen::plain(Rendition(run.value)).style()
}

#[inline]
fn select(current: &mut Style, style: Style, out: &mut Vec<u8>) {
    if *current != style {
        *current = style;
        Sgr::append_selecting(style, out);
    }
}
