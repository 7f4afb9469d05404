//! `activity` and `submit`.

use std::sync::mpsc;

use nestty_pty::{Activity, Evidence, Tty};

use crate::Scratch;
use crate::common::{PATIENCE, start};

/// Asks only when woken, as an app does.
#[track_caller]
fn comes_to(tty: &Tty, activity: Activity) {
    let (wake, wakes) = mpsc::channel();
    tty.set_wake(move || _ = wake.send(()));
    while tty.activity() != activity {
        let woken = wakes.recv_timeout(PATIENCE);
        assert!(woken.is_ok(), "{:?} and not {activity:?}", tty.activity());
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn the_app_is_woken_when_the_activity_changes_with_no_output() {
    let scratch = Scratch::new("activity");
    let tty = scratch.start("GATE; read a; stty -echo; read b </dev/tty; sleep 600");
    comes_to(&tty, Activity::Working(Evidence::NoReader));
    scratch.open_gate();
    comes_to(&tty, Activity::WantsInput(Evidence::BlockedRead));
    tty.submit("a").unwrap();
    comes_to(&tty, Activity::WantsInput(Evidence::EchoOff));
    tty.submit("b").unwrap();
    comes_to(&tty, Activity::Working(Evidence::NoReader));
    tty.kill().unwrap();
    comes_to(&tty, Activity::Exited(tty.wait()));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_read_of_a_pipe_is_work_and_a_poll_of_the_terminal_is_not() {
    let pipe = start("stty raw; printf 'Name: '; sleep 600 | bash -c 'read -t 600'");
    pipe.wait_for_text("Name:", PATIENCE).unwrap();
    comes_to(&pipe, Activity::Working(Evidence::NoReader));
    let editor = start("exec bash --norc");
    comes_to(&editor, Activity::WantsInput(Evidence::Poll));
}

#[test]
#[ignore = "needs Linux and python3"]
fn each_kind_of_poll_is_seen() {
    for selector in ["SelectSelector", "PollSelector", "EpollSelector"] {
        let script =
            format!("import selectors; s = selectors.{selector}(); s.register(0, 1); s.select()");
        comes_to(&start(&format!("python3 -c '{script}'")), Activity::WantsInput(Evidence::Poll));
    }
}

#[test]
fn an_agent_tells_by_its_progress_and_its_notifications() {
    let key = "dd bs=1 count=1 >/dev/null 2>&1";
    let working = r"printf '\033]9;4;3\007> '";
    let waiting = r"printf '\033]9;4;0\007\033]99;;Your turn\033\\'";
    let tty =
        start(&format!("stty raw -echo; {working}; {key}; {waiting}; {key}; {working}; {key}"));
    comes_to(&tty, Activity::Working(Evidence::Progress));
    tty.write("a").unwrap();
    comes_to(&tty, Activity::WantsInput(Evidence::Notification));
    tty.write("b").unwrap();
    comes_to(&tty, Activity::Working(Evidence::Progress));
}

#[test]
fn a_notification_of_the_last_run_says_nothing_of_the_next() {
    let scratch = Scratch::new("notified");
    let mark = scratch.0.join("has-run");
    let mut tty = start(&format!(
        r"mkdir '{}' 2>/dev/null && printf '\033]9;Done\007' && exit; echo again; sleep 600",
        mark.display()
    ));
    tty.wait();
    tty.restart().unwrap();
    tty.wait_for_text("again", PATIENCE).unwrap();
    assert_ne!(tty.activity(), Activity::WantsInput(Evidence::Notification));
}

#[test]
fn a_stream_has_only_its_marks() {
    use std::io::Write;

    let (reader, mut writer) = std::io::pipe().unwrap();
    let tty = Tty::builder().read_only(reader).unwrap();
    for (output, activity) in [
        ("text", Activity::Unknown),
        ("\x1b]133;A\x07", Activity::AtPrompt(Evidence::Mark)),
        ("\x1b]133;C\x07", Activity::Working(Evidence::Mark)),
    ] {
        writer.write_all(output.as_bytes()).unwrap();
        comes_to(&tty, activity);
    }
}

#[test]
fn the_enter_of_a_submit_comes_in_a_read_of_its_own_however_late_the_text_is_read() {
    let read = "dd bs=99 count=1 2>/dev/null | cat -v; echo '|'";
    let tty = start(&format!(
        r"stty raw -echo opost; printf '\033[?2004hready\n'; sleep 0.5; {read}; {read}"
    ));
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.submit("one\ntwo").unwrap();
    tty.wait();
    assert_eq!(tty.screen_text(), "ready\n^[[200~one^Mtwo^[[201~|\n^M|");
}
