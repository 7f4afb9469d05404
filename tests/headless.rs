//! The `headless` example, run as a user would run it.
#![cfg(all(unix, feature = "asciicast", feature = "pty"))]

mod common;

use std::io::Write;
use std::process::{Command, Stdio};

use nestty::Emulator;

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn headless(args: &[&str], input: &str) -> Run {
    let mut command = Command::new(common::example("headless"));
    command.args(args).envs([("TERM_PROGRAM", "ghostty"), ("TMUX", "outer"), ("COLUMNS", "7")]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

fn sh(options: &[&str], script: &str) -> Run {
    headless(&[options, &["--", "sh", "-c", script]].concat(), "")
}

#[test]
fn it_prints_the_final_screen_and_ends_with_the_childs_status() {
    let run = sh(&[], r"stty size; printf 'wrong\r\033[1mright\n'; exit 7");
    assert_eq!((run.code, run.out.trim_end(), run.err.as_str()), (7, "24 80\nright", ""));
    assert_eq!(sh(&[], "kill -9 $$").code, 137);
}

#[test]
fn the_size_can_be_set() {
    assert_eq!(sh(&["--size", "33x5"], "stty size").out.trim_end(), "5 33");
    assert_eq!(headless(&["--size=3x2"], "abcdefgh").out, "def\ngh\n");
}

#[test]
fn standard_input_is_read_whatever_its_line_endings() {
    for input in ["a\nb\n", "a\r\nb\r\n", "\u{FEFF}a\r\nb"] {
        let run = headless(&[], input);
        assert_eq!((run.code, run.out.trim_end()), (0, "a\nb"));
    }
}

#[test]
fn the_outer_terminals_identity_does_not_reach_the_child() {
    let run = sh(&[], "echo $TERM_PROGRAM ${TMUX-none}; test \"$COLUMNS\" != 7");
    assert_eq!((run.code, run.out.trim_end()), (0, "nestty none"));
}

#[test]
fn only_a_trusted_child_can_resize_the_screen() {
    let script = r"printf '\033[8;5;4tabcdef'";
    assert_eq!(sh(&[], script).out.trim_end(), "abcdef");
    assert_eq!(sh(&["--trusted"], script).out.trim_end(), "abcd\nef");
}

#[test]
fn the_child_is_told_xterms_colours_unless_the_dark_theme_is_chosen() {
    let script = r"stty raw -echo; printf '\033]11;?\a'; head -c 23 | tail -c 18";
    assert_eq!(sh(&[], script).out.trim_end(), "rgb:ffff/ffff/ffff");
    let dark = sh(&["--theme", "dark"], script).out;
    assert!(dark.starts_with("rgb:") && !dark.contains("ffff"), "{dark}");
}

#[test]
fn each_format_keeps_the_childs_text_as_text() {
    let export = |format| headless(&["--format", format], "\x1b[1;31m<b>&\x1b[m").out;
    assert_eq!(export("text").trim_end(), "<b>&");
    for (format, tag) in [("html", "<pre"), ("svg", "<svg")] {
        let out = export(format);
        assert!(out.contains(tag) && out.contains("&lt;b&gt;&amp;"), "{out}");
    }
    let (mut copy, mut original) = (Emulator::new(80, 24), Emulator::new(80, 24));
    copy.feed(export("ansi").as_bytes());
    original.feed(b"\x1b[1;31m<b>&");
    let style = |vt: &Emulator| vt.screen().row(0).unwrap().cell(0).unwrap().style();
    assert_eq!(
        (copy.screen().lines(), style(&copy)),
        (original.screen().lines(), style(&original))
    );
}

#[test]
#[cfg(target_os = "linux")]
fn an_app_that_exits_at_once_leaves_a_nohup_job_running() {
    let run = sh(&[], "trap '' HUP; sleep 200 & echo $!");
    let job: u32 = run.out.trim_end().parse().unwrap();
    let stat = std::fs::read_to_string(format!("/proc/{job}/stat")).unwrap();
    Command::new("sh").args(["-c", &format!("kill {job}")]).status().unwrap();
    assert!(!stat.contains(") Z "), "{stat}");
}

#[test]
#[cfg(target_os = "linux")]
fn an_app_that_ignores_ctrl_c_goes_on_doing_so_and_its_child_does_not() {
    let status = Command::new("sh")
        .args(["-c", r#"trap '' INT; exec "$0" -- sh -c 'kill -INT $PPID; kill -INT $$'"#])
        .arg(common::example("headless"))
        .stdout(Stdio::null())
        .status();
    assert_eq!(status.unwrap().code(), Some(130));
}

#[test]
fn mistakes_are_named() {
    for (args, code, naming) in [
        (&["--size", "80"][..], 2, "`80` is not a size"),
        (&["--size", "0x24"], 2, "`0x24` is not a size"),
        (&["--size", "80x4097"], 2, "`80x4097` is not a size"),
        (&["--size"], 2, "--size needs a value"),
        (&["--format", "pdf"], 2, "pdf"),
        (&["--format=animated-svg", "--scrollback"], 2, "--scrollback cannot go with"),
        (&["--theme", "pink"], 2, "`pink` is not a theme"),
        (&["ls"], 2, "unknown argument `ls`"),
        (&["--"], 2, "needs a command"),
        (&["--", "no-such-program"], 127, "cannot run `no-such-program`"),
    ] {
        let run = headless(args, "");
        assert_eq!((run.code, run.out.as_str()), (code, ""), "{args:?}");
        assert!(run.err.contains(naming), "{}", run.err);
    }
}

#[test]
fn a_recorded_run_plays_to_the_same_picture() {
    let path = format!("{}/headless-{}.cast", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    let options = ["--size=30x4", "--theme=dark", "--format=svg", "--record", &path];
    let run = sh(&options, r"printf '\033[31m漢\n'; exit 3");
    assert_eq!((run.code, run.err.as_str()), (3, ""));
    assert!(std::fs::read_to_string(&path).unwrap().ends_with("\"x\", \"3\"]\n"));

    let played = headless(&["--play", &path, "--format=svg"], "");
    assert_eq!((played.code, played.out), (0, run.out));
    std::fs::remove_file(path).unwrap();
}

#[test]
fn a_bad_recording_is_reported_with_its_line() {
    let run = headless(&["--play", "-"], "{\"version\": 2, \"width\": 9, \"height\": 2}\n\n?\n");
    assert_eq!(
        (run.code, run.err.as_str()),
        (1, "headless: -: line 3: invalid JSON at column 1\n")
    );
    assert_eq!(headless(&["--play", "no such file"], "").code, 1);
    assert_eq!(sh(&["--play", "-"], "true").code, 2);
}

#[test]
fn the_whole_scrollback_is_printed_on_request() {
    let lines: String = (0..25_000).map(|number| format!("{number}\n")).collect();
    assert!(headless(&["--scrollback"], &lines).out.trim_end() == lines.trim_end());
}

#[test]
fn a_command_or_a_recording_becomes_an_animated_svg() {
    let run = sh(&["--format=animated-svg"], "echo some words; exit 3");
    assert_eq!((run.code, run.err.as_str()), (3, ""));
    assert!(run.out.starts_with("<svg") && run.out.contains(">some words<"), "{}", run.out);

    let recording = r#"{"version": 3, "term": {"cols": 20, "rows": 2}}
        [1, "o", "first"]
        [1, "o", "\rsecond"]"#;
    let svg = headless(&["--play", "-", "--format", "animated-svg"], recording).out;
    assert!(svg.contains(r#"keyTimes="0;0.2500;0.5000" dur="4000ms""#), "{svg}");
    assert!(svg.contains(">first<") && svg.contains(">second<"), "{svg}");
}
