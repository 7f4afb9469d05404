//! `shell --keep`, as a person uses it.

use std::fs;
use std::path::Path;

use nestty::{Command, Tty};

use crate::user::{self, User};
use crate::{Home, PATIENCE, all_lines, common, is_alive, until};

fn shell_in(home: &Home, program: &Path, name: &str) -> Command {
    let command = user::plain(Command::new(program)).args(["--keep", name]);
    command.env("NESTTY_KEEP_DIR", &home.folder).current_dir(&home.root)
}

fn shell(home: &Home) -> Command {
    shell_in(home, &common::example("shell"), "one")
}

#[test]
fn a_shell_outlives_a_kill_a_closed_window_and_a_new_binary() {
    let home = Home::new();
    let program = home.root.join("shell");
    // A copy that this process wrote could still be open in a child that it has forked.
    let install = || {
        let mut cp = std::process::Command::new("cp");
        assert!(cp.arg(common::example("shell")).arg(&program).status().unwrap().success());
    };
    install();
    let first = User::start(shell_in(&home, &program, "one").env("WORD", "kept"), 60, 10);
    first.sees("│prompt>");
    first.types("n=41; echo $WORD\r");
    first.sees("│kept");
    first.0.kill().unwrap();
    first.0.wait();

    fs::remove_file(&program).unwrap();
    install();
    let second = User::start(shell_in(&home, &program, "one"), 50, 12);
    second.sees("│kept");
    second.types("echo $((n += 1)) $(stty size)\r");
    second.sees("│42 10 48");
    second.0.hang_up();
    second.0.wait();

    let third = User::start(shell(&home), 70, 14);
    third.sees("│42 10 48");
    third.0.send_keys("<C-A-d>").unwrap();
    assert_eq!(third.exit_code(), 0);

    let keeper = home.describe().keeper_id.unwrap();
    let last = User::start(shell(&home), 70, 14);
    last.sees("│42 10 48");
    last.types("exit $n\r");
    assert_eq!(last.exit_code(), 42);
    until(|| !is_alive(keeper) && home.files().is_empty());
}

#[test]
#[cfg(target_os = "linux")]
fn an_app_whose_binary_is_gone_still_starts_a_keeper() {
    let home = Home::new();
    let script = r#"cp "$0" gone; exec 3<gone; rm gone; exec /proc/self/fd/3 "$@""#;
    let command = Command::new("sh").args(["-c", script]).arg(common::example("shell"));
    let command =
        command.args(["--keep", "one", "--", "sh", "-c", "exit 9"]).current_dir(&home.root);
    assert_eq!(User::start(command.env("NESTTY_KEEP_DIR", &home.folder), 60, 10).exit_code(), 9);
}

#[test]
fn a_keeper_takes_the_apps_agent_but_not_its_descriptors_or_ignored_signals() {
    let home = Home::new();
    let script =
        r#"trap '' HUP; mkfifo pipe; { cat pipe; touch closed; } & trap '' CHLD; exec "$@" 7>pipe"#;
    let command = Command::new("sh").args(["-c", script, "sh"]).arg(common::example("shell"));
    let command = user::plain(command.args(["--keep", "one"]).current_dir(&home.root));
    let command = command.env("NESTTY_KEEP_DIR", &home.folder).env("SSH_AUTH_SOCK", "/an/agent");
    let user = User::start(command, 60, 10);
    user.sees("│prompt>");
    user.types("readlink $SSH_AUTH_SOCK\r");
    user.sees("│/an/agent");
    user.0.send_keys("<C-A-d>").unwrap();
    home.await_file("closed");
    let tty = home.attach();
    tty.write("exit 3\n").unwrap();
    assert_eq!(crate::exit_code(&tty), 3);
}

#[test]
fn a_smaller_window_that_does_not_lead_shows_the_last_rows() {
    let home = Home::new();
    let large = User::start(shell(&home), 60, 20);
    large.sees("│prompt>");
    large.types("seq 100 130\r");
    let small = User::start(shell(&home), 40, 6);
    small.sees("│130 ");
    assert_eq!(home.describe().size, (58, 18));
    small.types("stty size\r");
    large.sees("│4 38 ");
}

#[test]
fn a_pane_cannot_be_shown_inside_itself() {
    let home = Home::new();
    let user = User::start(shell(&home).env("APP", common::example("shell")), 80, 10);
    user.sees("│prompt>");
    user.types("$APP --keep one\r");
    user.sees("shell: the pane `one`: this program runs inside that pane");
}

/// `NESTTY_KILLS=1000` makes it a soak.
#[test]
fn attaching_and_killing_again_and_again_loses_no_byte_and_leaves_nothing() {
    let kills: usize = std::env::var("NESTTY_KILLS").map_or(10, |kills| kills.parse().unwrap());
    let (home, mut random) = (Home::new(), fastrand::Rng::with_seed(25));
    let counter = "n=0; until [ -e stop ]; do echo $n; n=$((n + 1)); sleep 0.01; done";
    let script = format!("stty -echo; ({counter}; echo end) & cat >typed; wait");
    let mut config = nestty::Config::default();
    config.scrollback = 1_000_000;
    let witness = Tty::builder().config(config).keep(home.one(), home.sh(&script)).unwrap();
    let (keeper, child) = (home.describe().keeper_id.unwrap(), witness.process_id().unwrap());
    crate::sees(&witness, "0");

    let mut typed = String::new();
    for turn in 0..kills {
        let user = User::start(shell(&home), random.u16(20..100), random.u16(5..40));
        if random.bool() {
            // It is killed at any point of its start.
            std::thread::sleep(std::time::Duration::from_millis(random.u64(0..30)));
        } else {
            user.sees("╭ one");
            user.types(&format!("{turn}\r"));
            typed += &format!("{turn}\n");
            until(|| fs::read_to_string(home.root.join("typed")).is_ok_and(|it| it == typed));
        }
        user.0.kill().unwrap();
        user.0.wait();
    }
    home.open_gate("stop");
    crate::sees(&witness, "end");
    until(|| home.describe().clients == 1);
    let late = home.attach();
    late.write("\x04").unwrap();
    for tty in [witness, late] {
        assert!(tty.wait_timeout(PATIENCE).unwrap().success());
        let lines = all_lines(&tty);
        let numbers = (0..lines.len() - 1).map(|number| number.to_string());
        assert!(numbers.chain(["end".into()]).eq(lines));
    }
    assert_eq!(fs::read_to_string(home.root.join("typed")).unwrap(), typed);
    until(|| !is_alive(keeper) && !is_alive(child) && home.files().is_empty());
}
