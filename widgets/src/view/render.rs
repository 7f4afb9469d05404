//! Drawing a view's rows into the buffer.

use nestty_cells::embed_escapes;
use nestty_cells::images::ImageLayer;
use nestty_cells::notes::{Listener, ViewNote};
use nestty_emulator::Point;
use ratatui_core::buffer::Buffer;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::widgets::Widget;

use super::{TerminalView, color, draw_block_over, overlay};

impl Widget for TerminalView<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        (&self).render(area, buf);
    }
}

impl Widget for &TerminalView<'_> {
    fn render(self, area: Rect, buf: &mut Buffer) {
        if let Some(images) = self.render_text(area, buf) {
            images.draw(buf);
        }
    }
}

impl TerminalView<'_> {
    /// Draws all but the images, which it returns. Drawing those needs no screen, and so no lock.
    pub(crate) fn render_text(&self, area: Rect, buf: &mut Buffer) -> Option<ImageLayer> {
        let inner = draw_block_over(self.block.as_ref(), area, buf, self.transparent);
        let visible = inner.intersection(buf.area);
        if visible.is_empty() {
            return None;
        }
        let (origin, end) = (self.origin(area), self.view_end());
        let first_col = origin.col.saturating_add(visible.x - inner.x);
        let at_buffer_edge = visible.right() == buf.area.right();
        let selection = self.view.selection();
        let cursor = if self.cursor { self.cursor_in_view() } else { None };
        let mut renderer = color::renderer(self.color_depth, self.screen, self.theme);
        renderer.pin_widths(self.pin_widths);
        let mut under = Vec::new();
        let (cols, rows) = self.screen.size();
        let damage = if inner.width >= cols && inner.height >= rows { self.damage } else { None };
        for y in visible.top()..visible.bottom() {
            let row = y - inner.y;
            if row < rows && damage.is_some_and(|it| it.rows().binary_search(&row).is_err()) {
                continue;
            }
            let start = buf.index_of(visible.x, y);
            let cells = &mut buf.content[start..start + usize::from(visible.width)];
            let number = origin.line + u64::from(y - inner.y);
            let line = if number < end { self.screen.line(number) } else { None };
            if self.transparent {
                under.clear();
                under.extend(cells.iter().map(|cell| cell.bg));
            }
            renderer.draw_line(line.as_ref(), first_col, cells, at_buffer_edge);
            if self.transparent {
                self.show_through(line.as_ref(), first_col, cells, &under);
            }
            let Some(line) = &line else { continue };
            let selected = selection.as_ref().and_then(|it| it.columns(number));
            let is_selected = |at: &Point| {
                at.line == number && selected.as_ref().is_some_and(|it| it.contains(&at.col))
            };
            let selected_cursor = self.view.copy_cursor().filter(is_selected);
            self.draw_highlights(line, number, selected, first_col, cells);
            if let Some(cursor) = selected_cursor {
                overlay::mark_selected_cursor(line, cursor.col, first_col, cells);
            } else if let Some(cursor) = cursor
                && cursor.line == number
            {
                self.draw_cursor(line, cursor.col, renderer.cursor_color(), first_col, cells);
            }
            if self.pass_through {
                embed_escapes(line, first_col, cells);
            }
        }
        self.leave_note(visible, origin.line + u64::from(visible.y - inner.y), first_col, buf);
        let corner = Point { line: origin.line + u64::from(visible.y - inner.y), col: first_col };
        let mut images = renderer.images(self.screen, (corner, end), visible, self.theme)?;
        if self.cursor
            && let Some(Position { x, y }) = self.cursor_position(area)
        {
            images.spare(Rect::new(x, y, 1, 1));
        }
        Some(images)
    }

    /// Tells nestty's backends what the cells of `area` have that the buffer cannot hold.
    fn leave_note(&self, area: Rect, first_line: u64, first_col: u16, buf: &Buffer) {
        let mut note = ViewNote::new(area);
        if Listener::exists() && !self.pass_through {
            for (y, number) in (area.top()..area.bottom()).zip(first_line..self.view_end()) {
                let Some(line) = self.screen.line(number) else { continue };
                let cells = &buf.content[buf.index_of(area.x, y)..][..area.width.into()];
                note.add_row(y, &line, first_col, cells);
            }
        }
        note.leave();
    }
}
