use std::fs;
use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;

use nestty_emulator::{Config, Event, Key, ProgressState};
use nestty_pty::{Command, Tty};

use crate::Scratch;
use crate::common::{PATIENCE, sh, start, text};

#[test]
fn a_tty_can_be_shared_between_threads() {
    fn check<T: Send + Sync>() {}
    check::<Tty>();
    check::<nestty_pty::TtyBuilder>();
    check::<nestty_pty::WaitError>();
    check::<nestty_pty::Guest>();
}

#[test]
fn arguments_environment_and_directory_reach_the_child() {
    let scratch = Scratch::new("directory");
    let command = sh(r#"printf '%s\n' "$1" "$GREETING" "$PWD"; pwd -P"#)
        .args(["sh", "two  words; $HOME"])
        .env("GREETING", "привет")
        .current_dir(&scratch.0);
    let tty = Tty::spawn(command, 300, 10).unwrap();
    assert!(tty.wait().success());
    let directory = scratch.0.to_str().unwrap();
    assert_eq!(text(&tty), ["two  words; $HOME", "привет", directory, directory]);
}

#[test]
fn the_child_starts_in_the_apps_directory() {
    let tty = Tty::spawn(sh("pwd -P"), 1000, 2).unwrap();
    tty.wait();
    assert_eq!(text(&tty), [std::env::current_dir().unwrap().to_str().unwrap()]);
}

#[test]
fn all_three_streams_and_dev_tty_are_the_terminal() {
    let tty = start("[ -t 0 ] && [ -t 1 ] && [ -t 2 ] && echo yes >/dev/tty");
    assert!(tty.wait().success());
    assert_eq!(text(&tty), ["yes"]);
}

#[test]
fn the_child_starts_at_the_right_size_and_gets_no_early_resize() {
    let script = "trap 'echo resized' WINCH; stty size; read line; stty size";
    let tty = Tty::spawn(sh(script), 97, 31).unwrap();
    tty.wait_for_text("31 97", PATIENCE).unwrap();
    tty.resize(97, 31);
    tty.send_key(Key::Enter).unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["31 97", "", "31 97"]);
}

#[test]
fn a_host_that_reports_no_size_gives_the_child_one_cell_and_then_the_real_size() {
    let scratch = Scratch::new("no-size");
    let script = "stty size >first; printf x; read line; cat first; stty size";
    let tty = Tty::spawn(sh(script).current_dir(&scratch.0), 0, 0).unwrap();
    tty.wait_for_text("x", PATIENCE).unwrap();
    tty.resize(20, 5);
    tty.send_key(Key::Enter).unwrap();
    tty.wait();
    assert_eq!(text(&tty), ["x", "1 1", "5 20"]);
}

#[test]
fn a_resize_signals_the_child_however_it_is_made() {
    // The trap itself prints nothing: bash loses a signal that comes while its trap runs.
    let tty = start(
        "trap 'got=1' WINCH; echo ready
        while sleep 0.02; do if [ $got ]; then got=; stty size; fi; done",
    );
    tty.wait_for_text("ready", PATIENCE).unwrap();
    tty.resize(100, 30);
    tty.wait_for_text("30 100", PATIENCE).unwrap();
    tty.with_mut(|vt| vt.resize(50, 10));
    tty.wait_for_text("10 50", PATIENCE).unwrap();
}

#[test]
fn a_resize_reflows_what_is_there_without_replaying_it() {
    let tty = Tty::spawn(sh(r"printf '\aabcdefgh\n'"), 4, 5).unwrap();
    tty.wait();
    assert_eq!(tty.take_events(), [Event::Bell]);
    tty.resize(10, 5);
    assert_eq!(text(&tty), ["abcdefgh"]);
    assert_eq!(tty.take_events(), []);
}

#[test]
fn a_trusted_child_that_resizes_itself_sees_the_new_size() {
    let mut config = Config::default();
    config.permissions.resize = true;
    let script = r"stty raw -echo; printf '\033[8;10;40t\033[5n'; head -c 4 >/dev/null; stty size";
    let tty = Tty::builder().config(config).spawn(sh(script)).unwrap();
    tty.wait();
    assert_eq!((tty.size(), text(&tty)), ((40, 10), vec!["10 40".to_owned()]));
}

#[test]
fn queries_are_answered_in_order_while_the_app_does_nothing() {
    let scratch = Scratch::new("queries");
    let tty = scratch.start(r"stty raw -echo; printf 'ab\033[6n\033[5n\033[6n'; head -c 16 >got");
    tty.wait();
    assert_eq!(fs::read(scratch.0.join("got")).unwrap(), b"\x1b[1;3R\x1b[0n\x1b[1;3R");
}

#[test]
fn a_child_that_floods_queries_and_never_reads_still_finishes() {
    let tty = start(r#"stty raw -echo; yes "$(printf '\033[6n')" | head -n 300000; echo done"#);
    assert!(tty.wait_timeout(PATIENCE).unwrap().success());
    assert_eq!(text(&tty).last().unwrap(), "done");
}

#[test]
fn title_and_progress_can_be_read_and_the_exit_clears_progress() {
    let tty = start(r"printf '\033]2;build\a\033]9;4;1;37\aready'; read line");
    tty.wait_for_text("ready", PATIENCE).unwrap();
    assert_eq!((tty.title().as_str(), tty.progress().value), ("build", 37));
    tty.send_key(Key::Enter).unwrap();
    tty.wait();
    assert_eq!((tty.title().as_str(), tty.progress().state), ("build", ProgressState::Hidden));
}

#[track_caller]
fn assert_refused(command: Command, kind: ErrorKind, naming: &str) {
    let error = Tty::spawn(command, 80, 24).unwrap_err();
    assert_eq!(error.kind(), kind, "{error}");
    assert!(error.to_string().contains(naming), "{error}");
}

#[test]
fn a_missing_program_or_directory_is_an_error_that_names_it() {
    assert_refused(Command::new("no-such-program"), ErrorKind::NotFound, "`no-such-program`");
    assert_refused(sh("").current_dir("/no/such"), ErrorKind::NotFound, "directory `/no/such`");
    assert_refused(sh("").current_dir("/dev/null"), ErrorKind::NotADirectory, "`/dev/null`");
    assert_refused(sh("a\0b"), ErrorKind::InvalidInput, "`sh`");
}

#[test]
fn a_script_that_cannot_be_executed_is_an_error_that_names_it() {
    let scratch = Scratch::new("script");
    // Written by a child: a descriptor of ours could be open in another test's fork, making it busy.
    assert!(scratch.start("echo '#!/no/such/interpreter' >script").wait().success());
    let script = scratch.0.join("script");
    assert_refused(Command::new(&script), ErrorKind::PermissionDenied, "/script`");
    fs::set_permissions(&script, fs::Permissions::from_mode(0o755)).unwrap();
    assert_refused(Command::new(&script), ErrorKind::NotFound, "/script`");
}

#[test]
#[cfg(target_os = "linux")]
fn a_child_inherits_no_descriptor_of_any_terminal() {
    let _other = start("read line");
    let tty = Tty::spawn(sh("ls -l /proc/$$/fd; true"), 200, 50).unwrap();
    tty.wait();
    let lines = text(&tty);
    let count = |name| lines.iter().filter(|line| line.contains(name)).count();
    assert_eq!(["/dev/pts/", "ptmx", "eventfd", "pidfd"].map(count), [3, 0, 0, 0], "{lines:#?}");
}
