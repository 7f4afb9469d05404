//! Copying one line's cells.

use nestty_emulator::{Line, Style};
use ratatui_core::buffer::Cell;

use super::color::Look;
use super::{TerminalView, escapes, width};

impl TerminalView<'_> {
    /// Fills `cells` with the line from `first_col` on, and with blanks where there is none.
    pub(super) fn draw_row(
        &self,
        line: Option<&Line<'_>>,
        first_col: u16,
        cells: &mut [Cell],
        at_buffer_edge: bool,
    ) {
        let cols = line.map_or(0, |line| line.cells().len().saturating_sub(first_col.into()));
        if cols < cells.len() {
            let look = self.look(Style::default());
            for cell in &mut cells[cols..] {
                look.apply(cell);
                cell.set_symbol(" ");
            }
        }
        let Some(line) = line else { return };
        let mut ascii = true;
        for (columns, style) in line.style_runs() {
            let run = super::visible(columns.clone(), first_col, cells.len());
            let start = columns.start.max(first_col);
            ascii &= copy_ascii(line, start, &self.look(style), &mut cells[run]);
        }
        if !ascii && !copy_rest(line, first_col, cells) {
            self.fit_widths(line, first_col, cells, at_buffer_edge);
        }
        if self.pass_through {
            escapes::embed(line, first_col, cells);
        }
    }
}

/// Gives `cells` their look, and their symbol if it is ASCII. Returns whether all of them are.
///
/// A draw spends most of its time here. On its own the loop stays in registers, and a symbol that
/// is known to be one byte is stored five times as fast as `set_char` does it.
#[inline(never)]
fn copy_ascii(line: &Line<'_>, start: u16, look: &Look, cells: &mut [Cell]) -> bool {
    let mut ascii = true;
    for (cell, source) in cells.iter_mut().zip(line.cells().skip(start.into())) {
        look.apply(cell);
        match source.as_char() {
            Some(it) if it.is_ascii() => _ = cell.set_symbol(it.encode_utf8(&mut [0])),
            _ => ascii = false,
        }
    }
    ascii
}

/// Sets the other symbols. Returns whether they are all [plain](width::is_plain).
fn copy_rest(line: &Line<'_>, first_col: u16, cells: &mut [Cell]) -> bool {
    let mut plain = true;
    for (cell, source) in cells.iter_mut().zip(line.cells().skip(first_col.into())) {
        let character = source.as_char();
        plain &= character.is_some_and(width::is_plain);
        match character {
            Some(it) if it.is_ascii() => continue,
            Some(it) => cell.set_char(it),
            None if source.width() == 0 => cell.set_symbol(" "),
            None => cell.set_symbol(source.symbol()),
        };
    }
    plain
}
