//! What a snapshot of a long scrollback costs, beside feeding the same rows.

use std::hint::black_box;

use nestty::Emulator;

use super::history::long_log;
use crate::Result;
use crate::contenders::{Terminal, config, new_nestty};
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::SIZE;

#[derive(Clone, Copy)]
enum Step {
    Feed,
    Write,
    Restore,
}

pub fn table(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let fed = || {
        let mut vt = new_nestty(SIZE, rows);
        (&mut vt as &mut dyn Terminal).feed_all(&log);
        vt
    };
    let original = fed();
    let file = original.snapshot();
    let restore = || Emulator::restore(&file, config(rows)).expect("a snapshot of our own");
    assert!(restore().screen().history_lines() == original.screen().history_lines());

    let mut steps = [Step::Feed, Step::Write, Step::Restore];
    let seconds = best_of(options.rounds, &mut steps, |step| {
        cpu_seconds(|| match step {
            Step::Feed => drop(black_box(fed())),
            Step::Write => drop(black_box(original.snapshot())),
            Step::Restore => drop(black_box(restore())),
        })
    });
    let time = |label, own| {
        let figures = [("nestty", own), ("feeding them", seconds[0])];
        Row::new(label, Unit::Milliseconds, figures).target(Target::Lead(1.0))
    };
    let size = Row::new("size", Unit::Megabytes, [("nestty", file.len() as f64)]);
    let size = size.target(Target::AtMost(4.0 * options.scale as f64));
    let figures = vec![size, time("write", seconds[1]), time("restore", seconds[2])];
    Ok(Table::new(format!("A snapshot of {rows} rows of sgr"), figures))
}
