//! Shell integration and `run`, with real shells in a home of their own.

mod integration;
mod running;

use std::fs;
use std::ops::Deref;
use std::sync::atomic::{AtomicU32, Ordering};

use nestty_pty::{Command, RunErrorKind, Tty};

use crate::Scratch;
use crate::common::PATIENCE;

/// Declares each check as a test for bash, and as ignored ones for zsh and fish.
macro_rules! in_each_shell {
    ($($check:ident),* $(,)?) => {$(
        mod $check {
            #[test]
            #[cfg_attr(target_os = "macos", ignore = "needs a newer bash than Apple's")]
            fn bash() {
                super::$check("bash");
            }

            #[test]
            #[ignore = "needs zsh"]
            fn zsh() {
                super::$check("zsh");
            }

            #[test]
            #[ignore = "needs fish"]
            fn fish() {
                super::$check("fish");
            }
        }
    )*};
}
use in_each_shell;

/// The one of three texts that is for `shell`.
fn pick<T>(shell: &str, [bash, zsh, fish]: [T; 3]) -> T {
    match shell {
        "bash" => bash,
        "zsh" => zsh,
        _ => fish,
    }
}

struct Home(Scratch);

impl Home {
    /// One whose start-up file for `shell` sets the prompt `$ ` and then runs `script`.
    fn new(shell: &str, script: &str) -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let home = Self(Scratch::new(&format!("home-{}", COUNT.fetch_add(1, Ordering::Relaxed))));
        // Without these fish reads all manual pages in the background.
        for cache in [".local/share", ".cache"] {
            fs::create_dir_all(home.0.0.join(cache).join("fish/generated_completions")).unwrap();
        }
        let fish = "set -g fish_greeting; function fish_prompt; printf '$ '; end";
        let prompt = pick(shell, ["PS1='$ '", "PS1='$ '", fish]);
        let file = pick(shell, [".bashrc", ".zshrc", ".config/fish/config.fish"]);
        home.write(file, &format!("{prompt}\n{script}\n"));
        home
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn command(&self, shell: &str) -> Command {
        let command =
            Command::new(shell).shell_integration(true).current_dir(&self.0.0).env_clear();
        let command = command.env("PATH", std::env::var_os("PATH").unwrap());
        command.env("HOME", &self.0.0).env("LANG", "C.UTF-8")
    }
}

struct Shell {
    tty: Tty,
    home: Home,
}

impl Shell {
    fn start(shell: &str, script: &str) -> Self {
        let home = Home::new(shell, script);
        Self::spawn(home.command(shell), home)
    }

    fn spawn(command: Command, home: Home) -> Self {
        Self { tty: Tty::spawn(command, 60, 12).unwrap(), home }
    }

    #[track_caller]
    fn expect(&self, line: &str, output: &str, exit_code: i32) {
        let done = self.run(line, PATIENCE).unwrap();
        let found = (done.output.as_str(), done.exit_code, done.truncated);
        assert_eq!(found, (output, Some(exit_code), false), "{line}\n{}", self.screen_text());
    }

    #[track_caller]
    fn output(&self, line: &str) -> String {
        self.run(line, PATIENCE).unwrap().output
    }

    #[track_caller]
    fn error(&self, line: &str) -> RunErrorKind {
        self.run(line, PATIENCE).unwrap_err().kind()
    }
}

impl Deref for Shell {
    type Target = Tty;

    fn deref(&self) -> &Tty {
        &self.tty
    }
}
