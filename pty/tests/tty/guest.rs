use std::io::{ErrorKind, Write};
use std::sync::mpsc;
use std::thread;

use nestty_emulator::Key;
use nestty_pty::Tty;

use crate::common::{PATIENCE, text};

#[test]
fn a_guest_on_its_own_thread_gets_keys_and_sizes_and_shows_title_and_progress() {
    let (tty, mut guest) = Tty::builder().size(20, 3).in_process();
    let app = thread::spawn(move || {
        let (sender, woken) = mpsc::channel();
        guest.set_wake(move || _ = sender.send(()));
        let mut typed = String::new();
        while woken.recv().is_ok() && guest.is_connected() {
            let (input, size) = guest.with_mut(|vt| (vt.take_output(), vt.screen().size()));
            typed += &input.escape_ascii().to_string();
            let _ = write!(guest, "\x1b]2;guest\x07\x1b]9;4;1;5\x07\x1b[H\x1b[J{size:?} {typed}");
        }
    });
    tty.wait_for_text("(20, 3)", PATIENCE).unwrap();
    tty.send_key(Key::Up).unwrap();
    tty.wait_for_text(r"\x1b[A", PATIENCE).unwrap();
    tty.resize(30, 4);
    tty.wait_for_text("(30, 4)", PATIENCE).unwrap();
    assert_eq!((tty.title().as_str(), tty.progress().value), ("guest", 5));
    drop(tty);
    app.join().unwrap();
}

#[test]
fn a_guest_is_woken_only_when_there_is_something_for_it() {
    let (tty, mut guest) = Tty::builder().in_process();
    let (sender, woken) = mpsc::channel();
    guest.set_wake(move || _ = sender.send(()));
    assert_eq!(woken.try_iter().count(), 1);
    tty.resize(80, 24);
    tty.with_mut(|_| ());
    assert_eq!(woken.try_iter().count(), 0);
    tty.resize(81, 24);
    tty.resize(81, 24);
    assert_eq!(woken.try_iter().count(), 1);
    tty.kill().unwrap();
    assert_eq!((woken.try_iter().count(), guest.is_connected()), (1, false));
    assert_eq!(guest.write(b"x").unwrap_err().kind(), ErrorKind::BrokenPipe);
    assert_eq!(tty.wait().code(), 1);
}

#[test]
fn dropping_the_last_clone_exits() {
    let (tty, mut guest) = Tty::builder().in_process();
    drop(guest.clone());
    guest.write_all(b"bye").unwrap();
    assert_eq!(tty.exit_status(), None);
    drop(guest);
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["bye"]);
}

#[test]
fn a_guest_that_panics_exits_as_a_program_would() {
    let (tty, guest) = Tty::builder().in_process();
    thread::spawn(move || guest.with_mut(|_| panic!("oops"))).join().unwrap_err();
    assert_eq!(tty.wait().code(), 101);
}
