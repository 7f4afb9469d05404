//! The screen as one text, and finding things in it.

use std::ops::Range;

use nestty_emulator::internal::{Composed, pattern_for_screen};
use nestty_emulator::{Line, Screen};
use regex::{Regex, RegexBuilder};

/// How far back a failed wait looks for its text.
const MAX_SCROLLBACK_LINES: u64 = 100_000;

/// Rows are trimmed, so the blank after a prompt shows only as the end of its line.
pub(super) fn literal(text: &str) -> Regex {
    let words = text.trim_end_matches([' ', '\t']);
    let pattern = format!(r"{}(?:{}|\n)", regex::escape(words), &text[words.len()..]);
    let regex = RegexBuilder::new(&pattern_for_screen(&pattern)).size_limit(usize::MAX).build();
    regex.expect("escaped text is a valid pattern")
}

/// The first match on the screen and its groups, as the child printed them.
pub(super) fn groups(regex: &Regex, screen: &Screen) -> Option<Vec<String>> {
    let find = |text: Text| {
        let ranges = text.matches(regex, 1).pop()?;
        Some(ranges.into_iter().map(|range| text.text[range].to_owned()).collect())
    };
    // The blanks between a prompt and the cursor may be meant or not.
    find(Text::of_screen(screen)).or_else(|| find(Text::of_screen(screen).up_to_cursor(screen)?))
}

/// The column and the row at which each match on the screen starts.
pub(super) fn places(regex: &Regex, screen: &Screen) -> Vec<(u16, u16)> {
    let text = Text::of_screen(screen);
    let place = |groups: Vec<Range<usize>>| {
        let start = groups[0].start;
        let row = text.row_starts.partition_point(|row_start| *row_start <= start) - 1;
        let mut end = text.row_starts[row];
        let line = screen.row(row as u16)?;
        let col = line.cells().position(|cell| {
            end += cell.symbol().len();
            end > start
        })?;
        Some((col as u16, row as u16))
    };
    text.matches(regex, usize::MAX).into_iter().filter_map(place).collect()
}

/// Whether a match starts in the scrollback.
pub(super) fn is_in_scrollback(regex: &Regex, screen: &Screen) -> bool {
    let (all, top) = (screen.line_range(), screen.top_line());
    let first = all.start.max(top.saturating_sub(MAX_SCROLLBACK_LINES));
    first < top && !Text::of_lines(screen, first..all.end).matches(regex, 1).is_empty()
}

/// The screen's text with wrapped rows joined.
pub(super) fn visible_text(screen: &Screen) -> String {
    Text::of_screen(screen).text
}

#[derive(Default)]
struct Text {
    /// Wrapped rows are joined. Other rows are trimmed, and end with a newline.
    text: String,
    row_starts: Vec<usize>,
}

impl Text {
    fn of_screen(screen: &Screen) -> Self {
        Self::of_lines(screen, screen.top_line()..screen.line_range().end)
    }

    fn of_lines(screen: &Screen, lines: Range<u64>) -> Self {
        let mut text = Self::default();
        lines.filter_map(|number| screen.line(number)).for_each(|line| text.push(&line));
        text
    }

    fn push(&mut self, line: &Line<'_>) {
        self.row_starts.push(self.text.len());
        if line.is_wrapped() {
            for cell in line.cells().take(line.text_columns().into()) {
                self.text.push_str(cell.symbol());
            }
        } else {
            self.text.push_str(&line.text());
            self.text.push('\n');
        }
    }

    /// Puts back the blanks before the cursor that its row was trimmed of, if there are any.
    fn up_to_cursor(mut self, screen: &Screen) -> Option<Self> {
        let cursor = screen.cursor();
        let line = screen.row(cursor.row).filter(|line| !line.is_wrapped())?;
        let used = line.cells().rposition(|cell| cell.symbol() != " ").map_or(0, |col| col + 1);
        let blanks = usize::from(cursor.col).checked_sub(used).filter(|blanks| *blanks > 0)?;
        let end = self.row_starts[usize::from(cursor.row)] + line.text().len();
        self.text.insert_str(end, &" ".repeat(blanks));
        Some(self)
    }

    /// The bytes of the groups of the first `count` matches. Text that is not composed is tried in
    /// both forms.
    fn matches(&self, regex: &Regex, count: usize) -> Vec<Vec<Range<usize>>> {
        let find = |text: &str, composed: Option<&Composed>| -> Vec<_> {
            let original =
                |range: Range<usize>| composed.map_or(range.clone(), |it| it.original(range));
            let groups = |found: regex::Captures<'_>| {
                found.iter().map(|group| group.map_or(0..0, |it| original(it.range()))).collect()
            };
            regex.captures_iter(text).take(count).map(groups).collect()
        };
        let composed = Composed::of(&self.text).map(|it| find(it.text(), Some(&it)));
        composed.filter(|found| !found.is_empty()).unwrap_or_else(|| find(&self.text, None))
    }
}
