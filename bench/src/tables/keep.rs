//! A kept pane beside a session of tmux. Each is shown by its own client, a process that runs in a
//! terminal, and a time ends when that terminal's screen has the result.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{self, ExitCode};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use nestty::{Command, Keeper, Session, Tty};

use super::SCROLLBACK;
use super::pty::Log;
use crate::Result;
use crate::measure::quantile;
use crate::options::Options;
use crate::panes::child;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::SIZE;

/// Makes this executable the client of a kept pane. The folder and the name follow.
pub const CLIENT_FLAG: &str = "--attach";

const PATIENCE: Duration = Duration::from_secs(120);
const ATTACHES_PER_ROUND: usize = 3;
const KEYS_PER_ROUND: usize = 50;
/// Longer than the time between two frames of either client.
const BETWEEN_KEYS: Duration = Duration::from_millis(20);
/// Long enough for the timers that a client's leaving starts.
const SETTLING: Duration = Duration::from_secs(2);
const IDLING: Duration = Duration::from_secs(5);
const MANY_PANES: usize = 200;
const END: &str = "the log has ended";

/// The README's program, with a kept pane and no border.
pub fn client(args: &[String]) -> Result<ExitCode> {
    let [folder, name] = args else { return Err("give a folder and a name".into()) };
    let mut session = Session::new()?;
    let mut pane =
        session.pane(session.tty(session.area()).attach(Keeper::new(name).folder(folder))?);
    loop {
        session.draw(|frame| pane.draw(frame, frame.area()))?;
        if let Some(status) = session.step(&mut pane)? {
            return Ok(status.into());
        }
    }
}

/// The panes of one contender. Dropping it ends them.
struct Panes {
    is_tmux: bool,
    folder: PathBuf,
}

impl Panes {
    fn new(is_tmux: bool, test: &str) -> Result<Self> {
        let folder =
            env::temp_dir().join(format!("nestty-bench-{}-{test}-{is_tmux}", process::id()));
        fs::create_dir(&folder)?;
        if is_tmux {
            let settings = format!("set -g status off\nset -g history-limit {SCROLLBACK}\n");
            fs::write(folder.join("tmux.conf"), settings)?;
        }
        Ok(Self { is_tmux, folder })
    }

    fn tmux(&self, args: &[&OsStr]) -> Result<String> {
        let mut tmux = process::Command::new("tmux");
        tmux.current_dir(&self.folder)
            .args(["-f", "tmux.conf", "-S"])
            .arg(self.folder.join("socket"));
        let output = tmux.args(args).env_remove("TMUX").output()?;
        if !output.status.success() {
            return Err(format!("tmux: {}", String::from_utf8_lossy(&output.stderr)).into());
        }
        Ok(String::from_utf8(output.stdout)?)
    }

    fn start(&self, name: &str, command: &[&OsStr]) -> Result<()> {
        if self.is_tmux {
            let options = format!("new-session -d -s {name} -x {} -y {} --", SIZE.0, SIZE.1);
            let options: Vec<_> = options.split(' ').map(OsStr::new).collect();
            return self.tmux(&[&options, command].concat()).map(drop);
        }
        let (keeper, program) = (Keeper::new(name).folder(&self.folder), Command::new(command[0]));
        Tty::builder().size(SIZE.0, SIZE.1).keep_new(keeper, program.args(&command[1..]))?;
        Ok(())
    }

    /// Starts a client in a terminal, and waits until that shows `text`.
    fn attach(&self, name: &str, text: &str) -> Result<Tty> {
        let client = if self.is_tmux {
            Command::new("tmux")
                .arg("-S")
                .arg(self.folder.join("socket"))
                .args(["attach", "-t", name])
        } else {
            Command::new(env::current_exe()?).arg(CLIENT_FLAG).arg(&self.folder).arg(name)
        };
        let terminal = Tty::spawn(client, SIZE.0, SIZE.1)?;
        terminal.wait_for_text(text, PATIENCE)?;
        Ok(terminal)
    }

    /// The sum of a figure over the processes that hold the panes, each by its folder in `/proc`.
    fn total(&self, figure: fn(&str) -> Option<f64>) -> Result<f64> {
        let ids = if self.is_tmux {
            vec![self.tmux(&["display", "-p", "#{pid}"].map(OsStr::new))?.trim().parse()?]
        } else {
            Keeper::list_in(&self.folder)?.iter().filter_map(|pane| pane.keeper_id).collect()
        };
        let figures = ids.iter().map(|id| figure(&format!("/proc/{id}")));
        Ok(figures.sum::<Option<f64>>().ok_or("the table `keep` needs Linux's /proc")?)
    }
}

impl Drop for Panes {
    fn drop(&mut self) {
        if self.is_tmux {
            let _ = self.tmux(&["kill-server".as_ref()]);
        } else {
            for pane in Keeper::list_in(&self.folder).unwrap_or_default() {
                let _ = Keeper::new(pane.name).folder(&self.folder).stop();
            }
        }
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn close(terminal: Tty) {
    terminal.hang_up();
    terminal.wait();
}

/// The bytes that a process has for itself, without the files that it maps.
fn own_memory(process: &str) -> Option<f64> {
    let status = fs::read_to_string(format!("{process}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("RssAnon:"))?;
    Some(kibibytes.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}

/// The seconds of CPU that a process takes while nothing happens.
fn idle_cpu(process: &str) -> Option<f64> {
    let of_thread = |thread: fs::DirEntry| {
        let times = fs::read_to_string(thread.path().join("schedstat")).ok()?;
        times.split(' ').next()?.parse::<f64>().ok()
    };
    let nanoseconds = || -> Option<f64> {
        fs::read_dir(format!("{process}/task")).ok()?.flatten().map(of_thread).sum()
    };
    thread::sleep(SETTLING);
    let before = nanoseconds()?;
    thread::sleep(IDLING);
    Some((nanoseconds()? - before) / 1e9)
}

/// A pane that prints the log once it gets a line of input, and the seconds until a client shows it.
fn flood(panes: &Panes, name: &str, log: &Log) -> Result<f64> {
    let script = format!(r#"echo ready; read line; cat "$0"; echo {END}; read line"#);
    panes.start(name, &["sh".as_ref(), "-c".as_ref(), script.as_ref(), log.path.as_ref()])?;
    let terminal = panes.attach(name, "ready")?;
    let start = Instant::now();
    terminal.write("\r")?;
    terminal.wait_for_text(END, PATIENCE)?;
    let seconds = start.elapsed().as_secs_f64();
    close(terminal);
    Ok(seconds)
}

fn attaches(panes: &Panes) -> Result<Vec<Duration>> {
    let attach = |_| {
        let start = Instant::now();
        let terminal = panes.attach("log", END)?;
        let time = start.elapsed();
        close(terminal);
        Ok(time)
    };
    (0..ATTACHES_PER_ROUND).map(attach).collect()
}

fn echoes(panes: &Panes, name: &str) -> Result<Vec<Duration>> {
    panes.start(name, &[env::current_exe()?.as_ref(), child::FLAG.as_ref()])?;
    let terminal = panes.attach(name, &child::READY.to_string())?;
    let echo = |key: char| {
        thread::sleep(BETWEEN_KEYS);
        let start = Instant::now();
        terminal.send_key(key)?;
        terminal.wait_until(
            |vt| {
                vt.screen()
                    .row(0)
                    .is_some_and(|row| row.cell(0).and_then(|it| it.as_char()) == Some(key))
            },
            PATIENCE,
        )?;
        Ok(start.elapsed())
    };
    let times = ('a'..='z').cycle().take(KEYS_PER_ROUND).map(echo).collect();
    close(terminal);
    times
}

pub fn table(options: &Options) -> Result<Table> {
    let has_tmux = options.peers && process::Command::new("tmux").arg("-V").output().is_ok();
    let field = |test| -> Result<Vec<Panes>> {
        [false, true]
            .iter()
            .take(1 + usize::from(has_tmux))
            .map(|&it| Panes::new(it, test))
            .collect()
    };
    let row = |label: &str, unit, values: Vec<f64>| {
        Row::new(label, unit, ["nestty", "tmux"].into_iter().zip(values))
    };
    let log = Log::new(100_000 * options.scale, options)?;

    // These hold one pane each, whose scrollback is full.
    let full = field("full")?;
    full.iter().try_for_each(|panes| flood(panes, "log", &log).map(drop))?;
    let (mut attach, mut echo) = (vec![Vec::new(); full.len()], vec![Vec::new(); full.len()]);
    let mut rate = vec![0.0_f64; full.len()];
    for _ in 0..options.rounds {
        for (at, panes) in field("round")?.iter().enumerate() {
            attach[at].extend(attaches(&full[at])?);
            echo[at].extend(echoes(panes, "echo")?);
            rate[at] = rate[at].max(log.length / flood(panes, "flood", &log)?);
        }
    }
    let quantiles =
        |samples: &[Vec<_>], share| samples.iter().map(|it| quantile(it, share)).collect();
    let totals =
        |field: &[Panes], figure| field.iter().map(|it| it.total(figure)).collect::<Result<_>>();
    let mut rows = vec![
        row(
            "attaching to 10,000 rows, to the first frame",
            Unit::Milliseconds,
            quantiles(&attach, 0.5),
        ),
        row("echo, median", Unit::Microseconds, quantiles(&echo, 0.5)),
        row("echo, 99th percentile", Unit::Microseconds, quantiles(&echo, 0.99)),
        row("a flood", Unit::MegabytesPerSecond, rate).target(Target::Lead(1.5)),
        row("own memory with 10,000 rows", Unit::Megabytes, totals(&full, own_memory)?),
        row("CPU in 5 idle seconds", Unit::Microseconds, totals(&full, idle_cpu)?),
    ];

    let empty = field("empty")?;
    for (numbers, label) in
        [(0..1, "one empty pane".into()), (1..MANY_PANES, format!("{MANY_PANES} empty panes"))]
    {
        for panes in &empty {
            numbers
                .clone()
                .try_for_each(|number| panes.start(&format!("p{number}"), &["cat".as_ref()]))?;
        }
        rows.push(row(
            &format!("own memory with {label}"),
            Unit::Megabytes,
            totals(&empty, own_memory)?,
        ));
    }
    Ok(Table::new("A pane that outlives its app", rows))
}
