use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use nestty_emulator::{Config, Key, ProgressState};
use nestty_pty::{Tty, TtyBuilder};

use crate::common::{PATIENCE, sh, start, state, text};

fn waking() -> (TtyBuilder, Receiver<()>) {
    let (sender, woken) = mpsc::channel();
    (Tty::builder().on_wake(move || sender.send(()).unwrap_or(())), woken)
}

/// Looks only when woken, as an app does.
#[track_caller]
fn sleep_until(woken: &Receiver<()>, mut condition: impl FnMut() -> bool) {
    loop {
        woken.recv_timeout(PATIENCE).expect("the app was not woken");
        if condition() {
            return;
        }
    }
}

#[test]
fn the_app_is_woken_once_until_it_looks() {
    let (builder, woken) = waking();
    let (tty, guest) = builder.in_process();
    for _ in 0..2 {
        (0..100).for_each(|_| guest.with_mut(|vt| vt.feed(b"x")));
        assert_eq!(woken.try_iter().count(), 1);
        tty.with(|_| ());
        assert_eq!(woken.try_iter().count(), 0);
    }
}

#[test]
fn a_flood_that_nobody_draws_runs_to_its_end_with_one_wake_and_one_for_the_exit() {
    let (builder, woken) = waking();
    let tty = builder.spawn(sh("yes | head -n 200000; echo done")).unwrap();
    for _ in 0..2 {
        woken.recv_timeout(PATIENCE).unwrap();
    }
    assert!(tty.exit_status().unwrap().success());
    assert_eq!(text(&tty).last().unwrap(), "done");
    drop(tty);
    assert_eq!(woken.iter().count(), 0);
}

#[test]
fn an_app_that_only_looks_when_woken_misses_nothing() {
    let (builder, woken) = waking();
    let tty = builder.size(300, 2).spawn(sh("cat")).unwrap();
    for count in 1..=200 {
        tty.send_key('a').unwrap();
        sleep_until(&woken, || text(&tty) == ["a".repeat(count)]);
    }
}

#[test]
fn a_callback_set_late_hears_of_what_came_before() {
    let tty = start("echo early");
    tty.wait();
    let (sender, woken) = mpsc::channel();
    tty.set_wake(move || _ = sender.send(()));
    assert!(woken.try_recv().is_ok());
}

#[test]
fn the_callback_may_use_the_tty() {
    let (sender, titles) = mpsc::channel();
    let slot = Arc::new(OnceLock::<Tty>::new());
    let tty = slot.get_or_init(|| start(r"read line; printf '\033]2;hi\a'"));
    let weak = Arc::downgrade(&slot);
    tty.set_wake(move || {
        let _ = sender.send(weak.upgrade().and_then(|slot| slot.get().map(Tty::title)));
    });
    tty.send_key(Key::Enter).unwrap();
    while titles.recv_timeout(PATIENCE).unwrap().as_deref() != Some("hi") {}
}

#[test]
fn a_frame_that_is_never_ended_is_shown_after_its_time_out() {
    let mut config = Config::default();
    config.sync_timeout = Duration::from_millis(100);
    let (builder, woken) = waking();
    let tty = builder.config(config).spawn(sh(r"printf '\033[?2026hheld'; read line")).unwrap();
    sleep_until(&woken, || text(&tty) == ["held"]);
}

#[test]
fn stale_progress_times_out_and_wakes_the_app() {
    let mut config = Config::default();
    config.progress_timeout = Some(Duration::from_millis(100));
    let (builder, woken) = waking();
    let tty = builder.config(config).spawn(sh(r"printf '\033]9;4;1;50\ax'; read line")).unwrap();
    sleep_until(&woken, || text(&tty) == ["x"] && tty.progress().state == ProgressState::Hidden);
    assert_eq!(tty.exit_status(), None);
}

#[test]
fn a_panic_in_the_callback_is_reported_and_the_child_runs_on() {
    let builder = Tty::builder().on_wake(|| panic!("oops"));
    let tty = builder.spawn(sh("echo ready; read line; echo got $line")).unwrap();
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.paste("it\n").unwrap();
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["ready", "it", "got it"]);
    assert_eq!(tty.take_error().unwrap().to_string(), "the wake callback panicked: oops");
}

#[test]
fn a_callback_that_panics_once_still_wakes_the_app() {
    let (sender, woken) = mpsc::channel();
    let first = AtomicBool::new(true);
    let builder = Tty::builder().on_wake(move || {
        assert!(!first.swap(false, Ordering::Relaxed), "oops");
        let _ = sender.send(());
    });
    let tty = builder.spawn(sh("printf x; read line")).unwrap();
    woken.recv_timeout(PATIENCE).unwrap();
    assert!(tty.take_error().unwrap().to_string().contains("oops"));
}

#[test]
fn a_panic_while_the_app_holds_the_emulator_leaves_the_tty_usable() {
    let tty = start("read line; echo got $line");
    std::thread::scope(|scope| scope.spawn(|| tty.with_mut(|_| panic!("oops"))).join())
        .unwrap_err();
    tty.paste("it\n").unwrap();
    tty.wait_for_text("got it", PATIENCE).unwrap();
}

#[test]
fn a_panic_on_the_io_thread_is_reported_and_ends_the_child() {
    struct PanicOnDrop;
    impl Drop for PanicOnDrop {
        fn drop(&mut self) {
            panic!("oops");
        }
    }
    // A callback that replaces itself is dropped by the thread that called it.
    let tty = Arc::new(start("read line; read line"));
    let (weak, captured, (sender, woken)) = (Arc::downgrade(&tty), PanicOnDrop, mpsc::channel());
    tty.set_wake(move || {
        let (_captured, sender) = (&captured, sender.clone());
        weak.upgrade().unwrap().set_wake(move || _ = sender.send(()));
    });
    let child = tty.process_id().unwrap();
    tty.send_key(Key::Enter).unwrap();
    sleep_until(&woken, || tty.exit_status().is_some());
    assert_eq!(tty.take_error().unwrap().to_string(), "the I/O thread panicked: oops");
    assert_eq!(state(child), None);
}

#[test]
fn the_app_gets_turns_while_costly_output_is_parsed() {
    let (tty, mut guest) = Tty::builder().size(120, 40).in_process();
    let (tty, (sender, looks)) = (Arc::new(tty), mpsc::channel());
    let weak = Arc::downgrade(&tty);
    tty.set_wake(move || sender.send(weak.upgrade().unwrap().title()).unwrap());
    let costly = "x\x1b[65535b".repeat(400);
    std::io::Write::write_all(&mut guest, format!("{costly}\x1b]2;done\x07").as_bytes()).unwrap();
    let titles: Vec<_> = looks.try_iter().collect();
    assert_eq!((titles[0].as_str(), titles[titles.len() - 1].as_str()), ("", "done"));
}
