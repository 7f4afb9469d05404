//! The kitty keyboard protocol.

use nestty_emulator::KeyAction::{Release, Repeat};
use nestty_emulator::{Key, KeyInput, MediaKey, ModifierKey, Modifiers};

use crate::{ALT, CTRL, NONE, SHIFT, acting, after, cyrillic_es, keypad, sent, with};

const DISAMBIGUATE: u8 = 1;
const EVENT_TYPES: u8 = 2;
const ALTERNATE_KEYS: u8 = 4;
const ALL_KEYS: u8 = 8;
const TEXT: u8 = 16;

/// What `key` sends under `flags`, with CSI written out.
fn under(flags: u8, key: impl Into<KeyInput>) -> String {
    sent(&format!("\x1b[>{flags}u"), key).replace("\x1b[", "CSI ")
}

#[test]
fn disambiguation_leaves_text_alone() {
    assert_eq!(under(DISAMBIGUATE, 'a'), "a");
    assert_eq!(under(DISAMBIGUATE, with(SHIFT, 'a')), "A");
    assert_eq!(under(DISAMBIGUATE, 'Ж'), "Ж");
    assert_eq!(under(DISAMBIGUATE, with(CTRL | ALT, '€')), "€");
    assert_eq!(under(DISAMBIGUATE, with(Modifiers::NUM_LOCK, keypad('1'))), "1");
}

#[test]
fn disambiguation_gives_escape_and_chords_their_own_sequences() {
    for (modifiers, key, expected) in [
        (NONE, Key::Escape, "CSI 27u"),
        (CTRL, Key::Char('c'), "CSI 99;5u"),
        (CTRL, Key::Char('i'), "CSI 105;5u"),
        (CTRL, Key::Char(' '), "CSI 32;5u"),
        (ALT, Key::Char('['), "CSI 91;3u"),
        (CTRL | SHIFT, Key::Char('a'), "CSI 97;6u"),
        (CTRL, Key::Char('A'), "CSI 97;6u"),
        (Modifiers::SUPER, Key::Char('s'), "CSI 115;9u"),
        (Modifiers::HYPER | Modifiers::META, Key::Char('s'), "CSI 115;49u"),
        (SHIFT, Key::Enter, "CSI 13;2u"),
        (SHIFT, Key::Tab, "CSI 9;2u"),
        (CTRL, Key::Backspace, "CSI 127;5u"),
    ] {
        assert_eq!(under(DISAMBIGUATE, with(modifiers, key)), expected);
    }
}

#[test]
fn reset_can_be_typed_until_all_keys_are_reported() {
    for (key, plain, number) in
        [(Key::Enter, "\r", 13), (Key::Tab, "\t", 9), (Key::Backspace, "\x7f", 127)]
    {
        let flags = DISAMBIGUATE | EVENT_TYPES;
        assert_eq!(under(flags, key), plain);
        assert_eq!(under(flags, with(Modifiers::NUM_LOCK, key)), plain);
        assert_eq!(under(flags, acting(Repeat, key)), plain);
        assert_eq!(under(flags, acting(Release, key)), "");
        assert_eq!(under(flags | ALL_KEYS, key), format!("CSI {number}u"));
        assert_eq!(under(flags | ALL_KEYS, acting(Release, key)), format!("CSI {number};1:3u"));
    }
}

#[test]
fn functional_keys_have_the_numbers_of_the_specification() {
    for (key, expected) in [
        (Key::Insert, "2~"),
        (Key::Delete, "3~"),
        (Key::Left, "D"),
        (Key::Right, "C"),
        (Key::Up, "A"),
        (Key::Down, "B"),
        (Key::PageUp, "5~"),
        (Key::PageDown, "6~"),
        (Key::Home, "H"),
        (Key::End, "F"),
        (Key::Begin, "E"),
        (Key::CapsLock, "57358u"),
        (Key::ScrollLock, "57359u"),
        (Key::NumLock, "57360u"),
        (Key::PrintScreen, "57361u"),
        (Key::Pause, "57362u"),
        (Key::Menu, "57363u"),
        (Key::F(1), "P"),
        (Key::F(2), "Q"),
        (Key::F(3), "13~"),
        (Key::F(4), "S"),
        (Key::F(5), "15~"),
        (Key::F(12), "24~"),
        (Key::F(13), "57376u"),
        (Key::F(35), "57398u"),
        (Key::Media(MediaKey::Play), "57428u"),
        (Key::Media(MediaKey::TrackNext), "57435u"),
        (Key::Media(MediaKey::MuteVolume), "57440u"),
        (Key::Modifier(ModifierKey::LeftShift), "57441u"),
        (Key::Modifier(ModifierKey::RightShift), "57447u"),
        (Key::Modifier(ModifierKey::IsoLevel5Shift), "57454u"),
    ] {
        assert_eq!(under(ALL_KEYS, key), format!("CSI {expected}"));
    }
}

#[test]
fn the_keypad_has_numbers_of_its_own() {
    let others =
        [Key::Enter, Key::Char('='), Key::Char(','), Key::Left, Key::Right, Key::Up, Key::Down];
    let editing = [Key::PageUp, Key::PageDown, Key::Home, Key::End, Key::Insert, Key::Delete];
    let keys = "0123456789./*-+".chars().map(Key::Char).chain(others).chain(editing);
    for (key, number) in keys.zip(57399..) {
        assert_eq!(under(ALL_KEYS, keypad(key)), format!("CSI {number}u"));
    }
    assert_eq!(under(DISAMBIGUATE, keypad(Key::Enter)), "CSI 57414u");
}

#[test]
fn application_cursor_keys_do_not_apply() {
    assert_eq!(sent("\x1b[?1h\x1b[>1u", Key::Up), "\x1b[A");
}

#[test]
fn repeats_and_releases_need_their_flag() {
    let flags = DISAMBIGUATE | EVENT_TYPES;
    assert_eq!(under(DISAMBIGUATE, acting(Repeat, Key::Up)), "CSI A");
    assert_eq!(under(DISAMBIGUATE, acting(Release, Key::Up)), "");
    assert_eq!(under(flags, acting(Repeat, Key::Up)), "CSI 1;1:2A");
    assert_eq!(under(flags, acting(Release, with(CTRL, Key::Delete))), "CSI 3;5:3~");
    assert_eq!(under(flags, acting(Repeat, 'a')), "a");
    assert_eq!(under(flags, acting(Release, 'a')), "CSI 97;1:3u");
    assert!(after("\x1b[>3u").wants_key_releases());
    assert!(!after("\x1b[>1u").wants_key_releases());
}

#[test]
fn event_types_alone_leave_presses_as_they_were() {
    assert_eq!(under(EVENT_TYPES, with(CTRL, 'c')), "\x03");
    assert_eq!(under(EVENT_TYPES, Key::Escape), "\x1b");
    assert_eq!(under(EVENT_TYPES, acting(Release, with(CTRL, 'c'))), "CSI 99;5:3u");
}

#[test]
fn alternate_keys_name_the_shifted_key_and_the_base_layout() {
    let flags = DISAMBIGUATE | ALTERNATE_KEYS;
    let mut plus = with(CTRL | SHIFT, '+');
    plus.unshifted = Some('=');
    assert_eq!(under(DISAMBIGUATE, plus), "CSI 61;6u");
    assert_eq!(under(flags, plus), "CSI 61:43;6u");
    assert_eq!(under(flags, with(CTRL, 'a')), "CSI 97;5u");
    assert_eq!(under(flags, with(CTRL, cyrillic_es())), "CSI 1089::99;5u");
    assert_eq!(under(flags, with(CTRL | SHIFT, cyrillic_es())), "CSI 1089:1057:99;6u");
}

#[test]
fn all_keys_includes_letters_modifiers_and_locks() {
    assert_eq!(under(ALL_KEYS, 'a'), "CSI 97u");
    assert_eq!(under(ALL_KEYS, 'A'), "CSI 97;2u");
    assert_eq!(under(ALL_KEYS, with(Modifiers::CAPS_LOCK, 'A')), "CSI 97;65u");
    assert_eq!(under(DISAMBIGUATE, with(CTRL | Modifiers::NUM_LOCK, 'a')), "CSI 97;5u");
    let shift = with(SHIFT, Key::Modifier(ModifierKey::LeftShift));
    assert_eq!(under(DISAMBIGUATE | EVENT_TYPES, shift), "");
    assert_eq!(under(ALL_KEYS, shift), "CSI 57441;2u");
}

#[test]
fn associated_text_comes_only_with_typing() {
    let flags = ALL_KEYS | TEXT | EVENT_TYPES;
    assert_eq!(under(flags, 'a'), "CSI 97;;97u");
    assert_eq!(under(flags, with(SHIFT, 'a')), "CSI 97;2;65u");
    assert_eq!(under(flags, acting(Repeat, 'a')), "CSI 97;1:2;97u");
    assert_eq!(under(flags, acting(Release, 'a')), "CSI 97;1:3u");
    assert_eq!(under(flags, with(CTRL, 'a')), "CSI 97;5u");
    assert_eq!(under(flags, Key::Enter), "CSI 13u");
}

#[test]
fn the_flags_are_a_stack_for_each_screen() {
    let escape = |modes| sent(modes, Key::Escape);
    assert_eq!(escape("\x1b[>1u\x1b[>0u"), "\x1b");
    assert_eq!(escape("\x1b[>1u\x1b[>0u\x1b[<u"), "\x1b[27u");
    assert_eq!(escape("\x1b[>1u\x1b[<9u"), "\x1b");
    assert_eq!(escape("\x1b[=1u"), "\x1b[27u");
    assert_eq!(escape("\x1b[=1u\x1b[=2;2u"), "\x1b[27u");
    assert_eq!(escape("\x1b[=3u\x1b[=1;3u"), "\x1b");
    assert_eq!(escape("\x1b[>1u\x1b[?1049h"), "\x1b");
    assert_eq!(escape("\x1b[?1049h\x1b[>1u\x1b[?1049l"), "\x1b");
    assert_eq!(escape("\x1b[>1u\x1b[?1049h\x1b[?1049l"), "\x1b[27u");
    assert_eq!(escape("\x1b[>1u\x1bc"), "\x1b");
}

#[test]
fn the_protocol_wins_over_modify_other_keys() {
    assert_eq!(sent("\x1b[>4;2m\x1b[>1u", with(CTRL, 'a')), "\x1b[97;5u");
    assert_eq!(sent("\x1b[>4;2m\x1b[>1u", 'A'), "A");
}
