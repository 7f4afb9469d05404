//! The screen as text, for snapshots and failed assertions.

use std::fmt;

use nestty_cells::IntoRatatui;
use nestty_emulator::{Color, Line, ProgressState, Style, Underline};

use super::EmulatorBackend;

/// A style in ratatui's words, such as `fg=Red BOLD`.
pub(super) fn describe(style: Style) -> String {
    let colors = [("fg", style.fg()), ("bg", style.bg()), ("underline", style.underline_color())];
    let colors = colors.into_iter().filter_map(|(role, color)| match color {
        Color::Default => None,
        Color::Ansi(_) => Some(format!("{role}={}", color.into_ratatui())),
        Color::Indexed(index) => Some(format!("{role}={index}")),
        Color::Rgb(rgb) => Some(format!("{role}=#{:02x}{:02x}{:02x}", rgb.r, rgb.g, rgb.b)),
    });
    let mut words: Vec<String> = colors.collect();
    words.extend(style.attributes().iter_names().map(|(name, _)| name.into()));
    match style.underline() {
        Underline::None => {}
        Underline::Single => words.push("UNDERLINED".into()),
        other => words.push(format!("UNDERLINED({other:?})")),
    }
    if words.is_empty() {
        return "unstyled".into();
    }
    words.join(" ")
}

fn write_styles(f: &mut fmt::Formatter, row: usize, line: &Line) -> fmt::Result {
    let styles: Vec<Style> = line.cells().map(|cell| cell.style()).collect();
    let mut start = 0;
    for run in styles.chunk_by(PartialEq::eq) {
        let end = start + run.len();
        if run[0] != Style::default() {
            writeln!(f, "row {row}, {start}..{end}: {}", describe(run[0]))?;
        }
        start = end;
    }
    Ok(())
}

/// Each row in quotes, as ratatui's `TestBackend` prints it. The alternate form, `{:#}`, adds the
/// scrollback above, and the styles, cursor, title and progress below.
impl fmt::Display for EmulatorBackend {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let screen = self.emulator.screen();
        let rows = || (0..screen.size().1).filter_map(|row| screen.row(row));
        if f.alternate() {
            for line in screen.history_lines() {
                writeln!(f, "^{line}")?;
            }
        }
        for line in rows() {
            let text: String = line.cells().map(|cell| cell.symbol().to_owned()).collect();
            writeln!(f, "\"{text}\"")?;
        }
        if !f.alternate() {
            return Ok(());
        }
        for (row, line) in rows().enumerate() {
            write_styles(f, row, &line)?;
        }
        let (cursor, progress) = (screen.cursor(), self.emulator.progress());
        if cursor.visible {
            writeln!(f, "cursor: ({}, {})", cursor.col, cursor.row)?;
        }
        if !self.emulator.title().is_empty() {
            writeln!(f, "title: {:?}", self.emulator.title())?;
        }
        if progress.state != ProgressState::Hidden {
            writeln!(f, "progress: {:?} {}", progress.state, progress.value)?;
        }
        Ok(())
    }
}
