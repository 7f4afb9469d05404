//! The link at a point: one that the child made with OSC 8, or a URL in the text.

use super::Span;
use super::passage::Passage;
use crate::{Link, Point, Screen};

/// A link and the cells that show it, from [`Screen::link_at`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkSpan {
    /// Where it leads. The child chose this, so check the scheme before opening it.
    pub uri: String,
    /// Its cells, over any wraps.
    pub span: Span,
}

impl Screen {
    /// The OSC 8 link at `point`, or else the URL that the text there spells.
    ///
    /// A URL does not include the punctuation of any script after it, the brackets around it, or
    /// words that follow its host with no space.
    ///
    /// ```
    /// use nestty_emulator::{Emulator, Point};
    ///
    /// let mut vt = Emulator::new(20, 5);
    /// vt.feed(b"(see https://example.com/docs).");
    /// let point = Point { line: vt.screen().top_line() + 1, col: 0 };
    /// assert_eq!(vt.screen().link_at(point).unwrap().uri, "https://example.com/docs");
    /// ```
    pub fn link_at(&self, point: Point) -> Option<LinkSpan> {
        let line = self.line(point.line)?;
        if let Some(link) = line.cell(point.col)?.link() {
            return Some(LinkSpan { uri: link.uri().into(), span: self.linked_cells(link, point) });
        }
        let (mut passage, offset) = Passage::at(self, point)?;
        let url = passage.url(offset)?;
        Some(LinkSpan { uri: passage.text()[url.clone()].into(), span: passage.span(url) })
    }

    /// The unbroken run of cells around `point` that have `link`.
    fn linked_cells(&self, link: &Link, point: Point) -> Span {
        let lines = self.across_wraps(point.line..point.line + 1, self.reach());
        let mut cells = Vec::new();
        for (number, line) in lines.filter_map(|number| Some((number, self.line(number)?))) {
            // Leaves out the column that a wide character skipped when it wrapped.
            let cols = if line.is_wrapped() { line.text_columns() } else { self.size().0 };
            for (col, cell) in (0..cols).zip(line.cells()) {
                cells.push((Point { line: number, col }, cell.link() == Some(link)));
            }
        }
        let (before, after) = cells.split_at(cells.partition_point(|&(at, _)| at < point));
        let start = before.iter().rev().take_while(|(_, linked)| *linked).last();
        let end = after.iter().take_while(|(_, linked)| *linked).last();
        Span { start: start.map_or(point, |cell| cell.0), end: end.map_or(point, |cell| cell.0) }
    }
}
