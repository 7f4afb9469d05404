//! The main screen and the alternate one.

use super::{Margins, Position, SavedCursor, Screen};
use crate::storage::Grid;

/// What each screen has for itself. The alternate one has no rows until it is first used.
#[derive(Clone, Debug, Default)]
pub(super) struct Parked {
    pub(super) grid: Grid,
    pub(super) saved: Option<SavedCursor>,
    /// Where the cursor was. The screens share it, but a resize lays the text out around it.
    pub(super) cursor: Position,
    /// Used in the console's dialect only.
    pub(super) margins: Option<Margins>,
}

impl Screen {
    pub(crate) fn switch_to(&mut self, alternate: bool) {
        if self.alternate == alternate {
            return;
        }
        if self.parked.grid.height() == 0 {
            self.parked.grid = Grid::new(Vec::new(), self.rows);
        }
        if self.alternate && self.images.is_used() {
            self.erase_images();
            self.images.forget_names(true);
        }
        self.swap_screens();
        self.parked.cursor = self.cursor;
        if self.quirks.margins_per_screen {
            self.margins = match self.parked.margins.replace(self.margins) {
                Some(own) if !alternate => own,
                _ => Margins::full(self.cols, self.rows),
            };
        }
        self.reset_viewers();
    }

    /// Leaves the alternate screen, and puts the cursor back where it was on the main one. Modes 47
    /// and 1047 save no cursor, so DECRC would not do.
    pub(crate) fn return_to_main(&mut self) {
        if self.alternate {
            let cursor = self.parked.cursor;
            self.switch_to(false);
            self.cursor = cursor;
        }
    }

    /// The column and row at which the cursor left the main screen.
    pub(crate) fn main_cursor(&self) -> (usize, usize) {
        (self.parked.cursor.col, self.parked.cursor.row)
    }

    pub(super) fn swap_screens(&mut self) {
        self.alternate = !self.alternate;
        std::mem::swap(&mut self.grid, &mut self.parked.grid);
        std::mem::swap(&mut self.saved, &mut self.parked.saved);
    }
}
