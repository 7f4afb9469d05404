//! win32-input-mode (9001), in which a key is sent as the Windows console's own record of it:
//! `CSI virtual key ; scan code ; character ; down ; control keys ; repeats _`.
//!
//! Hosts do not tell a key's codes, so they are those of a US keyboard. A character that is not on
//! one has the codes 0, as text from an input method does.

use super::stroke::Stroke;
use super::{Key, KeyAction, MediaKey, ModifierKey, Modifiers};

// The bits of `dwControlKeyState`.
const RIGHT_ALT: u16 = 0x1;
const LEFT_ALT: u16 = 0x2;
const RIGHT_CONTROL: u16 = 0x4;
const LEFT_CONTROL: u16 = 0x8;
const SHIFT: u16 = 0x10;
const NUM_LOCK: u16 = 0x20;
const CAPS_LOCK: u16 = 0x80;
const ENHANCED: u16 = 0x100;

/// Added to the scan code of a key that the first PC keyboard lacked. Its record is `ENHANCED`.
const EXTENDED: u16 = 0xe000;
/// The last function key to which Windows gives a code.
const LAST_FUNCTION_KEY: u8 = 24;

/// The runs of keys with consecutive scan codes: the first code, and what they type without and
/// with Shift.
const US_ROWS: [(u16, &str, &str); 5] = [
    (0x02, "1234567890-=", "!@#$%^&*()_+"),
    (0x10, "qwertyuiop[]", "QWERTYUIOP{}"),
    (0x1e, "asdfghjkl;'`", "ASDFGHJKL:\"~"),
    (0x2b, "\\zxcvbnm,./", "|ZXCVBNM<>?"),
    (0x39, " ", " "),
];

/// One record, or two for a character that takes two UTF-16 units.
pub(super) fn encode(stroke: &Stroke) -> Option<String> {
    let mut stroke = *stroke;
    match stroke.key {
        Key::F(number) if number > LAST_FUNCTION_KEY => stroke = stroke.fold_function_key(),
        // A record has no bit for these, and Command+C is not meant to type a "c".
        Key::Char(_) if stroke.held.intersects(Modifiers::SUPER | Modifiers::HYPER) => return None,
        Key::Char(character) if needs_shift(character) && !stroke.keypad => {
            stroke.held |= Modifiers::SHIFT;
        }
        _ => {}
    }
    let (virtual_key, scan) = codes(&stroke)?;
    let state = control_keys(&stroke) | if scan >= EXTENDED { ENHANCED } else { 0 };
    let (scan, down) = (scan & !EXTENDED, u8::from(stroke.action != KeyAction::Release));
    let mut units = [0; 2];
    let units = character(&stroke).encode_utf16(&mut units).iter();
    Some(units.map(|unit| format!("\x1b[{virtual_key};{scan};{unit};{down};{state};1_")).collect())
}

/// Whether this is punctuation that a US keyboard types with Shift.
fn needs_shift(character: char) -> bool {
    character.is_ascii_punctuation() && US_ROWS.iter().any(|row| row.2.contains(character))
}

/// The virtual-key code and the scan code, if Windows has such a key.
fn codes(stroke: &Stroke) -> Option<(u16, u16)> {
    // These keys have a twin on the keypad, which is the older of the two.
    let off_keypad = if stroke.keypad { 0 } else { EXTENDED };
    Some(match stroke.key {
        Key::Char(character) => {
            let on_keypad = if stroke.keypad { keypad_codes(character) } else { None };
            let places = [Some(character), stroke.base_layout, stroke.unshifted];
            on_keypad.or_else(|| places.into_iter().flatten().find_map(us_codes)).unwrap_or((0, 0))
        }
        Key::Backspace => (0x08, 0x0e),
        Key::Tab => (0x09, 0x0f),
        Key::Enter if stroke.keypad => (0x0d, EXTENDED | 0x1c),
        Key::Enter => (0x0d, 0x1c),
        Key::Escape => (0x1b, 0x01),
        Key::Begin => (0x0c, 0x4c),
        Key::PageUp => (0x21, off_keypad | 0x49),
        Key::PageDown => (0x22, off_keypad | 0x51),
        Key::End => (0x23, off_keypad | 0x4f),
        Key::Home => (0x24, off_keypad | 0x47),
        Key::Left => (0x25, off_keypad | 0x4b),
        Key::Up => (0x26, off_keypad | 0x48),
        Key::Right => (0x27, off_keypad | 0x4d),
        Key::Down => (0x28, off_keypad | 0x50),
        Key::Insert => (0x2d, off_keypad | 0x52),
        Key::Delete => (0x2e, off_keypad | 0x53),
        Key::F(number) => function_codes(number.into())?,
        // Ctrl+Pause is Break.
        Key::Pause if stroke.held.contains(Modifiers::CONTROL) => (0x03, EXTENDED | 0x46),
        Key::Pause => (0x13, 0x45),
        Key::CapsLock => (0x14, 0x3a),
        Key::PrintScreen => (0x2c, EXTENDED | 0x37),
        Key::Menu => (0x5d, EXTENDED | 0x5d),
        Key::NumLock => (0x90, EXTENDED | 0x45),
        Key::ScrollLock => (0x91, 0x46),
        Key::Media(key) => media_codes(key)?,
        Key::Modifier(key) => modifier_codes(key)?,
    })
}

fn us_codes(character: char) -> Option<(u16, u16)> {
    US_ROWS.iter().find_map(|&(first, plain, shifted)| {
        let index = plain.find(character).or_else(|| shifted.find(character))?;
        let virtual_key = match plain.as_bytes()[index] {
            b';' => 0xba,
            b'=' => 0xbb,
            b',' => 0xbc,
            b'-' => 0xbd,
            b'.' => 0xbe,
            b'/' => 0xbf,
            b'`' => 0xc0,
            b'[' => 0xdb,
            b'\\' => 0xdc,
            b']' => 0xdd,
            b'\'' => 0xde,
            other => other.to_ascii_uppercase(),
        };
        Some((virtual_key.into(), first + index as u16))
    })
}

fn keypad_codes(character: char) -> Option<(u16, u16)> {
    const DIGIT_SCANS: [u16; 10] = [0x52, 0x4f, 0x50, 0x51, 0x4b, 0x4c, 0x4d, 0x47, 0x48, 0x49];
    Some(match character {
        '*' => (0x6a, 0x37),
        '+' => (0x6b, 0x4e),
        '-' => (0x6d, 0x4a),
        '.' | ',' => (0x6e, 0x53),
        '/' => (0x6f, EXTENDED | 0x35),
        _ => {
            let digit = character.to_digit(10)?;
            (0x60 + digit as u16, DIGIT_SCANS[digit as usize])
        }
    })
}

fn function_codes(number: u16) -> Option<(u16, u16)> {
    let scan = match number {
        1..=10 => 0x3b + (number - 1),
        11..=12 => 0x57 + (number - 11),
        13..=23 => 0x64 + (number - 13),
        24 => 0x76,
        _ => return None,
    };
    Some((0x70 + (number - 1), scan))
}

fn media_codes(key: MediaKey) -> Option<(u16, u16)> {
    let (virtual_key, scan) = match key {
        MediaKey::MuteVolume => (0xad, 0x20),
        MediaKey::LowerVolume => (0xae, 0x2e),
        MediaKey::RaiseVolume => (0xaf, 0x30),
        MediaKey::TrackNext => (0xb0, 0x19),
        MediaKey::TrackPrevious => (0xb1, 0x10),
        MediaKey::Stop => (0xb2, 0x24),
        MediaKey::PlayPause => (0xb3, 0x22),
        _ => return None,
    };
    Some((virtual_key, EXTENDED | scan))
}

fn modifier_codes(key: ModifierKey) -> Option<(u16, u16)> {
    Some(match key {
        ModifierKey::LeftShift => (0x10, 0x2a),
        ModifierKey::RightShift => (0x10, 0x36),
        ModifierKey::LeftControl => (0x11, 0x1d),
        ModifierKey::RightControl => (0x11, EXTENDED | 0x1d),
        ModifierKey::LeftAlt => (0x12, 0x38),
        ModifierKey::RightAlt => (0x12, EXTENDED | 0x38),
        ModifierKey::LeftSuper => (0x5b, EXTENDED | 0x5b),
        ModifierKey::RightSuper => (0x5c, EXTENDED | 0x5c),
        _ => return None,
    })
}

/// The state after the event: a modifier's own press includes it, and its release does not.
fn control_keys(stroke: &Stroke) -> u16 {
    const BITS: [(Modifiers, u16); 6] = [
        (Modifiers::SHIFT, SHIFT),
        (Modifiers::CONTROL, LEFT_CONTROL),
        (Modifiers::ALT, LEFT_ALT),
        (Modifiers::META, LEFT_ALT),
        (Modifiers::NUM_LOCK, NUM_LOCK),
        (Modifiers::CAPS_LOCK, CAPS_LOCK),
    ];
    let (own_modifier, own_bit) = match stroke.key {
        Key::Modifier(ModifierKey::LeftShift | ModifierKey::RightShift) => {
            (Modifiers::SHIFT, SHIFT)
        }
        Key::Modifier(ModifierKey::LeftControl) => (Modifiers::CONTROL, LEFT_CONTROL),
        Key::Modifier(ModifierKey::RightControl) => (Modifiers::CONTROL, RIGHT_CONTROL),
        Key::Modifier(ModifierKey::LeftAlt) => (Modifiers::ALT, LEFT_ALT),
        Key::Modifier(ModifierKey::RightAlt) => (Modifiers::ALT, RIGHT_ALT),
        _ => (Modifiers::empty(), 0),
    };
    let others = (stroke.held | stroke.locks) - own_modifier;
    let own = if stroke.action == KeyAction::Release { 0 } else { own_bit };
    BITS.iter().filter(|(modifier, _)| others.contains(*modifier)).fold(own, |all, it| all | it.1)
}

/// What Windows makes the key type, or NUL for nothing. With Ctrl it differs from xterm: Ctrl+Enter
/// is LF, and Backspace is BS but Ctrl+Backspace is DEL.
fn character(stroke: &Stroke) -> char {
    let control = stroke.held.contains(Modifiers::CONTROL);
    match stroke.key {
        _ if control && stroke.held.intersects(Modifiers::ALT | Modifiers::META) => '\0',
        Key::Char(typed) if control => {
            match if typed.is_ascii() { typed } else { stroke.base_layout.unwrap_or(typed) } {
                letter @ ('@'..='_' | 'a'..='z') => char::from(letter as u8 & 0x1f),
                ' ' => ' ',
                _ => '\0',
            }
        }
        Key::Char(typed) => typed,
        Key::Enter if control => '\n',
        Key::Enter => '\r',
        Key::Backspace if control => '\x7f',
        Key::Backspace => '\x08',
        Key::Tab if !control => '\t',
        Key::Pause if control => '\x03',
        Key::Escape => '\x1b',
        _ => '\0',
    }
}
