//! Lines and cells, as readers see them.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use crate::storage::{Glyph, Links, Row};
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
        Cells { row, glyphs: row.glyphs(), links: self.links, columns: 0..self.cols }
    }

    /// Every column, from the left, in runs whose cells share a style and a link. This is quicker
    /// than asking each cell. Neighbouring runs may look alike.
    ///
    /// ```
    /// let mut vt = nestty_emulator::Emulator::new(9, 1);
    /// vt.feed(b"\x1b[1mbold");
    /// let line = vt.screen().row(0).unwrap();
    /// let runs = line.style_runs().map(|(columns, style)| (columns, style.sgr()));
    /// assert_eq!(Vec::from_iter(runs), [(0..4, "0;1".into()), (4..9, "0".into())]);
    /// ```
    #[inline]
    pub fn style_runs(&self) -> impl Iterator<Item = (Range<u16>, Style)> {
        let (row, cols) = (&*self.row, self.cols);
        let mut end = 0;
        std::iter::from_fn(move || {
            let start = end;
            if start == cols {
                return None;
            }
            let pen = row.pen(start);
            end = if start >= row.len() {
                cols
            } else if start < row.extras().len() {
                (start..row.len()).find(|&col| row.pen(col) != pen).unwrap_or(row.len())
            } else {
                let rest = &row.renditions()[start..];
                start + rest.iter().position(|&it| it != pen.rendition).unwrap_or(rest.len())
            }
            .min(cols);
            Some((start as u16..end as u16, pen.style()))
        })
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
        let last = || self.row.glyphs().iter().rposition(|&glyph| glyph != Glyph::BLANK);
        self.row.wrapped_len(self.cols).unwrap_or_else(|| last().map_or(0, |col| col + 1)) as u16
    }

    pub(super) fn append_text(&self, out: &mut String) {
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

/// Unlike a `map` over the columns, it skips cells in no time.
#[derive(Clone)]
struct Cells<'a> {
    row: &'a Row,
    glyphs: &'a [Glyph],
    links: &'a Links,
    columns: Range<usize>,
}

impl<'a> Cells<'a> {
    #[inline]
    fn at(&self, col: usize) -> Cell<'a> {
        let glyph = self.glyphs.get(col).copied().unwrap_or(Glyph::BLANK);
        Cell { row: self.row, links: self.links, col, bytes: glyph.0.to_le_bytes() }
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
}

impl DoubleEndedIterator for Cells<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        self.columns.next_back().map(|col| self.at(col))
    }
}

impl ExactSizeIterator for Cells<'_> {}

/// One column of a [`Line`]: a grapheme cluster, or the second half of a wide one.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    row: &'a Row,
    links: &'a Links,
    col: usize,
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
            glyph => self.row.cluster(glyph).unwrap_or_else(|| {
                std::str::from_utf8(&self.bytes[..glyph.len()]).unwrap_or_default()
            }),
        }
    }

    /// The text, if it is exactly one character. This is quicker than [`symbol`](Self::symbol).
    #[inline]
    pub fn as_char(&self) -> Option<char> {
        let glyph = self.glyph();
        if glyph.is_ascii() { Some(self.bytes[0].into()) } else { glyph.to_char() }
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
        self.row.pen(self.col).style()
    }

    /// The link (OSC 8) that it is part of.
    #[inline]
    pub fn link(&self) -> Option<&'a Link> {
        self.links.get(self.row.pen(self.col).extra.link())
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
