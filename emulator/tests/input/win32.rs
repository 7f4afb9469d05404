//! win32-input-mode. The first three tests are the examples of Microsoft's specification, "Improved
//! keyboard handling in Conpty", in the microsoft/terminal repository.

use nestty_emulator::KeyAction::{Press, Release, Repeat};
use nestty_emulator::ModifierKey::{LeftAlt, LeftControl, LeftShift, RightControl};
use nestty_emulator::{Config, Emulator, Key, KeyAction, KeyInput, Modifiers};

use crate::{ALT, CTRL, NONE, SHIFT, acting, after, cyrillic_es, keypad, output, sent, with};

const ON: &str = "\x1b[?9001h";

/// The parameters of each record that `key` gives.
fn records(key: impl Into<KeyInput>) -> Vec<String> {
    let bytes = sent(ON, key);
    bytes.split_terminator('_').map(|it| it.strip_prefix("\x1b[").unwrap().into()).collect()
}

#[track_caller]
fn check(events: &[(KeyAction, Modifiers, Key, &str)]) {
    for &(action, modifiers, key, record) in events {
        assert_eq!(records(acting(action, with(modifiers, key))), [record], "{action:?} {key:?}");
    }
}

#[test]
fn ctrl_f1_is_as_specified() {
    check(&[
        (Press, NONE, Key::Modifier(LeftControl), "17;29;0;1;8;1"),
        (Press, CTRL, Key::F(1), "112;59;0;1;8;1"),
        (Release, CTRL, Key::F(1), "112;59;0;0;8;1"),
        (Release, CTRL, Key::Modifier(LeftControl), "17;29;0;0;0;1"),
    ]);
}

#[test]
fn ctrl_alt_a_is_as_specified() {
    check(&[
        (Press, CTRL, Key::Modifier(LeftControl), "17;29;0;1;8;1"),
        (Press, CTRL | ALT, Key::Modifier(LeftAlt), "18;56;0;1;10;1"),
        (Press, CTRL | ALT, Key::Char('a'), "65;30;0;1;10;1"),
        (Release, CTRL | ALT, Key::Char('a'), "65;30;0;0;10;1"),
        (Release, CTRL, Key::Modifier(LeftAlt), "18;56;0;0;8;1"),
        (Release, NONE, Key::Modifier(LeftControl), "17;29;0;0;0;1"),
    ]);
}

#[test]
fn a_capital_a_is_as_specified() {
    check(&[
        (Press, SHIFT, Key::Modifier(LeftShift), "16;42;0;1;16;1"),
        (Press, SHIFT, Key::Char('A'), "65;30;65;1;16;1"),
        (Release, NONE, Key::Modifier(LeftShift), "16;42;0;0;0;1"),
        (Release, NONE, Key::Char('a'), "65;30;97;0;0;1"),
        (Press, Modifiers::NUM_LOCK, Key::Char('a'), "65;30;97;1;32;1"),
    ]);
}

#[test]
fn chords_that_xterm_cannot_send_are_told_apart() {
    check(&[
        (Press, NONE, Key::Enter, "13;28;13;1;0;1"),
        (Press, SHIFT, Key::Enter, "13;28;13;1;16;1"),
        (Press, CTRL, Key::Enter, "13;28;10;1;8;1"),
        (Press, CTRL, Key::Char(' '), "32;57;32;1;8;1"),
        (Press, CTRL, Key::Pause, "3;70;3;1;264;1"),
        (Press, CTRL, Key::Char('c'), "67;46;3;1;8;1"),
        (Press, CTRL | SHIFT, Key::Char('c'), "67;46;3;1;24;1"),
        (Press, CTRL, Key::Char('1'), "49;2;0;1;8;1"),
        (Press, NONE, Key::Backspace, "8;14;8;1;0;1"),
        (Press, CTRL, Key::Backspace, "8;14;127;1;8;1"),
        (Press, SHIFT, Key::Tab, "9;15;9;1;16;1"),
        (Repeat, ALT, Key::Char('x'), "88;45;120;1;2;1"),
    ]);
}

#[test]
fn the_newer_of_two_twin_keys_is_enhanced() {
    assert_eq!(records(Key::Up), ["38;72;0;1;256;1"]);
    assert_eq!(records(keypad(Key::Up)), ["38;72;0;1;0;1"]);
    assert_eq!(records(keypad(Key::Enter)), ["13;28;13;1;256;1"]);
    assert_eq!(records(keypad('+')), ["107;78;43;1;0;1"]);
    assert_eq!(records(keypad('7')), ["103;71;55;1;0;1"]);
    assert_eq!(records(Key::Modifier(RightControl)), ["17;29;0;1;260;1"]);
}

#[test]
fn characters_have_the_codes_of_a_us_keyboard_or_none() {
    assert_eq!(records('?'), ["191;53;63;1;16;1"]);
    assert_eq!(records('\\'), ["220;43;92;1;0;1"]);
    assert_eq!(records('é'), ["0;0;233;1;0;1"]);
    assert_eq!(records('😀'), ["0;0;55357;1;0;1", "0;0;56832;1;0;1"]);
    assert_eq!(records(with(CTRL, cyrillic_es())), ["67;46;3;1;8;1"]);
    for character in ' '..='~' {
        let record = records(character).concat();
        let fields: Vec<u32> = record.split(';').map(|it| it.parse().unwrap()).collect();
        assert!(fields[0] != 0 && fields[1] != 0 && fields[2] == character.into(), "{record}");
    }
}

#[test]
fn keys_that_windows_lacks_are_folded_or_dropped() {
    assert_eq!(records(Key::F(24)), ["135;118;0;1;0;1"]);
    assert_eq!(records(Key::F(25)), records(with(CTRL, Key::F(1))));
    for key in [Key::F(0).into(), Key::F(64).into(), with(Modifiers::SUPER, 'c')] {
        assert_eq!(sent(ON, key), "");
    }
}

#[test]
fn the_mode_is_reported_and_asks_for_releases() {
    let mut vt = after(ON);
    assert!(vt.wants_key_releases());
    vt.feed(b"\x1b[?9001$p\x1b[?9001l\x1b[?9001$p");
    assert_eq!(output(&mut vt), "\x1b[?9001;1$y\x1b[?9001;2$y");
    assert!(!vt.wants_key_releases());
}

#[test]
fn the_kitty_protocol_comes_first_and_a_paste_stays_text() {
    let mut vt = after("\x1b[?9001h\x1b[>1u");
    assert!(!vt.wants_key_releases());
    vt.send_key(with(SHIFT, Key::Enter)).unwrap();
    vt.feed(b"\x1b[<u");
    vt.send_paste("a").unwrap();
    assert_eq!(output(&mut vt), "\x1b[13;2ua");
}

#[test]
fn a_full_reset_ends_the_mode_and_a_soft_one_does_not() {
    assert_eq!(sent("\x1b[?9001h\x1bc", 'a'), "a");
    assert_eq!(sent("\x1b[?9001h\x1b[!p", 'a'), "\x1b[65;30;97;1;0;1_");
    for reset in [Emulator::reset, Emulator::reset_modes] {
        let mut vt = after(ON);
        reset(&mut vt);
        assert!(!vt.wants_key_releases());
    }
}

#[test]
fn the_apps_reset_leaves_the_mode_to_a_pseudoconsole() {
    let mut config = Config::default();
    config.conpty = true;
    let mut vt = Emulator::with_config(80, 24, config);
    vt.feed(ON.as_bytes());
    vt.reset();
    assert!(vt.wants_key_releases());
}

#[test]
fn a_snapshot_and_a_replay_carry_the_mode() {
    let vt = after(ON);
    let restored = Emulator::restore(&vt.snapshot(), Config::default()).unwrap();
    let replayed = after(std::str::from_utf8(&vt.replay().to_bytes()).unwrap());
    for mut copy in [restored, replayed] {
        copy.send_key(with(SHIFT, Key::Enter)).unwrap();
        assert_eq!(output(&mut copy), "\x1b[13;28;13;1;16;1_");
    }
}
