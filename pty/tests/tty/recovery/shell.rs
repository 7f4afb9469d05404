//! A real shell with a known prompt, and jobs that set modes in it.

use nestty_emulator::Emulator;
use nestty_pty::{Command, Tty};

use crate::Scratch;
use crate::common::PATIENCE;

/// A shell whose prompt is two lines, the second of them `ready>`.
pub(super) struct Shell {
    pub(super) tty: Tty,
    pub(super) scratch: Scratch,
}

impl Shell {
    pub(super) fn start(name: &str, marks: bool, setup: &str) -> Self {
        let scratch =
            Scratch::new(&format!("{:?}", std::thread::current().id()).replace(['(', ')'], ""));
        let mark = if marks { r"printf '\033]133;A\007'" } else { "true" };
        let (file, rc) = match name {
            "bash" => {
                (".bashrc", format!("PS1='above\\nready> '; m() {{ {mark}; }}; PROMPT_COMMAND=m"))
            }
            "zsh" => (".zshrc", format!("PS1=$'above\\nready> '; precmd() {{ {mark}; }}")),
            "fish" => (
                "fish/config.fish",
                format!("function fish_prompt; {mark}; printf 'above\\nready> '; end"),
            ),
            _ => ("env", "PS1='above\nready> '".into()),
        };
        // Without this folder, fish starts a job that makes it.
        std::fs::create_dir_all(scratch.0.join("fish/generated_completions")).unwrap();
        std::fs::write(scratch.0.join(file), format!("{rc}\n{setup}\n")).unwrap();
        let homes =
            ["HOME", "ZDOTDIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME"].map(|it| (it, &scratch.0));
        let command = Command::new(name).envs(homes).env("ENV", "./env").current_dir(&scratch.0);
        let shell = Self { tty: Tty::spawn(command, 100, 40).unwrap(), scratch };
        shell.await_prompt(|_| true);
        shell
    }

    #[track_caller]
    pub(super) fn await_prompt(&self, and: impl Fn(&Emulator) -> bool) {
        let is_ready = |vt: &Emulator| {
            let (cursor, lines) = (vt.screen().cursor(), vt.screen().lines());
            cursor.col == 7 && lines[usize::from(cursor.row)].starts_with("ready>") && and(vt)
        };
        self.tty.wait_until(is_ready, PATIENCE).unwrap();
    }

    pub(super) fn enter(&self, line: &str) {
        self.tty.send_keys(&format!("{}<Enter>", line.replace('<', "<lt>"))).unwrap();
    }

    /// Runs a script that sets `modes` and then does `rest`.
    pub(super) fn run(&self, modes: &str, rest: &str) {
        std::fs::write(self.scratch.0.join("job"), format!("printf '{modes}'; {rest}")).unwrap();
        self.enter("sh job");
    }

    /// Runs a job that sets `modes` and waits. Returns its id.
    pub(super) fn start_job(&self, modes: &str) -> u32 {
        self.run(modes, "printf \"job $$.\"; exec sleep 1000");
        self.tty.wait_for_regex(r"job (\d+)\.", PATIENCE).unwrap()[1].parse().unwrap()
    }

    #[track_caller]
    pub(super) fn assert_takes_keys(&self) {
        self.enter("expr 1200 + 34");
        self.tty.wait_for_text("1234\n", PATIENCE).unwrap();
    }
}
