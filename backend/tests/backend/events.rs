//! Waiting for input and wakers.

use std::io::ErrorKind;
use std::thread;
use std::time::Duration;

use nestty_backend::Events;
use nestty_emulator::Input;

#[test]
fn a_wait_returns_all_events_in_order() {
    let (send, events) = Events::channel();
    send(Input::Focus(false));
    send(Input::Focus(true));
    assert_eq!(events.wait(None).unwrap(), [Input::Focus(false), Input::Focus(true)]);
    assert_eq!(events.wait(Some(Duration::from_millis(1))).unwrap(), []);
}

#[test]
fn a_wake_is_never_lost_whether_it_comes_before_or_during_the_wait() {
    let (_send, events) = Events::channel();
    for _ in 0..20 {
        thread::spawn(events.waker());
        assert_eq!(events.wait(Some(Duration::MAX)).unwrap(), []);
    }
}

#[test]
fn the_end_of_the_input_comes_after_its_last_event() {
    let (send, events) = Events::channel();
    thread::spawn(move || send(Input::Focus(false)));
    assert_eq!(events.wait(None).unwrap(), [Input::Focus(false)]);
    assert_eq!(events.wait(None).unwrap_err().kind(), ErrorKind::BrokenPipe);
}

#[test]
fn events_that_nobody_takes_are_bounded() {
    let (send, events) = Events::channel();
    (0..70_000).for_each(|number| send(Input::Paste(number.to_string())));
    let kept = events.wait(None).unwrap();
    assert_eq!((kept.len(), kept.last()), (65_536, Some(&Input::Paste("69999".into()))));
}
