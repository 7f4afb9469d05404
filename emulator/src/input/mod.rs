//! Encodes keys, mouse, paste and focus as the child's modes ask.

#[cfg(feature = "crossterm")]
mod crossterm;
mod event;
mod key;
mod kitty;
mod line_mode;
mod mouse;
mod notation;
mod paste;
mod requests;
mod stroke;
mod win32;
mod xterm;

#[cfg(feature = "crossterm")]
pub use self::crossterm::{CrosstermInput, crossterm_key};
pub use event::Input;
pub use key::{Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers};
pub use line_mode::send_key_in_line_mode;
pub use mouse::{MouseAction, MouseButton, MouseInput};
pub use notation::ParseKeyError;
pub use requests::MouseTracking;

use crate::modes::Modes;
use crate::{Dialect, Emulator, InputFull};
use stroke::Stroke;

/// All that the child has set that bears on the bytes of a key.
#[derive(Clone, Copy)]
struct Keyboard {
    modes: Modes,
    kitty: kitty::Flags,
    modify_other_keys: u8,
}

impl Keyboard {
    /// A pseudoconsole keeps win32-input-mode on for its whole life, so a program in it that asks
    /// for the kitty protocol comes first.
    fn uses_win32(self) -> bool {
        self.modes.contains(Modes::WIN32_INPUT) && self.kitty.is_empty()
    }
}

impl Emulator {
    /// Queues a key for the child, in the encoding that the child has asked for.
    ///
    /// Returns whether the key gave any bytes. It gives none if the encoding has no
    /// form for it (most releases, a lone Shift), or if the child has locked the keyboard.
    ///
    /// ```
    /// use nestty_emulator::{Emulator, Key};
    ///
    /// let mut vt = Emulator::new(80, 24);
    /// vt.send_key(Key::Up)?;
    /// vt.feed(b"\x1b[?1h"); // application cursor keys
    /// vt.send_key(Key::Up)?;
    /// assert_eq!(vt.take_output(), b"\x1b[A\x1bOA");
    /// # Ok::<(), nestty_emulator::InputFull>(())
    /// ```
    pub fn send_key(&mut self, key: impl Into<KeyInput>) -> Result<bool, InputFull> {
        let (key, mut keyboard) = (key.into(), self.keyboard());
        if key.escape_prefixed {
            keyboard.modify_other_keys = 0;
        }
        if keyboard.modes.contains(Modes::KEYBOARD_LOCKED) {
            return Ok(false);
        }
        let windows = cfg!(windows) || self.config().dialect == Dialect::WindowsConsole;
        let stroke = Stroke::new(key, windows);
        if keyboard.uses_win32() {
            return self.send_encoded(win32::encode(&stroke));
        }
        self.send_encoded(kitty::encode(&stroke, keyboard))
    }

    /// Queues a mouse event, if the child's tracking mode takes it. Returns whether it did.
    ///
    /// A position outside the screen moves to the nearest cell. A child that asks for pixels (mode
    /// 1016) gets the middle of the cell. On the alternate screen with no tracking, a step of the
    /// wheel becomes one Up or Down key, unless the child has turned alternate scroll (1007) off.
    pub fn send_mouse(&mut self, mouse: MouseInput) -> Result<bool, InputFull> {
        let screen = &self.terminal.screen;
        if self.mouse_tracking() != MouseTracking::Off {
            let report = mouse::encode(mouse, screen.modes, screen.size(), self.cell_size());
            return self.send_encoded(report);
        }
        let scrolls = screen.alternate && screen.modes.contains(Modes::ALTERNATE_SCROLL);
        match mouse.action {
            MouseAction::WheelUp if scrolls => self.send_key(Key::Up),
            MouseAction::WheelDown if scrolls => self.send_key(Key::Down),
            _ => Ok(false),
        }
    }

    /// Queues a click on a cell of the screen, if a shell has asked for clicks on its prompt
    /// (`click_events` in OSC 133) and the cell is not above that. Returns whether it did.
    ///
    /// Call it for a click that the child does not track and that has selected nothing.
    pub fn send_prompt_click(&mut self, col: u16, row: u16) -> Result<bool, InputFull> {
        let row = self.terminal.screen.row_for_prompt_click(row);
        let col = col.min(self.screen().size().0 - 1);
        self.send_encoded(row.map(|row| format!("\x1b[<0;{};{}M", col + 1, row + 1)))
    }

    /// Queues pasted text, whole or not at all, in brackets if the child has asked for them.
    ///
    /// LF and CRLF become CR, which is what Enter sends. As in xterm, a space stands in for ESC and
    /// for the controls that erase, signal or stop the output. So a paste cannot end its own brackets.
    pub fn send_paste(&mut self, text: &str) -> Result<(), InputFull> {
        let bracketed = self.terminal.screen.modes.contains(Modes::BRACKETED_PASTE);
        self.send_bytes(paste::encode(text, bracketed).as_bytes())
    }

    /// Queues bytes for the child as they are, whole or not at all.
    pub fn send_bytes(&mut self, bytes: &[u8]) -> Result<(), InputFull> {
        self.terminal.output.push_input(bytes)
    }

    /// Whether the child has asked for repeats and releases, through the kitty protocol or
    /// win32-input-mode.
    pub fn wants_key_releases(&self) -> bool {
        let keyboard = self.keyboard();
        keyboard.uses_win32() || keyboard.kitty.contains(kitty::Flags::EVENT_TYPES)
    }

    fn keyboard(&self) -> Keyboard {
        let modes = self.terminal.screen.modes;
        // A VT52 has no CSI, in which both extensions are written.
        let (kitty, modify_other_keys) = if modes.contains(Modes::VT52) {
            (0, 0)
        } else {
            (self.terminal.kitty_flags(), self.terminal.modify_other_keys)
        };
        Keyboard { modes, kitty: kitty::Flags::from_bits_truncate(kitty), modify_other_keys }
    }

    fn send_encoded(&mut self, bytes: Option<impl AsRef<[u8]>>) -> Result<bool, InputFull> {
        bytes.map_or(Ok(false), |bytes| self.send_bytes(bytes.as_ref()).map(|()| true))
    }
}
