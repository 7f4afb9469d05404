use std::io::{self, Write};
use std::sync::{Arc, mpsc};
use std::task::{Context, Poll, Wake, Waker};
use std::time::Duration;

use nestty_pty::{Masks, Tty};

use crate::common::{PATIENCE, sh, start};

#[test]
fn a_time_out_shows_the_screen() {
    let tty = start(r"printf 'one\n\nthree'; read line");
    tty.wait_for_text("three", PATIENCE).unwrap();
    let error = tty.wait_for_text("four", Duration::from_millis(20)).unwrap_err();
    let expected = "\"four\" did not appear within 20ms; the screen shows:
   0 │one
   1 │
   2 │three";
    assert_eq!((error.to_string().as_str(), format!("{error:?}").as_str()), (expected, expected));
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::TimedOut);
    assert_eq!(tty.wait_timeout(Duration::ZERO), None);
}

#[test]
fn an_exit_ends_the_wait_and_is_named() {
    let error = start("exit 3").wait_until(|_| false, Duration::MAX).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the condition did not hold before the child ended with exit code 3; the screen is blank"
    );
    assert_eq!(error.exit_status().unwrap().code(), 3);
}

#[test]
fn text_is_found_across_wraps_and_lines_and_after_the_exit() {
    let tty = Tty::spawn(sh(r"printf 'abcd efgh漢字\nnext\n$ '"), 5, 10).unwrap();
    tty.wait();
    for text in ["abcd efgh漢字", "字\nnext", "$ "] {
        tty.wait_for_text(text, Duration::ZERO).unwrap();
    }
    for text in ["abcdefgh", "字next", "$ x"] {
        tty.wait_for_text(text, Duration::ZERO).unwrap_err();
    }
}

#[test]
fn a_condition_can_look_at_anything_in_the_emulator() {
    let tty = start(r"printf '\033]9;4;1;37\a'; read line");
    tty.wait_until(|vt| vt.progress().value == 37, PATIENCE).unwrap();
}

#[test]
fn a_regex_gives_its_groups_and_text_can_be_waited_away() {
    let tty = start(r"printf 'pid %s, busy' $$; read line; printf '\033[H\033[Jdone'; read line");
    let found = tty.wait_for_regex(r"^pid (\d+), busy$", PATIENCE).unwrap();
    assert_eq!(found[1], tty.process_id().unwrap().to_string());
    let masks = Masks::new().replace(r"\d+", "$id").unwrap().cover("busy").unwrap();
    assert_eq!(masks.apply(&tty.screen_text()), "pid $id, ****");
    let error = tty.wait_until_gone("busy", Duration::ZERO).unwrap_err().to_string();
    assert!(error.starts_with("\"busy\" did not go") && error.contains("│pid"), "{error}");
    tty.send_keys("<Enter>").unwrap();
    tty.wait_until_gone("busy", PATIENCE).unwrap();
    let error = io::Error::from(tty.wait_for_regex("(", PATIENCE).unwrap_err());
    assert_eq!(error.kind(), io::ErrorKind::InvalidInput);
}

#[test]
fn a_screen_that_is_redrawn_the_same_is_still() {
    let tty = start(r"while sleep 0.01; do printf '\rsame'; done");
    tty.wait_for_text("same", PATIENCE).unwrap();
    tty.wait_until_still(Duration::from_millis(200), PATIENCE).unwrap();
    let error = tty.wait_until_still(PATIENCE, Duration::from_millis(10)).unwrap_err();
    assert!(error.to_string().starts_with("the screen was not still"));
}

struct Alarm(mpsc::Sender<()>);

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        let _ = self.0.send(());
    }
}

/// The least that a runtime can be. It polls again only when woken.
fn block_on<T>(future: impl Future<Output = T> + Send) -> T {
    let (sender, woken) = mpsc::channel();
    let (waker, mut future) = (Waker::from(Arc::new(Alarm(sender))), Box::pin(future));
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(result) => return result,
            Poll::Pending => woken.recv_timeout(PATIENCE).expect("the task was not woken"),
        }
    }
}

#[test]
fn waits_and_their_time_outs_need_nothing_from_a_runtime() {
    let tty = start("read line; echo got $line; read line; exit 3");
    let soon = Duration::from_millis(20);
    block_on(async {
        assert_eq!(tty.wait_timeout_async(soon).await, None);
        tty.send_keys("it<Enter>").unwrap();
        tty.wait_for_text_async("got it", Duration::MAX).await.unwrap();
        assert_eq!(tty.find_text_async("got", PATIENCE).await.unwrap(), tty.find_all("got")[0]);
        tty.wait_until_async(|vt| vt.screen().cursor().row > 0, PATIENCE).await.unwrap();
        tty.wait_until_gone_async("got it", soon).await.unwrap_err();
        tty.wait_until_still_async(soon, PATIENCE).await.unwrap();
        tty.wait_for_regex_async("never", soon).await.unwrap_err();
        tty.send_keys("<Enter>").unwrap();
        assert_eq!(tty.wait_async().await.code(), 3);
    });
}

#[test]
fn changed_finishes_once_for_what_the_child_did_and_not_for_the_apps_own_calls() {
    let (tty, mut guest) = Tty::builder().in_process();
    let poll = || Box::pin(tty.changed()).as_mut().poll(&mut Context::from_waker(Waker::noop()));
    tty.resize(20, 5);
    assert!(poll().is_pending());
    guest.write_all(b"x").unwrap();
    assert!(poll().is_ready() && poll().is_pending());
    std::thread::spawn(move || guest.exit(0));
    block_on(tty.changed());
}

#[test]
fn the_waits_find_composed_and_decomposed_text_alike_and_a_tab() {
    let tty = Tty::builder().read_only("ok\tcafe\u{301}.txt \u{304c}\n".as_bytes()).unwrap();
    tty.wait();
    for text in ["caf\u{e9}.txt", "cafe\u{301}", "\u{304b}\u{3099}", "ok\tcaf\u{e9}"] {
        tty.wait_for_text(text, PATIENCE).unwrap();
        assert!(tty.wait_until_gone(text, PATIENCE).is_err(), "{text}");
    }
    let groups = tty.wait_for_regex(r"(caf[éè])\.(\w+)", PATIENCE).unwrap();
    assert_eq!(groups[1..], ["cafe\u{301}", "txt"]);
}

#[test]
fn a_pattern_matches_at_a_prompt_with_or_without_its_blanks() {
    for prompt in [">>> ", "漢 >>> ", "above\r\n>>>\x1b[C", "0123456789>>> "] {
        let (tty, mut guest) = Tty::builder().size(10, 3).in_process();
        guest.write_all(prompt.as_bytes()).unwrap();
        for pattern in [">>> $", ">>>$", r">>>\s$"] {
            tty.wait_for_regex(pattern, Duration::ZERO).unwrap();
        }
        assert!(tty.wait_for_regex(">>>  $", Duration::ZERO).is_err());
    }
}

#[test]
fn a_wait_says_when_its_text_is_in_the_scrollback() {
    let tty = Tty::spawn(sh("seq 1000 1100"), 10, 3).unwrap();
    tty.wait();
    let says_so = |error: nestty_pty::WaitError| error.to_string().contains("in the scrollback");
    assert!(says_so(tty.wait_for_text("1001\n1002", PATIENCE).unwrap_err()));
    assert!(says_so(tty.wait_for_regex("^10.7$", PATIENCE).unwrap_err()));
    assert!(!says_so(tty.wait_for_text("999", PATIENCE).unwrap_err()));
}
