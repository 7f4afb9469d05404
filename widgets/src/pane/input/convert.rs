//! From crossterm's input types to the emulator's.

use crossterm::event::{
    self as ct, KeyCode, KeyEvent, KeyEventState, KeyModifiers, MouseEvent, MouseEventKind,
};
use nestty_emulator::{
    Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers, MouseAction, MouseButton,
    MouseInput,
};

/// Maps each listed variant of one enum to its namesake in another.
macro_rules! namesake {
    ($value:expr, $from:ident => $to:ident: $($variant:ident)*) => {
        match $value {
            $(ct::$from::$variant => $to::$variant,)*
        }
    };
}

pub(super) fn key(event: KeyEvent) -> KeyInput {
    let mut modifiers = modifiers(event.modifiers);
    let has = |state| event.state.contains(state);
    modifiers.set(Modifiers::CAPS_LOCK, has(KeyEventState::CAPS_LOCK));
    modifiers.set(Modifiers::NUM_LOCK, has(KeyEventState::NUM_LOCK));
    match event.code {
        KeyCode::BackTab => modifiers |= Modifiers::SHIFT,
        KeyCode::Null => modifiers |= Modifiers::CONTROL,
        _ => {}
    }
    let mut input = KeyInput::new(code(event.code), modifiers);
    input.action = namesake!(event.kind, KeyEventKind => KeyAction: Press Repeat Release);
    input.keypad = has(KeyEventState::KEYPAD);
    input
}

fn code(code: KeyCode) -> Key {
    match code {
        KeyCode::Char(character) => Key::Char(character),
        KeyCode::Null => Key::Char(' '),
        KeyCode::Enter => Key::Enter,
        KeyCode::Tab | KeyCode::BackTab => Key::Tab,
        KeyCode::Backspace => Key::Backspace,
        KeyCode::Esc => Key::Escape,
        KeyCode::Up => Key::Up,
        KeyCode::Down => Key::Down,
        KeyCode::Left => Key::Left,
        KeyCode::Right => Key::Right,
        KeyCode::Home => Key::Home,
        KeyCode::End => Key::End,
        KeyCode::PageUp => Key::PageUp,
        KeyCode::PageDown => Key::PageDown,
        KeyCode::Insert => Key::Insert,
        KeyCode::Delete => Key::Delete,
        KeyCode::KeypadBegin => Key::Begin,
        KeyCode::F(number) => Key::F(number),
        KeyCode::Pause => Key::Pause,
        KeyCode::Menu => Key::Menu,
        KeyCode::CapsLock => Key::CapsLock,
        KeyCode::ScrollLock => Key::ScrollLock,
        KeyCode::NumLock => Key::NumLock,
        KeyCode::PrintScreen => Key::PrintScreen,
        KeyCode::Media(key) => Key::Media(namesake!(key, MediaKeyCode => MediaKey:
            Play Pause PlayPause Reverse Stop FastForward Rewind TrackNext TrackPrevious Record
            LowerVolume RaiseVolume MuteVolume)),
        KeyCode::Modifier(key) => Key::Modifier(namesake!(key, ModifierKeyCode => ModifierKey:
            LeftShift LeftControl LeftAlt LeftSuper LeftHyper LeftMeta RightShift RightControl
            RightAlt RightSuper RightHyper RightMeta IsoLevel3Shift IsoLevel5Shift)),
    }
}

/// The text of a character key. A kitty host may name the key without its Shift or Caps Lock.
pub(super) fn as_typed(character: char, event: KeyEvent) -> String {
    let shift = event.modifiers.contains(KeyModifiers::SHIFT);
    // Windows has applied both already.
    if !cfg!(windows) && shift != event.state.contains(KeyEventState::CAPS_LOCK) {
        character.to_uppercase().collect()
    } else {
        character.into()
    }
}

pub(super) fn mouse(event: MouseEvent) -> MouseInput {
    let button = |button| namesake!(button, MouseButton => MouseButton: Left Middle Right);
    let action = match event.kind {
        MouseEventKind::Down(it) => MouseAction::Press(button(it)),
        MouseEventKind::Up(it) => MouseAction::Release(button(it)),
        MouseEventKind::Drag(it) => MouseAction::Drag(button(it)),
        MouseEventKind::Moved => MouseAction::Move,
        MouseEventKind::ScrollUp => MouseAction::WheelUp,
        MouseEventKind::ScrollDown => MouseAction::WheelDown,
        MouseEventKind::ScrollLeft => MouseAction::WheelLeft,
        MouseEventKind::ScrollRight => MouseAction::WheelRight,
    };
    let mut input = MouseInput::new(action, event.column, event.row);
    input.modifiers = modifiers(event.modifiers);
    input
}

fn modifiers(held: KeyModifiers) -> Modifiers {
    [
        (KeyModifiers::SHIFT, Modifiers::SHIFT),
        (KeyModifiers::ALT, Modifiers::ALT),
        (KeyModifiers::CONTROL, Modifiers::CONTROL),
        (KeyModifiers::SUPER, Modifiers::SUPER),
        (KeyModifiers::HYPER, Modifiers::HYPER),
        (KeyModifiers::META, Modifiers::META),
    ]
    .into_iter()
    .filter_map(|(theirs, ours)| held.contains(theirs).then_some(ours))
    .collect()
}
