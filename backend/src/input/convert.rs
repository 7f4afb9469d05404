//! Names a key as crossterm's own parser would have, for apps that match on its events.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use nestty_emulator::KeyInput;

use super::types::HostEvent;

pub(super) fn event(key: KeyInput) -> HostEvent {
    HostEvent { event: Event::Key(key_event(key)), key: Some(key) }
}

/// [`event`] for a key that came as a bare character.
pub(super) fn typed(character: char, key: KeyInput) -> HostEvent {
    let mut event = key_event(key);
    // Apps know Ctrl+\ to Ctrl+_ by crossterm's names for these bytes, Ctrl+4 to Ctrl+7.
    if let '\x1c'..='\x1f' = character {
        event.code = KeyCode::Char(char::from(character as u8 - 0x1c + b'4'));
    }
    event.modifiers.set(KeyModifiers::SHIFT, character.is_uppercase());
    HostEvent { event: Event::Key(event), key: Some(key) }
}

fn key_event(key: KeyInput) -> KeyEvent {
    let mut event = nestty_cells::input::to_key(key).unwrap_or(KeyCode::Null.into());
    // crossterm drops Shift when the host has named the shifted key.
    if key.unshifted.is_some() {
        event.modifiers -= KeyModifiers::SHIFT;
    }
    event
}
