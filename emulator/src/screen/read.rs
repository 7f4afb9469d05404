//! Reading the screen and the scrollback.

use std::borrow::Cow;
use std::ops::Range;

use super::{Cursor, Line, Point, Screen};
use crate::limits::MAX_ROW_MARKS;
use crate::storage::{Mark, MarkKind, tabs};

impl Screen {
    /// Columns and rows.
    #[inline]
    pub fn size(&self) -> (u16, u16) {
        (self.cols as u16, self.rows as u16)
    }

    /// The cursor.
    pub fn cursor(&self) -> Cursor {
        self.shown().cursor
    }

    /// Whether the alternate screen is in use, as it is under a full-screen program.
    pub fn is_alternate(&self) -> bool {
        self.shown().alternate
    }

    /// Whether the default colours are swapped (DECSCNM).
    pub fn is_reverse_video(&self) -> bool {
        self.shown().reverse_video
    }

    /// The text of each row of the screen, wherever the view is. Blanks at the end are trimmed,
    /// and a wide character appears once.
    pub fn lines(&self) -> Vec<String> {
        self.texts(self.top_line()..self.line_range().end)
    }

    /// The same for the scrollback, oldest first. The alternate screen has none.
    pub fn history_lines(&self) -> Vec<String> {
        self.texts(self.line_range().start..self.top_line())
    }

    /// The rows of scrollback.
    pub fn history_len(&self) -> usize {
        (self.top_line() - self.line_range().start) as usize
    }

    /// The numbers of all the lines: those of the scrollback, then those of the screen.
    ///
    /// A line keeps its number as the whole main screen scrolls. Other scrolling moves text from
    /// one number to another, and a resize numbers the lines anew; an [`Anchor`](crate::Anchor)
    /// follows its text through both.
    pub fn line_range(&self) -> Range<u64> {
        let top = self.top_line();
        let first = if self.is_alternate() { top } else { self.history.first_line().min(top) };
        first..top + self.rows as u64
    }

    /// The number of the line in the screen's first row.
    pub fn top_line(&self) -> u64 {
        self.shown().top_line
    }

    /// A row of the screen.
    pub fn row(&self, row: u16) -> Option<Line<'_>> {
        self.line(self.top_line() + u64::from(row))
    }

    /// A line of the screen or of the scrollback.
    pub fn line(&self, line: u64) -> Option<Line<'_>> {
        if !self.line_range().contains(&line) {
            return None;
        }
        let row = match line.checked_sub(self.top_line()) {
            Some(row) => Cow::Borrowed(self.shown_row(row as usize)),
            None => Cow::Owned(self.history.row(line, self.cols)?),
        };
        Some(Line::new(row, self.cols, &self.links))
    }

    /// Appends the text of a line, and tells whether it wraps. If it does, its blanks stay.
    pub(crate) fn append_text(&self, line: u64, out: &mut String) -> bool {
        let (start, wraps) = (out.len(), self.append_raw(line, out));
        tabs::show(out, start);
        wraps
    }

    /// The same with [raw](tabs) text.
    pub(crate) fn append_raw(&self, line: u64, out: &mut String) -> bool {
        if (self.line_range().start..self.top_line()).contains(&line) {
            return self.history.append_text(line, out) == Some(true);
        }
        self.line(line).is_some_and(|line| {
            line.append_raw(0..u16::MAX, out);
            line.is_wrapped()
        })
    }

    fn texts(&self, lines: Range<u64>) -> Vec<String> {
        let text = |line| {
            let mut text = String::new();
            self.append_text(line, &mut text);
            text.truncate(text.trim_end_matches(' ').len());
            text
        };
        lines.map(text).collect()
    }

    /// Puts a shell's mark at the cursor. The alternate screen takes none.
    pub(crate) fn mark(&mut self, kind: MarkKind) {
        self.note_prompt_sign(kind);
        if !self.alternate {
            let mark = Mark { col: self.cursor.text_col() as u16, kind };
            self.grid[self.cursor.row].add_mark(mark, MAX_ROW_MARKS);
        }
    }

    /// Every mark, from the top. Its column may be the one after the last.
    pub(crate) fn marks(&self) -> impl DoubleEndedIterator<Item = (Point, MarkKind)> {
        let scrollback = self.line_range().start..self.top_line();
        let top = scrollback.end;
        let on_screen = (0..self.rows).flat_map(move |row| {
            let point = move |col| Point { line: top + row as u64, col };
            self.shown_row(row).marks().iter().map(move |mark| (point(mark.col), mark.kind))
        });
        self.history.marks().filter(move |(at, _)| scrollback.contains(&at.line)).chain(on_screen)
    }
}
