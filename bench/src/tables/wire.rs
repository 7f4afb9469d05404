//! The bytes that reach the host while text scrolls: the example `shell`, border and all, beside
//! tmux.
//!
//! Each step waits until the host shows it, so that neither contender saves by skipping frames.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use nestty::Emulator;
use pty_process::blocking::{self as pty, Pty};

use crate::Result;
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::Dice;

const SIZE: (u16, u16) = (160, 50);
const LINES: usize = 400;
/// How many lines a pager scrolls.
const SCROLLED: usize = 200;
const STEP: Duration = Duration::from_millis(20);
const PATIENCE: Duration = Duration::from_secs(20);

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

/// A terminal with a contender running in it.
struct Host {
    vt: Emulator,
    pty: Arc<Pty>,
    child: Child,
    output: mpsc::Receiver<Vec<u8>>,
    side_margins: bool,
    received: usize,
}

impl Host {
    fn start(command: pty::Command, side_margins: bool) -> Result<Self> {
        let (pty, pts) = pty::open()?;
        pty.resize(pty_process::Size::new(SIZE.1, SIZE.0))?;
        let command = command.env("TERM", "xterm-256color").env("LC_ALL", "C.UTF-8");
        let child = command.env_remove("TMUX").env_remove("LESS").spawn(pts)?;
        let (pty, (sender, output)) = (Arc::new(pty), mpsc::channel());
        let reader = Arc::clone(&pty);
        thread::spawn(move || {
            let mut bytes = [0; 1 << 16];
            while let Ok(count @ 1..) = (&*reader).read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        let vt = Emulator::new(SIZE.0, SIZE.1);
        Ok(Self { vt, pty, child, output, side_margins, received: 0 })
    }

    /// Takes in what arrives before `deadline`. Returns false if nothing does.
    fn receive(&mut self, deadline: Instant) -> Result<bool> {
        let Ok(bytes) = self.output.recv_timeout(deadline - Instant::now()) else {
            return Ok(false);
        };
        self.received += bytes.len();
        self.vt.feed(&bytes);
        let mut replies = String::from_utf8(self.vt.take_output())?;
        if !self.side_margins {
            replies = replies.replace("\x1b[?69;2$y", "\x1b[?69;0$y");
        }
        (&*self.pty).write_all(replies.as_bytes())?;
        Ok(true)
    }

    /// Waits until the screen is at line `number`, and then for the rest of a step.
    fn await_line(&mut self, case: &Case, number: usize) -> Result<()> {
        let start = Instant::now();
        loop {
            let lines = self.vt.screen().lines();
            let mut numbers =
                lines.iter().filter_map(|it| it.split_once('#')?.1.get(..4)?.parse().ok());
            if Some(number) == if case.grows { numbers.next_back() } else { numbers.next() } {
                break;
            }
            if !self.receive(start + PATIENCE)? {
                return Err(format!(
                    "{} never reached line {number}:\n{}",
                    case.label,
                    lines.join("\n")
                )
                .into());
            }
        }
        while self.receive(start + STEP)? {}
        Ok(())
    }

    fn bytes_for(mut self, case: &Case) -> Result<f64> {
        self.await_line(case, 0)?;
        self.received = 0;
        for step in 1..=case.steps {
            (&*self.pty).write_all(case.key.as_bytes())?;
            self.await_line(case, step)?;
        }
        Ok(self.received as f64)
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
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
    let host = Host::start(tmux.arg("new-session").args(case.command).arg(file), side_margins);
    let bytes = host.map_err(|error| format!("cannot run tmux: {error}"))?.bytes_for(case);
    Command::new("tmux").arg("-S").arg(&socket).arg("kill-server").status()?;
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
        let mut figures = vec![("nestty", Host::start(ours, side_margins)?.bytes_for(case)?)];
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
