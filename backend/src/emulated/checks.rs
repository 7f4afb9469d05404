//! What the assertions check, on any emulator. An error is the message that shows the difference.

use std::fmt::Write;

use nestty_cells::{Brush, indexed, map_colors};
use nestty_emulator::internal::EmulatorExt;
use nestty_emulator::{Emulator, ProgressState, Style};
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::Position;
use ratatui_core::text::Line;

use super::display::describe;

/// The most runs of wrong styles that one failure lists.
const MAX_STYLE_DIFFERENCES: usize = 20;

type Checked = Result<(), String>;

/// Each method is the check behind the assertion of [`EmulatorBackend`](super::EmulatorBackend)
/// that has its name.
#[derive(Clone, Copy, Debug)]
pub struct Checks<'a> {
    /// The terminal to check.
    pub emulator: &'a Emulator,
    /// Whether a named colour equals its palette index, which is how crossterm sends it.
    pub wire: bool,
}

#[expect(missing_docs, reason = "the assertions have the documentation")]
impl Checks<'_> {
    pub fn lines(self, expected: &[impl AsRef<str>]) -> Checked {
        let mut expected = trimmed(expected);
        let actual = trimmed(&self.emulator.screen().lines());
        expected.resize(expected.len().max(actual.len()), String::new());
        same_text("screen", &expected, &actual)
    }

    pub fn scrollback_lines(self, expected: &[impl AsRef<str>]) -> Checked {
        let actual = trimmed(&self.emulator.screen().history_lines());
        same_text("scrollback", &trimmed(expected), &actual)
    }

    pub fn buffer(self, expected: &Buffer) -> Checked {
        let (cols, rows) = self.emulator.screen().size();
        let model = painted(expected, cols, rows);
        self.lines(&model.screen().lines())?;
        let differences = (0..rows).flat_map(|row| {
            style_differences(&self.cells(&model, row), &self.cells(self.emulator, row), (0, row))
        });
        list(differences.collect())
    }

    pub fn shows(self, expected: &Line<'_>) -> Checked {
        let buffer = Buffer::with_lines([expected.clone()]);
        let wanted = self.cells(&painted(&buffer, 1, 1), 0);
        let mut first_differences = None;
        for row in 0..self.emulator.screen().size().1 {
            for (col, found) in self.cells(self.emulator, row).windows(wanted.len()).enumerate() {
                if found == wanted {
                    return Ok(());
                }
                if found.iter().zip(&wanted).all(|(found, wanted)| found.0 == wanted.0) {
                    first_differences
                        .get_or_insert_with(|| style_differences(&wanted, found, (col, row)));
                }
            }
        }
        list(first_differences.ok_or_else(|| format!("\"{expected}\" is not on the screen"))?)
    }

    pub fn cursor(self, expected: Option<Position>) -> Checked {
        let cursor = self.emulator.screen().cursor();
        let found = cursor.visible.then_some(Position::new(cursor.col, cursor.row));
        let words = |cursor: Option<Position>| match cursor {
            Some(Position { x, y }) => format!("at ({x}, {y})"),
            None => "hidden".into(),
        };
        if expected == found {
            return Ok(());
        }
        Err(format!("expected the cursor {}, found it {}", words(expected), words(found)))
    }

    pub fn progress(self, state: ProgressState, value: u8) -> Checked {
        let found = self.emulator.progress();
        if (found.state, found.value) == (state, value) {
            return Ok(());
        }
        Err(format!("expected progress {state:?} {value}, found {:?} {}", found.state, found.value))
    }

    /// The text and the style of each cell in a row.
    fn cells(self, emulator: &Emulator, row: u16) -> Vec<(String, Style)> {
        let line = emulator.screen().row(row);
        let cells = line.iter().flat_map(|line| line.cells());
        let comparable = |style| if self.wire { map_colors(style, indexed) } else { style };
        cells.map(|cell| (cell.symbol().into(), comparable(cell.style()))).collect()
    }
}

/// An emulator of at least this size that shows `buffer`.
fn painted(buffer: &Buffer, cols: u16, rows: u16) -> Emulator {
    let area = buffer.area;
    let mut model = Emulator::new(cols.max(area.right()), rows.max(area.bottom()));
    let cells = area.positions().map(|at| (at.x, at.y, &buffer[at]));
    Brush::default().draw(&mut model.paint(), cells);
    model
}

/// A sentence for each run of cells whose styles differ. The first cell is at this column and row.
fn style_differences(
    expected: &[(String, Style)],
    actual: &[(String, Style)],
    (mut start, row): (usize, u16),
) -> Vec<String> {
    let pairs: Vec<_> = expected.iter().zip(actual).map(|(a, b)| (a.1, b.1)).collect();
    let mut differences = Vec::new();
    for run in pairs.chunk_by(PartialEq::eq) {
        let end = start + run.len();
        if run[0].0 != run[0].1 {
            let (expected, actual) = (describe(run[0].0), describe(run[0].1));
            differences
                .push(format!("row {row}, {start}..{end}: expected {expected}, found {actual}"));
        }
        start = end;
    }
    differences
}

fn list(mut style_differences: Vec<String>) -> Checked {
    let count = style_differences.len();
    if count == 0 {
        return Ok(());
    }
    style_differences.truncate(MAX_STYLE_DIFFERENCES);
    Err(format!("styles differ in {count} places\n{}", style_differences.join("\n")))
}

fn trimmed(lines: &[impl AsRef<str>]) -> Vec<String> {
    lines.iter().map(|line| line.as_ref().trim_end_matches(' ').to_owned()).collect()
}

/// Shows both texts row by row, unless they are equal.
fn same_text(what: &str, expected: &[String], actual: &[String]) -> Checked {
    if expected == actual {
        return Ok(());
    }
    let mut report = format!("the {what} differs (- expected, + actual)");
    for row in 0..expected.len().max(actual.len()) {
        let sides = match (expected.get(row), actual.get(row)) {
            (expected, actual) if expected == actual => [(' ', actual), (' ', None)],
            (expected, actual) => [('-', expected), ('+', actual)],
        };
        for (sign, line) in sides {
            if let Some(line) = line {
                let _ = write!(report, "\n{sign} {row:>3} \"{line}\"");
            }
        }
    }
    Err(report)
}
