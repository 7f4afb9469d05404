//! xterm's encoding, against a recording of xterm.

use nestty_emulator::{Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers};

use crate::{ALT, CTRL, SHIFT, acting, cyrillic_es, keypad, sent, table, unescape, with};

const UNSHIFTED: &str = "1234567890-=[]\\;',./`";
const SHIFTED: &str = "!@#$%^&*()_+{}|:\"<>?~";

/// The event for the key with an X name, as a host that knows the layout gives it.
fn event(name: &str, modifiers: Modifiers) -> KeyInput {
    if let Some(name) = name.strip_prefix("KP_") {
        return keypad(with(modifiers, event(name, Modifiers::empty())));
    }
    let key = match name {
        "Up" => Key::Up,
        "Down" => Key::Down,
        "Right" => Key::Right,
        "Left" => Key::Left,
        "Home" => Key::Home,
        "End" => Key::End,
        "Insert" => Key::Insert,
        "Delete" => Key::Delete,
        "Prior" => Key::PageUp,
        "Next" => Key::PageDown,
        "Menu" => Key::Menu,
        "Return" => Key::Enter,
        "Tab" => Key::Tab,
        "BackSpace" => Key::Backspace,
        "Escape" => Key::Escape,
        _ if name.starts_with('F') => Key::F(name[1..].parse().unwrap()),
        _ => {
            let shifted = UNSHIFTED.find(name).filter(|_| modifiers.contains(SHIFT));
            Key::Char(shifted.map_or(name, |at| &SHIFTED[at..=at]).parse().unwrap())
        }
    };
    KeyInput::new(key, modifiers)
}

/// Whether xterm's `bytes` for a chord with Alt do not show the Alt.
fn loses_alt(bytes: &str, without_alt: &str) -> bool {
    let parameter = bytes.strip_prefix("\x1b[27;").map(|rest| rest.as_bytes()[0] - b'1');
    bytes == without_alt || parameter.is_some_and(|bits| bits & ALT.bits() == 0)
}

#[test]
#[cfg_attr(windows, ignore = "there Ctrl+Alt with a character is AltGr")]
fn keys_are_those_of_xterm_except_that_alt_is_never_lost() {
    let (mut modes, mut same, mut keeping_alt) = (String::new(), 0, 0);
    for line in table(include_str!("xterm-keys.txt")) {
        if let Some(section) = line.strip_prefix('[') {
            modes = unescape(section.strip_suffix(']').unwrap());
            continue;
        }
        let fields: Vec<_> = line.split(' ').map(unescape).collect();
        let (name, recorded) = fields.split_first().unwrap();
        for modifiers in (0..8).map(Modifiers::from_bits_retain) {
            let xterm = |modifiers: Modifiers| &recorded[usize::from(modifiers.bits())];
            let ours = |modifiers| sent(&modes, event(name, modifiers));
            let case = format!("{name} with {modifiers:?} after {modes:?}");
            if xterm(modifiers) == "--" {
                continue;
            } else if modifiers.contains(ALT) && loses_alt(xterm(modifiers), xterm(modifiers - ALT))
            {
                assert!(!loses_alt(&ours(modifiers), &ours(modifiers - ALT)), "{case}");
                keeping_alt += 1;
            } else {
                assert_eq!(&ours(modifiers), xterm(modifiers), "{case}");
                same += 1;
            }
        }
    }
    assert_eq!((same, keeping_alt), (987, 49), "every chord of the recording is compared");
}

#[test]
fn modify_other_keys_can_be_turned_off_in_each_way() {
    for off in ["\x1b[>4;0m", "\x1b[>4m", "\x1b[>m", "\x1b[>4n", "\x1bc"] {
        assert_eq!(sent(&format!("\x1b[>4;2m{off}"), with(CTRL, 'i')), "\t", "{off:?}");
    }
}

#[test]
fn a_repeat_is_a_press_and_a_release_is_nothing() {
    assert_eq!(sent("", acting(KeyAction::Repeat, 'a')), "a");
    assert_eq!(sent("", acting(KeyAction::Release, 'a')), "");
    assert_eq!(sent("", acting(KeyAction::Release, Key::Up)), "");
}

#[test]
fn a_key_with_no_form_sends_nothing() {
    let keys = [
        Key::F(0),
        Key::F(64),
        Key::F(255),
        Key::CapsLock,
        Key::PrintScreen,
        Key::Media(MediaKey::Play),
        Key::Modifier(ModifierKey::LeftShift),
    ];
    for key in keys {
        assert_eq!(sent("", key), "", "{key:?}");
    }
}

#[test]
fn command_with_a_letter_does_not_type_it() {
    assert_eq!(sent("", with(Modifiers::SUPER, 'c')), "");
    assert_eq!(sent("\x1b[>4;2m", with(Modifiers::SUPER, 'c')), "\x1b[27;9;99~");
    assert_eq!(sent("", with(Modifiers::SUPER, Key::Left)), "\x1b[1;9D");
}

#[test]
fn shift_and_caps_lock_choose_the_case() {
    assert_eq!(sent("", with(SHIFT, 'a')), "A");
    assert_eq!(sent("", with(SHIFT, 'A')), "A");
    assert_eq!(sent("", with(SHIFT, 'ж')), "Ж");
    assert_eq!(sent("", with(Modifiers::CAPS_LOCK, 'a')), "A");
    assert_eq!(sent("", with(Modifiers::CAPS_LOCK | SHIFT, 'a')), "a");
    assert_eq!(sent("", with(Modifiers::CAPS_LOCK | Modifiers::NUM_LOCK, Key::Up)), "\x1b[A");
}

#[test]
fn a_control_character_is_the_key_that_types_it() {
    for control in ('\0'..' ').chain(['\x7f']) {
        assert_eq!(sent("", control), control.to_string());
    }
}

#[test]
fn control_works_in_another_layout() {
    assert_eq!(sent("", cyrillic_es()), "\u{441}");
    assert_eq!(sent("", with(CTRL, cyrillic_es())), "\x03");
    assert_eq!(sent("", with(CTRL | ALT, cyrillic_es())), "\x1b\x03");
}

#[test]
fn num_lock_overrides_the_application_keypad() {
    assert_eq!(sent("\x1b=", with(Modifiers::NUM_LOCK, keypad('7'))), "7");
    assert_eq!(sent("\x1b[?66h", keypad('7')), "\x1bOw");
}

#[test]
fn newline_mode_adds_a_line_feed_to_enter() {
    assert_eq!(sent("\x1b[20h", Key::Enter), "\r\n");
}

#[test]
fn decbkm_swaps_the_two_backspaces() {
    assert_eq!(sent("\x1b[?67h", Key::Backspace), "\x08");
    assert_eq!(sent("\x1b[?67h", with(CTRL, Key::Backspace)), "\x7f");
}

#[test]
fn only_a_permitted_child_can_lock_the_keyboard() {
    assert_eq!(sent("\x1b[2h", 'a'), "a");

    let mut config = nestty_emulator::Config::default();
    config.permissions.lock_keyboard = true;
    let mut vt = nestty_emulator::Emulator::with_config(80, 24, config);
    vt.feed(b"\x1b[2h");
    assert_eq!(vt.send_key('a'), Ok(false));
    vt.feed(b"\x1b[2l");
    assert_eq!(vt.send_key('a'), Ok(true));
}

#[test]
fn a_vt52_has_its_own_keys() {
    assert_eq!(sent("\x1b[?2l", Key::Up), "\x1bA");
    assert_eq!(sent("\x1b[?2l", Key::F(1)), "\x1bP");
    assert_eq!(sent("\x1b[?2l\x1b=", keypad('0')), "\x1b?p");
    assert_eq!(sent("\x1b[>1u\x1b[?2l", Key::Escape), "\x1b");
}
