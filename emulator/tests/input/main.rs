//! What the child receives for keys, mouse, paste and focus.

mod console;
mod kitty;
mod mouse;
mod paste;
mod terminfo;
mod win32;
mod xterm;

use nestty_emulator::{Emulator, Key, KeyAction, KeyInput, Modifiers};

const NONE: Modifiers = Modifiers::empty();
const SHIFT: Modifiers = Modifiers::SHIFT;
const ALT: Modifiers = Modifiers::ALT;
const CTRL: Modifiers = Modifiers::CONTROL;

/// An emulator whose child has written `modes`.
fn after(modes: &str) -> Emulator {
    let mut vt = Emulator::new(80, 24);
    vt.feed(modes.as_bytes());
    vt.take_output();
    vt
}

fn output(vt: &mut Emulator) -> String {
    String::from_utf8(vt.take_output()).unwrap()
}

/// What `key` sends once the child has written `modes`.
fn sent(modes: &str, key: impl Into<KeyInput>) -> String {
    let mut vt = after(modes);
    let any = vt.send_key(key).unwrap();
    assert_eq!(any, vt.has_output());
    output(&mut vt)
}

fn with(modifiers: Modifiers, key: impl Into<KeyInput>) -> KeyInput {
    let mut key = key.into();
    key.modifiers |= modifiers;
    key
}

fn keypad(key: impl Into<KeyInput>) -> KeyInput {
    let mut key = key.into();
    key.keypad = true;
    key
}

fn acting(action: KeyAction, key: impl Into<KeyInput>) -> KeyInput {
    let mut key = key.into();
    key.action = action;
    key
}

/// The key of a Russian layout that is in the place of `c`.
fn cyrillic_es() -> KeyInput {
    let mut key = KeyInput::from(Key::Char('\u{441}'));
    key.base_layout = Some('c');
    key
}

/// The lines of a table, without its comments.
fn table(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.starts_with('#'))
}

/// Reads the `\E` and `\xNN` of a table.
fn unescape(text: &str) -> String {
    let text = text.replace("\\E", "\x1b");
    let mut pieces = text.split("\\x");
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        let code = u8::from_str_radix(&piece[..2], 16).unwrap();
        format!("{text}{}{}", char::from(code), &piece[2..])
    })
}
