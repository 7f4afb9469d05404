//! From positions of the frame to cells of the terminal.

use nestty_emulator::{LinkSpan, Point, Screen, View};
use ratatui_core::layout::{Position, Rect};

/// Where the pane's parts were last drawn.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Layout {
    pub(super) whole: Rect,
    /// The child's cells.
    pub(super) text: Rect,
    /// Empty while there is no scrollbar.
    pub(super) scrollbar: Rect,
    /// The view's column and row at the corner of `text`.
    pub(super) skipped: (u16, u16),
    pub(super) cursor: Option<Position>,
    /// Where an input method should open, also while the cursor is hidden.
    pub(super) cursor_place: Option<Position>,
    /// The columns and rows of the screen.
    pub(super) screen_size: (u16, u16),
    /// The top line, if the view was following the output.
    pub(super) live_top: Option<u64>,
}

impl Layout {
    /// The part of the text area that the screen fills.
    fn filled(&self, screen: &Screen) -> Rect {
        let (cols, rows) = screen.size();
        Rect { width: self.text.width.min(cols), height: self.text.height.min(rows), ..self.text }
    }

    /// The column and row of the view that are nearest to a position of the frame.
    pub(super) fn nearest_cell(&self, screen: &Screen, position: Position) -> (u16, u16) {
        let area = self.filled(screen);
        let col = position.x.saturating_sub(area.x);
        let row = position.y.saturating_sub(area.y);
        let (col, row) =
            (col.min(area.width.saturating_sub(1)), row.min(area.height.saturating_sub(1)));
        (self.skipped.0 + col, self.skipped.1 + row)
    }

    pub(super) fn nearest_point(&self, view: View<'_>, position: Position) -> Point {
        let (col, row) = self.nearest_cell(view.screen(), position);
        let line = view.top() + u64::from(row);
        Point { line, col }
    }

    pub(super) fn point_at(&self, view: View<'_>, position: Position) -> Option<Point> {
        (self.filled(view.screen()).contains(position)).then(|| self.nearest_point(view, position))
    }

    pub(super) fn link_at(&self, view: View<'_>, position: Position) -> Option<LinkSpan> {
        view.screen().link_at(self.point_at(view, position)?)
    }
}
