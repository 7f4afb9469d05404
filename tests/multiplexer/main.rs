//! The `multiplexer` example, run on a pseudo-terminal.

#![cfg(all(unix, feature = "backend", feature = "crossterm", feature = "keep"))]

#[path = "../common/mod.rs"]
mod common;
mod keeping;
mod layout;
mod state;
#[path = "../common/user.rs"]
mod user;

use std::fs;
use std::path::{Path, PathBuf};

use nestty::MouseAction::{Press, Release};
use nestty::{Key, MouseButton, Progress, ProgressState};
use user::User;

const PREFIX: &str = "\x07";

fn start() -> User {
    let user = User::start(user::example("multiplexer").env("TERM_PROGRAM", "ghostty"), 80, 22);
    user.sees("│prompt>");
    user
}

fn command(user: &User, key: impl Into<nestty::KeyInput>) {
    user.types(PREFIX);
    user.0.send_key(key).unwrap();
}

fn prompts(user: &User, count: usize) {
    user.waits(|vt| vt.screen().lines().concat().matches("prompt>  ").count() == count);
}

#[track_caller]
fn gone(user: &User, text: &str) {
    user.0.wait_until_gone(text, user::PATIENCE).unwrap();
}

/// Asserts the rows and columns of the focused pane.
#[track_caller]
fn has_size(user: &User, size: &str) {
    // The pane is fitted at the next frame, which the echo waits for.
    user.types("printf '\\033[H\\033[2J'; echo drawn$?\r");
    user.sees("drawn0");
    user.types("printf '\\033[H\\033[2J'; echo size $(stty size).\r");
    gone(user, "drawn0");
    user.sees(&format!("size {size}."));
}

fn click(user: &User, col: u16, row: u16) {
    user.mouse(Press(MouseButton::Left), col, row);
    user.mouse(Release(MouseButton::Left), col, row);
}

#[test]
fn splits_take_the_focus_by_key_and_mouse_and_close_with_their_shells() {
    let user = start();
    command(&user, '|');
    prompts(&user, 2);
    command(&user, '-');
    prompts(&user, 3);
    user.types("echo third $(stty size)\r");
    user.sees("│third 8 38 ");
    command(&user, Key::Left);
    user.types("echo first $(stty size)\r");
    user.sees("│first 18 38 ");
    command(&user, 'x');
    user.waits(|vt| !vt.screen().lines().concat().contains("first"));

    click(&user, 50, 15);
    user.types("exit\r");
    user.waits(|vt| !vt.screen().lines().concat().contains("third"));
    user.types("echo second $(stty size)\r");
    user.sees("│second 18 78 ");
    user.types("exit\r");
    assert_eq!(user.exit_code(), 0);
}

#[test]
fn each_tab_has_a_ring_and_the_host_gets_the_worst_progress() {
    let user = start();
    user.types("printf '\\033]2;one\\007\\033]9;4;2;10\\007'\r");
    user.sees("✗  1 sh · one");
    command(&user, 'c');
    user.sees("2 sh ");
    prompts(&user, 1);
    user.types("printf '\\033]2;two\\007\\033]9;4;1;50\\007'\r");
    user.sees("◑  2 sh · two");
    user.waits(|vt| {
        vt.title() == "two" && vt.progress() == Progress::new(ProgressState::Error, 10)
    });
    click(&user, 5, 0);
    user.waits(|vt| vt.title() == "one");
    command(&user, 'q');
    assert_eq!(user.exit_code(), 0);
}

#[test]
fn a_match_is_copied_and_pasted_beside_a_flood() {
    let user = start();
    user.types("yes flood\r");
    user.sees("│flood");
    command(&user, '|');
    prompts(&user, 1);
    user.types("echo code-$((400 + 4)); yes filler | head -n 100; echo end$?\r");
    user.sees("│end0");
    command(&user, '/');
    user.types("\x12code-\\d+");
    user.sees("│code-404 ");
    command(&user, 'y');
    assert_eq!(user.clipboard(), "code-404");
    user.types("echo got ");
    command(&user, 'v');
    user.types("\r");
    user.sees("│got code-404 ");
}

#[test]
fn the_line_of_a_match_is_copied_and_a_copy_of_nothing_says_so() {
    let user = start();
    command(&user, 'y');
    user.sees("Select or search first");
    user.types("echo error $((400 + 4)) in main\r");
    user.sees("│error 404");
    command(&user, '/');
    user.types("404");
    command(&user, 'l');
    assert_eq!(user.clipboard(), "error 404 in main");
    user.sees("Copied error 404 in main");
}

// macOS always has pbcopy.
#[cfg(target_os = "linux")]
#[test]
fn a_copy_that_may_not_have_arrived_says_so() {
    let user = User::start(user::example("multiplexer").env("NESTTY_HOST", "no-clipboard"), 80, 22);
    user.sees("│prompt>");
    user.0.send_keys("<C-g>/prompt<C-g>y").unwrap();
    user.sees("Copied, if the terminal allows it: prompt");
}

#[test]
fn a_new_pane_starts_in_the_directory_of_the_focused_one() {
    let user = start();
    user.types("cd /dev; printf '\\033]7;file:///dev\\007'; echo moved$?\r");
    user.sees("│moved0");
    command(&user, '|');
    prompts(&user, 2);
    user.types("echo in $PWD\r");
    user.sees("││in /dev ");
}

#[test]
fn the_prefix_lists_the_commands_and_twice_goes_to_the_child() {
    let user = start();
    user.types("echo go$?; cat -vu\r");
    user.sees("go0");
    user.types(PREFIX);
    user.sees("split right");
    user.types("\x07!\r");
    user.sees("│^G!");
}

#[test]
fn it_survives_a_tiny_terminal() {
    let user = start();
    user.0.resize(1, 1);
    for key in "|-c|1/z".chars() {
        command(&user, key);
    }
    user.0.resize(80, 22);
    user.sees("2 sh ");
}

#[test]
fn page_up_enters_copy_mode_and_later_keys_stay_there() {
    let user = start();
    user.types("seq 100; echo end$?; cat -vu\r");
    user.sees("│end0");
    command(&user, Key::PageUp);
    user.0.send_keys("<PageUp><PageUp>").unwrap();
    user.sees("│40 ");
    user.types("?77\r");
    user.sees("1 of 1");
    user.types("0Vjy");
    assert_eq!(user.clipboard().trim_end(), "77\n78");
    user.types("!\r");
    user.sees("│! ");
}

#[test]
fn a_tab_shows_its_foreground_process_and_its_unseen_output() {
    let user = start();
    let gate = fresh_path("gate");
    user.types(&format!("mkfifo '{0}'; cat '{0}'\r", gate.display()));
    user.sees(" 1 cat ");
    command(&user, 'c');
    user.sees(" 2 sh ");
    assert!(!user.lines()[0].contains('•'));
    fs::write(gate, "news\n").unwrap();
    user.sees(" 1 sh •");
    command(&user, '1');
    user.sees("│news");
    user.sees("│prompt>  ");
    command(&user, '2');
    user.0.wait_until_gone("news", user::PATIENCE).unwrap();
    assert!(!user.lines()[0].contains('•'));
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_that_wants_input_is_marked_and_an_idle_shell_is_not() {
    let user = start();
    user.types("sh -c 'printf Sure?; read answer; echo took $answer'\r");
    user.sees("│Sure?");
    command(&user, '|');
    user.sees(" wants input ");
    command(&user, 'c');
    user.sees(" 1 sh ?");
    command(&user, '1');
    command(&user, 'o');
    user.types("yes\r");
    user.sees("took yes");
    command(&user, 'o');
    command(&user, '2');
    gone(&user, "took yes");
    gone(&user, "?");
}

#[test]
fn closing_and_quitting_ask_first_if_a_job_runs() {
    let user = start();
    command(&user, '|');
    prompts(&user, 2);
    user.types("cat\r");
    user.sees(" 1 cat ");
    command(&user, 'x');
    user.sees("cat is running. Close the pane?");
    user.types("nstill here\r");
    user.waits(|vt| vt.screen().lines().concat().matches("│still here").count() == 2);
    command(&user, 'x');
    user.types("y");
    gone(&user, "still here");

    user.types("sleep 600\r");
    user.sees(" 1 sleep ");
    command(&user, 'c');
    command(&user, 'q');
    user.sees("sleep is running. Quit?");
    user.types("y");
    assert_eq!(user.exit_code(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_stopped_job_counts_as_running() {
    let user = start();
    user.types("cat\r");
    user.sees(" 1 cat ");
    user.types("\x1a");
    user.sees("Stopped");
    command(&user, 'q');
    user.sees("cat is running. Quit?");
}

#[test]
fn a_closed_shell_saves_its_history() {
    let history = fresh_path("history");
    let bash = user::example("multiplexer").env("SHELL", "bash").env("HISTFILE", &history);
    let user = User::start(bash.env("HOME", env!("CARGO_TARGET_TMPDIR")), 80, 22);
    user.types("sleep 600\r");
    user.sees(" 1 sleep ");
    command(&user, 'x');
    user.types("y");
    assert_eq!(user.exit_code(), 0);
    assert!(fs::read_to_string(history).unwrap().contains("sleep 600"));
}

#[test]
fn a_reset_mends_the_modes_and_the_driver() {
    let user = start();
    user.types("stty -echo; printf '\\033(0'; echo BROKEN$?\r");
    user.sees("BROKEN0");
    command(&user, 'r');
    user.types("echo mended$?\r");
    user.sees("echo mended$?");
    user.sees("mended0");
}

#[test]
fn wrong_arguments_are_named() {
    for (arg, code, text) in
        [("--help", 0, "--keep NAME "), ("--kep", 2, "`--kep`"), ("--state", 2, "needs a value")]
    {
        let user = User::start(user::example("multiplexer").arg(arg), 100, 22);
        assert_eq!(user.exit_code(), code);
        user.sees(text);
    }
}

fn fresh_path(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("multiplexer-{name}"));
    let _ = fs::remove_file(&path);
    path
}
