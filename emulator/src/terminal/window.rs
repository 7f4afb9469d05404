//! The size and the theme: changing them, and telling the child.

use super::Terminal;
use crate::modes::Modes;
use crate::output::reply;
use crate::parser::Csi;
use crate::{Event, Theme};

/// What XTWINOPS reports if the app has not said. Programs divide by these, so zeros would not do.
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

    pub(crate) fn set_theme(&mut self, theme: Theme) {
        let changed = std::mem::replace(&mut self.config.theme, theme) != theme;
        if changed && self.screen.modes.contains(Modes::SCHEME_REPORTS) {
            self.report_color_scheme();
        }
    }

    /// XTWINOPS. A pane is always open, at the corner of a display of its own size.
    pub(crate) fn window_operation(&mut self, csi: &Csi) {
        let (cols, rows) = self.screen.size();
        let known = self.cell_size.0 > 0 && self.cell_size.1 > 0;
        let cell = if known { self.cell_size } else { NOMINAL_CELL_SIZE };
        let (width, height) = self.pixels(cell);
        match csi.param(0) {
            4 => self.request_size(csi.param(2) / cell.0, csi.param(1) / cell.1),
            8 => self.request_size(csi.param(2), csi.param(1)),
            11 => reply!(self, "\x1b[1t"),
            13 => reply!(self, "\x1b[3;0;0t"),
            14 => reply!(self, "\x1b[4;{height};{width}t"),
            15 => reply!(self, "\x1b[5;{height};{width}t"),
            16 => reply!(self, "\x1b[6;{};{}t", cell.1, cell.0),
            18 => reply!(self, "\x1b[8;{rows};{cols}t"),
            19 => reply!(self, "\x1b[9;{rows};{cols}t"),
            20 => self.report_title(true),
            21 => self.report_title(false),
            22 => self.push_title(csi.param(1)),
            23 => self.pop_title(csi.param(1)),
            // DECSLPP. With more parameters it is our own report under mode 2048.
            rows @ 24.. if csi.params().len() == 1 => self.request_size(0, rows),
            _ => {}
        }
    }

    /// Under mode 2048, which has zeros for pixels that are not known.
    pub(super) fn report_size_in_band(&mut self) {
        if self.screen.modes.contains(Modes::SIZE_REPORTS) {
            let ((cols, rows), (width, height)) = (self.screen.size(), self.pixels(self.cell_size));
            reply!(self, "\x1b[48;{rows};{cols};{height};{width}t");
        }
    }

    fn pixels(&self, (width, height): (u16, u16)) -> (usize, usize) {
        (self.screen.cols * usize::from(width), self.screen.rows * usize::from(height))
    }
}
