//! The resets.

use super::{TOP_LEVEL, Terminal};
use crate::Event;
use crate::modes::Modes;

impl Terminal {
    /// DECSTR. The text and the cursor's position stay.
    pub(crate) fn soft_reset(&mut self) {
        self.screen.soft_reset();
        self.modify_other_keys = 0;
    }

    /// DECSCL, with 61 for a VT100 up to 65 for a VT500. Replies keep their 7-bit form.
    pub(crate) fn set_level(&mut self, code: u16) {
        if let Some(level @ 1..=TOP_LEVEL) = code.checked_sub(60) {
            self.soft_reset();
            self.level = level;
        }
    }

    /// All that RIS does, except to the text, the cursor's position, the title and the width.
    pub(crate) fn reset_modes(&mut self) {
        self.screen.return_to_main();
        self.soft_reset();
        self.screen.reset_settings(Modes::initial(self.config.grapheme_clusters));
        self.titles.reset_settings();
        self.keyboard_flags = Default::default();
        self.saved_modes.clear();
        self.reports.pointer_shapes.clear();
        self.image_input = Default::default();
        self.level = TOP_LEVEL;
        self.clear_progress();
    }

    /// RIS.
    pub(crate) fn full_reset(&mut self) {
        let was_wide = self.screen.modes.contains(Modes::COLUMNS_132);
        self.reset_modes();
        self.screen.erase_everything();
        if was_wide {
            self.resize_for_child(80, self.screen.size().1);
        }
        self.titles.icon.clear();
        if !std::mem::take(&mut self.titles.window).is_empty() {
            self.events.push(Event::Title(String::new()));
        }
    }
}
