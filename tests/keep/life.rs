//! From a keeper's start to its end.

use std::io::ErrorKind;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;
use std::{fs, thread};

use nestty::{Command, Emulator, Keeper, Signal, Tty};

use crate::{Home, PATIENCE, all_lines, exit_code, is_alive, sees, send_signal, until};

#[test]
fn dropping_detaches_and_the_child_goes_on() {
    let home = Home::new();
    let tty = home.start("read a; gate go; echo got $a; read b; echo then $b; exit 3");
    let child = tty.process_id().unwrap();
    tty.write("this\n").unwrap();
    drop(tty);
    home.open_gate("go");

    let tty = Tty::builder().keep(home.one(), Command::new("false")).unwrap();
    sees(&tty, "got this");
    assert_eq!(tty.process_id(), Some(child));
    tty.write("that\n").unwrap();
    assert_eq!(exit_code(&tty), 3);
    assert_eq!(all_lines(&tty), ["this", "got this", "that", "then that"]);
    assert!(tty.take_error().is_none());
}

#[test]
fn the_app_that_starts_a_pane_gets_all_its_output_below_its_own_banner() {
    let (home, output) = (Home::new(), Arc::new(Mutex::new(Vec::new())));
    let (mut banner, log) = (Emulator::new(20, 4), Arc::clone(&output));
    banner.feed(b"banner\r\n");
    let builder = Tty::builder().emulator(banner);
    let builder = builder.on_output(move |bytes| log.lock().unwrap().extend(bytes.to_vec()));
    let tty = builder.keep(home.one(), home.sh("printf $WORD").env("WORD", "first")).unwrap();
    assert_eq!(exit_code(&tty), 0);
    assert_eq!(*output.lock().unwrap(), b"first");
    assert_eq!((all_lines(&tty), tty.size()), (vec!["banner".into(), "first".into()], (20, 4)));
}

#[test]
fn an_exit_waits_for_a_client_that_does_more_than_watch_and_then_the_keeper_ends() {
    let home = Home::new();
    home.leave(home.start("gate go; echo last words; kill -TERM $$"));
    home.open_gate("go");
    until(|| home.describe().exit_status.is_some());
    let keeper = home.describe().keeper_id.unwrap();

    for watch_only in [true, false] {
        let tty = Tty::builder().watch_only(watch_only).attach(home.one()).unwrap();
        assert_eq!(tty.exit_status().unwrap().signal(), Some(15));
        assert_eq!(tty.screen_text(), "last words");
    }
    until(|| !is_alive(keeper));
    assert_eq!(home.files(), [""; 0]);
}

#[test]
fn a_name_whose_exit_has_been_seen_starts_anew_at_once() {
    let home = Home::new();
    for code in 0..20 {
        let tty = Tty::builder().keep(home.one(), home.sh(&format!("exit {code}"))).unwrap();
        assert_eq!(exit_code(&tty), code);
    }
}

#[test]
fn a_keeper_that_nobody_comes_back_to_ends_after_its_time() {
    let home = Home::new();
    let moment = Duration::from_millis(100);
    let unseen = Tty::builder().keep(home.keeper("unseen").linger(moment), home.sh("gate go"));
    drop(unseen.unwrap());
    let idle = Tty::builder().keep(home.keeper("idle").idle_limit(moment), home.sh("read a"));
    let idle = idle.unwrap();
    let child = idle.process_id().unwrap();
    home.open_gate("go");
    until(|| home.names() == ["idle"]);

    drop(idle);
    until(|| home.files().is_empty() && !is_alive(child));
}

#[test]
fn a_stop_ends_even_a_stubborn_child_tells_the_clients_and_frees_the_name() {
    let home = Home::new();
    let stubborn = home.sh("trap '' HUP TERM; echo ready; exec sleep 600");
    let tty = Tty::builder().keep(home.one(), stubborn.grace_period(Duration::from_millis(50)));
    let tty = tty.unwrap();
    sees(&tty, "ready");
    let child = tty.process_id().unwrap();
    home.one().stop().unwrap();
    assert!(!is_alive(child) && home.files().is_empty());
    assert_eq!(tty.wait().signal(), Some(9));
    assert!(tty.take_error().is_none());
    assert_eq!(home.one().stop().unwrap_err().kind(), ErrorKind::NotFound);
    sees(&home.start("echo again"), "again");
}

#[test]
fn signals_and_questions_reach_the_child() {
    let home = Home::new();
    let script = "trap 'echo caught' USR1; cd /usr; echo ready; read a; stty -echo; exec cat";
    let tty = home.start(script);
    sees(&tty, "ready");
    assert_eq!(tty.foreground_process().unwrap().id, tty.process_id().unwrap());
    assert_eq!(tty.directory().unwrap().to_str(), Some("/usr"));
    assert!(!tty.is_reading_password());
    tty.signal(Signal::User1).unwrap();
    tty.write("\n").unwrap();
    sees(&tty, "caught");
    until(|| tty.foreground_process().unwrap().name == "cat");
    assert!(tty.is_reading_password());
    tty.kill().unwrap();
    assert_eq!(tty.wait().signal(), Some(9));
    assert_eq!((tty.process_id(), tty.foreground_process()), (None, None));
}

#[test]
fn any_client_can_restart_the_child_and_all_follow() {
    let home = Home::new();
    let first = home.start("echo run; read a; exit 4");
    sees(&first, "run");
    let mut second = home.attach();
    second.restart().unwrap();
    sees(&second, "run\nrun");
    second.write("\n").unwrap();
    assert_eq!(exit_code(&second), 4);
    second.restart().unwrap();
    assert_eq!(second.exit_status(), None);
    for tty in [&first, &second] {
        until(|| all_lines(tty) == ["run", "run", "", "run"] && tty.is_writable());
    }
    second.hang_up();
    assert_eq!(first.wait().signal(), Some(1));
}

#[test]
fn a_keeper_that_dies_ends_its_clients_with_an_error_and_its_files_are_cleared() {
    let home = Home::new();
    let tty = home.start("echo ready; read a");
    sees(&tty, "ready");
    let child = tty.process_id().unwrap();
    send_signal("KILL", home.describe().keeper_id.unwrap());
    assert!(!tty.wait_timeout(PATIENCE).unwrap().is_known());
    assert_eq!(tty.take_error().unwrap().to_string(), "the keeper has gone");
    tty.resize(10, 2);
    assert_eq!((tty.screen_text().as_str(), tty.size()), ("ready", (10, 2)));
    until(|| !is_alive(child) && home.names().is_empty());
    assert_eq!(home.files(), [""; 0]);
}

#[test]
fn apps_that_start_one_name_at_once_get_one_child() {
    let home = Home::new();
    let keep = || Tty::builder().keep(home.one(), home.sh("echo $$ >>started; echo ready; read a"));
    let ttys: Vec<_> = thread::scope(|scope| {
        let apps: Vec<_> = (0..8).map(|_| scope.spawn(keep)).collect();
        apps.into_iter().map(|app| app.join().unwrap().unwrap()).collect()
    });
    ttys.iter().for_each(|tty| sees(tty, "ready"));
    assert_eq!(fs::read_to_string(home.root.join("started")).unwrap().lines().count(), 1);
    assert_eq!(home.describe().clients, 8);
    let again = Tty::builder().keep_new(home.one(), Command::new("true"));
    assert_eq!(again.unwrap_err().kind(), ErrorKind::AlreadyExists);
}

#[test]
fn a_start_that_fails_says_why_and_leaves_nothing() {
    let home = Home::new();
    let error = Tty::builder().keep(home.one(), Command::new("no-such-program")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(error.to_string().starts_with("cannot run `no-such-program`"), "{error}");

    // A test's `main` does not call `serve`, and neither does `true`.
    let forgetful = Keeper::new("one").folder(&home.folder);
    for keeper in [forgetful.clone(), forgetful.program("true")] {
        let error = Tty::builder().keep(keeper, Command::new("true")).unwrap_err();
        assert!(error.to_string().contains("`Keeper::serve()` at the top of `main`"), "{error}");
    }
    assert_eq!(home.files(), [""; 0]);
    assert_eq!(Tty::builder().attach(home.one()).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_list_describes_each_pane_with_the_apps_note() {
    let home = Home::new();
    let start = |name| Tty::builder().size(30, 5).keep(home.keeper(name), Command::new("cat"));
    let (right, left) = (start("work.2").unwrap(), start("work.1").unwrap());
    right.write("\x1b]2;title\x07\n").unwrap();
    right.wait_until(|vt| vt.title() == "title", PATIENCE).unwrap();
    home.keeper("work.2").set_note("right\nof 1").unwrap();
    let too_long = home.keeper("work.2").set_note(&"x".repeat(65 * 1024));
    assert_eq!(too_long.unwrap_err().kind(), ErrorKind::InvalidInput);

    let [first, second] = &Keeper::list_in(&home.folder).unwrap()[..] else { panic!() };
    assert_eq!((&*first.name, first.process_id, &*first.note), ("work.1", left.process_id(), ""));
    assert_eq!((&*second.command, &*second.title, &*second.note), ("cat", "title", "right\nof 1"));
    assert_eq!((second.size, second.clients, second.exit_status), ((30, 5), 1, None));
}

#[test]
fn a_callback_may_ask_a_question_on_the_thread_that_reads() {
    let (home, (asked, answers)) = (Home::new(), mpsc::channel());
    let tty = home.start("exec cat");
    let child = tty.process_id();
    let (waker, asker) = (tty.share(), tty.share());
    waker.set_wake(move || _ = asked.send(asker.process_id()));
    tty.write("x").unwrap();
    assert_eq!(answers.recv_timeout(PATIENCE).unwrap(), child);
}

#[test]
fn headless_lists_shows_and_stops_a_pane() {
    let home = Home::new();
    let run = |args: &[&str]| {
        let output = home.headless(args).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    };
    assert_eq!(run(&["--list"]), (0, String::new()));
    let tty = Tty::builder().size(20, 2).keep(home.one(), Command::new("cat")).unwrap();
    tty.write("typed").unwrap();
    sees(&tty, "typed");
    home.leave(tty);

    assert_eq!(run(&["--attach", "one"]).1.trim_end(), "typed");
    until(|| run(&["--list"]) == (0, "one\trunning\t20x2\t0 attached\tcat\n".into()));
    assert_eq!(run(&["--stop", "one"]), (0, String::new()));
    for flag in ["--attach", "--stop"] {
        assert_eq!(run(&[flag, "one"]), (1, "headless: no pane named `one` is kept\n".into()));
    }
    assert_eq!(run(&["--list", "--", "true"]).0, 2);
}
