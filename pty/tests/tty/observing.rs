use std::io::Write;
use std::sync::{Arc, OnceLock, mpsc};

use nestty_emulator::{Emulator, Key};
use nestty_pty::{Command, Guest, Traffic, Tty};

use crate::Scratch;
use crate::common::{PATIENCE, eventually, sh, start, text};

#[test]
fn every_byte_is_seen_in_order_before_the_exit() {
    let (log, logged) = mpsc::channel();
    let builder = Tty::builder().on_output(move |bytes| log.send(bytes.to_vec()).unwrap());
    let tty = builder.spawn(sh(r"seq 20000; printf '\377'")).unwrap();
    tty.wait();
    let lines: String = (1..=20_000).map(|number| format!("{number}\r\n")).collect();
    assert!(logged.try_iter().flatten().eq(lines.bytes().chain([0xFF])));
    drop(tty);
    assert_eq!(logged.try_recv(), Err(mpsc::TryRecvError::Disconnected));
}

#[test]
fn a_slow_callback_holds_up_the_output_and_not_the_app() {
    let ((enter, entered), (release, released)) = (mpsc::channel(), mpsc::channel::<()>());
    let builder = Tty::builder().on_output(move |_| _ = (enter.send(()), released.recv()));
    let tty = builder.spawn(sh("printf x")).unwrap();
    entered.recv_timeout(PATIENCE).unwrap();
    tty.resize(20, 5);
    assert_eq!((text(&tty), tty.exit_status()), (vec![], None));
    drop(release);
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["x"]);
}

#[test]
fn a_panic_in_a_callback_is_reported_and_loses_no_output() {
    let tty = Tty::builder().on_output(|_| panic!("oops")).spawn(sh("printf x")).unwrap();
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["x"]);
    assert_eq!(tty.take_error().unwrap().to_string(), "the output callback panicked: oops");
}

#[test]
fn callbacks_may_write_to_their_own_terminal() {
    let ends = Arc::new(OnceLock::<(Tty, Guest)>::new());
    let (for_output, for_traffic) = (Arc::downgrade(&ends), Arc::downgrade(&ends));
    let builder = Tty::builder()
        .on_output(move |_| {
            for_output.upgrade().unwrap().get().unwrap().1.clone().write_all(b">").unwrap()
        })
        .on_traffic(move |_, traffic| {
            if traffic == Traffic::Output(b"a") {
                for_traffic.upgrade().unwrap().get().unwrap().0.write("b").unwrap();
            }
        });
    let (tty, guest) = ends.get_or_init(|| builder.in_process());
    guest.clone().write_all(b"a").unwrap();
    assert_eq!(text(tty), [">a"]);
    assert_eq!(guest.with_mut(Emulator::take_output), b"b");
}

#[test]
fn traffic_comes_in_the_emulators_order_without_replies() {
    let (log, logged) = mpsc::channel();
    let builder = Tty::builder().size(9, 2).on_traffic(move |_, traffic| {
        let _ = log.send(match traffic {
            Traffic::Output(bytes) => format!("out {}", bytes.escape_ascii()),
            Traffic::Input(bytes) => format!("in {}", bytes.escape_ascii()),
            Traffic::Resize { cols, rows } => format!("{cols}x{rows}"),
            Traffic::Exit(status) => status.to_string(),
            _ => unreachable!(),
        });
    });
    let (tty, mut guest) = builder.in_process();
    guest.write_all(b"\x1b[c").unwrap();
    tty.send_key('k').unwrap();
    tty.resize(7, 3);
    guest.exit(4);
    tty.wait();
    let expected = ["9x2", r"out \x1b[c", "in k", "7x3", "exit code 4"];
    assert_eq!(logged.try_iter().collect::<Vec<_>>(), expected);
}

#[test]
fn a_child_starts_below_a_filled_emulator_at_its_size_and_gets_no_old_reply() {
    let mut vt = Emulator::new(33, 7);
    vt.feed(b"cached\x1b[6n\r\n");
    let command = sh(r#"stty size; read line; echo "[$line]""#);
    let tty = Tty::builder().emulator(vt).size(80, 24).spawn(command).unwrap();
    tty.wait_for_text("7 33\n", PATIENCE).unwrap();
    tty.wait_until(|vt| vt.screen().cursor().row == 2, PATIENCE).unwrap();
    tty.send_key(Key::Enter).unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["cached", "7 33", "", "[]"]);
}

#[test]
fn the_events_of_a_cached_log_do_not_happen_again() {
    let mut vt = Emulator::new(20, 2);
    vt.feed(b"\x07\x1b]9;done\x07\x1b]52;c;b2xk\x07\x1b]2;cached\x07");
    let (tty, _guest) = Tty::builder().emulator(vt).in_process();
    assert_eq!(tty.take_events(), []);
    assert_eq!(tty.title(), "cached");
}

#[test]
fn the_foreground_process_and_its_directory_follow_the_shells_job() {
    let scratch = Scratch::new("foreground");
    let tty = Tty::spawn(Command::new("sh").env_remove("ENV").current_dir("/"), 80, 24).unwrap();
    let name = || tty.foreground_process().map(|process| process.name);
    assert_eq!(tty.foreground_process().map(|process| process.id), tty.process_id());
    assert_eq!(tty.directory(), Some("/".into()));
    tty.paste(&format!("true | (cd {}; exec sleep 1000)\n", scratch.0.display())).unwrap();
    eventually("the job had the terminal", || name().as_deref() == Some("sleep"));
    assert_eq!(tty.directory().as_ref(), Some(&scratch.0));
    tty.kill().unwrap();
    tty.wait();
    assert_eq!(name(), None);
}

#[test]
fn a_password_prompt_and_unseen_output_are_told() {
    let tty = start("read a; stty -echo; printf Password:; read b; stty raw; printf raw; read c");
    assert!(!tty.is_reading_password() && !tty.has_unseen_output() && tty.last_output().is_none());
    tty.send_keys("<Enter>").unwrap();
    tty.wait_for_text("Password:", PATIENCE).unwrap();
    assert!(tty.is_reading_password() && tty.has_unseen_output());
    tty.mark_seen();
    let earlier = tty.last_output();
    assert!(!tty.has_unseen_output());
    tty.send_keys("secret<Enter>").unwrap();
    tty.wait_for_text("raw", PATIENCE).unwrap();
    assert!(!tty.is_reading_password() && tty.has_unseen_output() && tty.last_output() > earlier);
}
