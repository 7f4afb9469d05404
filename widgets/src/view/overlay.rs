//! What is laid over the cells and under them: highlights, the selection, the drawn cursor and the
//! app's background.

use std::ops::Range;

use nestty_cells::{first_half, highlight};
use nestty_emulator::{CursorShape, Line};
use ratatui_core::buffer::Cell;
use ratatui_core::style::{Color, Style};

use super::TerminalView;

impl TerminalView<'_> {
    pub(super) fn draw_highlights(
        &self,
        line: &Line<'_>,
        number: u64,
        selected: Option<Range<u16>>,
        first_col: u16,
        cells: &mut [Cell],
    ) {
        let width = self.screen.size().0;
        let highlights = (self.highlights.iter())
            .filter_map(|(span, style)| Some((span.columns(number, width)?, *style)));
        let selection = selected.map(|columns| (columns, self.selection_style));
        for (columns, style) in highlights.chain(selection) {
            highlight(line, first_col, cells, columns, style);
        }
    }

    /// Draws the cursor at column `col` of `line`. A cell cannot show a bar beside its character,
    /// so a bar is drawn as a block.
    pub(super) fn draw_cursor(
        &self,
        line: &Line<'_>,
        col: u16,
        color: Color,
        first_col: u16,
        cells: &mut [Cell],
    ) {
        let style = match (self.screen.cursor().shape, color) {
            (CursorShape::Underline, _) => Style::new().underlined(),
            (_, Color::Reset) => Style::new().reversed(),
            (_, color) => Style::new().reversed().fg(color),
        };
        let col = first_half(line, col);
        highlight(line, first_col, cells, col..col + 1, style);
    }

    /// Gives each cell that has the default background the one that was `under` it.
    pub(super) fn show_through(
        &self,
        line: Option<&Line<'_>>,
        first_col: u16,
        cells: &mut [Cell],
        under: &[Color],
    ) {
        if self.screen.redefined_background().is_some() || self.screen.is_reverse_video() {
            return;
        }
        let mut sources = line.into_iter().flat_map(Line::cells).skip(first_col.into());
        for (x, (cell, &under)) in cells.iter_mut().zip(under).enumerate() {
            let shows = sources.next().is_none_or(|source| {
                // ratatui keeps the second half of a wide cell reset.
                let covered = source.width() == 0 && x > 0;
                !covered && source.style().bg() == nestty_emulator::Color::Default
            });
            if shows {
                cell.bg = under;
            }
        }
    }
}

/// Marks the copy cursor within the selection. A cursor reverses its cell, which would there look
/// like one that is not selected.
pub(super) fn mark_selected_cursor(line: &Line<'_>, col: u16, first_col: u16, cells: &mut [Cell]) {
    let col = first_half(line, col);
    highlight(line, first_col, cells, col..col + 1, Style::new().bold().underlined());
}
