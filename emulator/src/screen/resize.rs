//! Changing the size of both screens.

use super::{Position, Screen, clamp_dimension};
use crate::storage::{Grid, Wrap};

impl Screen {
    /// Returns whether the size changed. If so the margins are reset, and a held frame ends.
    pub(crate) fn resize(&mut self, cols: u16, rows: u16) -> bool {
        let (cols, rows) = (clamp_dimension(cols), clamp_dimension(rows));
        if (cols, rows) == (self.cols, self.rows) {
            return false;
        }
        self.release_frame();
        self.end_text();
        self.expect_redraw();
        self.note_resize(cols);
        if self.alternate {
            self.reset_viewers();
        }
        // Each screen in turn is made the one in use.
        for _ in 0..2 {
            if self.alternate {
                self.crop(cols, rows)
            } else {
                let images = self.lift_images();
                self.reflow(cols, rows);
                self.lay_images(images, cols);
            }
            self.swap_screens();
            std::mem::swap(&mut self.cursor, &mut self.parked.cursor);
        }
        (self.cols, self.rows) = (cols, rows);
        self.settle_anchors();
        self.reset_margins();
        self.parked.margins = None;
        true
    }

    /// Cuts or pads the alternate screen. Rows go from the top only to keep the cursor's.
    fn crop(&mut self, cols: usize, rows: usize) {
        if self.grid.height() == 0 {
            return;
        }
        let dropped = (self.cursor.row + 1).saturating_sub(rows);
        self.drop_alternate_anchors(dropped);
        let mut kept = std::mem::take(&mut self.grid).into_rows().split_off(dropped);
        if cols != self.cols {
            for row in &mut kept {
                row.truncate(cols);
                row.pad_under_strips(cols);
                row.wrap = Wrap::No;
            }
        }
        self.grid = Grid::new(kept, rows);
        let saved = self.saved.as_mut().map(|saved| &mut saved.position);
        for position in saved.into_iter().chain([&mut self.cursor]) {
            // A wrap that was pending becomes the column after the text, and the other way round.
            let col = position.text_col();
            let row = position.row.saturating_sub(dropped).min(rows - 1);
            let follows_text = position.pending_wrap || self.grid[row].len() == cols;
            let pending_wrap = col == cols && follows_text;
            *position = Position { col: col.min(cols - 1), row, pending_wrap };
        }
    }
}
