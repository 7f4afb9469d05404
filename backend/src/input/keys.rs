//! The keys that xterm, rxvt, the Linux console and the kitty protocol send.

use nestty_emulator::{Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers};

use super::layouts::us_key;
use super::params::Params;

/// The kitty protocol numbers the keys that have no character from Unicode's private use area.
const FUNCTIONAL: std::ops::RangeInclusive<u32> = 57344..=57454;
/// From number 57399 on, and followed by [`KEYPAD_MOVES`].
const KEYPAD_CHARACTERS: &[u8] = b"0123456789./*-+\r=,";
const KEYPAD_MOVES: [Key; 11] = {
    use Key::*;
    [Left, Right, Up, Down, PageUp, PageDown, Home, End, Insert, Delete, Begin]
};
const LOCKS_AND_OTHERS: [Key; 6] =
    [Key::CapsLock, Key::ScrollLock, Key::NumLock, Key::PrintScreen, Key::Pause, Key::Menu];
#[rustfmt::skip]
const MEDIA: [MediaKey; 13] = {
    use MediaKey::*;
    [Play, Pause, PlayPause, Reverse, Stop, FastForward, Rewind, TrackNext, TrackPrevious, Record,
     LowerVolume, RaiseVolume, MuteVolume]
};
#[rustfmt::skip]
const MODIFIERS: [ModifierKey; 14] = {
    use ModifierKey::*;
    [LeftShift, LeftControl, LeftAlt, LeftSuper, LeftHyper, LeftMeta, RightShift, RightControl,
     RightAlt, RightSuper, RightHyper, RightMeta, IsoLevel3Shift, IsoLevel5Shift]
};

/// A character that came as itself, after an ESC if `alt`.
pub(super) fn typed(character: char, alt: bool) -> KeyInput {
    // xterm sends Alt as the eighth bit by default, and screen and tmux pass that on. With Ctrl it
    // gives a C1 control, which no other key types.
    if let Ok(byte @ 0x80..0xa0) = u8::try_from(character) {
        return typed(char::from(byte - 0x80), true);
    }
    let mut input = match character {
        '\r' | '\t' | '\x1b' | ' '.. => named(character).into(),
        '\0' => KeyInput::new(Key::Char(' '), Modifiers::CONTROL),
        _ => {
            let letter = char::from(character as u8 + b'@').to_ascii_lowercase();
            KeyInput::new(Key::Char(letter), Modifiers::CONTROL)
        }
    };
    input.modifiers.set(Modifiers::ALT, alt);
    input.escape_prefixed = alt;
    input
}

/// `text` is all that follows SS3. Some terminals put the modifiers before the last byte.
pub(super) fn single_shift(text: &str) -> Option<KeyInput> {
    let (params, last) = split(text)?;
    let mut input = match last {
        b'M' => on_keypad(Key::Enter),
        b'X' => on_keypad(Key::Char('=')),
        b'j'..=b'y' => on_keypad(Key::Char((last - 0x40).into())),
        // rxvt's.
        b'a'..=b'd' => KeyInput::new(lettered(last.to_ascii_uppercase())?, Modifiers::CONTROL),
        _ => lettered(last)?.into(),
    };
    input.modifiers |= modifiers(params.get(params.len() - 1));
    Some(input)
}

/// `text` is all that follows CSI.
pub(super) fn control_sequence(text: &str) -> Option<KeyInput> {
    if let [b'[', letter @ b'A'..=b'E'] = text.as_bytes() {
        return Some(Key::F(letter - b'A' + 1).into());
    }
    let (params, last) = split(text)?;
    let number: Option<u32> = params.get(0);
    let mut input = match last {
        b'u' => kitty(params)?,
        // xterm's modifyOtherKeys.
        b'~' if number == Some(27) => coded(params.get(2)?)?,
        b'~' if FUNCTIONAL.contains(&number?) => coded(number?)?,
        b'~' => numbered(number?)?.into(),
        // rxvt's.
        b'$' => KeyInput::new(numbered(number?)?, Modifiers::SHIFT),
        b'^' => KeyInput::new(numbered(number?)?, Modifiers::CONTROL),
        b'@' => KeyInput::new(numbered(number?)?, Modifiers::CONTROL | Modifiers::SHIFT),
        b'a'..=b'd' if text.len() == 1 => {
            KeyInput::new(lettered(last.to_ascii_uppercase())?, Modifiers::SHIFT)
        }
        b'Z' => KeyInput::new(Key::Tab, Modifiers::SHIFT),
        // Old terminals send the modifiers in place of the 1.
        _ if params.len() == 1 => KeyInput::new(lettered(last)?, modifiers(params.get(0))),
        _ => lettered(last)?.into(),
    };
    input.modifiers |= modifiers(params.get(1));
    input.action = match params.part(1, 1) {
        Some(2u8) => KeyAction::Repeat,
        Some(3) => KeyAction::Release,
        _ => KeyAction::Press,
    };
    if let Key::Char(character) = input.key {
        if input.modifiers.intersects(Modifiers::CONTROL | Modifiers::SUPER) {
            input.base_layout = input.base_layout.or_else(|| us_key(character));
        }
        // modifyOtherKeys names the character that Shift has made already.
        if last == b'~' && input.modifiers == Modifiers::SHIFT && character != ' ' {
            input.modifiers = Modifiers::empty();
        }
    }
    Some(input)
}

fn split(text: &str) -> Option<(Params<'_>, u8)> {
    let (params, last) = text.split_at_checked(text.len().checked_sub(1)?)?;
    Some((Params::new(params)?, last.as_bytes()[0]))
}

fn modifiers(parameter: Option<u16>) -> Modifiers {
    Modifiers::from_bits_truncate(parameter.unwrap_or(1).saturating_sub(1) as u8)
}

/// `CSI key:shifted:base ; modifiers:action u`.
fn kitty(params: Params) -> Option<KeyInput> {
    let mut input = coded(params.get(0)?)?;
    let alternate = |part| char::from_u32(params.part(0, part)?).filter(|it| !it.is_control());
    if let Key::Char(unshifted) = input.key {
        input.base_layout = alternate(2);
        if modifiers(params.get(1)).contains(Modifiers::SHIFT)
            && let Some(shifted) = alternate(1)
        {
            (input.key, input.unshifted) = (Key::Char(shifted), Some(unshifted));
        }
    }
    Some(input)
}

/// The key with this code point, or this number of the kitty protocol.
fn coded(code: u32) -> Option<KeyInput> {
    let from = |first: u32| (code - first) as usize;
    Some(match code {
        0 => return None,
        8 => Key::Backspace.into(),
        57358..=57363 => LOCKS_AND_OTHERS[from(57358)].into(),
        57376..=57398 => Key::F(13 + from(57376) as u8).into(),
        57399..=57416 => on_keypad(named(KEYPAD_CHARACTERS[from(57399)].into())),
        57417..=57427 => on_keypad(KEYPAD_MOVES[from(57417)]),
        57428..=57440 => Key::Media(MEDIA[from(57428)]).into(),
        57441..=57454 => Key::Modifier(MODIFIERS[from(57441)]).into(),
        _ if FUNCTIONAL.contains(&code) => return None,
        _ => typed(char::from_u32(code)?, false),
    })
}

fn named(character: char) -> Key {
    match character {
        '\r' => Key::Enter,
        '\t' => Key::Tab,
        '\x1b' => Key::Escape,
        '\x7f' => Key::Backspace,
        _ => Key::Char(character),
    }
}

/// A child that has asked for the keypad's own codes gets what is printed on a key only under Num
/// Lock. Many hosts do not report that lock, so it counts as on for each key that types something.
fn on_keypad(key: Key) -> KeyInput {
    let mut input = KeyInput::from(key);
    input.modifiers.set(Modifiers::NUM_LOCK, matches!(key, Key::Char(_) | Key::Enter));
    input.keypad = true;
    input
}

/// The key whose sequence ends in this letter.
fn lettered(last: u8) -> Option<Key> {
    Some(match last {
        b'A' => Key::Up,
        b'B' => Key::Down,
        b'C' => Key::Right,
        b'D' => Key::Left,
        b'E' => Key::Begin,
        b'F' => Key::End,
        b'H' => Key::Home,
        b'P'..=b'S' => Key::F(last - b'O'),
        _ => return None,
    })
}

/// The key that sends `CSI number ~`.
fn numbered(number: u32) -> Option<Key> {
    let number = u8::try_from(number).ok()?;
    Some(match number {
        1 | 7 => Key::Home,
        2 => Key::Insert,
        3 => Key::Delete,
        4 | 8 => Key::End,
        5 => Key::PageUp,
        6 => Key::PageDown,
        11..=15 => Key::F(number - 10),
        17..=21 => Key::F(number - 11),
        23..=26 => Key::F(number - 12),
        28 => Key::F(15),
        29 => Key::Menu,
        31..=34 => Key::F(number - 14),
        _ => return None,
    })
}
