//! What a snapshot of a long scrollback costs, and a replay.

use std::hint::black_box;

use super::history::{filled, long_log};
use crate::Result;
use crate::contenders::{self, Terminal, new_nestty};
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{SIZE, Workload};

const REPLAYED: [&str; 3] = ["ascii", "sgr", "unicode"];
const REPLAYED_ROWS: usize = 1_000_000;

/// The time that `make` takes, without that of dropping its result.
fn seconds_to<T>(make: impl FnOnce() -> T) -> f64 {
    let mut made = None;
    cpu_seconds(|| made = Some(black_box(make())))
}

fn snapshot_rows(rows: usize, log: &Workload, options: &Options) -> Vec<Row> {
    let field = contenders::field_with_all_rows(options);
    let (mut names, mut saved) = (Vec::new(), Vec::new());
    for contender in field.iter().filter(|it| (it.new)(SIZE, 0).save().is_some()) {
        let terminal = filled(contender, rows, log);
        names.push(contender.name);
        saved.push((terminal.save().expect("it has saved before"), terminal));
    }
    let sizes = saved.iter().map(|(file, _)| file.len() as f64).collect();
    let writing = best_of(options.rounds, &mut saved, |(_, terminal)| {
        terminal.idle();
        seconds_to(|| terminal.save())
    });
    let restoring =
        best_of(options.rounds, &mut saved, |(file, it)| seconds_to(|| it.restore(file)));
    let feeding =
        best_of(options.rounds, &mut [()], |()| seconds_to(|| filled(&field[0], rows, log)));
    let restored =
        saved.iter().map(|(file, it)| it.restore(file).expect("its own file").snapshot());

    let row =
        |label, unit, values: Vec<f64>| Row::new(label, unit, names.iter().copied().zip(values));
    let over_feeding = |label, own: f64| row(label, Unit::Ratio, vec![own / feeding[0]]);
    vec![
        row("size", Unit::Megabytes, sizes).target(Target::AtMost(4.0 * options.scale as f64)),
        row("write", Unit::Milliseconds, writing.clone()),
        row("restore", Unit::Milliseconds, restoring.clone()).screens(restored),
        over_feeding("write, over feeding the rows", writing[0]).target(Target::AtMost(1.0)),
        over_feeding("restore, over feeding the rows", restoring[0]).target(Target::AtMost(1.0)),
    ]
}

fn replay_rows(name: &str, options: &Options) -> Result<[Row; 2]> {
    let (mut vt, workload) = (new_nestty(SIZE, REPLAYED_ROWS), Workload::load(name, options)?);
    while let before @ ..REPLAYED_ROWS = vt.screen().history_len() {
        vt.feed_all(&workload);
        if vt.screen().history_len() <= before {
            return Err(format!("{name} does not fill the scrollback").into());
        }
    }
    // The two take turns, so that both meet the same noise.
    let seconds = best_of(options.rounds, &mut [true, false], |&mut replays| {
        seconds_to(|| if replays { vt.replay().to_bytes() } else { vt.snapshot() })
    });
    let label = format!("`replay` of {REPLAYED_ROWS} rows of {name}");
    let ratio = [("nestty", seconds[0] / seconds[1])];
    Ok([
        Row::new(label, Unit::Milliseconds, [("nestty", seconds[0])]),
        Row::new("that, over a snapshot of them", Unit::Ratio, ratio).target(Target::AtMost(3.0)),
    ])
}

pub fn table(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let mut figures = snapshot_rows(rows, &log, options);
    for name in options.workloads_or(&REPLAYED) {
        figures.extend(replay_rows(name, options)?);
    }
    Ok(Table::new(format!("A snapshot of {rows} rows of sgr"), figures))
}
