//! The key table of Microsoft's "Console Virtual Terminal Sequences", in both dialects.

use nestty_emulator::{Config, Dialect, Emulator, Key, KeyInput};

use crate::{ALT, CTRL, keypad, output, sent, with};

const DECCKM: &str = "\x1b[?1h";
const DECKPAM: &str = "\x1b=";
const ARROWS: [(Key, char); 4] =
    [(Key::Up, 'A'), (Key::Down, 'B'), (Key::Right, 'C'), (Key::Left, 'D')];

fn sent_in(dialect: Dialect, modes: &str, key: impl Into<KeyInput>) -> String {
    let mut config = Config::default();
    config.dialect = dialect;
    let mut vt = Emulator::with_config(80, 24, config);
    vt.feed(modes.as_bytes());
    vt.send_key(key).unwrap();
    output(&mut vt)
}

#[track_caller]
fn check(modes: &str, key: impl Into<KeyInput>, expected: &str) {
    let key = key.into();
    for dialect in [Dialect::Xterm, Dialect::WindowsConsole] {
        assert_eq!(sent_in(dialect, modes, key), expected, "{key:?} in {dialect:?}");
    }
}

#[test]
fn cursor_keys_follow_decckm() {
    for (key, letter) in ARROWS.into_iter().chain([(Key::Home, 'H'), (Key::End, 'F')]) {
        check("", key, &format!("\x1b[{letter}"));
        check(DECCKM, key, &format!("\x1bO{letter}"));
        check("\x1b[?1h\x1b[?1l", key, &format!("\x1b[{letter}"));
    }
}

#[test]
fn control_with_an_arrow_is_the_same_in_either_mode() {
    for (key, letter) in ARROWS {
        check("", with(CTRL, key), &format!("\x1b[1;5{letter}"));
        check(DECCKM, with(CTRL, key), &format!("\x1b[1;5{letter}"));
    }
}

#[test]
fn editing_and_control_keys_have_fixed_bytes() {
    for (key, bytes) in [
        (Key::Backspace, "\x7f"),
        (Key::Pause, "\x1a"),
        (Key::Escape, "\x1b"),
        (Key::Enter, "\r"),
        (Key::Tab, "\t"),
        (Key::Insert, "\x1b[2~"),
        (Key::Delete, "\x1b[3~"),
        (Key::PageUp, "\x1b[5~"),
        (Key::PageDown, "\x1b[6~"),
    ] {
        check("", key, bytes);
        check(DECCKM, key, bytes);
    }
}

#[test]
fn function_keys_have_fixed_bytes() {
    let tails = "OP OQ OR OS [15~ [17~ [18~ [19~ [20~ [21~ [23~ [24~".split(' ');
    for (number, tail) in (1..).zip(tails) {
        check("", Key::F(number), &format!("\x1b{tail}"));
    }
}

#[test]
fn the_keypad_follows_deckpam() {
    for (character, letter) in "0123456789*+,-./=".chars().zip("pqrstuvwxyjklmnoX".chars()) {
        check("", keypad(character), &character.to_string());
        check(DECKPAM, keypad(character), &format!("\x1bO{letter}"));
        check(DECKPAM, character, &character.to_string());
        check("\x1b=\x1b>", keypad(character), &character.to_string());
    }
    check("", keypad(Key::Enter), "\r");
    check(DECKPAM, keypad(Key::Enter), "\x1bOM");
}

#[test]
fn a_soft_reset_ends_both_application_modes() {
    check("\x1b[?1h\x1b=\x1b[!p", Key::Up, "\x1b[A");
    check("\x1b[?1h\x1b=\x1b[!p", keypad('5'), "5");
}

#[test]
fn control_gives_the_c0_code() {
    for code in 0..0x20_u8 {
        let (character, bytes) = (char::from(code + b'@'), char::from(code).to_string());
        check("", with(CTRL, character), &bytes);
        check("", with(CTRL, character.to_ascii_lowercase()), &bytes);
    }
    check("", with(CTRL, ' '), "\0");
}

#[test]
fn alt_puts_escape_first() {
    for character in (' '..='~').chain(['é', 'ж', '漢']) {
        check("", with(ALT, character), &format!("\x1b{character}"));
    }
    for (character, code) in ('a'..='z').zip('\x01'..) {
        check("", with(ALT | CTRL, character), &format!("\x1b{code}"));
    }
    check("", with(ALT | CTRL, ' '), "\x1b\0");
    check("", with(ALT, Key::Backspace), "\x1b\x7f");
    check("", with(ALT, Key::Pause), "\x1b\x1a");
    check("", with(ALT, Key::Escape), "\x1b\x1b");
}

#[test]
fn altgr_gives_the_character_alone() {
    for character in ['€', 'ł', 'µ'] {
        check("", with(CTRL | ALT, character), &character.to_string());
    }
    for character in ['@', '[', '\\', '{', '|', '~'] {
        let key = with(CTRL | ALT, character);
        assert_eq!(sent_in(Dialect::WindowsConsole, "", key), character.to_string());
    }
}

#[test]
fn a_chord_that_came_as_esc_and_a_control_is_not_altgr() {
    let mut key = with(CTRL | ALT, '\\');
    key.escape_prefixed = true;
    assert_eq!(sent_in(Dialect::WindowsConsole, "", key), "\x1b\x1c");
}

#[test]
#[cfg(not(windows))]
fn control_and_alt_with_punctuation_is_a_chord_elsewhere() {
    assert_eq!(sent("", with(CTRL | ALT, '\\')), "\x1b\x1c");
    assert_eq!(sent("", with(CTRL | ALT, '@')), "\x1b\0");
}

#[test]
fn text_is_utf8() {
    for character in ['a', 'A', '!', 'é', 'Ж', 'ß', '漢', '🦀'] {
        assert_eq!(sent("", character), character.to_string());
    }
}
