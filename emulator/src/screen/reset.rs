//! The screen's part in the resets.

use super::{CursorShape, Palette, Parked, Screen};
use crate::charset::Charsets;
use crate::modes::Modes;
use crate::screen::Erase;
use crate::style::Pen;

impl Screen {
    /// DECSTR. As in xterm, and not in DEC's terminals, autowrap ends up on, and no cell stays
    /// protected.
    pub(crate) fn soft_reset(&mut self) {
        self.modes.remove(
            Modes::INSERT
                | Modes::KEYBOARD_LOCKED
                | Modes::CURSOR_KEYS
                | Modes::KEYPAD
                | Modes::ORIGIN
                | Modes::REVERSE_WRAP
                | Modes::SIDE_MARGINS
                | Modes::CURSOR_BLINK
                | Modes::NATIONAL_CHARSETS,
        );
        self.modes.insert(Modes::AUTOWRAP | Modes::CURSOR_VISIBLE);
        self.reset_margins();
        self.cursor_shape = CursorShape::Default;
        self.charsets = Charsets::default();
        (self.pen, self.pen_state.brightened) = (Pen::default(), false);
        self.pen_state.protections = 0;
        self.saved = None;
    }

    /// The settings that a soft reset leaves. The main screen must be in use.
    pub(crate) fn reset_settings(&mut self, modes: Modes) {
        self.modes = modes;
        self.release_frame();
        if self.parked.grid.height() > 0 {
            self.drop_alternate_anchors(self.rows);
        }
        self.parked = Parked::default();
        self.palette = Palette::default();
        self.pen_state.pushed.clear();
        self.reset_tabs();
        self.end_text();
    }

    pub(crate) fn erase_everything(&mut self) {
        self.erase(Erase::All, false);
        self.erase_history();
        self.images.forget_names(false);
        self.images.refused = None;
        self.reset_viewers();
        self.move_to(0, 0);
    }
}
