//! What the marks on the live screen tell about the prompt.

use std::borrow::Cow;

use crate::screen::{Line, Screen};
use crate::storage::{MarkKind, tabs};

impl Screen {
    /// The lowest row, up to the cursor's, that has a mark of this kind, and the mark's column.
    fn mark_above_cursor(&self, kind: MarkKind) -> Option<(usize, u16)> {
        (0..=self.cursor.row).rev().find_map(|row| {
            Some((row, self.grid[row].marks().iter().rfind(|mark| mark.kind == kind)?.col))
        })
    }

    /// The text from the last mark of the input to the cursor, if that mark is on the screen.
    pub(crate) fn typed_text(&mut self) -> Option<String> {
        let (first, mut start) = self.mark_above_cursor(MarkKind::Input)?;
        self.spend_rows(self.cursor.row + 1 - first);
        let mut text = String::with_capacity(self.cols);
        for row in first..=self.cursor.row {
            let end = if row == self.cursor.row { self.cursor.text_col() } else { self.cols };
            let line = Line::new(Cow::Borrowed(&self.grid[row]), self.cols, &self.links);
            line.append_raw(start..end as u16, &mut text);
            if !line.is_wrapped() {
                text.push('\n');
            }
            start = 0;
        }
        text.truncate(text.trim_end_matches([' ', '\n']).len());
        Some(tabs::as_printed(text))
    }

    /// `row` as the shell wants it in a click on its prompt, if it wants that click.
    pub(crate) fn row_for_prompt_click(&self, row: u16) -> Option<usize> {
        let row = usize::from(row).min(self.rows - 1);
        let clicks = self.commands.prompt.as_ref().filter(|_| !self.alternate)?.clicks;
        let first = self.mark_above_cursor(MarkKind::Prompt).map_or(0, |(first, _)| first);
        let from_prompt = row.checked_sub(first)?;
        [None, Some(row), Some(from_prompt)].get(usize::from(clicks)).copied()?
    }

    /// Call it when the whole screen has been erased. After a Ctrl+L a shell draws its prompt at the
    /// top, but does not run the hook that marks it.
    pub(in crate::screen) fn mark_prompt_again(&mut self) {
        let is_named = self.commands.prompt.as_ref().is_some_and(|prompt| prompt.shell.is_some());
        if is_named && (self.cursor.col, self.cursor.row) == (0, 0) {
            self.mark(MarkKind::Prompt);
        }
    }
}
