//! Panes over a stream, a log and code in this process.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::mpsc;

use crossterm::event::{Event, KeyCode};
use nestty_pty::Tty;
use nestty_widgets::{Action, Outcome};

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
fn panes_on_a_shared_tty_scroll_apart() {
    let tty = Tty::builder().size(10, 2).read_only("1\n2\n3\n4\n5\n".as_bytes()).unwrap();
    tty.wait();
    let (mut other, mut first) = (Rig::over(tty.share()), Rig::over(tty));
    first.pane.perform(Action::Top);
    assert_eq!(first.rows(), ["1", "2"]);
    assert_eq!(other.rows(), ["5", ""]);
}

#[test]
fn of_two_panes_on_one_child_the_last_typed_into_sets_the_size() {
    let (tty, _guest) = Tty::builder().size(20, 4).in_process();
    let share = tty.share();
    let (mut first, mut second) = (Rig::over(tty), Rig::over(share));
    second.resize(30, 6);
    assert_eq!(first.pane.tty().size(), (20, 4));
    second.type_text("a");
    first.resize(10, 2);
    assert_eq!(first.pane.tty().size(), (30, 6));
    first.type_text("b");
    assert_eq!(first.pane.tty().size(), (10, 2));
}
