//! What shell integration adds to a shell's start, and the time of a command that does nothing.

use std::path::Path;
use std::time::{Duration, Instant};
use std::{fs, io};

use nestty::{Command, Tty};

use crate::Result;
use crate::measure::quantile;
use crate::options::Options;
use crate::report::Table;

const STARTS: usize = 31;
const COMMANDS: usize = 301;
const PATIENCE: Duration = Duration::from_secs(30);

/// Each shell, its start-up file, and what that holds.
const SHELLS: [(&str, &str, &str); 3] = [
    ("bash", ".bashrc", "PS1='ready> '"),
    ("zsh", ".zshrc", "PS1='ready> '"),
    ("fish", ".config/fish/config.fish", "function fish_prompt; printf 'ready> '; end"),
];

/// The shell at its first prompt, and how long it took to get there.
fn start(shell: &str, home: &Path, integrate: bool) -> io::Result<(Tty, Duration)> {
    let command = Command::new(shell).shell_integration(integrate).env_clear().env("HOME", home);
    let command = command.envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
    let before = Instant::now();
    let tty = Tty::spawn(command, 80, 24)?;
    tty.wait_for_text("ready>", PATIENCE)?;
    Ok((tty, before.elapsed()))
}

/// Starts with and without integration take turns, and each shell has gone before the next starts.
fn row(shell: &str, home: &Path) -> io::Result<Vec<String>> {
    let mut starts = [Vec::new(), Vec::new()];
    for _ in 0..STARTS {
        for (integrate, times) in [false, true].into_iter().zip(&mut starts) {
            let (tty, time) = start(shell, home, integrate)?;
            times.push(time);
            tty.kill()?;
            tty.wait();
        }
    }
    let (tty, _) = start(shell, home, true)?;
    let mut runs = Vec::new();
    for _ in 0..COMMANDS {
        let before = Instant::now();
        tty.run("true", PATIENCE)?;
        runs.push(before.elapsed());
    }
    tty.kill()?;
    tty.wait();

    let [plain, integrated] = starts.map(|times| quantile(&times, 0.5));
    let seconds = [plain, integrated - plain, quantile(&runs, 0.5), quantile(&runs, 0.99)];
    Ok([shell.into()].into_iter().chain(seconds.map(|it| format!("{:.2}", it * 1e3))).collect())
}

/// A shell that is not installed is left out.
pub fn table(_: &Options) -> Result<Table> {
    let home = std::env::temp_dir().join(format!("nestty-bench-home-{}", std::process::id()));
    // Without the last two, fish reads all manual pages in the background.
    let fish = [
        ".config/fish",
        ".local/share/fish/generated_completions",
        ".cache/fish/generated_completions",
    ];
    fish.iter().try_for_each(|folder| fs::create_dir_all(home.join(folder)))?;

    let header =
        ["", "start, ms", "integration adds, ms", "`run(\"true\")`, ms", "99th percentile, ms"];
    let mut cells = vec![header.map(String::from).into()];
    for (shell, file, script) in SHELLS {
        fs::write(home.join(file), script)?;
        match row(shell, &home) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            row => cells.push(row?),
        }
    }
    fs::remove_dir_all(home)?;
    Ok(Table { cells: Some(cells), ..Table::new("Shell integration, medians", Vec::new()) })
}
