//! What `Host` sends.

use nestty_backend::Host;
use nestty_emulator::{CursorShape, Emulator, Event, Progress, ProgressState};

use crate::remote::{Remote, remote};

fn events(vt: &mut Emulator) -> Vec<Event> {
    std::iter::from_fn(|| vt.poll_event()).collect()
}

#[test]
fn a_childs_events_arrive_at_the_host_as_they_were() {
    let mut child = Emulator::new(10, 1);
    child.feed(b"\x07\x1b]2;a;b\x07\x1b]9;4;2;30\x07\x1b]9;done\x07\x1b]777;notify;t;x;y\x07");
    child.feed(b"\x1b]52;c;aGkKG3g=\x07\x1b]52;p;aGk=\x07");
    let raised = events(&mut child);
    assert_eq!(raised.len(), 7);

    let mut terminal = Remote::new(10, 1).terminal();
    raised.iter().for_each(|event| terminal.forward(event).unwrap());
    assert_eq!(events(&mut remote(&mut terminal).vt), raised);
}

#[test]
fn every_progress_follows_every_other_exactly() {
    use ProgressState::{Error, Hidden, Indeterminate, Normal, Paused};
    let states = [Hidden, Normal, Error, Paused];
    let all = states.iter().flat_map(|&state| [0, 40, 100].map(|it| Progress::new(state, it)));
    let mut terminal = Remote::new(10, 1).terminal();
    for first in all.clone().chain([Progress::new(Indeterminate, 0)]) {
        for second in all.clone() {
            terminal.set_progress(first).unwrap();
            assert_eq!(remote(&mut terminal).vt.progress().state, first.state);
            terminal.set_progress(second).unwrap();
            assert_eq!(remote(&mut terminal).vt.progress(), second);
        }
    }
}

#[test]
fn state_is_sent_only_when_it_changes() {
    let mut terminal = Remote::new(10, 1).terminal();
    for _ in 0..3 {
        terminal.set_title("top").unwrap();
        terminal.set_cursor_shape(CursorShape::Bar, true).unwrap();
    }
    assert_eq!(remote(&mut terminal).take(), "\x1b]2;top\x1b\\\x1b[5 q");

    // The value of an indeterminate state means nothing, and a terminal does not keep it.
    for value in [7, 7, 8] {
        terminal.set_progress(Progress::new(ProgressState::Indeterminate, value)).unwrap();
    }
    assert_eq!(remote(&mut terminal).take().matches("]9;4;3").count(), 1);
}

#[test]
fn no_control_character_gets_into_a_title_or_a_notification() {
    let controls = ('\0'..' ').chain('\x7f'..='\u{9f}');
    let text: String = controls.flat_map(|control| [control, 'x']).collect();
    let mut terminal = Remote::new(10, 1).terminal();
    terminal.set_title(&text).unwrap();
    terminal.notify(&text, &text).unwrap();

    let x = "x".repeat(65);
    let expected = format!("\x1b]2;{x}\x1b\\\x1b]777;notify;{x};{x}\x1b\\");
    assert_eq!(remote(&mut terminal).take(), expected);
}

#[test]
fn a_notification_is_never_taken_for_a_command() {
    let mut terminal = Remote::new(10, 1).terminal();
    for body in ["4;1;50", "9;/etc", "\x004;1;50"] {
        terminal.notify("", body).unwrap();
        let sent = Event::Notification { title: String::new(), body: body.replace('\0', "") };
        assert_eq!(events(&mut remote(&mut terminal).vt), [sent]);
    }
}

#[test]
fn a_long_title_is_cut_between_characters() {
    let mut terminal = Remote::new(10, 1).terminal();
    terminal.set_title(&"漢".repeat(5000)).unwrap();
    assert_eq!(remote(&mut terminal).vt.title(), "漢".repeat(1333));
}
