//! From a key to its effect, on the wall clock.

use std::ffi::OsStr;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use crate::Result;
use crate::measure::quantile;
use crate::options::Options;
use crate::panes::{Kind, Pane, child};
use crate::report::{Row, Table, Target, Unit};

const CTRL_C: u8 = 0x03;
/// Turns are short and many, so that a slow spell of the machine hits both contenders alike.
const TURNS_PER_ROUND: usize = 10;
const KEYS: usize = 30;
const INTERRUPTS: usize = 2;
/// The first keys of a turn also pay for the start of threads and for fresh memory.
const WARM_UP_KEYS: usize = 3;
/// nestty ends a dropped pane's child in the background, which must not fall in the next turn.
const BETWEEN_TURNS: Duration = Duration::from_millis(10);
const BETWEEN_KEYS: Duration = Duration::from_millis(2);
const PATIENCE: Duration = Duration::from_secs(20);

/// An app with one pane, which sleeps until that wakes it.
struct App {
    pane: Box<dyn Pane>,
    woken: Receiver<()>,
}

impl App {
    fn start(kind: Kind, flood: bool) -> Result<Self> {
        let (program, (wake, woken)) = (std::env::current_exe()?, mpsc::sync_channel(1));
        let mut command: Vec<&OsStr> = vec![program.as_ref(), child::FLAG.as_ref()];
        command.extend(flood.then_some(OsStr::new(child::FLOOD)));
        let app = Self { pane: kind.start(&command, wake)?, woken };
        app.await_corner(child::READY)?;
        Ok(app)
    }

    fn await_corner(&self, expected: char) -> Result<()> {
        let start = Instant::now();
        while self.pane.corner() != Some(expected) {
            let left = PATIENCE.checked_sub(start.elapsed()).ok_or("a key was never echoed")?;
            self.woken.recv_timeout(left)?;
        }
        Ok(())
    }

    fn echoes(&self) -> Result<Vec<Duration>> {
        let echo = |key| {
            thread::sleep(BETWEEN_KEYS);
            let start = Instant::now();
            self.pane.type_key(key)?;
            self.await_corner(key.into())?;
            Ok(start.elapsed())
        };
        let keys = (b'a'..=b'z').cycle().take(WARM_UP_KEYS + KEYS);
        Ok(keys.map(echo).collect::<Result<Vec<_>>>()?.split_off(WARM_UP_KEYS))
    }
}

fn idle(kind: Kind) -> Result<Vec<Duration>> {
    App::start(kind, false)?.echoes()
}

fn beside_a_flood(kind: Kind) -> Result<Vec<Duration>> {
    let _flood = App::start(kind, true)?;
    idle(kind)
}

fn in_a_flood(kind: Kind) -> Result<Vec<Duration>> {
    App::start(kind, true)?.echoes()
}

/// Until `yes` has exited and the last of its output is on the screen.
fn interrupts(kind: Kind) -> Result<Vec<Duration>> {
    let interrupt = |_| {
        let (wake, woken) = mpsc::sync_channel(1);
        let mut pane = kind.start(&["yes".as_ref()], wake)?;
        woken.recv_timeout(PATIENCE)?;
        thread::sleep(Duration::from_millis(50));
        let start = Instant::now();
        pane.type_key(CTRL_C)?;
        pane.wait();
        Ok(start.elapsed())
    };
    (0..INTERRUPTS).map(interrupt).collect()
}

/// The samples of each contender, which take turns, and take turns at going first.
fn sample(
    options: &Options,
    measure: fn(Kind) -> Result<Vec<Duration>>,
) -> Result<Vec<(Kind, Vec<Duration>)>> {
    let mut field = options.field([Kind::Nestty, Kind::Glued].map(|kind| (kind, Vec::new())));
    for turn in 0..options.rounds * TURNS_PER_ROUND {
        for place in 0..field.len() {
            let next = (turn + place) % field.len();
            let (kind, samples) = &mut field[next];
            thread::sleep(BETWEEN_TURNS);
            samples.extend(measure(*kind)?);
        }
    }
    Ok(field)
}

pub fn table(options: &Options) -> Result<Table> {
    let row = |label: String, unit, field: &[(Kind, Vec<Duration>)], share| {
        let times = field.iter().map(|(kind, samples)| (kind.name(), quantile(samples, share)));
        Row::new(label, unit, times)
    };
    let mut rows = Vec::new();
    for (case, field) in [
        ("idle", sample(options, idle)?),
        ("a flood in another pane", sample(options, beside_a_flood)?),
        ("a flood in the same pane", sample(options, in_a_flood)?),
    ] {
        for (name, share) in [("median", 0.5), ("99th percentile", 0.99)] {
            let row = row(format!("echo, {case}, {name}"), Unit::Microseconds, &field, share);
            rows.push(row.target(Target::Lead(1.0)));
        }
    }
    let field = sample(options, interrupts)?;
    for (name, share) in [("median", 0.5), ("90th percentile", 0.9)] {
        let row = row(format!("Ctrl+C ends `yes`, {name}"), Unit::Milliseconds, &field, share);
        rows.push(row.target(Target::Lead(1.0)));
    }
    Ok(Table::new("From a key to the screen", rows))
}
