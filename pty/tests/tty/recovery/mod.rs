//! What a job leaves on when it crashes or stops. The tests need a bash with bracketed paste.
#![cfg(target_os = "linux")]

mod shell;

use std::io::Write;
use std::ops::ControlFlow;
use std::os::unix::net::UnixStream;
use std::sync::mpsc;
use std::time::Duration;

use nestty_emulator::{
    CursorShape, Emulator, Key, KeyAction, KeyInput, ModifierKey, Modifiers, MouseTracking,
};
use nestty_pty::{Traffic, Tty};

use self::shell::Shell;
use crate::common::{PATIENCE, eventually, start, text};
use crate::input::{SIGINT, ctrl};
use crate::{Scratch, kill};

const INPUT_MODES: &str = r"\033[>31u\033[>4;2m\033[?1003h\033[?1006h\033[?25l";
const SCREEN_MODES: &str = r"\033[?1049h\033[>31u\033[?1004h\033[5 q\033[2;9r\033[5;5H";

fn has_plain_input(vt: &Emulator) -> bool {
    let mut vt = vt.clone();
    vt.take_output();
    vt.send_key(ctrl('c')).unwrap();
    vt.take_output() == b"\x03"
        && vt.mouse_tracking() == MouseTracking::Off
        && vt.screen().cursor().visible
}

fn is_plain(vt: &Emulator) -> bool {
    has_plain_input(vt) && !vt.screen().is_alternate() && vt.wants_bracketed_paste()
}

fn survives_crashes(name: &str) {
    for marks in [false, true] {
        for modes in [INPUT_MODES.into(), format!("{SCREEN_MODES}{INPUT_MODES}")] {
            let shell = Shell::start(name, marks, "");
            kill(shell.start_job(&modes));
            shell.await_prompt(is_plain);
            shell.tty.with(|vt| {
                assert_eq!(vt.screen().cursor().shape, CursorShape::Default);
                let mut vt = vt.clone();
                vt.feed(b"\x1b[?1049h");
                assert_eq!(vt.kitty_keyboard_flags(), 0);
            });
            let shown = shell.tty.screen_text();
            assert!(
                shown.contains("ready> sh job\n") && shown.ends_with("above\nready>"),
                "{shown}"
            );
            shell.assert_takes_keys();
        }
        let shell = Shell::start(name, marks, "");
        shell.run(&format!(r"{INPUT_MODES}\033[?1049h"), ": >ran; kill -9 $$");
        shell.await_prompt(|vt| is_plain(vt) && shell.scratch.0.join("ran").exists());
        shell.assert_takes_keys();
    }
}

fn stops_and_resumes(name: &str) {
    let shell = Shell::start(name, false, "");
    let job = shell.start_job(&format!("{SCREEN_MODES}{INPUT_MODES}"));
    start(&format!("kill -STOP {job}")).wait();
    shell.await_prompt(has_plain_input);
    shell.assert_takes_keys();
    shell.await_prompt(|vt| vt.screen().is_alternate());
    shell.enter("fg");
    let is_back = |vt: &Emulator| {
        let cursor = vt.screen().cursor();
        vt.kitty_keyboard_flags() == 31
            && vt.mouse_tracking() == MouseTracking::Motion
            && !cursor.visible
    };
    shell.tty.wait_until(is_back, PATIENCE).unwrap();
    kill(job);
    shell.await_prompt(is_plain);
}

/// Ctrl+C must work at the prompt and in the next command, and line ends must be translated.
fn survives_raw_mode(name: &str) {
    let shell = Shell::start(name, false, "");
    shell.run(
        &format!(r"{INPUT_MODES}\033[?1049h"),
        r#"stty raw -echo; printf "stale text $$.\r"; exec sleep 1000"#,
    );
    kill(shell.tty.wait_for_regex(r"text (\d+)\.", PATIENCE).unwrap()[1].parse().unwrap());
    if name != "sh" {
        shell.tty.wait_until(is_plain, PATIENCE).unwrap();
        assert!(!shell.tty.screen_text().contains("text"));
    }
    shell.tty.wait_for_regex(r"above\n *ready>.*\s*\z", PATIENCE).unwrap();
    shell.tty.send_keys("junk").unwrap();
    shell.tty.wait_for_text("junk", PATIENCE).unwrap();
    // fish misses a signal that comes just before it waits for a key.
    eventually("Ctrl+C gave a new prompt", || {
        shell.tty.send_key(ctrl('c')).unwrap();
        shell.tty.wait_for_regex(r"ready>\s*\z", Duration::from_secs(1)).is_ok()
    });
    shell.run("", r"echo waiting; read line; printf 'one\ntwo\n'; exec sleep 1000");
    shell.tty.wait_for_text("waiting", PATIENCE).unwrap();
    shell.enter("");
    shell.tty.wait_for_text("one\ntwo\n", PATIENCE).unwrap();
    shell.tty.send_key(ctrl('c')).unwrap();
    shell.await_prompt(|_| true);
}

#[test]
fn bash_survives_a_crash_and_a_stop() {
    survives_crashes("bash");
    stops_and_resumes("bash");
    survives_raw_mode("bash");
}

#[test]
#[ignore = "needs zsh and fish"]
fn zsh_and_fish_survive_a_crash_and_a_stop() {
    for name in ["zsh", "fish"] {
        survives_crashes(name);
        stops_and_resumes(name);
        survives_raw_mode(name);
    }
}

#[test]
#[ignore = "needs zsh"]
fn the_modes_of_a_line_editor_stay() {
    let setup = r"zle-line-init() { printf '\033[?1h\033[>4u' }; zle -N zle-line-init
        zle-line-finish() { printf '\033[?1l\033[<u' }; zle -N zle-line-finish";
    let shell = Shell::start("zsh", false, setup);
    let is_editing =
        |vt: &Emulator| vt.wants_application_cursor_keys() && vt.kitty_keyboard_flags() == 4;
    shell.await_prompt(is_editing);
    kill(shell.start_job(&format!(r"{SCREEN_MODES}{INPUT_MODES}\033[?1h")));
    shell.await_prompt(|vt| is_editing(vt) && is_plain(vt));
    shell.start_job("");
    assert_eq!(shell.tty.with(Emulator::kitty_keyboard_flags), 0);
}

#[test]
fn a_resumed_job_gets_back_only_what_was_taken_from_it() {
    let shell = Shell::start("bash", false, "");
    let rest = r"echo begun; read a; printf '\033[?1004l'; kill -STOP $$; exec sleep 1000";
    shell.run(r"\033[?1004h\033[?25l", rest);
    shell.tty.wait_for_text("begun", PATIENCE).unwrap();
    shell.enter("");
    shell.await_prompt(is_plain);
    shell.enter("fg");
    shell.tty.wait_until(|vt| !vt.screen().cursor().visible, PATIENCE).unwrap();
    assert!(!shell.tty.with(Emulator::wants_focus_reports));
}

#[test]
fn a_resumed_job_keeps_the_modes_that_it_sets_at_once() {
    let shell = Shell::start("bash", false, "");
    let rest = r"echo begun; read a; kill -STOP $$; printf '\033[?1003h'; exec sleep 1000";
    shell.run(r"\033[?25l", rest);
    shell.tty.wait_for_text("begun", PATIENCE).unwrap();
    shell.enter("");
    shell.await_prompt(is_plain);
    shell.enter("fg");
    let has_both = |vt: &Emulator| {
        !vt.screen().cursor().visible && vt.mouse_tracking() == MouseTracking::Motion
    };
    shell.tty.wait_until(has_both, PATIENCE).unwrap();
}

#[test]
fn modes_that_the_shell_has_set_stay() {
    let shell = Shell::start("bash", false, r"printf '\033[>4u\033[3 q'");
    shell.enter(r"printf '\033[?1000h'; echo done");
    shell.tty.wait_for_text("done\nabove\nready>", PATIENCE).unwrap();
    kill(shell.start_job(r"\033[>31u\033[?25l\033[5 q"));
    shell.await_prompt(|vt| vt.screen().cursor().visible && vt.kitty_keyboard_flags() == 4);
    let (shape, mouse) = shell.tty.with(|vt| (vt.screen().cursor().shape, vt.mouse_tracking()));
    assert_eq!((shape, mouse), (CursorShape::Underline, MouseTracking::Clicks));
}

#[test]
fn nothing_is_undone_between_the_jobs_of_one_command_line() {
    let shell = Shell::start("bash", false, "");
    shell.enter(
        r"env printf '\033[?1049h\033[?25l'; echo ${PWD:+waiting}; read; echo got $REPLY; read",
    );
    shell.tty.wait_for_text("waiting\n", PATIENCE).unwrap();
    shell.enter("it");
    shell.tty.wait_for_text("got it", PATIENCE).unwrap();
    assert!(shell.tty.with(|vt| vt.screen().is_alternate() && !vt.screen().cursor().visible));
}

#[test]
fn a_crash_that_was_typed_ahead_of_the_first_prompt_is_undone() {
    let scratch = Scratch::new("typed-ahead");
    let tty = scratch.start("GATE; PS1='ready> ' HISTFILE= exec bash --norc");
    std::fs::write(scratch.0.join("job"), format!("printf '{INPUT_MODES}'; : >ran; kill -9 $$"))
        .unwrap();
    tty.write("sh job\n").unwrap();
    // Nothing is parsed until the job has run.
    tty.with(|_| {
        scratch.open_gate();
        eventually("the job ran", || scratch.0.join("ran").exists());
    });
    tty.wait_for_text("Killed\nready>", PATIENCE).unwrap();
    tty.wait_until(is_plain, PATIENCE).unwrap();
}

#[test]
fn a_shell_with_no_sign_of_its_prompt_recovers_at_the_first_key() {
    let shell = Shell::start("sh", false, "");
    kill(shell.start_job(&format!("{SCREEN_MODES}{INPUT_MODES}")));
    shell.await_prompt(|_| true);
    shell.assert_takes_keys();
    assert!(shell.tty.with(|vt| has_plain_input(vt) && !vt.screen().is_alternate()));
    survives_raw_mode("sh");
}

#[test]
fn a_recording_sees_the_recovery() {
    let (shell, (log, logged)) = (Shell::start("bash", false, ""), mpsc::channel());
    shell.tty.watch(|vt| {
        log.send(vt.replay().to_bytes()).unwrap();
        move |_, traffic| {
            if let Traffic::Output(bytes) = traffic {
                log.send(bytes.into()).unwrap();
            }
            ControlFlow::Continue(())
        }
    });
    kill(shell.start_job(&format!("{SCREEN_MODES}{INPUT_MODES}")));
    shell.await_prompt(is_plain);
    let mut copy = Emulator::new(100, 40);
    while !is_plain(&copy) || copy.screen().lines() != shell.tty.with(|vt| vt.screen().lines()) {
        copy.feed(&logged.recv_timeout(PATIENCE).unwrap());
    }
}

#[test]
fn a_remote_shell_recovers_only_from_a_command_that_was_killed() {
    for (code, flags) in [(137, 0), (0, 31), (148, 31)] {
        let (near, mut far) = UnixStream::pair().unwrap();
        let tty = Tty::builder().connect(near.try_clone().unwrap(), near, |_, _| Ok(())).unwrap();
        let end = format!("\x1b]133;D;{code}\x07\x1b]133;A\x07three");
        for output in ["\x1b]133;A\x07one", "\r\n\x1b]133;C\x07\x1b[>31utwo", &end] {
            far.write_all(output.as_bytes()).unwrap();
            tty.wait_for_text(&output[output.len() - 3..], PATIENCE).unwrap();
        }
        assert_eq!(tty.with(Emulator::kitty_keyboard_flags), flags);
    }
}

#[test]
fn in_line_mode_the_drivers_keys_work_under_any_protocol() {
    let type_with_control = |tty: &Tty, letter| {
        tty.send_key(KeyInput::new(Key::Modifier(ModifierKey::LeftControl), Modifiers::CONTROL))
            .unwrap();
        let mut key = ctrl(letter);
        tty.send_key(key).unwrap();
        key.action = KeyAction::Release;
        // The child may have gone by now.
        let _ = tty.send_key(key);
        tty.wait_timeout(PATIENCE).unwrap()
    };
    for modes in [r"\033[>31u", r"\033[>1u", r"\033[>4;2m", r"\033[?9001h"] {
        let ready = |rest: &str| {
            let tty = start(&format!("trap 'exit 5' TSTP; printf '{modes}ready'; {rest}"));
            tty.wait_for_text("ready", PATIENCE).unwrap();
            tty
        };
        assert_eq!(type_with_control(&ready("exec cat"), 'c').signal(), Some(SIGINT));
        assert!(type_with_control(&ready("exec cat"), 'd').success());
        assert_eq!(type_with_control(&ready("while :; do :; done"), 'z').code(), 5);
    }
}

#[test]
fn a_reset_of_the_modes_also_resets_the_driver_and_keeps_the_text() {
    let tty =
        start(&format!("stty raw -echo; printf 'ready{INPUT_MODES}'; GOT=$(cat); echo got $GOT"));
    tty.wait_until(|vt| !vt.screen().cursor().visible, PATIENCE).unwrap();
    tty.reset_modes();
    tty.send_keys(" ab<BS><Enter><C-d>").unwrap();
    tty.wait_timeout(PATIENCE).unwrap();
    assert_eq!(text(&tty), ["ready a", "got a"]);
    assert!(tty.with(has_plain_input));
}

#[test]
fn a_reset_at_a_prompt_leaves_the_line_editor_working() {
    let shell = Shell::start("bash", false, "");
    shell.enter(&format!("printf '{INPUT_MODES}'"));
    shell.await_prompt(|vt| vt.kitty_keyboard_flags() == 31 && vt.wants_bracketed_paste());
    shell.tty.reset_modes();
    assert!(shell.tty.with(is_plain));
    shell.assert_takes_keys();
    assert_eq!(shell.tty.screen_text().matches("expr").count(), 1);
}
