//! Lines and cells, as readers see them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::storage::{Glyph, Links, Row};
use crate::style::{Extra, Pen, Rendition};
use crate::{Link, Style};

/// One row of cells, from [`Screen::row`](crate::Screen::row) or
/// [`Screen::line`](crate::Screen::line).
#[derive(Clone)]
pub struct Line<'a> {
    row: Cow<'a, Row>,
    cols: usize,
    links: &'a Links,
}

impl<'a> Line<'a> {
    pub(super) fn new(row: Cow<'a, Row>, cols: usize, links: &'a Links) -> Self {
        Self { row, cols, links }
    }

    /// A cell for each column of the screen.
    #[inline]
    pub fn cells(&self) -> impl ExactSizeIterator<Item = Cell<'_>> + DoubleEndedIterator + Clone {
        let row = &*self.row;
        Cells {
            row,
            glyphs: row.glyphs(),
            renditions: row.renditions(),
            extras: row.extras(),
            links: self.links,
            columns: 0..self.cols,
        }
    }

    /// The cell in this column.
    #[inline]
    pub fn cell(&self, col: u16) -> Option<Cell<'_>> {
        self.cells().nth(col.into())
    }

    /// The text, without the blanks at its end. A wide character appears once.
    pub fn text(&self) -> String {
        let mut text = String::new();
        self.append_text(&mut text);
        text.truncate(text.trim_end_matches(' ').len());
        text
    }

    /// Whether its text goes on in the next line.
    pub fn is_wrapped(&self) -> bool {
        self.row.wrapped_len(self.cols).is_some()
    }

    /// The columns that its text takes. Blanks at the end count only if the line wraps.
    pub fn text_columns(&self) -> u16 {
        let last = || self.row.glyphs().iter().rposition(|glyph| !glyph.is_blank());
        self.row.wrapped_len(self.cols).unwrap_or_else(|| last().map_or(0, |col| col + 1)) as u16
    }

    /// Appends the [raw](crate::storage::tabs) text of the characters that start in `columns`.
    pub(crate) fn append_raw(&self, columns: Range<u16>, out: &mut String) {
        for col in columns.start..columns.end.min(self.text_columns()) {
            match self.row.glyph(col.into()) {
                glyph if glyph.is_tab() => out.push(char::from(glyph.0 as u8)),
                glyph => self.row.append_glyph(glyph, out),
            }
        }
    }

    /// A line with only the cells of `columns`, moved to start in column `target`.
    pub(crate) fn part(self, columns: Range<u16>, target: u16, keeps_wrap: bool) -> Self {
        let mut row = Row::default();
        let end = usize::from(columns.end);
        row.copy_cells(target.into(), &self.row, columns.start.into()..end);
        if keeps_wrap {
            row.wrap = self.row.wrap;
        }
        Self { row: Cow::Owned(row), ..self }
    }

    fn append_text(&self, out: &mut String) {
        for col in 0..self.text_columns() {
            self.row.append_glyph(self.row.glyph(col.into()), out);
        }
    }
}

impl fmt::Debug for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Line").field(&self.text()).finish()
    }
}

/// It looks up the row's planes once, and skips cells in no time.
#[derive(Clone)]
struct Cells<'a> {
    row: &'a Row,
    glyphs: &'a [Glyph],
    renditions: &'a [Rendition],
    extras: &'a [Extra],
    links: &'a Links,
    columns: Range<usize>,
}

impl<'a> Cells<'a> {
    #[inline]
    fn at(&self, col: usize) -> Cell<'a> {
        let (glyph, rendition) = match (self.glyphs.get(col), self.renditions.get(col)) {
            (Some(&glyph), Some(&rendition)) => (glyph, rendition),
            _ => (Glyph::BLANK, self.row.fill()),
        };
        let pen = Pen { rendition, extra: self.extras.get(col).copied().unwrap_or(Extra::NONE) };
        Cell { row: self.row, links: self.links, col, pen, bytes: glyph.0.to_le_bytes() }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    #[inline]
    fn next(&mut self) -> Option<Cell<'a>> {
        self.columns.next().map(|col| self.at(col))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Cell<'a>> {
        self.columns.nth(n).map(|col| self.at(col))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.columns.size_hint()
    }

    /// Each stretch of the row gets a loop that checks no bounds.
    #[inline(always)]
    fn for_each<F: FnMut(Cell<'a>)>(self, mut f: F) {
        let Self { row, links, columns: Range { start, end }, .. } = self;
        let cell = |col, glyph: Glyph, rendition| Cell {
            row,
            links,
            col,
            pen: Pen::plain(rendition),
            bytes: glyph.0.to_le_bytes(),
        };
        let common = self.extras.len().min(end).max(start);
        let blank = self.glyphs.len().min(end).max(common);
        for col in start..common {
            f(self.at(col));
        }
        let glyphs = self.glyphs.get(common..blank).unwrap_or_default();
        let renditions = self.renditions.get(common..blank).unwrap_or_default();
        for (index, (&glyph, &rendition)) in glyphs.iter().zip(renditions).enumerate() {
            f(cell(common + index, glyph, rendition));
        }
        let fill = row.fill();
        for col in blank..end {
            f(cell(col, Glyph::BLANK, fill));
        }
    }
}

impl DoubleEndedIterator for Cells<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.columns.next_back().map(|col| self.at(col))
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Self::Item> {
        self.columns.nth_back(n).map(|col| self.at(col))
    }
}

impl ExactSizeIterator for Cells<'_> {}

/// One column of a [`Line`]: a grapheme cluster, or the second half of a wide one.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    row: &'a Row,
    links: &'a Links,
    col: usize,
    pen: Pen,
    /// The glyph, in a form that a `&str` can borrow.
    bytes: [u8; 4],
}

impl<'a> Cell<'a> {
    #[inline]
    fn glyph(&self) -> Glyph {
        Glyph(u32::from_le_bytes(self.bytes))
    }

    /// The text: a space if the cell is blank, and empty for the second half of a wide cell. It
    /// holds no control characters.
    #[inline]
    pub fn symbol(&self) -> &str {
        match self.glyph() {
            Glyph::SPACER => "",
            Glyph::TAB | Glyph::TAB_GAP => " ",
            glyph => self.row.cluster(glyph).unwrap_or_else(|| {
                std::str::from_utf8(&self.bytes[..glyph.len()]).unwrap_or_default()
            }),
        }
    }

    /// The text, if it is exactly one character. This is quicker than [`symbol`](Self::symbol).
    #[inline]
    pub fn as_char(&self) -> Option<char> {
        /// Out of line, so that a caller's loop over ASCII runs straight through.
        #[cold]
        #[inline(never)]
        fn decode(glyph: Glyph) -> Option<char> {
            glyph.to_char()
        }
        let glyph = self.glyph();
        if glyph.is_ascii() { char::from_u32(glyph.0) } else { decode(glyph) }
    }

    /// The columns that it takes: 1 or 2, or 0 for the second half of a wide cell.
    #[inline]
    pub fn width(&self) -> u16 {
        match self.glyph() {
            Glyph::SPACER => 0,
            _ => 1 + u16::from(self.row.glyph(self.col + 1) == Glyph::SPACER),
        }
    }

    /// Its colours and attributes.
    #[inline]
    pub fn style(&self) -> Style {
        self.pen.style()
    }

    /// The link (OSC 8) that it is part of.
    #[inline]
    pub fn link(&self) -> Option<&'a Link> {
        self.links.get(self.pen.extra.link())
    }
}

impl PartialEq for Cell<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.symbol(), self.width(), self.style(), self.link())
            == (other.symbol(), other.width(), other.style(), other.link())
    }
}

impl Eq for Cell<'_> {}

impl fmt::Debug for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cell")
            .field("symbol", &self.symbol())
            .field("width", &self.width())
            .field("style", &self.style())
            .field("link", &self.link())
            .finish()
    }
}
