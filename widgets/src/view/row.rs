//! Copying one line's cells.

use nestty_emulator::{Line, Style};
use ratatui_core::buffer::Cell;

use super::{TerminalView, escapes};

impl TerminalView<'_> {
    /// Fills `cells` with the line from `first_col` on, and with blanks where there is none.
    pub(super) fn draw_row(
        &self,
        line: Option<&Line<'_>>,
        first_col: u16,
        cells: &mut [Cell],
        at_buffer_edge: bool,
    ) {
        let (filled, ascii) = line.map_or((0, true), |line| self.copy(line, first_col, cells));
        if filled < cells.len() {
            let padding = self.look(Style::default());
            cells[filled..].iter_mut().for_each(|it| padding.blank(it));
        }
        let Some(line) = line else { return };
        if !ascii {
            self.fit_widths(line, first_col, cells, at_buffer_edge);
        }
        if self.pass_through {
            escapes::embed(line, first_col, cells);
        }
    }

    /// Returns how many cells it filled, and whether they are all ASCII.
    fn copy(&self, line: &Line<'_>, first_col: u16, cells: &mut [Cell]) -> (usize, bool) {
        let mut style = Style::default();
        let mut look = self.look(style);
        let (mut filled, mut ascii) = (0, true);
        for (cell, source) in cells.iter_mut().zip(line.cells().skip(first_col.into())) {
            if source.style() != style {
                style = source.style();
                look = self.look(style);
            }
            look.blank(cell);
            match source.as_char() {
                Some(character) if character.is_ascii() => _ = cell.set_char(character),
                // ratatui keeps the second half of a wide cell reset. One whose first half is
                // clipped stays a blank in its colours.
                _ if source.width() == 0 => {
                    if filled > 0 {
                        cell.reset();
                    }
                }
                _ => {
                    ascii = false;
                    cell.set_symbol(source.symbol());
                }
            }
            filled += 1;
        }
        (filled, ascii)
    }
}
