//! Keys, pastes and focus.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::{
    Event, KeyEvent, KeyEventKind, KeyEventState, KeyModifiers, MediaKeyCode, ModifierKeyCode,
};
use nestty_widgets::{Action, Bindings, Outcome};

use crate::rig::*;

fn of_kind(kind: KeyEventKind, modifiers: KeyModifiers, code: KeyCode) -> Event {
    Event::Key(KeyEvent::new_with_kind(code, modifiers, kind))
}

#[test]
fn keys_reach_the_child_as_the_bytes_that_the_host_sent() {
    let mut rig = Rig::new(20, 4);
    for (modifiers, code, bytes) in [
        (NONE, Char('a'), "a"),
        (SHIFT, Char('A'), "A"),
        (SHIFT, Char('a'), "A"),
        (NONE, Char('!'), "!"),
        (NONE, Char('ж'), "ж"),
        (SHIFT, Char('Ж'), "Ж"),
        (NONE, Char('漢'), "漢"),
        (CONTROL, Char('c'), "\x03"),
        (CONTROL, Char('h'), "\x08"),
        (CONTROL, Char('j'), "\n"),
        (CONTROL, Char(' '), "\0"),
        (CONTROL, Char('4'), "\x1c"),
        (CONTROL, Char('5'), "\x1d"),
        (CONTROL, Char('6'), "\x1e"),
        (CONTROL, Char('7'), "\x1f"),
        (ALT, Char('b'), "\x1bb"),
        (ALT | CONTROL, Char('b'), "\x1b\x02"),
        (NONE, KeyCode::Enter, "\r"),
        (NONE, KeyCode::Esc, "\x1b"),
        (NONE, KeyCode::Backspace, "\x7f"),
        (NONE, KeyCode::Tab, "\t"),
        (SHIFT, KeyCode::BackTab, "\x1b[Z"),
        (NONE, KeyCode::Up, "\x1b[A"),
        (CONTROL, KeyCode::Left, "\x1b[1;5D"),
        (NONE, KeyCode::Delete, "\x1b[3~"),
        (NONE, KeyCode::F(1), "\x1bOP"),
        (SHIFT, KeyCode::F(12), "\x1b[24;2~"),
    ] {
        assert_eq!(rig.key(modifiers, code), Outcome::Handled);
        assert_eq!(rig.sent(), bytes, "{modifiers:?} {code:?}");
    }
}

#[test]
fn keys_follow_the_childs_modes() {
    let mut rig = Rig::new(20, 4);
    rig.print("\x1b[?1h\x1b=");
    rig.key(NONE, KeyCode::Up);
    let keypad = KeyEventState::KEYPAD;
    let enter =
        KeyEvent::new_with_kind_and_state(KeyCode::Enter, NONE, KeyEventKind::Press, keypad);
    rig.event(Event::Key(enter));
    assert_eq!(rig.sent(), "\x1bOA\x1bOM");

    rig.print("\x1b[>1u");
    rig.key(SHIFT, KeyCode::Enter);
    rig.key(NONE, KeyCode::Esc);
    rig.key(CONTROL, Char('c'));
    assert_eq!(rig.sent(), "\x1b[13;2u\x1b[27u\x1b[99;5u");
}

#[test]
fn what_may_be_escape_and_a_key_stays_so_until_the_host_shows_that_it_is_exact() {
    let mut rig = Rig::new(20, 4);
    rig.print("\x1b[>4;2m");
    rig.key(ALT, Char(':'));
    rig.key(ALT | CONTROL, Char('w'));
    rig.key(CONTROL, Char('w'));
    assert_eq!(rig.sent(), "\x1b:\x1b\x17\x1b[27;5;119~");

    rig.event(of_kind(KeyEventKind::Release, CONTROL, Char('w')));
    rig.key(ALT, Char('h'));
    assert_eq!(rig.sent(), "\x1b[27;3;104~");
}

#[test]
fn plain_letters_are_kitty_events_for_a_child_that_asks() {
    let mut rig = Rig::new(20, 4);
    rig.print("\x1b[>11u");
    for kind in [KeyEventKind::Press, KeyEventKind::Repeat, KeyEventKind::Release] {
        rig.event(of_kind(kind, NONE, Char('a')));
    }
    assert_eq!(rig.sent(), "\x1b[97u\x1b[97;1:2u\x1b[97;1:3u");
}

#[test]
fn a_release_does_not_double_a_key() {
    let mut rig = Rig::new(20, 4);
    for modes in ["", "\x1b[>1u"] {
        rig.print(modes);
        rig.event(of_kind(KeyEventKind::Press, NONE, Char('я')));
        rig.event(of_kind(KeyEventKind::Repeat, NONE, Char('я')));
        assert_eq!(rig.event(of_kind(KeyEventKind::Release, NONE, Char('я'))), Outcome::Ignored);
        assert_eq!(rig.sent(), "яя");
    }
}

#[test]
fn a_key_with_no_encoding_is_ignored_and_the_next_one_works() {
    let mut rig = Rig::new(20, 4);
    for code in [
        KeyCode::F(200),
        KeyCode::CapsLock,
        KeyCode::Media(MediaKeyCode::Play),
        KeyCode::Modifier(ModifierKeyCode::LeftShift),
    ] {
        assert_eq!(rig.key(NONE, code), Outcome::Ignored, "{code:?}");
    }
    rig.type_text("x");
    assert_eq!(rig.sent(), "x");
}

#[test]
fn a_bare_pane_has_the_standard_keys_and_with_no_bindings_takes_none() {
    let mut rig = Rig::new(20, 4);
    rig.print_lines(0..20);
    assert_eq!(rig.pane.options().keys, Bindings::standard());
    rig.pane.options_mut().keys = Bindings::new();
    for (modifiers, code, bytes) in [
        (NONE, Char('c'), "c"),
        (NONE, Char('/'), "/"),
        (CONTROL, Char('c'), "\x03"),
        (SHIFT, KeyCode::PageUp, "\x1b[5;2~"),
        (SHIFT, KeyCode::Home, "\x1b[1;2H"),
    ] {
        rig.pane.perform(Action::SelectAll);
        assert_eq!(rig.key(modifiers, code), Outcome::Handled);
        assert_eq!(rig.sent(), bytes);
    }
}

#[test]
fn a_bound_key_goes_to_the_child_when_its_action_does_not_apply() {
    let mut rig = Rig::new(20, 4);
    rig.pane.options_mut().keys = Bindings::standard().bind(CONTROL, Char('c'), Action::Copy);
    rig.print("hello");
    rig.pane.perform(Action::SelectAll);
    assert_eq!(rig.key(CONTROL, Char('c')), copied("hello"));
    assert_eq!(rig.sent(), "");
    rig.key(CONTROL, Char('c'));
    assert_eq!(rig.sent(), "\x03");

    rig.key(SHIFT, KeyCode::PageUp);
    assert_eq!(rig.sent(), "");
    rig.print("\x1b[?1049h");
    rig.key(SHIFT, KeyCode::PageUp);
    assert_eq!(rig.sent(), "\x1b[5;2~");
}

#[test]
fn a_binding_matches_however_the_host_names_the_key_and_can_be_undone() {
    let mut rig = Rig::new(20, 4);
    let mut opens_search = |keys: &Bindings, modifiers, letter| {
        rig.pane.options_mut().keys = keys.clone();
        rig.key(modifiers, Char(letter));
        rig.pane.perform(Action::CloseSearch) == Outcome::Handled
    };
    let keys = Bindings::standard();
    for (modifiers, letter) in [(CONTROL | SHIFT, 'f'), (CONTROL | SHIFT, 'F'), (CONTROL, 'F')] {
        assert!(opens_search(&keys, modifiers, letter));
    }
    assert!(!opens_search(&keys, CONTROL, 'f'));
    assert!(!opens_search(&keys.unbind(CONTROL, Char('F')), CONTROL | SHIFT, 'f'));
}

#[test]
fn the_release_of_a_bound_key_is_not_the_childs() {
    let mut rig = Rig::new(20, 4);
    rig.pane.options_mut().keys = Bindings::standard();
    rig.print("\x1b[>3u");
    rig.key(SHIFT, KeyCode::PageUp);
    rig.event(of_kind(KeyEventKind::Release, SHIFT, KeyCode::PageUp));
    assert_eq!(rig.sent(), "");
}

#[test]
fn a_paste_is_bracketed_on_request_and_cannot_end_its_brackets() {
    let mut rig = Rig::new(20, 4);
    rig.event(Event::Paste("a\nb".into()));
    assert_eq!(rig.sent(), "a\rb");

    rig.print("\x1b[?2004h");
    rig.event(Event::Paste("a\x1b[201~b".into()));
    let sent = rig.sent();
    assert!(sent.starts_with("\x1b[200~a") && sent.ends_with("b\x1b[201~"), "{sent:?}");
    assert_eq!(sent.matches("\x1b[201~").count(), 1);
}

#[test]
fn the_child_has_the_focus_when_both_the_pane_and_the_window_do() {
    let mut rig = Rig::new(20, 4);
    rig.event(Event::FocusLost);
    rig.event(Event::FocusGained);
    assert_eq!(rig.sent(), "", "it has not asked");

    rig.print("\x1b[?1004h");
    assert_eq!(rig.sent(), "\x1b[I");
    rig.event(Event::FocusLost);
    rig.event(Event::FocusGained);
    assert_eq!(rig.sent(), "\x1b[O\x1b[I");

    rig.pane.set_focused(false);
    rig.pane.set_focused(false);
    rig.event(Event::FocusLost);
    rig.pane.set_focused(true);
    assert_eq!(rig.sent(), "\x1b[O");
    rig.event(Event::FocusGained);
    assert_eq!(rig.sent(), "\x1b[I");
}

#[test]
fn a_pane_without_the_focus_ignores_keys_and_pastes() {
    let mut rig = Rig::new(20, 4);
    rig.pane.set_focused(false);
    assert_eq!(rig.key(NONE, Char('a')), Outcome::Ignored);
    assert_eq!(rig.event(Event::Paste("b".into())), Outcome::Ignored);
    assert_eq!(rig.sent(), "");
}
