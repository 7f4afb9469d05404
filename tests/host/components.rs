//! An app whose panes lie deep inside it, and what its panes may do to the host.

use std::io::Write;
use std::time::Duration;

use nestty::{
    Action, Event, Guest, Input, MouseAction, MouseButton, MouseInput, Outcome, Pane, Session,
};
use ratatui::layout::Rect;

use crate::app::*;
use crate::session::{Wire, offline, sh};

fn guest_pane(session: &Session<Wire>) -> (Pane, Guest) {
    let (tty, guest) = session.tty(session.area()).in_process();
    (session.pane(tty), guest)
}

fn sent(session: &mut Session<Wire>) -> String {
    let wire = session.terminal_mut().backend_mut().device_mut();
    String::from_utf8(std::mem::take(&mut wire.0)).unwrap()
}

#[test]
fn a_component_starts_a_pane_at_its_first_draw_and_the_loop_does_not_list_it() {
    let (_send, mut session) = offline();
    let handle = session.handle();
    let start =
        move || (handle.spawn(sh(r"read x; stty size; printf '\007'; cat"), None, None), handle);
    let (pane, handle) = std::thread::spawn(start).join().unwrap();
    let mut pane = pane.unwrap();
    assert_eq!(handle.send(&mut pane, &'\r'.into()), Outcome::Handled);
    let mut has_rung = false;
    while !has_rung || pane.needs_draw() {
        session.draw(|frame| pane.draw(frame, Rect::new(1, 1, 11, 3))).unwrap();
        if !has_rung {
            session.wait([]).unwrap();
            has_rung = handle.events_of(&pane).contains(&Event::Bell);
        }
    }
    assert_eq!(session.terminal().backend().emulator().screen().lines()[2], " 3 11");
    assert!(sent(&mut session).contains('\x07'));
}

#[test]
fn a_pane_keeps_its_id_when_others_go() {
    let (_send, mut session) = offline();
    let (first, (second, mut guest)) = (guest_pane(&session), guest_pane(&session));
    drop(first);
    guest.write_all(b"\x07").unwrap();
    session.wait([]).unwrap();
    assert_eq!(session.child_events(), [(1, Event::Bell)]);
    assert_eq!((session.id(&second), session.id(&guest_pane(&session).0)), (1, 2));
}

#[test]
fn the_mouse_goes_to_the_topmost_pane_under_it() {
    let (_send, mut session) = offline();
    let (mut popup, mut beneath) = (guest_pane(&session), guest_pane(&session));
    for (_, guest) in [&mut popup, &mut beneath] {
        guest.write_all(b"\x1b[?1002;1006h").unwrap();
    }
    let (press, drag, release) = (MouseAction::Press, MouseAction::Drag, MouseAction::Release);
    let left = MouseButton::Left;
    for (shows_popup, actions, expected) in [
        (true, &[(press(left), 6), (release(left), 6), (MouseAction::WheelUp, 6)][..], [3, 0]),
        // A drag stays with the pane in which it began.
        (true, &[(press(left), 0), (drag(left), 6), (release(left), 6)], [0, 3]),
        (false, &[(MouseAction::WheelUp, 6)], [0, 1]),
    ] {
        let draw = |frame: &mut ratatui::Frame| {
            beneath.0.draw(frame, frame.area());
            if shows_popup {
                popup.0.draw(frame, Rect::new(5, 1, 5, 2));
            }
        };
        session.draw(draw).unwrap();
        for &(action, col) in actions {
            let input = Input::Mouse(MouseInput::new(action, col, 1));
            session.send(&mut popup.0, &input).unwrap();
            session.send(&mut beneath.0, &input).unwrap();
        }
        let reports = |guest: &Guest| {
            guest.with_mut(|vt| vt.take_output()).split(|it| *it == 0x1b).count() - 1
        };
        assert_eq!([reports(&popup.1), reports(&beneath.1)], expected, "{actions:?}");
    }
}

#[test]
fn only_the_child_of_the_focused_pane_on_show_writes_to_the_clipboard() {
    let (_send, mut session) = offline();
    let copy = |text: &str| format!("\x1b]52;c;{text}\x07");
    let [mut focused, mut beside, mut hidden] = [(); 3].map(|()| guest_pane(&session));
    beside.0.set_focused(false);
    for ((_, guest), text) in [(&mut focused, "YQ=="), (&mut beside, "Yg=="), (&mut hidden, "Yw==")]
    {
        guest.write_all(copy(text).as_bytes()).unwrap();
    }
    let area = session.area();
    session
        .draw(|frame| {
            [&mut focused.0, &mut beside.0].into_iter().for_each(|it| it.draw(frame, area))
        })
        .unwrap();
    sent(&mut session);
    session.wait([]).unwrap();
    assert_eq!(session.child_events().len(), 3);
    assert_eq!(sent(&mut session), "\x1b]52;c;YQ==\x1b\\");

    let log = session.tty(area).read_only(std::io::Cursor::new(copy("ZA=="))).unwrap();
    let mut log = session.pane(log);
    log.tty().wait();
    session.draw(|frame| log.draw(frame, area)).unwrap();
    session.wait_with([], [], Some(Duration::ZERO)).unwrap();
    assert_eq!(session.child_events().len(), 1);
    assert!(!sent(&mut session).contains("]52"));
}

#[test]
fn a_host_that_something_else_has_printed_on_can_be_repainted() {
    let client = crate::client::Client::new(20, 3);
    let mut session = client.session();
    let mut pane = session.spawn(sh("echo mine; cat"), session.area(), None).unwrap();
    expect(pane.tty(), "mine");
    session.draw(|frame| pane.draw(frame, frame.area())).unwrap();
    expect(&client.screen, "mine");
    client.screen.with_mut(|vt| vt.feed(b"\x1b[Hbroadcast\x1b[?1003l"));
    session.act(pane.perform(Action::Repaint)).unwrap();
    session.draw(|frame| pane.draw(frame, frame.area())).unwrap();
    client.screen.wait_until(|vt| vt.screen().lines()[0] == "mine", PATIENCE).unwrap();
    assert_eq!(modes_set(&client.screen, &[1003]), [1003]);
}
