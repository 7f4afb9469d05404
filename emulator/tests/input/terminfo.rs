//! The keys that `TERM=xterm-256color` promises.

use nestty_emulator::{Key, KeyInput, Modifiers};

use crate::{SHIFT, keypad, sent, table, unescape, with};

/// Programs write this before they read keys.
const SMKX: &str = "\x1b[?1h\x1b=";

/// The key that a capability stands for, by terminfo(5) and user_caps(5).
fn key_of(name: &str) -> KeyInput {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    let number = name[stem.len()..].parse::<u8>();
    let modified = |key| with(Modifiers::from_bits_retain(number.clone().unwrap_or(2) - 1), key);
    match (stem, name) {
        ("kf", _) => Key::F(number.unwrap()).into(),
        ("kUP", _) => modified(Key::Up),
        ("kDN", _) => modified(Key::Down),
        ("kLFT", _) => modified(Key::Left),
        ("kRIT", _) => modified(Key::Right),
        ("kHOM", _) => modified(Key::Home),
        ("kEND", _) => modified(Key::End),
        ("kIC", _) => modified(Key::Insert),
        ("kDC", _) => modified(Key::Delete),
        ("kPRV", _) => modified(Key::PageUp),
        ("kNXT", _) => modified(Key::PageDown),
        // The rows of the keypad's digits, from the top.
        ("ka", _) => keypad(char::from(b'6' + number.unwrap())),
        ("kb", _) => keypad(char::from(b'3' + number.unwrap())),
        ("kc", _) => keypad(char::from(b'0' + number.unwrap())),
        (_, "kcuu1") => Key::Up.into(),
        (_, "kcud1") => Key::Down.into(),
        (_, "kcub1") => Key::Left.into(),
        (_, "kcuf1") => Key::Right.into(),
        (_, "khome") => Key::Home.into(),
        (_, "kend") => Key::End.into(),
        (_, "kich1") => Key::Insert.into(),
        (_, "kdch1") => Key::Delete.into(),
        (_, "kpp") => Key::PageUp.into(),
        (_, "knp") => Key::PageDown.into(),
        (_, "kbs") => Key::Backspace.into(),
        (_, "kcbt") => with(SHIFT, Key::Tab),
        (_, "kri") => with(SHIFT, Key::Up),
        (_, "kind") => with(SHIFT, Key::Down),
        (_, "kbeg" | "kp5") => keypad(Key::Begin),
        (_, "kent") => keypad(Key::Enter),
        (_, "kpADD") => keypad('+'),
        (_, "kpSUB") => keypad('-'),
        (_, "kpMUL") => keypad('*'),
        (_, "kpDIV") => keypad('/'),
        (_, "kpDOT") => keypad('.'),
        (_, "kpCMA") => keypad(','),
        (_, "kpZRO") => keypad('0'),
        _ => panic!("no key for {name}"),
    }
}

#[test]
fn every_key_capability_holds() {
    let capabilities =
        table(include_str!("terminfo-keys.txt")).filter_map(|line| line.split_once('='));
    // `kmous` only begins a mouse report.
    let keys: Vec<_> = capabilities.filter(|(name, _)| *name != "kmous").collect();
    assert_eq!(keys.len(), 156);
    for (name, bytes) in keys {
        assert_eq!(sent(SMKX, key_of(name)), unescape(bytes), "{name}");
    }
}
