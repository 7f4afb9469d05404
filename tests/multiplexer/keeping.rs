//! `--keep NAME`.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::{fs, process};

use nestty::{Command, Keeper, Signal};

use crate::user::{self, User};
use crate::{command, fresh_path, gone, has_size, prompts};

/// A folder of keepers. Dropping it stops them.
struct Home(PathBuf);

impl Home {
    fn new(name: &str) -> Self {
        // The path of a socket must be short.
        Self(format!("/tmp/nestty-test-{}-{name}", process::id()).into())
    }

    fn command(&self) -> Command {
        user::example("multiplexer").env("NESTTY_KEEP_DIR", &self.0).args(["--keep", "work"])
    }

    fn start(&self) -> User {
        let user = User::start(self.command(), 80, 22);
        user.sees("│prompt>");
        user
    }

    fn names(&self) -> Vec<String> {
        Keeper::list_in(&self.0).unwrap_or_default().into_iter().map(|pane| pane.name).collect()
    }

    fn stop(&self, name: &str) {
        let _ = Keeper::new(name).folder(&self.0).stop();
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        self.names().iter().for_each(|name| self.stop(name));
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[test]
fn it_comes_back_with_its_layout_and_programs_and_a_quit_ends_them() {
    let home = Home::new("back");
    let user = home.start();
    user.types("cat\r");
    user.sees(" 1 cat ");
    user.0.send_keys("<C-g>fpopup=one<Enter><C-g>c<C-g>,notes<Enter><C-g>|<C-g>L").unwrap();
    user.types("word=kept\r");
    command(&user, 'd');
    assert_eq!(user.exit_code(), 0);
    user.sees("--keep work");

    let user = home.start();
    user.sees(" 1 cat ");
    user.sees(" 2 notes ");
    has_size(&user, "18 34");
    user.types("echo $word$?\r");
    user.sees("kept0");
    command(&user, 'f');
    user.types("echo $popup$?\r");
    user.sees("one0");
    command(&user, 'q');
    user.sees("cat is running. Quit?");
    user.types("y");
    assert_eq!(user.exit_code(), 0);
    assert_eq!(home.names(), [""; 0]);
}

#[test]
fn it_outlives_a_kill_and_the_loss_of_a_pane() {
    let home = Home::new("kill");
    let user = home.start();
    command(&user, '|');
    command(&user, '-');
    prompts(&user, 3);
    user.0.signal(Signal::Kill).unwrap();
    user.exit_code();
    home.stop("work.1");

    let user = home.start();
    prompts(&user, 2);
    has_size(&user, "8 78");
    command(&user, 'x');
    gone(&user, "size 8 78");
    has_size(&user, "18 78");
}

#[test]
fn the_state_stands_in_for_keepers_that_have_gone() {
    let (home, file) = (Home::new("both"), fresh_path("both"));
    let start = || User::start(home.command().arg("--state").arg(&file), 80, 22);
    let user = start();
    user.sees("│prompt>");
    user.types("cd /usr; echo old$?\r");
    user.sees("│old0");
    command(&user, '|');
    prompts(&user, 2);
    user.types("word=kept\r");
    command(&user, 'd');
    assert_eq!(user.exit_code(), 0);
    home.stop("work.1");

    let user = start();
    user.sees("│old0");
    user.types("echo $word$?\r");
    user.sees("kept0");
    command(&user, 'o');
    user.types("echo in $PWD\r");
    user.sees("in /usr ");
}

/// Visits each tab, and gives its name with the `=word=`s that it shows.
fn tabs(user: &User) -> Vec<String> {
    let mut tabs = Vec::new();
    for number in '1'..='9' {
        if !user.lines()[0].contains(&format!(" {number} ")) {
            break;
        }
        // The question comes in a frame of the new tab, and has the tab's name.
        user.0.send_keys(&format!("<C-g>{number}<C-g>,")).unwrap();
        user.sees("Name of the tab:");
        let lines = user.lines();
        let name = lines[21].split_once(':').unwrap().1.trim();
        let words = lines.iter().filter_map(|line| line.strip_prefix("│=")?.split_once('='));
        tabs.push(words.fold(name.to_owned(), |all, (word, _)| format!("{all} {word}")));
        user.types("\r");
        gone(user, "Name of the tab:");
    }
    tabs
}

#[test]
fn no_order_of_starts_with_either_flag_loses_a_tab_or_a_history() {
    // `k` is a start with `--keep`, `s` one with `--state` and `b` one with both. Each prints its
    // place in the order, unless it is a capital. `r` is a reboot.
    let cases: [(&str, &[&str]); 9] = [
        ("bs", &["t0 0", "t1 0 1"]),
        ("sk", &["t1 1", "t0 0"]),
        ("ks", &["t0 0", "t1 1"]),
        ("brk", &["t2 2", "t0 0"]),
        ("bks", &["t1 0 1", "t2 0 2"]),
        ("bsk", &["t2 0 2", "t1 0 1"]),
        ("bsbr", &["t2 0 2", "t1 0 1"]),
        ("bk", &["t1 0 1"]),
        ("bSBS", &["t0 0"]),
    ];
    for (order, expected) in cases {
        let (home, file) = (Home::new(order), fresh_path(&format!("order-{order}")));
        let start = |kind: char| {
            let command = if kind == 's' { user::example("multiplexer") } else { home.command() };
            let state = [OsStr::new("--state"), file.as_os_str()];
            let user = User::start(command.args(state.iter().filter(|_| kind != 'k')), 80, 22);
            user.sees("│prompt>  ");
            user
        };
        for (step, kind) in order.char_indices() {
            if kind == 'r' {
                home.names().iter().for_each(|name| home.stop(name));
                continue;
            }
            let user = start(kind.to_ascii_lowercase());
            if kind.is_lowercase() {
                user.types(&format!("\x07,\x15t{step}\rprintf '\\n=%s=\\n' {step}\r"));
                user.sees(&format!("│={step}="));
            }
            user.types(if matches!(kind, 's' | 'S') { "\x07qy" } else { "\x07d" });
            assert_eq!(user.exit_code(), 0);
        }
        assert_eq!(tabs(&start('b')), expected, "{order}");
    }
}

#[test]
fn a_kept_shell_that_fails_erases_neither_history_nor_directory() {
    let (home, file) = (Home::new("failing"), fresh_path("kept-failing"));
    let start =
        |shell| User::start(home.command().arg("--state").arg(&file).env("SHELL", shell), 80, 22);
    for (shell, sign, keys, result) in [
        ("sh", "│prompt>", "cd /usr; echo old$?\r", "│old0"),
        ("false", "ended with exit code 1", "", "│old0"),
        ("sh", "│old0", "echo in $PWD\r", "in /usr "),
    ] {
        let user = start(shell);
        user.sees(sign);
        user.types(keys);
        user.sees(result);
        user.types("\x07qy");
        assert_eq!(user.exit_code(), 0);
    }
}

#[test]
fn enter_starts_a_shell_below_the_text_of_a_keeper_that_has_gone() {
    let (home, file) = (Home::new("again"), fresh_path("again"));
    let user = User::start(home.command().arg("--state").arg(&file), 80, 22);
    user.sees("│prompt>");
    user.types("echo old$?\r");
    user.sees("│old0");
    let keeper = Keeper::new("work.1").folder(&home.0).describe().unwrap().keeper_id.unwrap();
    user.types(&format!("kill -KILL {keeper}\r"));
    user.sees("start the shell again");
    user.types("\recho new$?\r");
    user.sees("new0");
    user.sees("│old0");
}

#[test]
fn a_quit_spares_the_pane_of_another_window_that_has_taken_a_name() {
    let (home, file) = (Home::new("spare"), fresh_path("spare"));
    let first = User::start(home.command().arg("--state").arg(&file), 80, 22);
    first.sees("│prompt>");
    home.stop("work.1");
    first.sees("1 ended with");
    let _second = home.start();
    command(&first, 'q');
    assert_eq!(first.exit_code(), 0);
    assert_eq!(home.names(), ["work.1"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_question_in_a_hidden_popup_is_told() {
    let home = Home::new("question");
    let user = home.start();
    command(&user, 'f');
    user.types("sh -c 'printf Sure?; read answer'\r");
    command(&user, 'f');
    user.sees("the popup wants input");
}

#[test]
fn it_does_not_attach_inside_itself() {
    let home = Home::new("inside");
    let user = home.start();
    user.types(&format!("'{}' --keep work\r", crate::common::example("multiplexer").display()));
    user.sees("this shell is in `work` already");
}
