//! Exporting some lines or cells.

use std::ops::Range;

use super::Export;
use crate::{Line, Screen, Selection, SelectionKind, Span};

#[derive(Clone, Copy, Debug)]
pub(super) enum Part {
    /// From the first up to the second.
    Lines(u64, u64),
    Cells(Selection),
}

impl Export<'_> {
    /// Writes only those of `lines` that exist, and no cursor.
    pub fn range(self, lines: Range<u64>) -> Self {
        self.only(Part::Lines(lines.start, lines.end))
    }

    /// Writes only the cells of `span`, such as a command's output, and no cursor.
    ///
    /// Text is as [`Screen::text`] gives it, with a newline at the end. In the other formats the
    /// cells stay in their columns.
    ///
    /// ```
    /// use nestty_emulator::{Emulator, Format};
    ///
    /// let mut vt = Emulator::new(40, 5);
    /// vt.feed(b"$ make\r\n\x1b]133;C\x07\x1b[31mno rule\x1b[m\r\n\x1b]133;D;2\x07$ ");
    /// let output = vt.screen().last_command().unwrap().span.unwrap();
    /// assert_eq!(vt.export(Format::Text).span(output).to_string(), "no rule\n");
    /// ```
    pub fn span(self, span: Span) -> Self {
        match self.screen().selection_between(SelectionKind::Character, span.start, span.end) {
            Some(cells) => self.selection(cells),
            None => self.range(0..0),
        }
    }

    /// Writes only the cells of `selection`, as [`span`](Self::span) does. A block moves to the
    /// left edge.
    pub fn selection(self, selection: Selection) -> Self {
        self.only(Part::Cells(selection))
    }

    fn only(self, part: Part) -> Self {
        Self { part: Some(part), cursor: false, ..self }
    }
}

impl Part {
    pub(super) fn lines(self) -> Range<u64> {
        match self {
            Self::Lines(start, end) => start..end,
            Self::Cells(cells) => cells.span().start.line..cells.span().end.line + 1,
        }
    }

    /// The line with this `number`, less the cells that are not in the part.
    pub(super) fn crop(self, number: u64, line: Line<'_>) -> Option<Line<'_>> {
        let Self::Cells(cells) = self else { return Some(line) };
        // The selection may have been taken when the screen was wider.
        let cols = line.cells().len() as u16;
        let columns = cells.columns(number).map(|it| it.start.min(cols)..it.end.min(cols))?;
        Some(match cells.kind() {
            SelectionKind::Block => line.part(columns, 0, false),
            _ if columns == (0..cols) => line,
            _ => line.part(columns.clone(), columns.start, columns.end == cols),
        })
    }

    /// Its text, unless that is simply a line for each row.
    pub(super) fn text(self, screen: &Screen) -> Option<String> {
        let Self::Cells(cells) = self else { return None };
        Some(screen.text_of_selection(cells))
    }
}
