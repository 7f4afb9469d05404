//! The bytes that reach the host while text scrolls: the example `shell`, border and all, beside
//! tmux.
//!
//! Each step waits until the host shows it, so that neither contender saves by skipping frames.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, process};

use pty_process::blocking as pty;

use crate::Result;
use crate::hosted::{Host, Link};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::Dice;

const SIZE: (u16, u16) = (160, 50);
const LINES: usize = 400;
/// How many lines a pager scrolls.
const SCROLLED: usize = 200;
const STEP: Duration = Duration::from_millis(20);

/// Prints a line of the file `$0` for each Enter.
const PRINTER: &str = r#"stty -echo; exec 3<"$0"; while IFS= read -r line <&3; do printf '%s\n' "$line"; read key; done"#;

struct Case {
    label: &'static str,
    /// The file of text is added to it.
    command: &'static [&'static str],
    key: &'static str,
    steps: usize,
    /// Whether a step shows in the number of the last line on the screen, and not the first.
    grows: bool,
}

const CASES: [Case; 3] = [
    Case {
        label: "a log",
        command: &["sh", "-c", PRINTER],
        key: "\r",
        steps: LINES - 1,
        grows: true,
    },
    Case { label: "`less`", command: &["less"], key: "j", steps: SCROLLED, grows: false },
    Case {
        label: "vim",
        command: &["vim", "--clean", "-n"],
        key: "\x05",
        steps: SCROLLED,
        grows: false,
    },
];

/// Waits until the screen is at line `number`, and then for the rest of a step.
fn await_line(host: &mut Host, case: &Case, number: usize) -> Result<()> {
    let start = Instant::now();
    host.wait_until(|vt| {
        let lines = vt.screen().lines();
        let mut numbers =
            lines.iter().filter_map(|it| it.split_once('#')?.1.get(..4)?.parse().ok());
        Some(number) == if case.grows { numbers.next_back() } else { numbers.next() }
    })
    .map_err(|error| format!("{} never reached line {number}: {error}", case.label))?;
    while host.receive(start + STEP) {}
    Ok(())
}

/// What the contender that `command` starts sends during the steps of `case`.
fn bytes_for(command: pty::Command, case: &Case, side_margins: bool) -> Result<f64> {
    let command = command.env("TERM", "xterm-256color").env("LC_ALL", "C.UTF-8");
    let command = command.env_remove("TMUX").env_remove("LESS");
    let mut host = Host::start(command, SIZE, Link { side_margins, ..Link::LOCAL })?;
    await_line(&mut host, case, 0)?;
    host.received = 0;
    for step in 1..=case.steps {
        host.send(case.key);
        await_line(&mut host, case, step)?;
    }
    Ok(host.received as f64)
}

/// Lines of about 75 bytes, each with `#` and its number.
fn text() -> String {
    const WORDS: [&str; 12] = [
        "request",
        "cache",
        "worker",
        "finished",
        "queued",
        "retrying",
        "index",
        "shard",
        "of",
        "in",
        "timeout",
        "connection",
    ];
    let mut dice = Dice::new(1);
    let line = |number: usize| {
        let words: Vec<_> = (0..dice.between(3, 12)).map(|_| dice.pick(&WORDS)).collect();
        format!(
            "12:00:{:02}.{:03} INFO #{number:04} {}\n",
            number / 50,
            number % 50 * 20,
            words.join(" ")
        )
    };
    (0..LINES).map(line).collect()
}

/// A debug build will do, since only its bytes are counted.
fn build_shell() -> Result<PathBuf> {
    let output = Command::new(env!("CARGO"))
        .current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))
        .args(["build", "--quiet", "--workspace", "--example", "shell", "--message-format", "json"])
        .stderr(Stdio::inherit())
        .output()?;
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let mut paths = messages
        .flatten()
        .filter_map(|it: serde_json::Value| Some(it["executable"].as_str()?.into()));
    Ok(paths.next().ok_or("cannot build the example `shell`")?)
}

fn in_tmux(case: &Case, file: &Path, side_margins: bool) -> Result<f64> {
    let socket = file.with_file_name(format!("tmux-{}-{side_margins}", case.command[0]));
    let features = if side_margins { "sync,margins" } else { "sync" };
    let tmux =
        pty::Command::new("tmux").args(["-f", "/dev/null", "-T", features, "-S"]).arg(&socket);
    let bytes = bytes_for(tmux.arg("new-session").args(case.command).arg(file), case, side_margins);
    let ended = Command::new("tmux").arg("-S").arg(&socket).arg("kill-server").status();
    ended.map_err(|error| format!("cannot run tmux: {error}"))?;
    bytes
}

pub fn table(options: &Options) -> Result<Table> {
    let (shell, text) = (build_shell()?, text());
    let folder = env::temp_dir().join(format!("nestty-wire-{}", process::id()));
    let file = folder.join("text");
    fs::create_dir(&folder)?;
    fs::write(&file, text)?;
    let measure = |(case, side_margins): (&Case, bool)| {
        let ours = pty::Command::new(&shell).arg("--").args(case.command).arg(&file);
        let mut figures = vec![("nestty", bytes_for(ours, case, side_margins)?)];
        if options.peers {
            figures.push(("tmux", in_tmux(case, &file, side_margins)?));
        }
        let margins = if side_margins { "with" } else { "without" };
        let label = format!("{}, {} lines, {margins} side margins", case.label, case.steps);
        Ok(Row::new(label, Unit::Kilobytes, figures).target(Target::Lead(0.5)))
    };
    let rows: Result<_> =
        CASES.iter().flat_map(|case| [(case, true), (case, false)]).map(measure).collect();
    fs::remove_dir_all(folder)?;
    Ok(Table::new("Bytes to the host", rows?))
}
