//! Growing the two ends of a selection to characters, words, lines or a block.

use std::ops::Range;

use super::Span;
use super::characters::is_separator;
use super::passage::Passage;
use crate::storage::tabs;
use crate::{Point, Screen, SelectionKind};

/// The cells that are selected, from [`Screen::selection`].
///
/// ```
/// use nestty_emulator::{Emulator, Point, SelectionKind};
///
/// let mut vt = Emulator::new(40, 5);
/// vt.feed(b"error in src/main.rs today");
/// let line = vt.screen().top_line();
/// vt.start_selection(SelectionKind::Word, Point { line, col: 12 });
///
/// assert_eq!(vt.screen().selected_text().unwrap(), "src/main.rs");
/// assert_eq!(vt.screen().selection().unwrap().columns(line), Some(9..20));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Selection {
    kind: SelectionKind,
    span: Span,
    cols: u16,
}

impl Selection {
    /// The unit by which the selection grows.
    pub fn kind(&self) -> SelectionKind {
        self.kind
    }

    /// The first and last cells; of a block, the top left and bottom right corners.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The selected columns of `line`, if any.
    pub fn columns(&self, line: u64) -> Option<Range<u16>> {
        let columns = self.span.columns(line, self.cols)?;
        Some(match self.kind {
            SelectionKind::Block => self.span.start.col..self.span.end.col + 1,
            _ => columns,
        })
    }
}

impl Screen {
    /// What a selection with these ends covers, less any cells that have left the scrollback.
    pub(crate) fn selection_between(
        &self,
        kind: SelectionKind,
        anchor: Point,
        head: Point,
    ) -> Option<Selection> {
        let cols = self.size().0;
        let Span { start, end } = self.clip(Span::new(anchor, head))?;
        let (start, end) = match kind {
            SelectionKind::Character => (start, end),
            SelectionKind::Word => (self.word_at(start).start, self.word_at(end).end),
            SelectionKind::Line => {
                let (first, last) = (self.line_start(start.line), self.line_end(end.line));
                (Point { line: first, col: 0 }, Point { line: last, col: cols - 1 })
            }
            SelectionKind::Block => {
                let (a, b) = (self.character_at(anchor), self.character_at(head));
                (
                    Point { col: a.start.col.min(b.start.col), ..start },
                    Point { col: a.end.col.max(b.end.col), ..end },
                )
            }
        };
        Some(Selection { kind, span: Span { start, end }, cols })
    }

    pub(crate) fn text_of_selection(&self, Selection { kind, span, .. }: Selection) -> String {
        if kind != SelectionKind::Block {
            return self.text(span);
        }
        let mut text = String::new();
        for line in (span.start.line..=span.end.line).filter_map(|number| self.line(number)) {
            let start = text.len();
            line.append_raw(span.start.col..span.end.col + 1, &mut text);
            // A tab would not keep its width once the block's left edge is gone.
            tabs::show(&mut text, start);
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text.pop();
        text
    }

    /// The URL, word or run of spaces at `point`, or else the one character.
    fn word_at(&self, point: Point) -> Span {
        let Some((mut passage, offset)) = Passage::at(self, point) else {
            return self.character_at(point);
        };
        let is_word = |it: char| !is_separator(it) && !self.readers.word_delimiters.contains(it);
        let here = &passage.text()[offset..];
        let bytes = match passage.url(offset) {
            Some(url) => url,
            None if here.starts_with(is_word) => passage.run(offset, is_word),
            None if here.starts_with(' ') => passage.run(offset, |character| character == ' '),
            None => return self.character_at(point),
        };
        passage.span(bytes)
    }
}
