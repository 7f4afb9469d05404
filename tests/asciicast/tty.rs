//! Recording a `Tty`, and the real asciinema.

use std::io::Write;
use std::process::{self, Stdio};
use std::time::Duration;
use std::{env, fs};

use nestty::asciicast::{EventKind, Header, Recorder};
use nestty::{Command, Emulator, Key, Tty};

use crate::{Tape, events, played};

const PATIENCE: Duration = Duration::from_secs(60);

fn lines(tty: &Tty) -> Vec<String> {
    tty.with(|vt| vt.screen().lines())
}

#[test]
fn a_childs_run_is_recorded_with_its_resize_and_its_exit() {
    for with_input in [false, true] {
        let tape = Tape::default();
        let recorder = Recorder::new(tape.clone(), Header::default()).with_input(with_input);
        let child = Command::new("sh").args(["-c", "echo ready; read line; stty size; kill $$"]);
        let tty = recorder.tty(Tty::builder().size(30, 5)).spawn(child).unwrap();
        tty.wait_for_text("ready", PATIENCE).unwrap();
        tty.resize(20, 6);
        tty.send_key(Key::Enter).unwrap();
        tty.wait();
        recorder.finish().unwrap();

        assert_eq!(played(tape.bytes()).screen().lines(), lines(&tty));
        let mut kinds: Vec<_> = events(tape.bytes()).unwrap().into_iter().map(|it| it.1).collect();
        kinds.retain(|kind| !matches!(kind, EventKind::Output(_)));
        let mut expected = vec![EventKind::Resize { cols: 20, rows: 6 }, EventKind::Exit(143)];
        if with_input {
            expected.insert(1, EventKind::Input("\r".into()));
        }
        assert_eq!(kinds, expected);
    }
}

#[test]
fn a_log_with_bare_line_feeds_plays_as_it_showed() {
    let tape = Tape::default();
    let recorder = Recorder::new(tape.clone(), Header::default());
    recorder.tty(Tty::builder().size(9, 3)).read_only(&b"one\ntwo\r\n"[..]).unwrap().wait();
    assert_eq!(played(tape.bytes()).screen().lines(), ["one", "two", ""]);
}

#[test]
fn a_recording_that_starts_in_a_flood_misses_and_repeats_nothing() {
    let (tty, mut guest) = Tty::builder().size(80, 25).in_process();
    let tapes = [(); 5].map(|()| Tape::default());
    std::thread::scope(|scope| {
        scope.spawn(|| (0..300).try_for_each(|n| write!(guest, "\x1b[3{}m{n}é ", n % 8)));
        for (tape, text) in tapes.iter().zip(["0é", "50é", "100é", "150é", "200é"]) {
            tty.wait_for_text(text, PATIENCE).unwrap();
            Recorder::new(tape.clone(), Header::default()).attach(&tty);
        }
    });
    guest.exit(0);
    tty.wait();
    for tape in tapes {
        assert!(played(tape.bytes()).screen().lines() == lines(&tty));
    }
}

fn asciinema(args: &[&str]) -> Vec<u8> {
    let mut command = process::Command::new(env::var("ASCIINEMA").unwrap_or("asciinema".into()));
    let config = env!("CARGO_TARGET_TMPDIR");
    command.args(args).envs([("LC_ALL", "C.UTF-8"), ("ASCIINEMA_CONFIG_HOME", config)]);
    let output = command.stdin(Stdio::null()).output().expect("asciinema is installed");
    assert!(output.status.success(), "{output:?}");
    output.stdout
}

/// `ASCIINEMA` names the program. Only version 3 can read what nestty writes.
#[test]
#[ignore = "needs asciinema"]
fn recordings_pass_between_nestty_and_asciinema() {
    let script = r"printf 'one\n\033[1m漢😀\033[m two\n'";
    let path = format!("{}/{}.cast", env!("CARGO_TARGET_TMPDIR"), process::id());
    asciinema(&["rec", "--quiet", "--overwrite", "--command", script, &path]);
    assert_eq!(played(fs::read(&path).unwrap()).screen().lines()[..2], ["one", "漢😀 two"]);

    if !asciinema(&["--version"]).starts_with(b"asciinema 2") {
        let recorder = Recorder::new(fs::File::create(&path).unwrap(), Header::default());
        let child = Command::new("sh").args(["-c", script]);
        recorder.tty(Tty::builder()).spawn(child).unwrap().wait();
        recorder.finish().unwrap();
        let mut vt = Emulator::new(80, 24);
        vt.feed(&asciinema(&["convert", "--output-format", "raw", &path, "-"]));
        assert_eq!(vt.screen().lines()[..2], ["one", "漢😀 two"]);
    }
    fs::remove_file(path).unwrap();
}

#[test]
fn what_the_app_prints_and_clears_is_recorded() {
    let style = nestty::Style::default().with_fg(nestty::Color::Ansi(1));
    let picture = |vt: &Emulator| vt.export(nestty::Format::Ansi).scrollback(true).to_string();
    for left_by_child in ["", "50%", "a\r\nb\x1b[H", "\x1b[4m\x1b(0q", "\x1b[?1049hvim", "\x1b[3"] {
        let tape = Tape::default();
        let recorder = Recorder::new(tape.clone(), Header::default());
        let (tty, mut guest) = recorder.tty(Tty::builder().size(20, 4)).in_process();
        guest.write_all(b"cleared").unwrap();
        tty.clear();
        write!(guest, "{}{left_by_child}", "old\r\n".repeat(6)).unwrap();
        tty.print_line("exit\t1\nbye", style);
        guest.write_all(b"2mq").unwrap();
        recorder.finish().unwrap();
        assert_eq!(picture(&played(tape.bytes())), tty.with(picture), "{left_by_child:?}");
    }
}
