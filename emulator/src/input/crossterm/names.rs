//! crossterm's input types and the emulator's, each from the other.

use ::crossterm::event::{
    self as ct, KeyCode, KeyEvent, KeyEventKind, KeyEventState, KeyModifiers, MediaKeyCode,
    ModifierKeyCode, MouseEvent, MouseEventKind,
};

use crate::{
    Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers, MouseAction, MouseButton,
    MouseInput,
};

/// A table of pairs, crossterm's first, of the listed variants that two enums both have.
macro_rules! namesakes {
    ($theirs:ty, $ours:ty: $($variant:ident)*) => {
        &[$((<$theirs>::$variant, <$ours>::$variant),)*]
    };
}

const KEYS: &[(KeyCode, Key)] = namesakes!(KeyCode, Key:
    Enter Tab Backspace Up Down Left Right Home End PageUp PageDown Insert Delete Pause Menu
    CapsLock ScrollLock NumLock PrintScreen);
const MEDIA_KEYS: &[(MediaKeyCode, MediaKey)] = namesakes!(MediaKeyCode, MediaKey:
    Play Pause PlayPause Reverse Stop FastForward Rewind TrackNext TrackPrevious Record LowerVolume
    RaiseVolume MuteVolume);
const MODIFIER_KEYS: &[(ModifierKeyCode, ModifierKey)] = namesakes!(ModifierKeyCode, ModifierKey:
    LeftShift LeftControl LeftAlt LeftSuper LeftHyper LeftMeta RightShift RightControl RightAlt
    RightSuper RightHyper RightMeta IsoLevel3Shift IsoLevel5Shift);
const ACTIONS: &[(KeyEventKind, KeyAction)] =
    namesakes!(KeyEventKind, KeyAction: Press Repeat Release);
const BUTTONS: &[(ct::MouseButton, MouseButton)] =
    namesakes!(ct::MouseButton, MouseButton: Left Middle Right);
const MODIFIERS: &[(KeyModifiers, Modifiers)] =
    namesakes!(KeyModifiers, Modifiers: SHIFT ALT CONTROL SUPER HYPER META);
const LOCKS: &[(KeyEventState, Modifiers)] =
    namesakes!(KeyEventState, Modifiers: CAPS_LOCK NUM_LOCK);

/// Each table has all of crossterm's variants that reach it.
fn ours<T: PartialEq, O: Copy>(table: &[(T, O)], theirs: T) -> O {
    table.iter().find(|pair| pair.0 == theirs).unwrap_or(&table[0]).1
}

fn theirs<T: Copy, O: PartialEq>(table: &[(T, O)], ours: O) -> Option<T> {
    table.iter().find(|pair| pair.1 == ours).map(|pair| pair.0)
}

/// The key, taken at crossterm's word.
pub fn key(event: KeyEvent) -> KeyInput {
    let locks = LOCKS.iter().filter(|pair| event.state.contains(pair.0)).map(|pair| pair.1);
    let mut held = modifiers(event.modifiers) | locks.collect();
    match event.code {
        KeyCode::BackTab => held |= Modifiers::SHIFT,
        KeyCode::Null => held |= Modifiers::CONTROL,
        _ => {}
    }
    let key = match event.code {
        KeyCode::Char(character) => Key::Char(character),
        KeyCode::Null => Key::Char(' '),
        KeyCode::BackTab => Key::Tab,
        KeyCode::Esc => Key::Escape,
        KeyCode::KeypadBegin => Key::Begin,
        KeyCode::F(number) => Key::F(number),
        KeyCode::Media(key) => Key::Media(ours(MEDIA_KEYS, key)),
        KeyCode::Modifier(key) => Key::Modifier(ours(MODIFIER_KEYS, key)),
        code => ours(KEYS, code),
    };
    let mut input = KeyInput::new(key, held);
    input.action = ours(ACTIONS, event.kind);
    input.keypad = event.state.contains(KeyEventState::KEYPAD);
    input
}

/// The mouse event, at the same position.
pub(super) fn mouse(event: MouseEvent) -> MouseInput {
    let action = match event.kind {
        MouseEventKind::Down(button) => MouseAction::Press(ours(BUTTONS, button)),
        MouseEventKind::Up(button) => MouseAction::Release(ours(BUTTONS, button)),
        MouseEventKind::Drag(button) => MouseAction::Drag(ours(BUTTONS, button)),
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

/// The same modifiers.
fn modifiers(held: KeyModifiers) -> Modifiers {
    MODIFIERS.iter().filter(|pair| held.contains(pair.0)).map(|pair| pair.1).collect()
}

/// The same modifiers, without the locks.
fn to_modifiers(held: Modifiers) -> KeyModifiers {
    MODIFIERS.iter().filter(|pair| held.contains(pair.1)).map(|pair| pair.0).collect()
}

/// crossterm's keys have no base layout. So Ctrl or Super with a character outside ASCII is named
/// by the key in its place on a US keyboard, and an app's Ctrl+C works in any layout.
pub(super) fn to_key(input: KeyInput) -> Option<KeyEvent> {
    let shortcut = input.modifiers.intersects(Modifiers::CONTROL | Modifiers::SUPER);
    let code = match input.key {
        Key::Char(character) if shortcut && !character.is_ascii() => {
            let shifted = input.modifiers.contains(Modifiers::SHIFT);
            let base = input.base_layout.unwrap_or(character);
            KeyCode::Char(if shifted { base.to_ascii_uppercase() } else { base })
        }
        Key::Char(character) => KeyCode::Char(character),
        Key::Tab if input.modifiers.contains(Modifiers::SHIFT) => KeyCode::BackTab,
        Key::Escape => KeyCode::Esc,
        Key::Begin => KeyCode::KeypadBegin,
        Key::F(number) => KeyCode::F(number),
        Key::Media(key) => KeyCode::Media(theirs(MEDIA_KEYS, key)?),
        Key::Modifier(key) => KeyCode::Modifier(theirs(MODIFIER_KEYS, key)?),
        key => theirs(KEYS, key)?,
    };
    let locks = LOCKS.iter().filter(|pair| input.modifiers.contains(pair.1));
    let mut state: KeyEventState = locks.map(|pair| pair.0).collect();
    state.set(KeyEventState::KEYPAD, input.keypad);
    let kind = theirs(ACTIONS, input.action)?;
    let mut modifiers = to_modifiers(input.modifiers);
    // crossterm gives a capital with Shift, and another shifted character without.
    if let KeyCode::Char(character) = code {
        if character.is_uppercase() {
            modifiers |= KeyModifiers::SHIFT;
        } else if input.unshifted.is_some() {
            modifiers -= KeyModifiers::SHIFT;
        }
    }
    Some(KeyEvent { code, modifiers, kind, state })
}

pub(super) fn to_mouse(input: MouseInput) -> Option<MouseEvent> {
    let kind = match input.action {
        MouseAction::Press(button) => MouseEventKind::Down(theirs(BUTTONS, button)?),
        MouseAction::Release(button) => MouseEventKind::Up(theirs(BUTTONS, button)?),
        MouseAction::Drag(button) => MouseEventKind::Drag(theirs(BUTTONS, button)?),
        MouseAction::Move => MouseEventKind::Moved,
        MouseAction::WheelUp => MouseEventKind::ScrollUp,
        MouseAction::WheelDown => MouseEventKind::ScrollDown,
        MouseAction::WheelLeft => MouseEventKind::ScrollLeft,
        MouseAction::WheelRight => MouseEventKind::ScrollRight,
    };
    let modifiers = to_modifiers(input.modifiers);
    Some(MouseEvent { kind, column: input.col, row: input.row, modifiers })
}
