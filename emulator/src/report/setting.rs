//! The modes and settings that are in force.

use crate::modes::Modes;
use crate::output::reply;
use crate::style::Rendition;
use crate::terminal::Terminal;

/// DECRPM's values.
const UNKNOWN: u8 = 0;
const ALWAYS_SET: u8 = 3;
const ALWAYS_RESET: u8 = 4;

fn mode_value(on: bool) -> u8 {
    if on { 1 } else { 2 }
}

impl Terminal {
    /// DECRQM for an ANSI mode.
    pub(crate) fn report_mode(&mut self, number: u16) {
        let value = match (self.ansi_mode(number), number) {
            (Some(mode), _) => mode_value(self.screen.modes.contains(mode)),
            (None, 1..=3 | 5 | 7 | 10 | 11 | 13..=19) => ALWAYS_RESET,
            (None, _) => UNKNOWN,
        };
        if self.level >= 3 {
            reply!(self, "\x1b[{number};{value}$y");
        }
    }

    /// DECRQM for a private mode.
    pub(crate) fn report_private_mode(&mut self, number: u16) {
        let value = match (self.private_mode(number), number) {
            (Some(on), _) => mode_value(on),
            // Keys repeat, and Alt sends ESC.
            (None, 8 | 1036 | 1039) => ALWAYS_SET,
            // DEC's coupled pages and keyboard options, and Meta as the eighth bit.
            (None, 60 | 61 | 64 | 68 | 73 | 81 | 1034) => ALWAYS_RESET,
            (None, _) => UNKNOWN,
        };
        if self.level >= 3 {
            reply!(self, "\x1b[?{number};{value}$y");
        }
    }

    /// DECRQSS.
    pub(crate) fn report_setting(&mut self, name: &[u8]) {
        let (screen, margins) = (&self.screen, self.screen.margins);
        let setting = match name {
            b"m" => format!("{}m", screen.pen.style().sgr_with_colons()),
            b"r" => format!("{};{}r", margins.top + 1, margins.bottom),
            b"s" => format!("{};{}s", margins.left + 1, margins.right),
            b"t" => format!("{}t", screen.rows),
            b" q" => format!("{} q", screen.cursor_style()),
            b"\"p" => format!("{};1\"p", 60 + self.level),
            b"\"q" => {
                format!("{}\"q", u8::from(screen.pen.rendition.0 & Rendition::PROTECTED != 0))
            }
            b"$|" => format!("{}$|", screen.cols),
            b"$}" => "0$}".into(),
            b"$~" => "0$~".into(),
            b"*x" => format!("{}*x", 2 * u8::from(screen.modes.contains(Modes::EXACT_RECTANGLES))),
            b"*|" => format!("{}*|", screen.rows),
            b">4m" => format!(">4;{}m", self.modify_other_keys),
            _ => return reply!(self, "\x1bP0$r\x1b\\"),
        };
        reply!(self, "\x1bP1$r{setting}\x1b\\");
    }

    /// DECTABSR.
    pub(crate) fn report_tabs(&mut self) {
        let stops: Vec<_> = self.screen.tab_stops().map(|col| (col + 1).to_string()).collect();
        reply!(self, "\x1bP2$u{}\x1b\\", stops.join("/"));
    }

    /// XTQMODKEYS.
    pub(crate) fn report_modify_other_keys(&mut self) {
        reply!(self, "\x1b[>4;{}m", self.modify_other_keys);
    }

    pub(crate) fn report_kitty_flags(&mut self) {
        let flags = self.kitty_flags();
        reply!(self, "\x1b[?{flags}u");
    }
}
