//! A log through real PTYs. These are wall-clock times, since the kernel does most of the work.

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::Result;
use crate::measure::{best_of, quantile};
use crate::options::Options;
use crate::panes::{Kind, Pane};
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{SIZE, Workload};

const PANES: usize = 64;
const FRAME: Duration = Duration::from_micros(16_667);

/// The panes that the app draws in each frame, as many as fit on a large screen.
const PANES_ON_SHOW: usize = 4;

/// A file of the `ascii` workload, removed on drop.
pub struct Log {
    pub path: PathBuf,
    pub length: f64,
}

impl Log {
    pub fn new(lines: usize, options: &Options) -> Result<Self> {
        // The terminal driver puts the carriage returns back.
        let text = Workload::load("ascii", options)?.with_lines(lines).text;
        let path = env::temp_dir().join(format!("nestty-bench-{}.log", process::id()));
        fs::write(&path, text.replace('\r', ""))?;
        Ok(Self { path, length: text.len() as f64 })
    }

    /// A pane that prints the log once it gets a line of input.
    fn cat(&self, kind: Kind) -> Box<dyn Pane> {
        let script = r#"read line; exec cat "$0""#;
        let command = ["sh".as_ref(), "-c".as_ref(), script.as_ref(), self.path.as_ref()];
        let pane = kind.start(&command, mpsc::sync_channel(1).0);
        pane.unwrap_or_else(|error| panic!("cannot start a pane (see `ulimit -n`): {error}"))
    }
}

impl Drop for Log {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

struct Entrant {
    kind: Kind,
    /// The last screen of each pane.
    screens: Vec<String>,
    frames: Vec<Duration>,
    /// How long it took to start the panes, in each round.
    starts: Vec<Duration>,
}

fn blank() -> Buffer {
    Buffer::empty(Rect::new(0, 0, SIZE.0, SIZE.1))
}

fn draw_until_ended(entrant: &mut Entrant, panes: &[Box<dyn Pane>]) {
    let mut buffer = blank();
    loop {
        let frame = Instant::now();
        if entrant.kind != Kind::ReadOnly {
            panes.iter().rev().take(PANES_ON_SHOW).for_each(|pane| pane.draw(&mut buffer));
        }
        let ended = panes.iter().all(|pane| pane.has_ended());
        entrant.frames.push(frame.elapsed());
        if ended {
            return;
        }
        thread::sleep(FRAME.saturating_sub(frame.elapsed()));
    }
}

/// Starts `count` panes, lets them all print at once, and returns the seconds until they have ended.
/// With more than one, an app draws some of them 60 times a second meanwhile.
fn run(entrant: &mut Entrant, log: &Log, count: usize) -> f64 {
    let start = Instant::now();
    let mut panes: Vec<_> = (0..count).map(|_| log.cat(entrant.kind)).collect();
    entrant.starts.push(start.elapsed());
    let start = Instant::now();
    panes.iter().for_each(|pane| pane.type_key(b'\n').expect("a pane takes a key"));
    if count > 1 {
        draw_until_ended(entrant, &panes);
    }
    panes.iter_mut().for_each(|pane| pane.wait());
    let seconds = start.elapsed().as_secs_f64();
    let text = |pane: &dyn Pane| {
        let mut buffer = blank();
        pane.draw(&mut buffer);
        buffer.content.iter().map(|cell| cell.symbol()).collect()
    };
    entrant.screens = panes.iter().map(|pane| text(&**pane)).collect();
    seconds
}

/// The rate against a loop that only reads and against the usual glue, and the entrants.
fn race(log: &Log, count: usize, rounds: usize, options: &Options) -> (Vec<Row>, Vec<Entrant>) {
    let entrant =
        |kind| Entrant { kind, screens: Vec::new(), frames: Vec::new(), starts: Vec::new() };
    let mut field = options.field([Kind::Nestty, Kind::Glued, Kind::ReadOnly].map(entrant));
    let seconds = best_of(rounds, &mut field, |entrant| run(entrant, log, count));
    let row = |entrants: &[usize]| {
        let rate = |&at: &usize| (field[at].kind.name(), log.length * count as f64 / seconds[at]);
        Row::new("output", Unit::MegabytesPerSecond, entrants.iter().map(rate))
    };
    let rows = match &field[..] {
        [ours, glued, _] => vec![
            Row { target: (count == 1).then_some(Target::Lead(0.8)), ..row(&[0, 2]) },
            row(&[0, 1]).screens([&ours.screens, &glued.screens]),
        ],
        _ => vec![row(&[0])],
    };
    (rows, field)
}

pub fn one(options: &Options) -> Result<Table> {
    let log = Log::new(100_000 * options.scale, options)?;
    let title = format!("`cat` of {:.0} MB of log through a PTY", log.length / 1e6);
    // The wall clock is noisy, so there are more rounds than elsewhere.
    Ok(Table::new(title, race(&log, 1, options.rounds * 3, options).0))
}

/// Each pane takes a few descriptors.
pub fn allow_many_descriptors() -> Result<()> {
    let mut limit = rustix::process::getrlimit(rustix::process::Resource::Nofile);
    limit.current = limit.maximum.or(Some(10_240));
    Ok(rustix::process::setrlimit(rustix::process::Resource::Nofile, limit)?)
}

pub fn many(options: &Options) -> Result<Table> {
    allow_many_descriptors()?;
    let (log, count) = (Log::new(25_000, options)?, PANES * options.scale);
    let (mut rows, field) = race(&log, count, options.rounds.min(3), options);
    let starts = field.iter().map(|entrant| (entrant.kind.name(), quantile(&entrant.starts, 0.0)));
    rows.push(Row::new("starting them", Unit::Milliseconds, starts));
    for (label, share) in [("median", 0.5), ("99th percentile", 0.99)] {
        let drawing = field.iter().filter(|entrant| entrant.kind != Kind::ReadOnly);
        let times = drawing.map(|entrant| (entrant.kind.name(), quantile(&entrant.frames, share)));
        rows.push(Row::new(
            format!("drawing {PANES_ON_SHOW} of them, {label}"),
            Unit::Milliseconds,
            times,
        ));
    }
    Ok(Table::new(format!("{count} busy panes, {:.0} MB each", log.length / 1e6), rows))
}
