//! Assertions for tests of ratatui apps.

use std::fmt::Write;

use nestty_cells::{Brush, indexed, map_colors};
use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Emulator, ProgressState, Style};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Line;

use super::EmulatorBackend;
use super::display::describe;

/// The most runs of wrong styles that one failure lists.
const MAX_STYLE_DIFFERENCES: usize = 20;

fn trimmed(lines: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let trim = |line: &str| line.trim_end_matches(' ').to_owned();
    lines.into_iter().map(|line| trim(line.as_ref())).collect()
}

/// Panics with both texts row by row, unless they are equal.
#[track_caller]
fn assert_same_text(what: &str, expected: &[String], actual: &[String]) {
    if expected == actual {
        return;
    }
    let mut report = format!("the {what} differs (- expected, + actual)\n");
    for row in 0..expected.len().max(actual.len()) {
        let sides = match (expected.get(row), actual.get(row)) {
            (expected, actual) if expected == actual => [(' ', actual), (' ', None)],
            (expected, actual) => [('-', expected), ('+', actual)],
        };
        for (sign, line) in sides {
            if let Some(line) = line {
                let _ = writeln!(report, "{sign} {row:>3} \"{line}\"");
            }
        }
    }
    panic!("{report}");
}

/// Every assertion panics with a message that shows the difference.
impl EmulatorBackend {
    /// Asserts the text of the screen, whatever its styles. Blanks at the end of a row and blank
    /// rows at the bottom may be left out.
    #[track_caller]
    pub fn assert_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut expected = trimmed(expected);
        let actual = trimmed(self.emulator.screen().lines());
        expected.resize(expected.len().max(actual.len()), String::new());
        assert_same_text("screen", &expected, &actual);
    }

    /// Asserts the text and the styles of the screen. What the lines leave out must be blank and
    /// unstyled.
    #[track_caller]
    pub fn assert_buffer_lines<'a>(&self, expected: impl IntoIterator<Item = impl Into<Line<'a>>>) {
        self.assert_buffer(&Buffer::with_lines(expected));
    }

    /// Asserts the text and the styles of the screen. What lies outside the buffer's area must be
    /// blank and unstyled. With [`wire`](Self::wire), a named colour equals its palette index.
    #[track_caller]
    pub fn assert_buffer(&self, expected: &Buffer) {
        let (cols, rows) = self.emulator.screen().size();
        let area = expected.area;
        let mut model = Emulator::new(cols.max(area.right()), rows.max(area.bottom()));
        let cells = area.positions().map(|at| (at.x, at.y, &expected[at]));
        Brush::default().draw(&mut model.paint(), cells);
        self.assert_lines(model.screen().lines());

        let mut differences = Vec::new();
        for row in 0..rows {
            let styles = self.styles(&model, row).into_iter();
            let pairs: Vec<_> = styles.zip(self.styles(&self.emulator, row)).collect();
            let mut start = 0;
            for run in pairs.chunk_by(PartialEq::eq) {
                let end = start + run.len();
                if run[0].0 != run[0].1 {
                    let (expected, actual) = (describe(run[0].0), describe(run[0].1));
                    differences.push(format!(
                        "row {row}, {start}..{end}: expected {expected}, found {actual}"
                    ));
                }
                start = end;
            }
        }
        let count = differences.len();
        differences.truncate(MAX_STYLE_DIFFERENCES);
        let list = differences.join("\n");
        assert!(count == 0, "styles differ in {count} places\n{list}\n{self}");
    }

    /// Asserts the text of the scrollback, oldest row first. Blanks at the end of a row may be
    /// left out.
    #[track_caller]
    pub fn assert_scrollback_lines(&self, expected: impl IntoIterator<Item = impl AsRef<str>>) {
        let actual = trimmed(self.emulator.screen().history_lines());
        assert_same_text("scrollback", &trimmed(expected), &actual);
    }

    /// Asserts that no row has entered the scrollback.
    #[track_caller]
    pub fn assert_scrollback_empty(&self) {
        self.assert_scrollback_lines([""; 0]);
    }

    /// Asserts that the cursor is visible, at this column and row.
    #[track_caller]
    pub fn assert_cursor_position(&self, expected: impl Into<Position>) {
        self.assert_cursor(Some(expected.into()));
    }

    /// Asserts that the cursor is hidden.
    #[track_caller]
    pub fn assert_cursor_hidden(&self) {
        self.assert_cursor(None);
    }

    /// Asserts the state and the value of the progress.
    #[track_caller]
    pub fn assert_progress(&self, state: ProgressState, value: u8) {
        let found = self.emulator.progress();
        assert!(
            (found.state, found.value) == (state, value),
            "expected progress {state:?} {value}, found {:?} {}",
            found.state,
            found.value,
        );
    }

    #[track_caller]
    fn assert_cursor(&self, expected: Option<Position>) {
        let cursor = self.emulator.screen().cursor();
        let found = cursor.visible.then_some(Position::new(cursor.col, cursor.row));
        let words = |cursor: Option<Position>| match cursor {
            Some(Position { x, y }) => format!("at ({x}, {y})"),
            None => "hidden".into(),
        };
        assert!(
            expected == found,
            "expected the cursor {}, found it {}\n{self}",
            words(expected),
            words(found),
        );
    }

    fn styles(&self, emulator: &Emulator, row: u16) -> Vec<Style> {
        let line = emulator.screen().row(row);
        let styles = line.iter().flat_map(|line| line.cells()).map(|c| c.style());
        if self.wire {
            return styles.map(|style| map_colors(style, indexed)).collect();
        }
        styles.collect()
    }
}
