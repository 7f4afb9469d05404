//! The screen's part in the bypass (see `parser/bypass`): sending its rows ahead into the scrollback,
//! so that later lines can be written there directly.

use super::{Margins, Position, Screen, Tabs};
use crate::modes::Modes;
use crate::storage::History;
use crate::style::{Extra, Rendition};

/// What it takes to write rows into the scrollback as if they had been printed and had scrolled.
pub(crate) struct Route<'a> {
    pub(crate) history: &'a mut History,
    pub(crate) tabs: &'a Tabs,
    pub(crate) cols: usize,
    pub(crate) clusters: bool,
    /// That of the pen at the start of the next row, and that of the row's blanks.
    pub(crate) rendition: Rendition,
    pub(crate) fill: Rendition,
}

impl Screen {
    /// Whether the cursor is at the start of a new bottom row, and text does no more than fill rows
    /// that then scroll into the scrollback.
    pub(crate) fn can_bypass(&self) -> bool {
        let bottom = self.rows - 1;
        self.cursor == Position::new(0, bottom)
            && self.margins == Margins::full(self.cols, self.rows)
            && self.cols.min(self.rows) > 1
            && !self.alternate
            && self.history.max_rows() > 0
            && self.grid[bottom].is_unwritten()
            && self.modes.contains(Modes::AUTOWRAP)
            && !self.modes.intersects(Modes::INSERT | Modes::REVERSE_WRAP | Modes::VT52)
            && !self.charsets.is_active()
            && self.pen.extra == Extra::NONE
            && !self.images.is_used()
            && self.parsing.budget > 0
    }

    /// Sends the rows above the cursor into the scrollback, and lets `write` add more after them.
    /// Returns what that does: the bytes that it took.
    ///
    /// The caller must then scroll all those rows off the screen, and not touch them otherwise.
    pub(crate) fn bypass(&mut self, write: impl FnOnce(&mut Route<'_>) -> usize) -> usize {
        let bottom = self.rows - 1;
        self.spend_rows(bottom - self.parsing.rows_sent_ahead);
        for row in self.parsing.rows_sent_ahead..bottom {
            self.history.push(&mut self.grid[row], self.cols);
        }
        self.parsing.rows_sent_ahead = bottom;
        let mut route = Route {
            history: &mut self.history,
            tabs: &self.tabs,
            cols: self.cols,
            clusters: self.modes.contains(Modes::CLUSTERS),
            rendition: self.pen.rendition,
            fill: self.grid[bottom].fill(),
        };
        let bytes = write(&mut route);
        self.pen.rendition = route.rendition;
        self.grid.clear_row(bottom, route.fill);
        bytes
    }
}
