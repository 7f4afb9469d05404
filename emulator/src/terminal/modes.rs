//! Setting, saving and restoring modes, with their side effects.

use super::Terminal;
use crate::charset::Charsets;
use crate::modes::Modes;
use crate::screen::Erase;

impl Terminal {
    /// The flag with this number in SM and RM, if there is one that the child may change.
    pub(crate) fn ansi_mode(&self, number: u16) -> Option<Modes> {
        let mode = Modes::ansi(number)?;
        let permitted = mode != Modes::KEYBOARD_LOCKED || self.config.permissions.lock_keyboard;
        permitted.then_some(mode)
    }

    /// SM and RM.
    pub(crate) fn set_mode(&mut self, number: u16, on: bool) {
        if let Some(mode) = self.ansi_mode(number) {
            self.screen.modes.set(mode, on);
        }
    }

    /// DECSET and DECRST.
    pub(crate) fn set_private_mode(&mut self, number: u16, on: bool) {
        let screen = &mut self.screen;
        match number {
            2 => {
                screen.modes.set(Modes::VT52, !on);
                screen.charsets = Charsets::default();
            }
            3 => self.switch_columns(on),
            47 => screen.switch_to(on),
            69 if self.level < 4 => {}
            80 | 1070 | 8452 => self.set_sixel_mode(number, on),
            95 if self.level < 5 => {}
            1047 => {
                if screen.alternate && !on {
                    screen.erase(Erase::All, false);
                }
                screen.switch_to(on);
            }
            1048 if on => screen.save_cursor(),
            1048 => screen.restore_cursor(),
            1049 if on => {
                screen.save_cursor();
                screen.switch_to(true);
                screen.erase(Erase::All, false);
            }
            1049 => {
                screen.switch_to(false);
                screen.restore_cursor();
            }
            2026 if on => {
                if screen.hold_frame() {
                    self.timers.frame = None;
                }
            }
            2026 => screen.release_frame(),
            _ => Modes::private(number).into_iter().for_each(|mode| self.set_flag(mode, on)),
        }
    }

    fn set_flag(&mut self, mode: Modes, on: bool) {
        let screen = &mut self.screen;
        // As in xterm, resetting any kind of tracking ends it, but only its own reset ends an
        // encoding.
        if Modes::TRACKING.contains(mode) {
            screen.modes.remove(Modes::TRACKING);
        } else if on && Modes::ENCODINGS.contains(mode) {
            screen.modes.remove(Modes::ENCODINGS);
        }
        let was_on = screen.modes.contains(mode);
        screen.modes.set(mode, on);
        match mode {
            Modes::BRACKETED_PASTE => screen.prompt_signs.note(on),
            Modes::ORIGIN => screen.move_to(0, 0),
            Modes::SIDE_MARGINS if !on => screen.reset_side_margins(),
            Modes::FOCUS if on && !was_on => self.report_focus(),
            Modes::SIZE_REPORTS if on => self.report_size_in_band(),
            _ => {}
        }
    }

    /// `None` if there is no such mode.
    pub(crate) fn private_mode(&self, number: u16) -> Option<bool> {
        let screen = &self.screen;
        Some(match number {
            2 => !screen.modes.contains(Modes::VT52),
            47 | 1047 | 1049 => screen.alternate,
            80 | 1070 | 8452 => self.sixel_mode(number)?,
            1048 => screen.has_saved_cursor(),
            2026 => screen.is_synchronizing(),
            _ => screen.modes.contains(Modes::private(number)?),
        })
    }

    /// XTSAVE.
    pub(crate) fn save_private_mode(&mut self, number: u16) {
        if number == 1048 {
            self.screen.save_cursor();
        } else if let Some(on) = self.private_mode(number) {
            self.saved_modes.insert(number, on);
        }
    }

    /// XTRESTORE. A mode that is as it was saved has no side effect.
    pub(crate) fn restore_private_mode(&mut self, number: u16) {
        if number == 1048 {
            self.screen.restore_cursor();
        } else if let Some(&on) = self.saved_modes.get(&number)
            && self.private_mode(number) != Some(on)
        {
            self.set_private_mode(number, on);
        }
    }

    /// DECCOLM. Without the permission to resize it still clears, homes and resets the margins.
    fn switch_columns(&mut self, wide: bool) {
        if !self.is_console() && !self.screen.modes.contains(Modes::ALLOW_COLUMNS) {
            return;
        }
        if !self.screen.modes.contains(Modes::KEEP_ON_COLUMNS) {
            self.screen.erase(Erase::All, false);
        }
        self.screen.modes.remove(Modes::SIDE_MARGINS);
        self.screen.reset_margins();
        self.screen.move_to(0, 0);
        if self.is_console() || self.config.permissions.resize {
            self.screen.modes.set(Modes::COLUMNS_132, wide);
            self.resize_for_child(if wide { 132 } else { 80 }, self.screen.size().1);
        }
    }
}
