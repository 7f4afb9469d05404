//! The examples, each on a terminal of its own.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use nestty::ProgressState::{Error, Hidden, Normal, Paused};
use nestty::{Command, Event, Key, MouseAction, MouseButton, MouseInput, Tty};

use crate::app::*;
use crate::common::example;
use crate::forwarding::in_terminal;

pub(crate) fn run(name: &str, args: &[&str]) -> Command {
    let program = example(name).display().to_string();
    under_shell(&[&[program.as_str()], args].concat()).env("SHELL", "/bin/sh")
}

fn type_in(tty: &Tty, text: &str) {
    tty.write(text.as_bytes()).unwrap();
}

#[test]
fn progress_climbs_from_a_child_through_two_apps_to_the_top() {
    let tty = start(run("nested", &[]).env("PS1", "ready>"));
    expect(&tty, "ready>");
    type_in(&tty, "printf '\\033]2;deep\\007\\033]9;4;4;60\\007'\r");
    expect_progress(&tty, Paused, 60);
    tty.wait_until(|vt| vt.title() == "deep", PATIENCE).unwrap();
    type_in(&tty, "printf '\\033]9;4;0\\007'\r");
    expect_progress(&tty, Hidden, 0);

    type_in(&tty, "clear; stty size\r");
    expect(&tty, "19 54");
    tty.resize(100, 30);
    expect(&tty, "98x27");
    type_in(&tty, "stty size\r");
    expect(&tty, "25 74");
    type_in(&tty, "exit\r");
    expect_restored(&tty, 0);
}

#[test]
#[cfg(all(feature = "asciicast", feature = "images"))]
fn the_player_shows_images_and_pans_over_a_large_recording() {
    let path = format!("{}/large.cast", env!("CARGO_TARGET_TMPDIR"));
    let recording = r#"{"version": 3, "term": {"cols": 200, "rows": 60}}
        [0, "o", "north\r\n\u001bPq#1;2;100;0;0!40~-!40~-!40~\u001b\\\u001b[1;190Heast\u001b[60Hsouth"]"#;
    fs::write(&path, recording).unwrap();
    let tty = start(run("player", &[&path]));
    expect(&tty, "south");
    tty.send_keys(&"k".repeat(30)).unwrap();
    expect(&tty, "north");
    let red = nestty::Color::Rgb(nestty::Rgb::new(255, 0, 0));
    let shows_red = |vt: &nestty::Emulator| {
        let style = vt.screen().row(2).unwrap().cell(2).unwrap().style();
        !vt.screen().images().is_empty() || [style.fg(), style.bg()].contains(&red)
    };
    tty.wait_until(shows_red, PATIENCE).unwrap();
    tty.send_keys(&"<S-Right>".repeat(30)).unwrap();
    expect(&tty, "east");
    tty.send_key('f').unwrap();
    expect(&tty, "south");
}

#[test]
fn the_demo_of_tasks_shows_all_five_states() {
    let tty = start(run("tasks", &[]));
    for picture in ["━", "×", "╍", "═", "✓ exit 0"] {
        expect(&tty, picture);
    }
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
    assert!(reports(&tty).iter().any(|(state, _)| *state == Error));
}

#[test]
fn tasks_combines_progress_and_shows_the_selected_task() {
    let first = "printf '\\033]9;4;1;30\\007'; read line";
    let second = "printf '\\033]9;4;2;70\\007'; echo $((6 * 7))?; read code; exit $code";
    let tty = start(run("tasks", &[first, second]));
    expect_progress(&tty, Error, 70);
    tty.send_key(Key::Down).unwrap();
    expect(&tty, "42?");
    type_in(&tty, "\r5\r");
    expect(&tty, "✗ exit 5");
    expect_progress(&tty, Normal, 30);
    tty.send_key('r').unwrap();
    expect_progress(&tty, Error, 70);
    let click = MouseInput::new(MouseAction::Press(MouseButton::Left), 10, 1);
    tty.with_mut(|vt| vt.send_mouse(click)).unwrap();
    tty.send_key('x').unwrap();
    tty.wait_until(|vt| vt.screen().lines()[1].contains("✗ exit 143"), PATIENCE).unwrap();
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
}

#[test]
#[cfg(target_os = "linux")]
fn tasks_marks_a_task_that_wants_input() {
    let tty = start(run("tasks", &["sleep 0.5; read x; sleep 600", "sleep 600"]));
    tty.wait_for_regex(r"\? input.*\n.*running", PATIENCE).unwrap();
    type_in(&tty, "\ryes\r");
    tty.wait_until_gone("? input", PATIENCE).unwrap();
}

#[test]
fn tasks_asks_before_it_kills_and_logs_every_run() {
    let logs = Path::new(env!("CARGO_TARGET_TMPDIR")).join("task-logs");
    let task =
        "trap 'echo bye$((1 + 1)); exit 3' TERM; echo up$((1 + 1)); while read x; do :; done";
    let tty = start(run("tasks", &["--logs", logs.to_str().unwrap(), task]));
    expect(&tty, "up2");
    tty.send_key('r').unwrap();
    tty.wait_for_regex("(?s)bye2.*ended with exit code 3.*restarted.*up2", PATIENCE).unwrap();
    tty.send_key('q').unwrap();
    expect_restored(&tty, 0);
    assert_eq!(fs::read_to_string(logs.join("1.log")).unwrap(), "up2\r\nbye2\r\n".repeat(2));
}

#[test]
fn tasks_ends_with_a_summary_and_fails_if_a_task_did() {
    let tty = start(run("tasks", &["true", "exit 3", "cat"]));
    expect(&tty, "✓ exit 0");
    expect(&tty, "✗ exit 3");
    tty.send_key('q').unwrap();
    expect_restored(&tty, 1);
    let summary = r"✓ true: done \((.*)\)\n✗ exit 3: failed with exit code 3 .*\n- cat: stopped .*\n1 of 3 failed";
    let log = PathBuf::from(&tty.wait_for_regex(summary, PATIENCE).unwrap()[1]);
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(log.parent().unwrap()), mode(&log)), (0o700, 0o600));
    fs::remove_dir_all(log.parent().unwrap()).unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn tasks_says_when_a_log_could_not_be_written() {
    let logs = Path::new(env!("CARGO_TARGET_TMPDIR")).join("full-task-logs");
    let _ = fs::remove_dir_all(&logs);
    fs::create_dir(&logs).unwrap();
    std::os::unix::fs::symlink("/dev/full", logs.join("2.log")).unwrap();
    let tty = start(run("tasks", &["--logs", logs.to_str().unwrap(), "true", "echo lost"]));
    expect(&tty, "✓ exit 0 !");
    tty.send_key('q').unwrap();
    expect_restored(&tty, 1);
    tty.wait_for_regex("a log could not be written: .*2.log: No space", PATIENCE).unwrap();
}

#[test]
fn every_example_prints_its_usage_when_asked_for_help() {
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        for flag in ["--help", "-h"] {
            // One that ignored the flag would take over the terminal, so it gets one of its own.
            let script = ["-c", r#""$0" $1 2>/dev/null"#];
            let command = Command::new("sh").args(script).arg(example(name)).arg(flag);
            let tty = Tty::spawn(command, 120, 100).unwrap();
            expect(&tty, &format!("usage: {name}"));
            assert!(tty.wait_timeout(PATIENCE).unwrap().success(), "{name} {flag}");
        }
    }
}

#[test]
fn tasks_names_mistakes() {
    for (args, code, naming) in [
        (&["true", "--log", "x"][..], 2, "tasks: unknown option `--log`"),
        (&["--logs"], 2, "tasks: --logs needs a directory"),
        (&[""], 2, "tasks: a command is empty"),
        (&["--logs", "/dev/null/logs", "true"], 1, "tasks: /dev/null/logs: Not a directory"),
    ] {
        let run = std::process::Command::new(example("tasks")).args(args).output().unwrap();
        let said = String::from_utf8([run.stdout, run.stderr].concat()).unwrap();
        assert!(run.status.code() == Some(code) && said.starts_with(naming), "{said}");
    }
}

#[test]
fn tasks_scrolls_searches_and_copies() {
    let tty = start(run("tasks", &["seq 200"]));
    expect(&tty, "ended with exit code 0");
    tty.send_key(Key::Home).unwrap();
    expect(&tty, "│2 ");
    tty.send_keys("/99<Enter>").unwrap();
    expect(&tty, "1 of 2");
    tty.send_key('n').unwrap();
    expect(&tty, "2 of 2");
    tty.send_keys("Vy").unwrap();
    expect(&tty, "Copied");
    let copied = |event: &_| matches!(event, Event::Clipboard { text, .. } if text.trim() == "199");
    assert!(tty.take_events().iter().any(copied));
}

#[test]
#[ignore = "needs cargo, and builds a crate with it"]
fn the_shell_passes_on_the_progress_of_a_real_build_to_a_known_terminal_only() {
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("slow-build");
    fs::create_dir_all(&project).unwrap();
    let manifest = "[package]\nname='slow'\nedition='2021'\n[lib]\npath='lib.rs'\n[workspace]\n";
    // cargo shows progress only for a build that takes a while.
    let script = "fn main() { std::thread::sleep(std::time::Duration::from_secs(2)) }";
    for (name, text) in [("Cargo.toml", manifest), ("build.rs", script), ("lib.rs", "")] {
        fs::write(project.join(name), text).unwrap();
    }
    for (name, known) in [("ghostty", true), ("unheard-of", false)] {
        let _ = fs::remove_dir_all(project.join("target"));
        let build = ["--", env!("CARGO"), "build", "--offline", "--target-dir", "target"];
        let tty = start(in_terminal(name, run("shell", &build)).current_dir(&project));
        // The border has it either way.
        expect(&tty, "%");
        expect_restored(&tty, 0);
        let reports = reports(&tty);
        if known {
            assert!(reports.iter().any(|it| matches!(it, (Normal, 1..))), "{reports:?}");
        } else {
            assert_eq!(reports, []);
        }
    }
}
