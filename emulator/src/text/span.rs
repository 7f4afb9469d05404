//! The text of a run of cells.

use std::ops::Range;

use crate::storage::tabs;
use crate::{Point, Screen, Span};

impl Screen {
    /// The text of `span`, less any part that has left the scrollback.
    ///
    /// Wrapped lines are joined. Other lines lose their trailing blanks and are separated
    /// by `\n`. A wide character counts if either half is in the span. Tabs that the child printed
    /// over blank cells are tabs. Only this and a selection keep them: everywhere else those
    /// cells are spaces.
    pub fn text(&self, span: Span) -> String {
        let mut text = String::new();
        let Some(span) = self.clip(Span::new(span.start, span.end)) else {
            return text;
        };
        let cols = self.size().0;
        for number in span.start.line..=span.end.line {
            let wrapped = match span.columns(number, cols) {
                Some(columns) if columns != (0..cols) => self.line(number).is_some_and(|line| {
                    line.append_raw(columns, &mut text);
                    line.is_wrapped()
                }),
                _ => self.append_raw(number, &mut text),
            };
            if !wrapped && number != span.end.line {
                text.push('\n');
            }
        }
        tabs::as_printed(text)
    }

    /// The part of `span` that exists, widened to whole characters.
    pub(super) fn clip(&self, span: Span) -> Option<Span> {
        let lines = self.line_range();
        let col = self.size().0 - 1;
        let start = span.start.max(Point { line: lines.start, col: 0 });
        let end = span.end.min(Point { line: lines.end - 1, col });
        (start.line <= end.line).then(|| Span {
            start: self.character_at(start).start,
            end: self.character_at(end).end,
        })
    }

    /// The one or two cells of the character at `point`, or in the last column if it is beyond.
    pub(crate) fn character_at(&self, point: Point) -> Span {
        let col = point.col.min(self.size().0 - 1);
        let width = self.line(point.line).and_then(|line| line.cell(col).map(|cell| cell.width()));
        let (first, last) = match width {
            Some(0) => (col.saturating_sub(1), col),
            Some(2) => (col, col + 1),
            _ => (col, col),
        };
        Span { start: Point { col: first, ..point }, end: Point { col: last, ..point } }
    }

    /// `lines`, grown at each end over wraps by up to `reach` lines.
    pub(super) fn across_wraps(&self, lines: Range<u64>, reach: u64) -> Range<u64> {
        let Range { mut start, mut end } = lines;
        let last = self.line_range().end;
        while start > 0 && lines.start - start < reach && self.wraps(start - 1) {
            start -= 1;
        }
        while end < last && end - lines.end < reach && self.wraps(end - 1) {
            end += 1;
        }
        start..end
    }
}
