//! Signals, and other programs that have the terminal for a while.

use std::io;
use std::process::{self, Command};
use std::sync::Arc;

use crossterm::event::KeyCode;
use nestty::Events;

use crate::app::*;
use crate::restoring::{expect_taken_over, take_over};

/// Sends itself the signal that `SIGNAL` names at the key `k`, and suspends itself at `z`.
fn signalled_app() -> io::Result<()> {
    nestty::handle_signals(true);
    nestty::run(|terminal| {
        let events = Events::new();
        loop {
            take_over(terminal)?;
            for event in events.wait(None)? {
                match event.pressed().map(|key| key.code) {
                    Some(KeyCode::Char('k')) => {
                        let kill = format!("kill -$SIGNAL {}", process::id());
                        Command::new("sh").args(["-c", &kill]).status()?;
                    }
                    Some(KeyCode::Char('z')) => nestty::suspend()?,
                    Some(_) => return Ok(()),
                    None => {}
                }
            }
        }
    })
}

#[test]
fn a_signal_that_ends_the_app_restores_the_host_first() {
    let app = app(|| signalled_app().map(|()| println!("not signalled")));
    // The shell has no use for a core file.
    let app =
        [&["sh", "-c", "ulimit -c 0; exec \"$@\"", "sh"].map(String::from), &app[..]].concat();
    for (signal, code) in [("TERM", 143), ("INT", 130), ("QUIT", 131), ("HUP", 129)] {
        let tty = start(under_shell(&app).env("SIGNAL", signal));
        expect_taken_over(&tty);
        tty.send_key('k').unwrap();
        expect_restored(&tty, code);
    }
}

#[test]
fn a_signal_that_the_app_handles_is_left_to_it() {
    use std::sync::atomic::{AtomicBool, Ordering};

    use signal_hook::consts::{SIGINT, SIGTERM};

    let app = app(|| {
        let (early, late) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        nestty::run(|terminal| {
            signal_hook::flag::register(SIGINT, early.clone())?;
            take_over(terminal)?;
            signal_hook::flag::register(SIGTERM, late.clone())?;
            for (signal, flag) in [(SIGINT, &early), (SIGTERM, &late)].repeat(3) {
                signal_hook::low_level::raise(signal)?;
                assert!(flag.swap(false, Ordering::SeqCst));
                // Time for nestty's thread to take the signal, if it were to.
                std::thread::sleep(std::time::Duration::from_millis(50));
            }
            say(terminal, "in charge still")?;
            key().map(drop)
        })
    });
    let tty = start(under_shell(&app));
    expect(&tty, "in charge still");
    expect_taken_over(&tty);
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
}

#[test]
fn a_stopped_app_leaves_the_host_whole_and_repaints_after_fg() {
    let app = app(|| signalled_app().map(|()| println!("ended")));
    let script = r#"set -m; before=$(stty -g); printf '\033]2;shell\007'; "$@"
        [ "$(stty -g)" = "$before" ] && echo 'settings kept'; echo 'exit 0.'; read line; fg"#;
    for key in ['k', 'z'] {
        let command = nestty::Command::new("sh").args(["-c", script, "sh"]).args(&app);
        let tty = start(command.env("SIGNAL", "TSTP"));
        expect_taken_over(&tty);
        tty.send_key(key).unwrap();
        expect_restored(&tty, 0);
        tty.send_key('\r').unwrap();
        expect_taken_over(&tty);
        tty.send_key('q').unwrap();
        expect(&tty, "ended");
    }
}

#[test]
fn a_stopped_app_can_be_killed() {
    let app = app(|| signalled_app().map(|()| println!("ended")));
    let script = r#"set -m; "$@"; kill %1; bg
        while jobs > "$LIST"; grep -q 'Running\|Stopped' "$LIST"; do sleep 0.1; done; echo gone"#;
    let list = format!("{}/jobs-{}", env!("CARGO_TARGET_TMPDIR"), process::id());
    for key in ['k', 'z'] {
        let command = nestty::Command::new("sh").args(["-c", script, "sh"]).args(&app);
        let tty = start(command.env("SIGNAL", "TSTP").env("LIST", &list));
        expect_taken_over(&tty);
        tty.send_key(key).unwrap();
        expect(&tty, "gone");
    }
    std::fs::remove_file(list).unwrap();
}

#[test]
fn an_app_that_no_shell_could_continue_is_not_suspended() {
    let app = app(|| signalled_app().map(|()| println!("ended")));
    let tty = start(under_shell(&app));
    expect_taken_over(&tty);
    tty.send_key('z').unwrap();
    expect_restored(&tty, 1);
    expect(&tty, "no shell could continue");
}

#[test]
fn a_borrower_gets_the_whole_terminal_and_its_ctrl_c() {
    let app = app(|| {
        nestty::handle_signals(true);
        nestty::run(|terminal| {
            let events = Arc::new(Events::new());
            take_over(terminal)?;
            while !events.wait(None)?.iter().any(|event| event.pressed().is_some()) {}
            // Not even a thread that waits for events takes the borrower's keys.
            let other = events.clone();
            std::thread::spawn(move || while other.wait(None).is_ok() {});
            let script = "echo lent; read line; echo \"got $line\"; exec sleep 600";
            nestty::lend(|| Command::new("sh").args(["-c", script]).status())??;
            say(terminal, "in charge")?;
            loop {
                std::thread::park();
            }
        })
    });
    let tty = start(nestty::Command::new(&app[0]).args(&app[1..]));
    expect_taken_over(&tty);
    tty.send_key('e').unwrap();
    expect(&tty, "lent");
    assert_eq!(modes_set(&tty, &[25, 66, 1003, 1004, 1049, 2004, 2031]), [25]);
    assert_eq!((tty.title(), tty.progress()), Default::default());
    tty.write("word\r").unwrap();
    expect(&tty, "got word");
    tty.write("\x03").unwrap();
    expect_taken_over(&tty);
}

#[test]
fn ctrl_z_in_a_lent_program_does_not_stop_an_app_that_no_shell_could_continue() {
    let app = app(|| {
        let mut session = nestty::Session::new()?;
        session.lend(|| Command::new("sh").args(["-c", "kill -TSTP 0; sleep 0.2"]).status())??;
        say(session.terminal_mut(), "back")?;
        session.wait([]).map(drop)
    });
    expect(&start(nestty::Command::new(&app[0]).args(&app[1..])), "back");
}

#[cfg(target_os = "linux")]
#[test]
fn shell_ends_quietly_and_hangs_up_its_child_when_the_host_vanishes() {
    let fifo = format!("{}/vanished-{}", env!("CARGO_TARGET_TMPDIR"), process::id());
    assert!(Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let report = start(nestty::Command::new("cat").arg(&fifo));
    // The app outlives SIGHUP, and its child is a new shell that does not. A panic would give 101.
    let script = r#"(exec 3> "$2"; trap '' HUP; "$1" -- env --default-signal sh -c "$3" <&2
        echo "ended with $?." >&3) & wait"#;
    let child = format!("trap 'echo hung up > {fifo}; exit' HUP; echo ready; sleep 600 & wait");
    let command = nestty::Command::new("sh").args(["-c", script, "sh"]);
    let command = command.arg(crate::common::example("shell")).args([&fifo, &child]);
    let host = start(command.keep_jobs(true));
    expect(&host, "ready");
    drop(host);
    let ended = ["hung up", "ended with 1."].map(|text| report.wait_for_text(text, PATIENCE));
    std::fs::remove_file(fifo).unwrap();
    ended.into_iter().for_each(Result::unwrap);
}
