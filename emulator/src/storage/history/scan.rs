//! Questions about many rows that are answered without unpacking any.

use std::ops::Range;

use super::History;

impl History {
    /// Whether a row goes on in the next.
    pub(crate) fn wraps(&self, line: u64) -> Option<bool> {
        let mut wraps = true;
        self.reader(line)?.pass_row(|page, cells| wraps = !page.outline().ends_line(cells.end - 1));
        Some(wraps)
    }

    /// The first row of the line that `line` is a row of. It may be the row after the newest.
    pub(crate) fn line_start(&self, line: u64) -> u64 {
        let position = self.start_of(line);
        let pages = 0..=self.last_page(|outline| outline.start <= position);
        let end_before = pages.rev().map(|index| self.outline(index)).find_map(|outline| {
            let before = outline.lines_before((position - outline.start) as usize);
            Some(outline.start + u64::from(*outline.line_ends[..before].last()?))
        });
        end_before.map_or(0, |end| self.place_of(end).0 + 1).max(self.first_line)
    }

    /// The last row of the line that `line` is a row of, unless that line goes on to the screen.
    pub(crate) fn line_end(&self, line: u64) -> Option<u64> {
        let position = self.reader(line)?.position();
        let pages = self.last_page(|outline| outline.start <= position)..=self.pages.len();
        let end = pages.map(|index| self.outline(index)).find_map(|outline| {
            let before = outline.lines_before(position.saturating_sub(outline.start) as usize);
            Some(outline.start + u64::from(*outline.line_ends.get(before)?))
        })?;
        Some(self.place_of(end).0)
    }

    /// Lets a search pass over many rows at once. Returns some rows around `line`, which must
    /// exist, and false if no match of up to `reach` cells can start in them.
    ///
    /// `may_match` gets UTF-8 in which wrapped rows are joined and other rows end in `\n`. It may
    /// start and end in the middle of a line, and a line may have blanks at its end.
    pub(crate) fn scan(
        &self,
        line: u64,
        reach: usize,
        may_match: impl FnOnce(&[u8]) -> bool,
    ) -> (Range<u64>, bool) {
        let mut index = self.last_page(|outline| outline.first_line <= line);
        let is_tail = |index| index == self.pages.len();
        let end = if is_tail(index) { self.end_line() } else { self.outline(index + 1).first_line };
        let lines = self.outline(index).first_line.max(self.first_line)..end;

        // The last line may go on in later pages, and so may a match.
        let limit = self.outline(index).end() + (self.cols + reach) as u64;
        let mut text = self.text_of(index);
        while !text.ends_with(b"\n") && self.outline(index).end() < limit {
            if is_tail(index) {
                return (lines, true);
            }
            index += 1;
            let later = self.text_of(index);
            let line_end = later.iter().position(|&byte| byte == b'\n');
            text.to_mut().extend_from_slice(&later[..line_end.map_or(later.len(), |end| end + 1)]);
        }
        (lines, may_match(&text))
    }
}
