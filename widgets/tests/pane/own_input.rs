//! Input in nestty's own types.

use std::io::ErrorKind;

use crossterm::event::{Event, KeyCode, KeyEvent};
use nestty_emulator::{Input, Key, KeyInput, Modifiers, MouseAction, MouseButton, MouseInput};
use nestty_widgets::{Action, Bindings, Outcome};

use crate::rig::*;

#[test]
fn keys_pastes_and_the_mouse_reach_the_child() {
    let mut rig = Rig::new(20, 3);
    rig.print("\x1b[?1000;1006;2004h");
    rig.pane.handle_input('a');
    rig.pane.handle_input(Key::Up);
    rig.pane.handle_input(Input::Paste("b".into()));
    let press = MouseAction::Press(MouseButton::Left);
    rig.pane.handle_input(MouseInput::new(press, ORIGIN.x + 2, ORIGIN.y));
    assert_eq!(rig.sent(), "a\x1b[A\x1b[200~b\x1b[201~\x1b[<0;3;1M");
}

#[test]
fn a_binding_works_in_another_layout() {
    let mut rig = Rig::new(20, 3);
    let control = |character| KeyInput::new(Key::Char(character), Modifiers::CONTROL);
    rig.pane.options_mut().keys = Bindings::new().bind_key(control('f'), Action::OpenSearch);
    let mut key = control('а');
    key.base_layout = Some('f');
    rig.pane.handle_input(key);
    assert!(rig.pane.is_searching());
}

#[test]
fn a_refused_paste_is_an_outcome() {
    let mut rig = Rig::running("echo ready; cat", 20, 3);
    rig.wait_for("ready");
    let Outcome::Refused(refusal) = rig.pane.handle_input(Input::Paste("x".repeat(5000))) else {
        panic!("the driver would cut this line");
    };
    assert_eq!(refusal.kind(), ErrorKind::InvalidInput);
    assert_eq!(rig.pane.handle_input('y'), Outcome::Handled);
}

#[test]
fn a_child_that_turns_focus_reports_on_is_told_at_once() {
    let mut rig = Rig::new(20, 3);
    rig.print("\x1b[?1004h\x1b[?1004h\x1b[?1004l");
    assert_eq!(rig.sent(), "\x1b[I");
    rig.pane.set_focused(false);
    rig.print("\x1b[?1004h");
    assert_eq!(rig.sent(), "\x1b[O");
}

#[test]
fn crossterms_events_can_be_converted_by_the_app() {
    let mut rig = Rig::new(20, 3);
    rig.print("\x1b[?1004;2004h");
    let mut converter = nestty_emulator::CrosstermInput::default();
    let key = Event::Key(KeyEvent::new(KeyCode::Up, CONTROL));
    for event in [key, Event::Paste("b".into()), Event::FocusLost] {
        rig.pane.handle_input(converter.event(&event));
    }
    assert_eq!(rig.sent(), "\x1b[I\x1b[1;5A\x1b[200~b\x1b[201~\x1b[O");
    assert_eq!(rig.pane.handle_input(converter.event(&Event::Resize(9, 9))), Outcome::Ignored);
}
