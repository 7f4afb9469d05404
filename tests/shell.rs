//! The `shell` and `async_shell` examples, each run on a pseudo-terminal whose other end is an
//! emulator that plays the user's terminal.

#![cfg(all(unix, feature = "backend", feature = "crossterm", feature = "pty"))]

mod common;
#[path = "common/user.rs"]
mod user;

use nestty::{
    Capture, Command, CursorShape, Emulator, Event, Host, Key, MouseAction, MouseButton,
    MouseTracking, Pane, Progress, ProgressState, Tty,
};
use user::{PATIENCE, User};

fn shell() -> User {
    let user = User::start(user::example("shell"), 60, 10);
    user.sees("│prompt>");
    user
}

fn running(script: &str) -> Command {
    user::example("shell").args(["--", "sh", "-c", script])
}

#[test]
fn a_person_types_into_the_shell_and_it_ends_with_the_shells_status() {
    let user = shell();
    user.types("echo $((6 * 7)) héllo 漢\r");
    user.sees("│42 héllo 漢");
    user.waits(|vt| (vt.screen().cursor().col, vt.screen().cursor().row) == (9, 3));
    let lines = user.lines();
    assert!(lines[0].starts_with("╭ /bin/sh ─") && lines[9].ends_with('╯'), "{lines:#?}");
    assert!(lines[1..9].iter().all(|line| line.starts_with('│') && line.ends_with('│')));
    user.types("exit 7\r");
    assert_eq!(user.exit_code(), 7);
}

#[test]
fn the_child_starts_at_the_size_inside_the_border_and_follows_a_resize() {
    let user = User::start(running("while stty size; do read line; done"), 60, 10);
    user.sees("│8 58 ");
    user.0.resize(40, 12);
    user.waits(|vt| vt.screen().lines()[11].starts_with('╰'));
    user.types("\r");
    user.sees("│10 38 ");
}

#[test]
fn a_terminal_with_no_size_yet_gets_a_pane_once_it_has_one() {
    let script = r#"stty rows 0 cols 0; exec "$0" -- sh -c 'printf "\033]2;%s\007" "$(stty size)"; echo hi; read line'"#;
    let command = Command::new("sh").args(["-c", script]).arg(common::example("shell"));
    let user = User::start(command, 60, 10);
    user.waits(|vt| !vt.title().is_empty());
    assert!(!["0 0", "1 1"].contains(&user.0.title().as_str()));
    user.0.resize(40, 12);
    user.sees("│hi ");
}

#[test]
fn ctrl_c_interrupts_a_flood_of_text_or_of_events() {
    let user = shell();
    user.types("yes flood\r");
    user.sees("│flood");
    user.types("\x03");
    user.sees("prompt>  ");

    // No prompt is looked for here: as in xterm, a title that is cut short would swallow it.
    let user = User::start(running(r#"exec yes "$(printf 'flood\007\033]2;t\007')""#), 60, 10);
    user.sees("│flood");
    user.types("\x03");
    assert_eq!(user.exit_code(), 130);
}

#[test]
fn the_title_and_progress_show_on_the_border_and_reach_the_host() {
    let user = User::start(user::example("shell").env("TERM_PROGRAM", "ghostty"), 60, 10);
    user.sees("prompt>");
    user.types(&format!("printf '\\033]2;build {}\\007\\033]9;4;1;37\\007'\r", "x".repeat(70)));
    user.waits(|vt| vt.screen().lines()[0].contains(" 37% "));
    assert!(user.lines()[0].starts_with("╭ build x"));
    user.waits(|vt| vt.title().starts_with("build x"));
    user.waits(|vt| vt.progress() == Progress::new(ProgressState::Normal, 37));

    user.types("printf '\\033]9;4;0\\007'\r");
    user.waits(|vt| !vt.screen().lines()[0].contains('%') && vt.progress() == Progress::default());
}

#[test]
fn an_unknown_terminal_gets_no_progress() {
    let user = User::start(running(r"printf '\033]9;4;1;37\007'; read line"), 60, 10);
    user.sees(" 37% ");
    user.types("\r");
    user.exit_code();
    let shown = |event: &Event| matches!(event, Event::Progress(it) if it.value > 0);
    assert!(!user.0.take_events().iter().any(shown));
}

#[test]
fn the_wheel_scrolls_back_and_a_drag_copies() {
    let user =
        User::start(running("for n in a b c d e f; do echo line-$n; done; read line"), 30, 6);
    user.sees("line-f");
    user.mouse(MouseAction::WheelUp, 3, 3);
    user.sees("line-a");
    user.mouse(MouseAction::Press(MouseButton::Left), 1, 1);
    user.mouse(MouseAction::Drag(MouseButton::Left), 29, 2);
    user.mouse(MouseAction::Release(MouseButton::Left), 29, 2);
    assert_eq!(user.clipboard(), "line-a\nline-b");
}

#[test]
fn shift_enter_reaches_a_child_that_asks_for_kitty_keys() {
    let user = User::start(running(r"stty raw -echo; printf '\033[>1uready'; exec cat -vu"), 30, 6);
    user.sees("ready");
    user.0.send_key(nestty::KeyInput::new(Key::Enter, nestty::Modifiers::SHIFT)).unwrap();
    user.sees("ready^[[13;2u");
}

#[test]
fn key_releases_are_asked_of_the_host_while_the_child_wants_them() {
    let script =
        r"stty raw -echo; printf '\033[>3uready'; head -c 11 | cat -v; printf '\033[<u'; cat";
    let user = User::start(running(script), 30, 6);
    user.waits(Emulator::wants_key_releases);
    let mut key = nestty::KeyInput::from('a');
    user.0.send_key(key).unwrap();
    key.action = nestty::KeyAction::Release;
    user.0.send_key(key).unwrap();
    user.types("!");
    user.sees("readya^[[97;1:3u!");
    user.waits(|vt| !vt.wants_key_releases());
}

#[cfg(target_os = "linux")]
#[test]
fn an_idle_shell_leaves_every_thread_asleep() {
    let user = shell();
    let tasks = format!("/proc/{}/task", user.0.process_id().unwrap());
    // Each thread's state, and how often it has been scheduled.
    let activity = || {
        let statuses = std::fs::read_dir(&tasks).unwrap().flatten();
        let statuses =
            statuses.filter_map(|it| std::fs::read_to_string(it.path().join("status")).ok());
        let wanted = |line: &&str| line.starts_with("State") || line.contains("ctxt_switches");
        statuses.map(|it| it.lines().filter(wanted).collect::<String>()).collect::<String>()
    };
    let start = std::time::Instant::now();
    loop {
        let before = activity();
        std::thread::sleep(std::time::Duration::from_millis(1500));
        if activity() == before && !before.contains("running") {
            break;
        }
        assert!(start.elapsed() < PATIENCE, "it keeps waking: {before}");
    }
}

#[test]
fn a_missing_program_is_named() {
    let user = User::start(user::example("shell").args(["--", "no-such-program"]), 100, 5);
    assert_eq!(user.exit_code(), 1);
    assert!(
        user.lines()[0].starts_with("shell: cannot run `no-such-program`"),
        "{:?}",
        user.lines()
    );
}

/// Runs `app` from a script that compares the terminal driver's settings before and after.
fn watched(app: &std::path::Path, args: &[&str]) -> User {
    let script = r#"echo before; old=$(stty -g); "$0" "$@"; status=$?
        [ "$old" = "$(stty -g)" ] && echo "restored after $status"; read line"#;
    let command = user::plain(Command::new("sh")).args(["-c", script]).arg(app).args(args);
    User::start(command.env("TERM_PROGRAM", "ghostty"), 80, 24)
}

#[track_caller]
fn assert_restored(user: &User, status: i32) {
    user.sees(&format!("restored after {status}"));
    assert_eq!(user.lines()[0], "before");
    user.0.with_mut(|vt: &mut Emulator| {
        let cursor = vt.screen().cursor();
        assert!(!vt.screen().is_alternate() && vt.mouse_tracking() == MouseTracking::Off);
        assert!(cursor.visible && cursor.shape == CursorShape::Default);
        assert_eq!((vt.title(), vt.progress()), ("", Progress::default()));
        vt.send_focus(true).unwrap();
        vt.send_paste("p").unwrap();
        vt.send_key(Key::Escape).unwrap();
        assert_eq!(vt.take_output(), b"p\x1b", "focus, paste or kitty reports are still on");
    });
}

const MESS: &str = r"printf '\033]2;t\007\033]9;4;1;5\007\033[5 q\033[?25l\033[?1003h'";

#[test]
fn the_host_is_restored_on_exit() {
    for example in ["shell", "async_shell"] {
        let user = watched(&common::example(example), &[]);
        user.sees("│prompt>");
        user.types(&format!("{MESS}\r"));
        user.waits(|vt| vt.progress().value == 5 && vt.title() == "t");
        user.types("exit 3\r");
        assert_restored(&user, 3);
    }
}

/// The test runs itself again on a terminal, and there plays the app.
#[test]
fn the_host_is_restored_on_panic() {
    if std::env::var_os("PLAY_THE_APP").is_some() {
        return panicking_app().unwrap();
    }
    let test = std::env::current_exe().unwrap();
    let name = "the_host_is_restored_on_panic";
    let user =
        watched("env".as_ref(), &["PLAY_THE_APP=1", test.to_str().unwrap(), name, "--nocapture"]);
    user.waits(|vt| vt.progress().value == 5 && vt.mouse_tracking() != MouseTracking::Off);
    user.types("x");
    assert_restored(&user, 101);
    user.sees("a bug in the app");
}

fn panicking_app() -> std::io::Result<()> {
    let mut terminal = nestty::init();
    nestty::capture(Capture::default())?;
    let tty = Tty::spawn(Command::new("sh").args(["-c", &format!("{MESS}; read line")]), 20, 5)?;
    tty.wait_until(|vt| vt.mouse_tracking() != MouseTracking::Off, PATIENCE)?;
    let mut pane = Pane::new(tty);
    terminal.draw(|frame| pane.draw(frame, frame.area()))?;
    pane.tty().take_events().iter().try_for_each(|event| terminal.forward(event))?;
    crossterm::event::read()?;
    terminal.draw(|_| panic!("a bug in the app")).map(drop)
}

#[test]
fn the_async_shell_follows_a_resize_and_survives_a_flood() {
    let user = User::start(user::example("async_shell"), 80, 10);
    user.sees("│prompt>");
    user.types("yes flood\r");
    user.sees("│flood");
    user.0.resize(90, 12);
    user.waits(|vt| vt.screen().lines()[11].starts_with('╰'));
    user.types("\x03");
    user.sees("prompt>  ");
    user.types("stty size\r");
    user.sees("│10 88 ");
}

#[test]
fn an_app_that_ignores_the_hang_up_ends_when_its_terminal_goes() {
    // The job outlives the terminal, and then reports through a pipe.
    let fifo = format!("{}/hang-up-{}", env!("CARGO_TARGET_TMPDIR"), std::process::id());
    assert!(std::process::Command::new("mkfifo").arg(&fifo).status().unwrap().success());
    let script = r#"(trap '' HUP; "$1" <&2; echo ended > "$2") & wait"#;
    let command = Command::new("sh").args(["-c", script, "sh"]).arg(common::example("shell"));
    let user = User::start(user::plain(command.arg(&fifo)).keep_jobs(true), 60, 10);
    user.sees("│prompt>");
    let report = Tty::spawn(Command::new("cat").arg(&fifo), 10, 2).unwrap();
    drop(user);
    let ended = report.wait_for_text("ended", PATIENCE);
    std::fs::remove_file(fifo).unwrap();
    ended.unwrap();
}
