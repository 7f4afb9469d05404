//! Tables from a control or a sequence to its operation.

mod csi;
mod esc;
mod redraw;
mod sgr;
mod window;

pub(crate) use redraw::{control_step, csi_step, esc_step};
pub(crate) use sgr::apply as apply_sgr;

use crate::modes::Modes;
use crate::terminal::Terminal;
use crate::{Dialect, Event};

impl Terminal {
    /// Executes a C0 or C1 control, or DEL. Each ends the text that REP or a cluster could go on
    /// from, even one that does nothing else.
    #[inline(always)]
    pub(crate) fn control(&mut self, byte: u8) {
        self.screen.end_text();
        match byte {
            b'\r' => self.screen.carriage_return(),
            b'\n' | 0x0b | 0x0c => {
                self.screen.index();
                if self.is_in_newline_mode() {
                    self.screen.carriage_return();
                }
            }
            0x08 => self.screen.move_left(1),
            _ => self.rare_control(byte),
        }
    }

    #[inline(never)]
    fn rare_control(&mut self, byte: u8) {
        match byte {
            0x07 => self.events.push(Event::Bell),
            b'\t' => self.tab(1),
            0x0e => self.screen.charsets.lock(1),
            0x0f => self.screen.charsets.lock(0),
            0x84 => self.screen.index(),
            0x85 => self.screen.next_line(),
            0x88 => self.screen.set_tab(),
            0x8d => self.screen.reverse_index(),
            _ => {}
        }
    }

    /// HT and CHT. In the console's dialect, a tab in the last column goes to the next row.
    fn tab(&mut self, count: usize) {
        self.screen.spend_rows(1);
        if self.is_console() && self.screen.is_in_last_column() {
            self.screen.next_line();
            self.screen.tab_forward(count - 1);
        } else {
            self.screen.tab_forward(count);
        }
    }

    /// Executes a DCS: DECRQSS or XTGETTCAP. `string` is all between `ESC P` and the terminator.
    pub(crate) fn dcs(&mut self, string: &[u8]) {
        match string {
            [b'$', b'q', setting @ ..] => self.report_setting(setting),
            [b'+', b'q', names @ ..] => self.report_capabilities(names),
            _ => {}
        }
    }

    /// Whether a line feed also returns the cursor to the left margin.
    #[inline]
    pub(crate) fn is_in_newline_mode(&self) -> bool {
        self.config.newline_mode || self.screen.modes.contains(Modes::NEWLINE)
    }

    #[inline]
    pub(crate) fn is_console(&self) -> bool {
        self.config.dialect == Dialect::WindowsConsole
    }
}
