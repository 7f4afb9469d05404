//! The kitty keyboard protocol. Each flag moves some keys out of xterm's encoding.

use super::stroke::Stroke;
use super::{Key, KeyAction, Keyboard, Modifiers, xterm};

bitflags::bitflags! {
    /// The protocol's progressive enhancements.
    #[derive(Clone, Copy)]
    pub(super) struct Flags: u8 {
        const DISAMBIGUATE = 1;
        const EVENT_TYPES = 1 << 1;
        const ALTERNATE_KEYS = 1 << 2;
        const ALL_KEYS = 1 << 3;
        const TEXT = 1 << 4;
    }
}

/// The flags under which a press always has a sequence of its own.
const UNAMBIGUOUS: Flags = Flags::DISAMBIGUATE.union(Flags::ALL_KEYS);
/// The last function key to which the protocol gives a number.
const LAST_FUNCTION_KEY: u8 = 35;

pub(super) fn encode(stroke: &Stroke, keyboard: Keyboard) -> Option<String> {
    let flags = keyboard.kitty;
    let mut stroke = *stroke;
    match stroke.action {
        _ if flags.contains(Flags::EVENT_TYPES) => {}
        KeyAction::Release => return None,
        KeyAction::Press | KeyAction::Repeat => stroke.action = KeyAction::Press,
    }
    if !flags.intersects(UNAMBIGUOUS | Flags::EVENT_TYPES) {
        return xterm::encode(&stroke, keyboard);
    }
    stroke.keypad &= flags.intersects(UNAMBIGUOUS);
    if !flags.contains(Flags::ALL_KEYS) {
        if stroke.action != KeyAction::Release
            && let Some(text) = stroke.text()
        {
            return Some(text.into());
        }
        if keeps_xterm_form(&stroke, flags) {
            return xterm::encode(&stroke, Keyboard { modify_other_keys: 0, ..keyboard });
        }
        if matches!(stroke.key, Key::Char(_)) {
            stroke.locks = Modifiers::empty();
        }
    }
    if matches!(stroke.key, Key::F(number) if number > LAST_FUNCTION_KEY) {
        stroke = stroke.fold_function_key();
    }
    sequence(&stroke, flags)
}

/// Whether a key is left to xterm's encoding, which has nothing for a release or a lone
/// modifier. Plain Enter, Tab and Backspace are, so that `reset` can be typed after a crash.
fn keeps_xterm_form(stroke: &Stroke, flags: Flags) -> bool {
    let ambiguous_press = !flags.contains(Flags::DISAMBIGUATE) && stroke.action == KeyAction::Press;
    match stroke.key {
        Key::Modifier(_) | Key::CapsLock | Key::NumLock | Key::ScrollLock => true,
        Key::Enter if stroke.keypad => false,
        Key::Enter | Key::Tab | Key::Backspace => {
            ambiguous_press || stroke.held.is_empty() || stroke.action == KeyAction::Release
        }
        Key::Char(_) | Key::Escape => {
            ambiguous_press
                && (stroke.held - Modifiers::SHIFT - Modifiers::ALT - Modifiers::CONTROL).is_empty()
        }
        _ => false,
    }
}

/// `CSI key:shifted:base ; modifiers:event ; text u`, less the fields that have their default.
fn sequence(stroke: &Stroke, flags: Flags) -> Option<String> {
    let (number, last) = match keypad_number(stroke) {
        Some(number) => (number, 'u'),
        None => main_form(stroke)?,
    };
    let mut key = number.to_string();
    if flags.contains(Flags::ALTERNATE_KEYS) && !stroke.keypad {
        key += &alternates(stroke, number);
    }
    let modifiers = 1 + u32::from((stroke.held | stroke.locks).bits());
    let state = match stroke.action {
        KeyAction::Press if modifiers == 1 => String::new(),
        KeyAction::Press => modifiers.to_string(),
        KeyAction::Repeat => format!("{modifiers}:2"),
        KeyAction::Release => format!("{modifiers}:3"),
    };
    let with_text = flags.contains(Flags::TEXT) && stroke.action != KeyAction::Release;
    Some(match stroke.text().filter(|text| with_text && !text.is_control()) {
        Some(text) => format!("\x1b[{key};{state};{}{last}", u32::from(text)),
        None if !state.is_empty() => format!("\x1b[{key};{state}{last}"),
        None if key == "1" => format!("\x1b[{last}"),
        None => format!("\x1b[{key}{last}"),
    })
}

fn alternates(stroke: &Stroke, number: u32) -> String {
    let Key::Char(typed) = stroke.key else {
        return String::new();
    };
    let differing = |key: Option<char>| key.map(u32::from).filter(|&code| code != number);
    let shifted = differing(stroke.held.contains(Modifiers::SHIFT).then_some(typed));
    match (shifted, differing(stroke.base_layout)) {
        (None, None) => String::new(),
        (Some(shifted), None) => format!(":{shifted}"),
        (None, Some(base)) => format!("::{base}"),
        (Some(shifted), Some(base)) => format!(":{shifted}:{base}"),
    }
}

fn main_form(stroke: &Stroke) -> Option<(u32, char)> {
    let number = match stroke.key {
        Key::Char(typed) => stroke.unshifted.unwrap_or(typed).into(),
        Key::Tab => 9,
        Key::Enter => 13,
        Key::Escape => 27,
        Key::Backspace => 127,
        Key::CapsLock => 57358,
        Key::ScrollLock => 57359,
        Key::NumLock => 57360,
        Key::PrintScreen => 57361,
        Key::Pause => 57362,
        Key::Menu => 57363,
        Key::F(number @ 13..=LAST_FUNCTION_KEY) => 57376 + u32::from(number - 13),
        Key::Media(key) => 57428 + key as u32,
        Key::Modifier(key) => 57441 + key as u32,
        // xterm's `CSI 1;2 R` reads as a cursor report.
        Key::F(3) => return Some((13, '~')),
        key => return xterm::csi_form(key),
    };
    Some((number, 'u'))
}

fn keypad_number(stroke: &Stroke) -> Option<u32> {
    Some(match stroke.key {
        _ if !stroke.keypad => return None,
        Key::Char(digit @ '0'..='9') => 57399 + digit.to_digit(10)?,
        Key::Char('.') => 57409,
        Key::Char('/') => 57410,
        Key::Char('*') => 57411,
        Key::Char('-') => 57412,
        Key::Char('+') => 57413,
        Key::Enter => 57414,
        Key::Char('=') => 57415,
        Key::Char(',') => 57416,
        Key::Left => 57417,
        Key::Right => 57418,
        Key::Up => 57419,
        Key::Down => 57420,
        Key::PageUp => 57421,
        Key::PageDown => 57422,
        Key::Home => 57423,
        Key::End => 57424,
        Key::Insert => 57425,
        Key::Delete => 57426,
        _ => return None,
    })
}
