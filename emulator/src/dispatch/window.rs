//! Window operations.

use crate::output::reply;
use crate::parser::Csi;
use crate::terminal::Terminal;

impl Terminal {
    /// XTWINOPS. A pane is always open, at the corner of a display of its own size.
    pub(super) fn window_operation(&mut self, csi: &Csi) {
        let (cols, rows) = self.screen.size();
        let cell = self.cell_pixels();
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
}
