//! Testing a whole program: assertions on a `Tty`, and what a failure leaves behind.
#![cfg(all(unix, feature = "asciicast", feature = "backend", feature = "pty"))]

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::time::Duration;
use std::{env, fs, process, thread};

use nestty::ProgressState;
use nestty::asciicast::{EventKind, Player, Reader};
use nestty::prelude::*;
use ratatui::style::Stylize;

const PATIENCE: Duration = Duration::from_secs(120);
const VARIABLE: &str = "NESTTY_FAILURE_DIR";

fn ended_with(output: &'static str) -> Tty {
    let tty = Tty::builder().size(12, 2).read_only(output.as_bytes()).unwrap();
    tty.wait();
    tty
}

fn panic_of(assertion: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(assertion)).unwrap_err().downcast().unwrap()
}

#[test]
fn a_tty_has_the_assertions_of_the_backend() {
    let tty = ended_with("old\n\x1b[32mone\n\x1b[m漢 \x1b[1;38;5;1mtwo");
    tty.assert_lines(["one", "漢 two"]);
    tty.assert_buffer_lines(["one".green().into(), "漢 ".reset() + "two".red().bold()]);
    tty.assert_shows("tw".red().bold());
    tty.assert_scrollback_lines(["old"]);
    tty.assert_cursor_position((6, 1));
    tty.assert_progress(ProgressState::Hidden, 0);
}

#[test]
fn a_failed_assertion_shows_the_difference() {
    let tty = ended_with("a \x1b[1mword");
    for (message, difference) in [
        (panic_of(|| tty.assert_lines(["a ward"])), "-   0 \"a ward\"\n+   0 \"a word\""),
        (panic_of(|| tty.assert_shows("word")), "row 0, 2..6: expected unstyled, found BOLD"),
        (panic_of(|| tty.assert_shows("ward")), "\"ward\" is not on the screen"),
        (panic_of(|| tty.assert_cursor_hidden()), "expected the cursor hidden, found it at (6, 0)"),
    ] {
        assert!(message.contains(difference) && message.contains("0 │a word"), "{message}");
    }
}

#[test]
fn an_assertion_waits_for_the_child() {
    let (tty, mut guest) = Tty::builder().in_process();
    thread::scope(|scope| {
        scope.spawn(|| "in pieces".bytes().for_each(|byte| guest.write_all(&[byte]).unwrap()));
        tty.assert_lines(["in pieces"]);
    });
}

/// Whether the variable is set. If not, runs the calling test again in a process where it is.
fn has_folder() -> bool {
    if env::var_os(VARIABLE).is_some() {
        return true;
    }
    let test = thread::current().name().unwrap().to_owned();
    let folder = format!("{}/{test}-{}", env!("CARGO_TARGET_TMPDIR"), process::id());
    let mut again = process::Command::new(env::current_exe().unwrap());
    let run = again.args(["--exact", &test]).env(VARIABLE, &folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    fs::remove_dir_all(folder).unwrap();
    false
}

fn path_in(message: &str, label: &str) -> PathBuf {
    message.lines().find_map(|line| line.strip_prefix(label)).expect(message).into()
}

fn final_screen(recording: &[u8]) -> Vec<String> {
    let mut player = Player::new(recording).unwrap();
    let mut vt = player.emulator(Config::default());
    player.play_to_end(&mut vt).unwrap();
    vt.screen().lines()
}

#[test]
fn a_failure_leaves_a_picture_and_a_recording_with_markers() {
    if !has_folder() {
        return;
    }
    let script = r#"printf '\033[?1000hName? '; read name; echo "Hi, \"$name\""; exec cat"#;
    let tty = Tty::spawn(Command::new("sh").args(["-c", script]), 30, 4).unwrap();
    tty.wait_for_text("Name?", PATIENCE).unwrap();
    tty.resize(40, 5);
    tty.send_keys("漢<Enter>").unwrap();
    tty.click(tty.find_text("Hi, \"漢\"", PATIENCE).unwrap()).unwrap();
    tty.write("x").unwrap();
    let error = tty.wait_for_text("Bye", Duration::ZERO).unwrap_err();

    let [picture, recording] =
        ["picture: ", "recording: "].map(|it| path_in(&error.to_string(), it));
    assert!(picture.file_name().unwrap().to_string_lossy().starts_with("a_failure_leaves"));
    assert!(fs::read_to_string(picture).unwrap().contains(">Name?<"));
    assert_eq!(fs::metadata(&recording).unwrap().permissions().mode() & 0o777, 0o600);
    let recording = fs::read(recording).unwrap();
    assert_eq!(final_screen(&recording), error.lines());
    let markers = Reader::new(&recording[..]).unwrap().filter_map(|it| match it.unwrap().kind {
        EventKind::Marker(label) => Some(label),
        _ => None,
    });
    let expected = [
        r#"wait: "Name?" appeared"#,
        "keys: 漢<Enter>",
        r#"wait: "Hi, \"漢\"" appeared"#,
        "click at (0, 1)",
        r#"input: "x""#,
        r#"failed: "Bye" did not appear within 0ns"#,
    ];
    assert_eq!(markers.collect::<Vec<_>>(), expected);

    let message = panic_of(|| ended_with("one\ntwo").assert_lines(["three"]));
    assert_eq!(final_screen(&fs::read(path_in(&message, "recording: ")).unwrap()), ["one", "two"]);
}

#[test]
fn the_recording_of_a_flood_starts_late_and_still_ends_on_the_same_screen() {
    if !has_folder() {
        return;
    }
    let (tty, mut guest) = Tty::builder().size(20, 3).in_process();
    guest.write_all(b"an early heading\x1b[2;3r\x1b[2H").unwrap();
    let line = "漢字 and words\r\n";
    let flood = line.repeat(1_000_000);
    flood.as_bytes().chunks(4095).for_each(|piece| guest.write_all(piece).unwrap());
    let error = tty.wait_for_text("absent", Duration::ZERO).unwrap_err();
    let recording = fs::read(path_in(&error.to_string(), "recording: ")).unwrap();
    let text = String::from_utf8_lossy(&recording);
    assert!(text.matches("words").count() * line.len() <= 16 << 20);
    assert!(!text.contains('\u{fffd}'));
    assert_eq!(final_screen(&recording), ["an early heading", "漢字 and words", ""]);
}

#[test]
#[ignore = "needs python3"]
fn a_pattern_matches_at_pythons_prompt() {
    let tty = Tty::spawn(Command::new("python3").arg("-q"), 40, 5).unwrap();
    tty.wait_for_regex(">>> $", PATIENCE).unwrap();
    tty.send_keys("6 * 7<Enter>").unwrap();
    tty.wait_for_regex("^42\n>>> $", PATIENCE).unwrap();
}

#[test]
#[ignore = "needs vim"]
fn vim_follows_a_click_a_drag_and_the_wheel() {
    let lines = "call setline(1, map(range(1, 99), '\"漢 line \" . v:val . \" end\"'))";
    let args =
        ["--clean", "-n", "-c", "set mouse=a ttymouse=sgr scrolloff=0 encoding=utf-8", "-c", lines];
    let tty = Tty::spawn(Command::new("vim").args(args).env("LC_ALL", "C.UTF-8"), 40, 10).unwrap();
    let cursor_reaches = |place| {
        let is_there =
            |vt: &Emulator| (vt.screen().cursor().col, vt.screen().cursor().row) == place;
        tty.wait_until(is_there, PATIENCE).unwrap();
    };
    let [from, to, other] =
        ["line 3", "4 end", "7 end"].map(|it| tty.find_text(it, PATIENCE).unwrap());
    tty.click(other).unwrap();
    cursor_reaches(other);
    tty.drag(from, to).unwrap();
    tty.send_keys("d").unwrap();
    tty.wait_for_text("line 2 end\n漢  end\n", PATIENCE).unwrap();
    tty.wheel(from, 2).unwrap();
    tty.wait_for_text("line 15 end", PATIENCE).unwrap();
}
