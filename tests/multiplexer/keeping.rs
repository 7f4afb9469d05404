//! `--keep NAME`.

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
