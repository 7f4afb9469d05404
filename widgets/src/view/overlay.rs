//! What is laid over the cells: highlights, the selection and the drawn cursor.

use std::ops::Range;

use nestty_emulator::{CursorShape, Line};
use ratatui_core::buffer::{Buffer, Cell};
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::{Modifier, Style};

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
            let start = first_half(line, columns.start).saturating_sub(first_col);
            let end = columns.end.saturating_sub(first_col);
            for cell in cells.iter_mut().take(end.into()).skip(start.into()) {
                lay_over(cell, style);
            }
        }
    }

    /// A cell cannot show a bar beside its character, so a bar is drawn as a block.
    pub(super) fn draw_cursor(&self, mut position: Position, visible: Rect, buf: &mut Buffer) {
        let cursor = self.screen.cursor();
        if let Some(line) = self.screen.row(cursor.row) {
            position.x -= cursor.col - first_half(&line, cursor.col);
        }
        let color = (self.screen.redefined_cursor_color()).or(self.theme.map(|it| it.cursor));
        let style = match (cursor.shape, color) {
            (CursorShape::Underline, _) => Style::new().underlined(),
            (_, Some(color)) => Style::new().reversed().fg(self.color_depth.round(color)),
            (_, None) => Style::new().reversed(),
        };
        if visible.contains(position) {
            lay_over(&mut buf[position], style);
        }
    }
}

/// The column at which the character that covers `col` starts.
fn first_half(line: &Line<'_>, col: u16) -> u16 {
    match line.cell(col) {
        Some(cell) if cell.width() == 0 => col.saturating_sub(1),
        _ => col,
    }
}

fn lay_over(cell: &mut Cell, style: Style) {
    let was_reversed = cell.modifier.contains(Modifier::REVERSED);
    cell.set_style(style);
    // A style's own background would land in the foreground of a reversed cell.
    if was_reversed && (style.add_modifier.contains(Modifier::REVERSED) || style.bg.is_some()) {
        cell.modifier.remove(Modifier::REVERSED);
    }
}
