//! Pretend tasks, one for each state of progress. Each is this program, started again.

use std::time::Duration;
use std::{env, io, process, thread};

use crossterm::style::Stylize;
use nestty::{Command, Host, Progress, ProgressState};

const ROLE: &str = "TASKS_DEMO_ROLE";

type Script = fn() -> io::Result<i32>;
const SCRIPTS: [(&str, Script); 5] =
    [("build", build), ("test", test), ("fetch", fetch), ("deploy", deploy), ("format", format)];

pub(crate) fn commands() -> io::Result<Vec<(String, Command)>> {
    let this = Command::new(env::current_exe()?);
    Ok(SCRIPTS.map(|(name, _)| (name.to_owned(), this.clone().env(ROLE, name))).into())
}

/// In a process that `commands` started, plays the task and exits.
pub(crate) fn play_if_asked() {
    let role = env::var(ROLE).unwrap_or_default();
    if let Some((_, script)) = SCRIPTS.iter().find(|(name, _)| *name == role) {
        process::exit(script().unwrap_or(1));
    }
}

/// Prints a line and reports progress, as any program can.
fn step(line: &str, state: ProgressState, value: u8, millis: u64) -> io::Result<()> {
    println!("{line}");
    io::stdout().set_progress(Progress::new(state, value))?;
    thread::sleep(Duration::from_millis(millis));
    Ok(())
}

fn build() -> io::Result<i32> {
    for unit in 1..=100 {
        let line = format!("{} unit {unit} of 100", "   Compiling".green().bold());
        step(&line, ProgressState::Normal, unit, 250)?;
    }
    println!("{} in 25 s", "    Finished".green().bold());
    Ok(0)
}

fn test() -> io::Result<i32> {
    for case in 1..=50 {
        let result = if case == 8 { "FAILED".red() } else { "ok".green() };
        let state = if case < 8 { ProgressState::Normal } else { ProgressState::Error };
        step(&format!("test case_{case:02} ... {result}"), state, 2 * case, 250)?;
    }
    println!("\n49 passed, {}", "1 failed".red());
    Ok(1)
}

fn fetch() -> io::Result<i32> {
    for part in 1..=20 {
        step(&format!("received {} kB", part * 640), ProgressState::Indeterminate, 0, 1500)?;
    }
    Ok(0)
}

fn deploy() -> io::Result<i32> {
    for server in 1..=10 {
        step(&format!("updated server {server}"), ProgressState::Normal, 10 * server, 400)?;
        if server == 4 {
            let question = format!("{} Press Enter to update the rest.", "Paused.".yellow());
            step(&question, ProgressState::Paused, 40, 0)?;
            io::stdin().read_line(&mut String::new())?;
        }
    }
    Ok(0)
}

fn format() -> io::Result<i32> {
    for file in 1..=12 {
        step(&format!("formatted src/part_{file}.rs"), ProgressState::Hidden, 0, 500)?;
    }
    Ok(0)
}
