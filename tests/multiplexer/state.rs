//! `--state FILE`.

use std::fs;
use std::path::Path;

use nestty::{Command, Signal};

use crate::user::{self, User};
use crate::{command, fresh_path, gone, has_size, prompts};

fn with_state(file: &Path) -> Command {
    user::example("multiplexer").arg("--state").arg(file)
}

fn start_with_state(file: &Path) -> User {
    User::start(with_state(file), 80, 22)
}

#[test]
fn the_state_brings_back_the_current_tab_the_focus_and_each_history_and_directory() {
    let file = fresh_path("state");
    let user = start_with_state(&file);
    user.sees("│prompt>");
    user.types("cd /dev; echo 漢字$((1 + 1))\r");
    user.sees("│漢字2");
    command(&user, '|');
    prompts(&user, 2);
    command(&user, 'c');
    prompts(&user, 1);
    user.types("cd /usr; echo old$?; printf '\\033[?1049hfull%s' screen; cat\r");
    user.sees("fullscreen");
    user.sees(" 2 cat ");
    command(&user, 'q');
    user.types("y");
    assert_eq!(user.exit_code(), 0);

    let user = start_with_state(&file);
    user.sees("│old0");
    prompts(&user, 1);
    user.types("echo in $PWD\r");
    user.sees("│in /usr ");
    command(&user, '1');
    user.sees("│漢字2");
    prompts(&user, 4);
    user.types("echo in $PWD\r");
    user.sees("││in /dev ");
}

#[test]
fn a_damaged_state_is_reported_and_left_as_it_is() {
    let file = fresh_path("damaged");
    let damaged = r#"{"version": 1, "tabs": [[[[null, "AAAA"]]]]}"#;
    fs::write(&file, damaged).unwrap();
    let user = start_with_state(&file);
    assert_eq!(user.exit_code(), 1);
    assert!(user.0.screen_text().contains("multiplexer-damaged: "), "{:?}", user.lines());
    assert_eq!(fs::read_to_string(file).unwrap(), damaged);
}

fn quit(user: &User) {
    command(user, 'q');
    assert_eq!(user.exit_code(), 0);
}

/// Two tabs, of which the second is on show.
fn start_with_work(file: &Path) -> User {
    let user = start_with_state(file);
    user.sees("│prompt>");
    user.types("echo one$?\r");
    user.sees("│one0");
    command(&user, 'c');
    gone(&user, "one0");
    prompts(&user, 1);
    user.types("cd /usr; echo two$?\r");
    user.sees("│two0");
    user
}

#[track_caller]
fn assert_work_is_back(file: &Path) {
    let user = start_with_state(file);
    user.sees("│two0");
    user.types("echo in $PWD\r");
    user.sees("in /usr ");
    command(&user, '1');
    user.sees("│one0");
    quit(&user);
}

#[test]
fn a_file_of_version_1_opens_whole() {
    let file = fresh_path("version-1");
    fs::write(&file, include_bytes!("version_1.json")).unwrap();
    // The second time, the file has been converted.
    for _ in 0..2 {
        let user = start_with_state(&file);
        ["│left 漢字2", "│60 ", "││top0", "││bottom0"].into_iter().for_each(|text| user.sees(text));
        command(&user, '2');
        user.sees("│second0");
        user.types("echo in $PWD\r");
        user.sees("in /etc ");
        command(&user, '1');
        quit(&user);
    }
    let user = start_with_state(&file);
    user.sees("│left 漢字2");
    has_size(&user, "18 38");
}

#[test]
fn a_second_instance_is_told_and_changes_nothing() {
    let file = fresh_path("twice");
    let first = start_with_work(&file);
    let second = User::start(with_state(&file), 300, 22);
    assert_eq!(second.exit_code(), 1);
    second.sees("multiplexer-twice: in use");
    quit(&first);
    assert_work_is_back(&file);
}

#[test]
fn a_signal_is_followed_by_a_last_save() {
    for (signal, code) in [(Signal::Terminate, 143), (Signal::Hangup, 129)] {
        let file = fresh_path("signal");
        let user = start_with_work(&file);
        user.0.signal(signal).unwrap();
        assert_eq!(user.exit_code(), code);
        assert_work_is_back(&file);
    }
}

#[test]
fn a_shell_that_fails_erases_nothing() {
    let file = fresh_path("failing");
    quit(&start_with_work(&file));
    let user = User::start(with_state(&file).env("SHELL", "false"), 80, 22);
    user.sees("1 ended with exit code 1");
    user.sees("2 ended with exit code 1");
    user.types("\r\r");
    quit(&user);
    assert_work_is_back(&file);
}

#[test]
fn a_shutdown_that_reaches_the_shells_first_erases_nothing() {
    let file = fresh_path("shutdown");
    quit(&start_with_work(&file));
    let user = start_with_state(&file);
    for tab in ['1', '2'] {
        user.sees(" 2 sh ");
        command(&user, tab);
        user.types("kill -HUP $$\r");
        user.sees(&format!("{tab} ended with signal 1"));
    }
    user.0.signal(Signal::Terminate).unwrap();
    user.exit_code();
    assert_work_is_back(&file);
}

#[test]
fn enter_restarts_a_killed_shell_and_a_pane_that_the_user_closes_stays_closed() {
    let file = fresh_path("closed");
    let user = start_with_work(&file);
    user.types("kill -KILL $$\r");
    user.sees("start the shell again");
    user.types("\recho again$?\r");
    user.sees("again0");
    user.types("exit\r");
    user.sees("│one0");
    quit(&user);
    let user = start_with_state(&file);
    user.sees("│one0");
    assert!(!user.lines()[0].contains(" 2 "));
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "Apple's bash has no shell integration")]
fn a_late_exit_closes_the_pane_only_if_the_user_has_typed_it_and_all_went_well() {
    let home = fresh_path("late-home");
    fs::create_dir_all(&home).unwrap();
    fs::write(home.join(".bashrc"), "PS1='prompt> '").unwrap();
    let bash = with_state(&fresh_path("late")).env("SHELL", "bash").env("HOME", &home);
    let user = User::start(bash, 120, 22);
    let gate = fresh_path("late-gate");
    let held = format!("sleep 4; until test -e '{}'; do sleep 0.1; done; exit", gate.display());
    for (tab, line) in (1..).zip(["sleep 4; false; exit", "exec sleep 4", &held]) {
        user.sees(&format!(" {tab} bash "));
        prompts(&user, 1);
        user.types(&format!("echo begun{tab}$?; {line}\r"));
        user.sees(&format!("begun{tab}0"));
        command(&user, 'c');
        gone(&user, &format!("begun{tab}0"));
    }
    fs::write(gate, "").unwrap();
    user.sees("1 ended with exit code 1");
    user.sees("2 ended with exit code 0");
    gone(&user, " 4 ");
    user.sees(" 3 bash ");
}

#[test]
#[ignore = "needs zsh and fish"]
fn each_shell_goes_on_request_and_stays_after_a_hang_up() {
    for shell in ["bash", "zsh", "fish"] {
        let home = fresh_path(&format!("{shell}-home"));
        fs::create_dir_all(&home).unwrap();
        fs::write(home.join(".zshrc"), "").unwrap();
        let start = with_state(&fresh_path(shell)).env("SHELL", shell).env("HOME", &home);
        let user = User::start(start, 80, 22);
        let ask_for_id = || {
            user.types("sh -c 'echo id=$PPID.'\r");
            user.0.wait_for_regex(r"id=\d+\.", user::PATIENCE).unwrap();
            let text = user.0.screen_text();
            text.rsplit_once("id=").unwrap().1.split_once('.').unwrap().0.to_owned()
        };
        for keys in ["exit 3<Enter>", "<C-d>"] {
            command(&user, 'c');
            user.sees(&format!(" 2 {shell} "));
            ask_for_id();
            user.types("false\r");
            user.sees("✗");
            user.0.send_keys(keys).unwrap();
            gone(&user, &format!(" 2 {shell} "));
            gone(&user, "id=");
        }
        let id = ask_for_id();
        user.types("false\r");
        // The prompt below the failed command is the one that counts.
        user.waits(|vt| {
            let lines = vt.screen().lines();
            let mut below = lines.iter().skip_while(|line| !line.starts_with('✗')).skip(1);
            below.next().is_some_and(|line| !line.trim_matches(['│', ' ']).is_empty())
        });
        // One more turn of its loop.
        command(&user, 'z');
        user.sees("(zoomed)");
        let hang_up =
            std::process::Command::new("sh").args(["-c", &format!("kill -HUP {id}")]).status();
        assert!(hang_up.unwrap().success());
        user.sees("1 ended with");
        quit(&user);
    }
}
