//! Panes over a stream, a log and code in this process.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::mpsc;

use crossterm::event::{Event, KeyCode, KeyEvent, MouseEvent};
use nestty_pty::Tty;
use nestty_widgets::Outcome;

use crate::rig::*;

#[test]
fn a_pane_over_a_stream_carries_output_keys_and_sizes() {
    let (near, mut far) = UnixStream::pair().unwrap();
    far.set_read_timeout(Some(PATIENCE)).unwrap();
    let (report, sizes) = mpsc::channel();
    let on_resize = move |cols, rows| report.send((cols, rows)).map_err(std::io::Error::other);
    let tty = Tty::builder().size(20, 4).connect(near.try_clone().unwrap(), near, on_resize);
    let mut rig = Rig::over(tty.unwrap());
    assert_eq!(sizes.recv_timeout(PATIENCE), Ok((20, 4)));

    far.write_all(b"\x1b[?1hlogin:").unwrap();
    rig.wait_for("login:");
    assert_eq!(rig.rows()[0], "login:");
    rig.key(NONE, KeyCode::Up);
    let mut key = [0; 3];
    far.read_exact(&mut key).unwrap();
    assert_eq!(&key, b"\x1bOA");
    rig.resize(30, 5);
    assert_eq!(sizes.recv_timeout(PATIENCE), Ok((30, 5)));
}

#[test]
fn a_log_looks_the_same_with_lf_crlf_and_a_bom() {
    for log in ["one\ntwo\n", "one\r\ntwo\r\n", "\u{feff}one\ntwo\r\n"] {
        let mut rig = Rig::over(Tty::builder().size(10, 3).read_only(log.as_bytes()).unwrap());
        rig.pane.tty().wait();
        assert_eq!(rig.rows(), ["one", "two", ""]);
    }
}

#[test]
fn a_read_only_pane_leaves_the_keys_to_the_app_and_keeps_the_mouse() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    let mut rig = Rig::over(Tty::builder().size(10, 3).read_only(reader).unwrap());
    writer.write_all(b"\x1b[?1003hpiped").unwrap();
    rig.wait_for("piped");
    assert_eq!(rig.draw(), None, "there is nowhere to type");
    assert_eq!(rig.key(NONE, KeyCode::Char('q')), Outcome::Ignored);
    assert_eq!(rig.event(Event::Paste("text".into())), Outcome::Ignored);
    assert_eq!(rig.drag(NONE, (0, 0), (3, 0)), copied("pipe"));
}

#[test]
fn forwarded_events_are_in_the_panes_coordinates() {
    let (tty, guest) = Tty::builder().size(20, 4).in_process();
    let mut rig = Rig::over(tty);
    let (send, events) = mpsc::channel();
    rig.pane.forward_events(move |event| send.send(event).unwrap());
    rig.type_text("a");
    rig.mouse(DOWN, 2, 1);
    rig.resize(10, 2);
    rig.event(Event::Resize(99, 99));
    let expected = [
        Event::Key(KeyEvent::from(KeyCode::Char('a'))),
        Event::Mouse(MouseEvent { kind: DOWN, column: 2, row: 1, modifiers: NONE }),
        Event::Resize(10, 2),
    ];
    assert_eq!(Vec::from_iter(events.try_iter()), expected);
    assert_eq!(guest.with_mut(|vt| vt.take_output()), b"");
}
