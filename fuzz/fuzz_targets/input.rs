//! Any input in any modes gives bytes exactly when it says so, and a paste stays in its brackets.
#![no_main]

use arbitrary::Arbitrary;
use nestty::{Emulator, Key, KeyAction, KeyInput, Modifiers, MouseAction, MouseButton, MouseInput};

const MODES: [u16; 16] =
    [1, 2, 9, 66, 67, 1000, 1002, 1003, 1004, 1005, 1006, 1007, 1015, 1016, 1049, 2004];
const NAMED_KEYS: [Key; 12] = [
    Key::Enter,
    Key::Tab,
    Key::Backspace,
    Key::Escape,
    Key::Up,
    Key::Left,
    Key::Home,
    Key::End,
    Key::Insert,
    Key::Delete,
    Key::PageDown,
    Key::Menu,
];

#[derive(Arbitrary, Debug)]
enum Step<'a> {
    Mode(u8, bool),
    KittyFlags(u8),
    ModifyOtherKeys(u8),
    Resize(u16, u8),
    Key { key: AnyKey, modifiers: u8, action: u8, keypad: bool, others: [Option<char>; 2] },
    Mouse { action: u8, button: u8, col: u16, row: u16, modifiers: u8 },
    Focus(bool),
    Paste(&'a str),
}

#[derive(Arbitrary, Debug)]
enum AnyKey {
    Ascii(u8),
    Char(char),
    Function(u8),
    Named(u8),
}

fn pick<T: Copy>(from: &[T], index: u8) -> T {
    from[usize::from(index) % from.len()]
}

/// Returns whether the emulator says that it has sent something, if it says.
fn take(step: Step<'_>, vt: &mut Emulator) -> Option<bool> {
    match step {
        Step::Mode(index, on) => {
            let last = if on { 'h' } else { 'l' };
            vt.feed(format!("\x1b<\x1b[?{}{last}", pick(&MODES, index)).as_bytes());
        }
        Step::KittyFlags(flags) => vt.feed(format!("\x1b[>{flags}u").as_bytes()),
        Step::ModifyOtherKeys(level) => vt.feed(format!("\x1b[>4;{}m", level % 4).as_bytes()),
        Step::Resize(cols, rows) => vt.resize(cols, rows.into()),
        Step::Key { key, modifiers, action, keypad, others } => {
            let key = match key {
                AnyKey::Ascii(code) => Key::Char(code.into()),
                AnyKey::Char(c) => Key::Char(c),
                AnyKey::Function(number) => Key::F(number),
                AnyKey::Named(index) => pick(&NAMED_KEYS, index),
            };
            let mut input = KeyInput::new(key, Modifiers::from_bits_retain(modifiers));
            input.action = pick(&[KeyAction::Press, KeyAction::Repeat, KeyAction::Release], action);
            (input.keypad, [input.unshifted, input.base_layout]) = (keypad, others);
            return vt.send_key(input).ok();
        }
        Step::Mouse { action, button, col, row, modifiers } => {
            use MouseAction::{Drag, Move, Press, Release, WheelLeft, WheelUp};
            let button = pick(
                &[MouseButton::Left, MouseButton::Middle, MouseButton::Right, MouseButton::Back],
                button,
            );
            let actions = [Press(button), Release(button), Drag(button), Move, WheelUp, WheelLeft];
            let mut input = MouseInput::new(pick(&actions, action), col, row);
            input.modifiers = Modifiers::from_bits_retain(modifiers);
            return vt.send_mouse(input).ok();
        }
        Step::Focus(focused) => return vt.send_focus(focused).ok(),
        Step::Paste(text) => {
            vt.feed(b"\x1b<\x1b[?2004h");
            vt.send_paste(text).expect("room for a paste");
            let sent = String::from_utf8(vt.take_output()).expect("text");
            let inside = sent.strip_prefix("\x1b[200~").and_then(|it| it.strip_suffix("\x1b[201~"));
            let safe = inside.is_some_and(|inside| !inside.contains(['\x1b', '\u{9b}', '\x03']));
            assert!(safe || sent.is_empty() && text.is_empty(), "{sent:?}");
        }
    }
    None
}

libfuzzer_sys::fuzz_target!(|steps: Vec<Step<'_>>| {
    let mut vt = Emulator::new(300, 5);
    for step in steps {
        let sent = take(step, &mut vt).unwrap_or(false);
        assert_eq!(sent, !vt.take_output().is_empty());
    }
});
