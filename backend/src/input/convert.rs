//! Names a key as crossterm would have, for apps that match on its events.

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyEventState, KeyModifiers, MediaKeyCode,
    ModifierKeyCode,
};
use nestty_emulator::{Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers};

use super::types::HostEvent;

/// Maps each listed variant of one enum to its namesake in another, and the rest by further arms.
macro_rules! namesake {
    ($value:expr, $from:ident => $to:ident: $($variant:ident)* $(, $rest:pat => $result:expr)*) => {
        match $value {
            $($from::$variant => $to::$variant,)*
            $($rest => $result,)*
        }
    };
}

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
    let held = |modifiers| key.modifiers.intersects(modifiers);
    let mut modifiers = KeyModifiers::empty();
    modifiers.set(KeyModifiers::SHIFT, held(Modifiers::SHIFT));
    modifiers.set(KeyModifiers::ALT, held(Modifiers::ALT));
    modifiers.set(KeyModifiers::CONTROL, held(Modifiers::CONTROL));
    modifiers.set(KeyModifiers::SUPER, held(Modifiers::SUPER));
    modifiers.set(KeyModifiers::HYPER, held(Modifiers::HYPER));
    modifiers.set(KeyModifiers::META, held(Modifiers::META));
    let mut state = KeyEventState::empty();
    state.set(KeyEventState::KEYPAD, key.keypad);
    state.set(KeyEventState::CAPS_LOCK, held(Modifiers::CAPS_LOCK));
    state.set(KeyEventState::NUM_LOCK, held(Modifiers::NUM_LOCK));

    let shortcut = held(Modifiers::CONTROL | Modifiers::SUPER);
    let code = match (key.key, key.base_layout) {
        (Key::Char(typed), Some(base)) if shortcut && !typed.is_ascii() => {
            KeyCode::Char(if held(Modifiers::SHIFT) { base.to_ascii_uppercase() } else { base })
        }
        (Key::Tab, _) if held(Modifiers::SHIFT) => KeyCode::BackTab,
        (key, _) => code(key),
    };
    // crossterm drops Shift when the host has named the shifted key.
    if key.unshifted.is_some() {
        modifiers -= KeyModifiers::SHIFT;
    }
    let kind = namesake!(key.action, KeyAction => KeyEventKind: Press Repeat Release);
    KeyEvent::new_with_kind_and_state(code, modifiers, kind, state)
}

fn code(key: Key) -> KeyCode {
    namesake!(key, Key => KeyCode:
        Enter Tab Backspace Up Down Left Right Home End PageUp PageDown Insert Delete Pause Menu
        CapsLock ScrollLock NumLock PrintScreen,
        Key::Char(character) => KeyCode::Char(character),
        Key::Escape => KeyCode::Esc,
        Key::Begin => KeyCode::KeypadBegin,
        Key::F(number) => KeyCode::F(number),
        Key::Media(key) => KeyCode::Media(namesake!(key, MediaKey => MediaKeyCode:
            Play Pause PlayPause Reverse Stop FastForward Rewind TrackNext TrackPrevious Record
            LowerVolume RaiseVolume MuteVolume,
            _ => return KeyCode::Null)),
        Key::Modifier(key) => KeyCode::Modifier(namesake!(key, ModifierKey => ModifierKeyCode:
            LeftShift LeftControl LeftAlt LeftSuper LeftHyper LeftMeta RightShift RightControl
            RightAlt RightSuper RightHyper RightMeta IsoLevel3Shift IsoLevel5Shift,
            _ => return KeyCode::Null)),
        _ => KeyCode::Null)
}
