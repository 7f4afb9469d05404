//! The size and the theme: changing them, and telling the child.

use super::Terminal;
use crate::modes::Modes;
use crate::output::reply;
use crate::{Event, Theme};

/// What programs are told if the app has not said. They divide by these, so zeros would not do.
const NOMINAL_CELL_SIZE: (u16, u16) = (8, 16);

impl Terminal {
    /// Returns whether the size changed.
    pub(crate) fn resize(&mut self, cols: u16, rows: u16) -> bool {
        let changed = self.screen.resize(cols, rows);
        if changed {
            self.report_size_in_band();
        }
        changed
    }

    pub(super) fn resize_for_child(&mut self, cols: u16, rows: u16) {
        if self.resize(cols, rows) {
            // The cost of a reflow is not known, so it takes all that is left.
            self.screen.spend(usize::MAX);
            let (cols, rows) = self.screen.size();
            self.events.push(Event::Resized { cols, rows });
        }
    }

    /// Resizes if the child is permitted to. A dimension of 0 stays as it is.
    pub(crate) fn request_size(&mut self, cols: u16, rows: u16) {
        if self.config.permissions.resize {
            let or = |wanted: u16, now: u16| if wanted == 0 { now } else { wanted };
            let now = self.screen.size();
            self.resize_for_child(or(cols, now.0), or(rows, now.1));
        }
    }

    pub(crate) fn set_cell_size(&mut self, width: u16, height: u16) {
        if std::mem::replace(&mut self.cell_size, (width, height)) != self.cell_size {
            self.report_size_in_band();
        }
    }

    /// The pixels of a cell, or if the app has not said, a common size.
    pub(crate) fn cell_pixels(&self) -> (u16, u16) {
        let known = self.cell_size.0 > 0 && self.cell_size.1 > 0;
        if known { self.cell_size } else { NOMINAL_CELL_SIZE }
    }

    pub(crate) fn set_theme(&mut self, theme: Theme) {
        let changed = std::mem::replace(&mut self.config.theme, theme) != theme;
        self.screen.images.theme = self.config.shows_images().then_some(theme);
        if changed && self.screen.modes.contains(Modes::SCHEME_REPORTS) {
            self.report_color_scheme();
        }
    }

    /// Under mode 2048.
    pub(super) fn report_size_in_band(&mut self) {
        if self.screen.modes.contains(Modes::SIZE_REPORTS) {
            let ((cols, rows), (width, height)) =
                (self.screen.size(), self.pixels(self.cell_pixels()));
            reply!(self, "\x1b[48;{rows};{cols};{height};{width}t");
        }
    }

    /// The screen's size in pixels, given that of a cell.
    pub(crate) fn pixels(&self, (width, height): (u16, u16)) -> (usize, usize) {
        (self.screen.cols * usize::from(width), self.screen.rows * usize::from(height))
    }
}
