//! xterm's key encoding, with its VT52 mode and modifyOtherKeys.

use super::stroke::Stroke;
use super::{Key, KeyAction, Keyboard, Modifiers};
use crate::modes::Modes;

/// The modifiers that put an ESC before a character.
const ESCAPING: Modifiers = Modifiers::ALT.union(Modifiers::META);
/// The modifiers for which a plain character has no form.
const SYSTEM: Modifiers = Modifiers::SUPER.union(Modifiers::HYPER);

pub(super) fn encode(stroke: &Stroke, keyboard: Keyboard) -> Option<String> {
    if stroke.action == KeyAction::Release {
        return None;
    }
    let stroke = &stroke.fold_function_key();
    application_keypad(stroke, keyboard.modes)
        .or_else(|| function_key(stroke, keyboard.modes))
        .or_else(|| modified_other_key(stroke, keyboard))
        .or_else(|| ordinary_key(stroke, keyboard.modes))
}

/// The number and the final byte of a cursor, editing or function key's CSI sequence.
pub(super) fn csi_form(key: Key) -> Option<(u32, char)> {
    Some(match key {
        Key::Up => (1, 'A'),
        Key::Down => (1, 'B'),
        Key::Right => (1, 'C'),
        Key::Left => (1, 'D'),
        Key::Begin => (1, 'E'),
        Key::End => (1, 'F'),
        Key::Home => (1, 'H'),
        Key::Insert => (2, '~'),
        Key::Delete => (3, '~'),
        Key::PageUp => (5, '~'),
        Key::PageDown => (6, '~'),
        Key::F(number @ 1..=4) => (1, char::from(b'O' + number)),
        Key::F(5) => (15, '~'),
        Key::F(number @ 6..=10) => (11 + u32::from(number), '~'),
        Key::F(number @ 11..=12) => (12 + u32::from(number), '~'),
        Key::Menu => (29, '~'),
        _ => return None,
    })
}

/// xterm's modifier parameter, which has one bit for all beyond Shift, Alt and Control.
fn parameter(held: Modifiers) -> u8 {
    let beyond = held.intersects(SYSTEM | Modifiers::META);
    1 + (held.bits() & 0b111) + if beyond { 8 } else { 0 }
}

/// DECKPAM. Num Lock overrides it, so that digits stay digits.
fn application_keypad(stroke: &Stroke, modes: Modes) -> Option<String> {
    if !stroke.keypad
        || !modes.contains(Modes::KEYPAD)
        || stroke.locks.contains(Modifiers::NUM_LOCK)
    {
        return None;
    }
    let letter = match stroke.key {
        Key::Enter => 'M',
        Key::Char('=') => 'X',
        Key::Char(character @ '*'..='9') => char::from(character as u8 + 0x40),
        _ => return None,
    };
    Some(if modes.contains(Modes::VT52) {
        format!("\x1b?{letter}")
    } else if stroke.held.is_empty() {
        format!("\x1bO{letter}")
    } else {
        format!("\x1bO{}{letter}", parameter(stroke.held))
    })
}

fn function_key(stroke: &Stroke, modes: Modes) -> Option<String> {
    let (number, last) = csi_form(stroke.key)?;
    Some(if last != '~' && modes.contains(Modes::VT52) {
        format!("\x1b{last}")
    } else if !stroke.held.is_empty() {
        format!("\x1b[{number};{}{last}", parameter(stroke.held))
    } else if last == '~' {
        format!("\x1b[{number}~")
    } else if modes.contains(Modes::CURSOR_KEYS) || matches!(stroke.key, Key::F(_)) {
        format!("\x1bO{last}")
    } else {
        format!("\x1b[{last}")
    })
}

/// modifyOtherKeys. Level 1 takes the chords that have no well-known bytes, level 2 nearly all.
fn modified_other_key(stroke: &Stroke, keyboard: Keyboard) -> Option<String> {
    let held = stroke.held;
    let control = held.contains(Modifiers::CONTROL);
    let shift = held.contains(Modifiers::SHIFT);
    let code = character(stroke, keyboard.modes)?;
    let modified = match (keyboard.modify_other_keys, stroke.key) {
        (0, _) | (_, Key::Pause) => false,
        (_, Key::Char(_)) if stroke.keypad => false,
        _ if held.intersects(SYSTEM) => true,
        (1, Key::Char(_)) => control && (code == '?' || control_code(stroke, code).is_none()),
        (1, Key::Enter) => held == Modifiers::CONTROL || shift,
        (1, Key::Tab) => held == Modifiers::CONTROL,
        (1, _) => false,
        (_, Key::Char(_)) if held == Modifiers::SHIFT => matches!(code, ' ' | '@'..='~'),
        (_, Key::Tab) if held == Modifiers::SHIFT => false,
        (_, Key::Backspace) if held == Modifiers::CONTROL => false,
        _ => !held.is_empty(),
    };
    modified.then(|| format!("\x1b[27;{};{}~", parameter(held), u32::from(code)))
}

fn ordinary_key(stroke: &Stroke, modes: Modes) -> Option<String> {
    let held = stroke.held;
    let code = character(stroke, modes)?;
    let mut bytes = String::new();
    if held.intersects(ESCAPING) {
        bytes.push('\x1b');
    }
    match stroke.key {
        // Command+C is not meant to type a "c".
        Key::Char(_) if held.intersects(SYSTEM) => return None,
        Key::Char(_) if held.contains(Modifiers::CONTROL) && !stroke.keypad => {
            bytes.push(control_code(stroke, code).unwrap_or(code));
        }
        Key::Tab if held.contains(Modifiers::SHIFT) => bytes.push_str("\x1b[Z"),
        Key::Enter if modes.contains(Modes::NEWLINE) => bytes.push_str("\r\n"),
        _ => bytes.push(code),
    }
    Some(bytes)
}

/// The character of a key that has one. Control swaps the two that DECBKM chooses between.
fn character(stroke: &Stroke, modes: Modes) -> Option<char> {
    let control = stroke.held.contains(Modifiers::CONTROL);
    Some(match stroke.key {
        Key::Char(character) => character,
        Key::Enter => '\r',
        Key::Tab => '\t',
        Key::Escape => '\x1b',
        Key::Pause => '\x1a',
        Key::Backspace if modes.contains(Modes::BACKARROW) != control => '\x08',
        Key::Backspace => '\x7f',
        _ => return None,
    })
}

/// What Control makes of a character, or outside ASCII of the US key in its place.
fn control_code(stroke: &Stroke, character: char) -> Option<char> {
    let character = if character.is_ascii() { character } else { stroke.base_layout? };
    Some(char::from(match character {
        ' ' | '2' => 0,
        '3'..='7' => character as u8 - b'3' + 0x1b,
        '8' | '?' => 0x7f,
        '/' => 0x1f,
        '@'..='~' => character as u8 & 0x1f,
        _ => return None,
    }))
}
