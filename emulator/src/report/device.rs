//! What the terminal is, and its status.

use crate::output::reply;
use crate::terminal::Terminal;

impl Terminal {
    /// DA1: a VT500 with 132 columns (1), selective erase (6), state reports (17), horizontal
    /// scrolling (21), colour (22) and rectangular editing (28). If the host has them, also sixel (4)
    /// and the clipboard (52).
    pub(crate) fn report_primary_attributes(&mut self) {
        if self.is_console() {
            reply!(self, "\x1b[?1;0c");
        } else {
            let host = self.config.host.unwrap_or_default();
            let sixel = if self.config.shows_images() && host.images { "4;" } else { "" };
            let clipboard = if host.clipboard { ";52" } else { "" };
            reply!(self, "\x1b[?65;1;{sixel}6;17;21;22;28{clipboard}c");
        }
    }

    /// DA2. Programs choose features by xterm's patch number, so this is the one that we follow.
    pub(crate) fn report_secondary_attributes(&mut self) {
        reply!(self, "\x1b[>64;379;0c");
    }

    /// DA3.
    pub(crate) fn report_tertiary_attributes(&mut self) {
        reply!(self, "\x1bP!|00000000\x1b\\");
    }

    /// XTVERSION.
    pub(crate) fn report_version(&mut self) {
        reply!(self, "\x1bP>|nestty({})\x1b\\", env!("CARGO_PKG_VERSION"));
    }

    /// DSR.
    pub(crate) fn report_status(&mut self, what: u16) {
        let (col, row) = self.screen.address();
        match what {
            5 => reply!(self, "\x1b[0n"),
            6 => {
                self.screen.note_cursor_query();
                reply!(self, "\x1b[{};{}R", row + 1, col + 1);
            }
            _ => {}
        }
    }

    /// DECDSR. There is no printer, locator, macro or second session.
    pub(crate) fn report_private_status(&mut self, what: u16, id: u16) {
        let (col, row) = self.screen.address();
        match what {
            6 => reply!(self, "\x1b[?{};{};1R", row + 1, col + 1),
            15 => reply!(self, "\x1b[?13n"),
            25 => reply!(self, "\x1b[?20n"),
            26 => reply!(self, "\x1b[?27;1;0;0n"),
            53 | 55 => reply!(self, "\x1b[?50n"),
            56 => reply!(self, "\x1b[?57;0n"),
            62 => reply!(self, "\x1b[0*{{"),
            63 => reply!(self, "\x1bP{id}!~0000\x1b\\"),
            75 => reply!(self, "\x1b[?70n"),
            85 => reply!(self, "\x1b[?83n"),
            996 => self.report_color_scheme(),
            _ => {}
        }
    }

    pub(crate) fn report_color_scheme(&mut self) {
        reply!(self, "\x1b[?997;{}n", if self.config.theme.is_dark() { 1 } else { 2 });
    }

    /// DECRQCRA.
    pub(crate) fn report_checksum(&mut self, id: u16, rectangle: &[u16]) {
        if self.config.permissions.checksum {
            reply!(self, "\x1bP{id}!~{:04X}\x1b\\", self.screen.checksum(rectangle));
        }
    }
}
