//! What holds of a screen whatever it has been through. For tests and fuzzing.

use super::Screen;
use crate::limits::MAX_CLUSTER_CHARS;
use crate::storage::{Glyph, Row};

/// Checking more of the scrollback each time would make a long test quadratic.
const CHECKED_HISTORY_ROWS: usize = 50;

impl Screen {
    pub(crate) fn check_invariants(&self) {
        let (cols, rows, margins) = (self.cols, self.rows, self.margins);
        assert_eq!((self.grid.height(), self.parsing.rows_sent_ahead), (rows, 0));
        assert!([0, rows].contains(&self.parked.grid.height()));
        assert!(self.cursor.col < cols && self.cursor.row < rows, "{:?}", self.cursor);
        assert!(margins.top < margins.bottom && margins.bottom <= rows, "{margins:?}");
        assert!(margins.left < margins.right && margins.right <= cols, "{margins:?}");
        for grid in [&self.grid, &self.parked.grid] {
            (0..grid.height()).for_each(|row| check_row(&grid[row], cols));
        }
        (0..rows).for_each(|row| check_row(self.shown_row(row), cols));
        for line in
            (self.history.first_line()..self.history.end_line()).rev().take(CHECKED_HISTORY_ROWS)
        {
            check_row(&self.history.row(line, cols).expect("a row of the scrollback"), cols);
        }
        for line in self.line_range().rev().take(rows + CHECKED_HISTORY_ROWS) {
            let mut text = String::new();
            let wraps = self.append_text(line, &mut text);
            let line = self.line(line).expect("a line in the range");
            assert_eq!((text.trim_end_matches(' '), wraps), (&*line.text(), line.is_wrapped()));
        }
    }
}

fn check_row(row: &Row, cols: usize) {
    assert!(row.len() <= cols && row.extras().len() <= row.len(), "too long: {row:?}");
    assert!(row.marks().iter().all(|mark| usize::from(mark.col) <= cols), "a stray mark: {row:?}");
    for (col, &glyph) in row.glyphs().iter().enumerate() {
        assert!(glyph.is_ascii() || glyph.is_tab() || !row.is_ascii(), "not ASCII: {row:?}");
        let is_edge = row.edges(col / 64) >> (col % 64) & 1 == 1;
        assert!(col == 0 || is_edge || row.pen(col) == row.pen(col - 1), "no edge: {row:?}");
        if glyph == Glyph::SPACER {
            assert!(col > 0 && row.glyph(col - 1) != Glyph::SPACER, "half a wide cell: {row:?}");
            assert_eq!(row.pen(col), row.pen(col - 1), "halves differ: {row:?}");
        } else {
            let mut symbol = String::new();
            row.append_glyph(glyph, &mut symbol);
            assert!((1..=MAX_CLUSTER_CHARS).contains(&symbol.chars().count()), "{symbol:?}");
            assert!(!symbol.contains(char::is_control), "{symbol:?}");
        }
    }
}
