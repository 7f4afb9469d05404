//! Keys for a child whose terminal driver is collecting a line.

use super::stroke::Stroke;
use super::{Key, KeyAction, KeyInput, Keyboard, kitty};
use crate::{Emulator, InputFull};

/// Ctrl+C, Ctrl+D, Ctrl+Z and Ctrl+\.
const DRIVER_KEYS: [&str; 4] = ["\x03", "\x04", "\x1a", "\x1c"];

/// Like [`Emulator::send_key`], but the keys that the driver acts on have their plain form whatever
/// protocol is on. Releases and lone modifiers are not sent: Ctrl+D ends input only on an empty line.
pub fn send_key_in_line_mode(vt: &mut Emulator, key: KeyInput) -> Result<bool, InputFull> {
    if key.action == KeyAction::Release || matches!(key.key, Key::Modifier(_)) {
        return Ok(false);
    }
    let plain =
        Keyboard { kitty: kitty::Flags::empty(), modify_other_keys: 0, modes: Default::default() };
    match kitty::encode(&Stroke::new(key, false), plain) {
        Some(bytes) if DRIVER_KEYS.contains(&&*bytes) => vt.send_encoded(Some(bytes)),
        _ => vt.send_key(key),
    }
}
