//! What the child has asked for in the way of input, for apps that want to know.

use crate::Emulator;
use crate::modes::Modes;

/// The mouse events that the child has asked for, from [`Emulator::mouse_tracking`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MouseTracking {
    /// None.
    #[default]
    Off,
    /// Presses only (mode 9).
    Presses,
    /// Presses, releases and the wheel (mode 1000).
    Clicks,
    /// Those, and motion while a button is held (mode 1002).
    Drags,
    /// Those, and all motion (mode 1003).
    Motion,
}

impl Emulator {
    /// The mouse events that the child has asked for.
    pub fn mouse_tracking(&self) -> MouseTracking {
        match self.terminal.screen.modes & Modes::TRACKING {
            Modes::MOUSE_X10 => MouseTracking::Presses,
            Modes::MOUSE_CLICK => MouseTracking::Clicks,
            Modes::MOUSE_DRAG => MouseTracking::Drags,
            Modes::MOUSE_MOTION => MouseTracking::Motion,
            _ => MouseTracking::Off,
        }
    }

    /// Whether the child has asked for brackets around a paste (mode 2004).
    pub fn wants_bracketed_paste(&self) -> bool {
        self.terminal.screen.modes.contains(Modes::BRACKETED_PASTE)
    }

    /// Whether the child has asked for the application form of the cursor keys (DECCKM).
    pub fn wants_application_cursor_keys(&self) -> bool {
        self.terminal.screen.modes.contains(Modes::CURSOR_KEYS)
    }

    /// Whether the child has asked for the application form of the keypad (DECKPAM).
    pub fn wants_application_keypad(&self) -> bool {
        self.terminal.screen.modes.contains(Modes::KEYPAD)
    }

    /// Whether the child has asked to be told of focus (mode 1004).
    pub fn wants_focus_reports(&self) -> bool {
        self.terminal.screen.modes.contains(Modes::FOCUS)
    }

    /// The flags of the kitty keyboard protocol that are in force, by the protocol's own numbers: 1
    /// disambiguates, 2 adds event types, 4 alternate keys, 8 all keys, and 16 their text.
    pub fn kitty_keyboard_flags(&self) -> u8 {
        self.keyboard().kitty.bits()
    }
}
