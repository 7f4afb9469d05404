//! The selection: two points that the emulator keeps, grown to words or lines when read.

use std::ops::Range;

use super::Span;
use super::passage::{Passage, is_break};
use super::span::append_columns;
use crate::screen::Anchors;
use crate::{Emulator, Point, Screen, SelectionKind};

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

impl Emulator {
    /// Selects the character, word or line at `point`, in place of any earlier selection.
    ///
    /// The selection stays with its text while output scrolls and through a resize. It
    /// ends when the child switches screens.
    pub fn start_selection(&mut self, kind: SelectionKind, point: Point) {
        self.terminal.screen.selection = Some(Anchors { kind, anchor: point, head: point });
    }

    /// Moves the free end of the selection to `point`. Does nothing if there is no selection.
    pub fn extend_selection(&mut self, point: Point) {
        if let Some(anchors) = &mut self.terminal.screen.selection {
            anchors.head = point;
        }
    }

    /// Selects exactly `span`, such as a match or a link.
    pub fn select(&mut self, span: Span) {
        self.start_selection(SelectionKind::Character, span.start);
        self.extend_selection(span.end);
    }

    /// Selects nothing.
    pub fn clear_selection(&mut self) {
        self.terminal.screen.selection = None;
    }
}

impl Screen {
    /// The selected cells, less any that have left the scrollback.
    pub fn selection(&self) -> Option<Selection> {
        let Anchors { kind, anchor, head } = *self.selection.as_ref()?;
        let cols = self.size().0;
        let Span { start, end } = self.clip(Span::new(anchor, head))?;
        let (start, end) = match kind {
            SelectionKind::Character => (start, end),
            SelectionKind::Word => (self.word_at(start).start, self.word_at(end).end),
            SelectionKind::Line => {
                let lines = self.across_wraps(start.line..end.line + 1, u64::MAX);
                (Point { line: lines.start, col: 0 }, Point { line: lines.end - 1, col: cols - 1 })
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

    /// The selected text, as [`text`](Self::text) gives it.
    ///
    /// A block gives a line for each row, wrapped or not, with the characters that start in it.
    pub fn selected_text(&self) -> Option<String> {
        let Selection { kind, span, .. } = self.selection()?;
        if kind != SelectionKind::Block {
            return Some(self.text(span));
        }
        let mut text = String::new();
        for number in span.start.line..=span.end.line {
            append_columns(&self.line(number)?, span.start.col..span.end.col + 1, &mut text);
            text.truncate(text.trim_end_matches(' ').len());
            text.push('\n');
        }
        text.pop();
        Some(text)
    }

    /// The URL, word or run of spaces at `point`, or else the one character.
    fn word_at(&self, point: Point) -> Span {
        let Some((mut passage, offset)) = Passage::at(self, point) else {
            return self.character_at(point);
        };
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

/// Paths, options and addresses are single words.
fn is_word(character: char) -> bool {
    !is_break(character) && !"'()[]{},:;".contains(character)
}
