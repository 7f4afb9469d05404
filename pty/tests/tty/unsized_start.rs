//! A child that starts when it is given a size.

use std::io::ErrorKind;

use nestty_pty::{Command, Signal, Tty};

use crate::Scratch;
use crate::common::{PATIENCE, sh, text};

#[test]
fn the_child_starts_at_the_first_size_and_gets_earlier_input() {
    for give_size in [Tty::fit, Tty::resize] {
        let mut tty = Tty::builder().spawn_when_sized(sh("read a; echo $a $(stty size)")).unwrap();
        tty.write("early\n").unwrap();
        tty.restart().unwrap();
        assert_eq!((tty.process_id(), tty.exit_status()), (None, None));
        give_size(&tty.share(), 33, 7);
        assert!(tty.process_id().is_some());
        tty.wait_for_text("early 7 33", PATIENCE).unwrap();
    }
}

#[test]
fn a_wait_starts_it_at_the_builders_size() {
    let tty = Tty::builder().size(20, 4).spawn_when_sized(sh("stty size")).unwrap();
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["4 20"]);
}

#[test]
fn what_is_missing_is_an_error_at_once() {
    for (command, kind) in [
        (Command::new("no-such-program"), ErrorKind::NotFound),
        (Command::new("/no/such/program"), ErrorKind::NotFound),
        (sh("").current_dir("/no/such/folder"), ErrorKind::NotFound),
        (Command::new("/etc/passwd"), ErrorKind::PermissionDenied),
        (Command::new("/etc"), ErrorKind::PermissionDenied),
    ] {
        assert_eq!(Tty::builder().spawn_when_sized(command).unwrap_err().kind(), kind);
    }
}

#[test]
fn a_later_failure_ends_the_tty_and_says_why() {
    let scratch = Scratch::new("unsized");
    let tty = Tty::builder().spawn_when_sized(sh("").current_dir(&scratch.0)).unwrap();
    drop(scratch);
    tty.fit(200, 5);
    assert_eq!(tty.exit_status().unwrap().code(), 1);
    let error = tty.take_error().unwrap();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert_eq!(tty.screen_text(), error.to_string());
}

#[test]
fn a_child_that_is_ended_first_never_starts_but_can_be_restarted() {
    for end in [Tty::kill, Tty::stop, |tty: &Tty| tty.signal(Signal::Terminate)] {
        let mut tty = Tty::builder().spawn_when_sized(sh("stty size")).unwrap();
        end(&tty).unwrap();
        tty.fit(20, 4);
        assert_eq!((tty.wait().code(), tty.screen_text()), (1, String::new()));
        tty.restart().unwrap();
        assert!(tty.wait().success());
        assert_eq!(text(&tty), ["4 20"]);
    }
    let tty = Tty::builder().spawn_when_sized(sh("echo started")).unwrap();
    let share = tty.share();
    drop(tty);
    share.fit(20, 4);
    assert_eq!((share.wait().code(), share.screen_text()), (1, String::new()));
}
