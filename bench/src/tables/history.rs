//! A long scrollback: what it takes to keep, to reflow and to search.

use super::{LONG_SCROLLBACK, SCROLLBACK};
use crate::Result;
use crate::contenders::{self, Contender, Terminal};
use crate::measure::{best_of, cpu_seconds, heap_bytes};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{SIZE, Workload};

/// The first line of the log, which no other line resembles.
const OLDEST_LINE: &str = "panicked at needle.rs:42\r\n";

/// The rows of scrollback, and `sgr` output that fills them exactly: none of its lines wraps.
pub fn long_log(options: &Options) -> Result<(usize, Workload)> {
    let rows = LONG_SCROLLBACK * options.scale;
    let mut log = Workload::load("sgr", options)?.with_lines(rows + usize::from(SIZE.1) - 2);
    log.text.insert_str(0, OLDEST_LINE);
    Ok((rows, log))
}

fn filled(contender: &Contender, scrollback: usize, log: &Workload) -> Box<dyn Terminal> {
    let mut terminal = (contender.new)(SIZE, scrollback);
    terminal.feed_all(log);
    terminal
}

pub fn memory(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let (mut empty, mut full, mut screens) = (Vec::new(), Vec::new(), Vec::new());
    for contender in contenders::field(options) {
        let lines = 24 * options.scale as u16;
        empty.push((contender.name, heap_bytes(|| (contender.new)((80, lines), SCROLLBACK)).1));
        let (terminal, bytes) = heap_bytes(|| filled(&contender, rows, &log));
        full.push((contender.name, bytes));
        screens.push(terminal.snapshot());
    }
    let at_most = |limit| Target::AtMost(limit * options.scale as f64);
    let full = Row::new(format!("{rows} rows of sgr"), Unit::Megabytes, full).screens(screens);
    let empty = Row::new(format!("empty, 80x{}", 24 * options.scale), Unit::Kilobytes, empty);
    Ok(Table::new("Heap", vec![full.target(at_most(12.0)), empty.target(at_most(48.0))]))
}

pub fn reflow(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let mut field = contenders::field(options);
    field.retain(|contender| contender.reflows);
    // With room to spare, so that nobody drops rows on narrowing and then has less to do.
    let mut terminals: Vec<_> = field.iter().map(|it| filled(it, rows * 2, &log)).collect();
    let seconds = best_of(options.rounds, &mut terminals, |terminal| {
        cpu_seconds(|| [80, SIZE.0].into_iter().for_each(|cols| terminal.resize((cols, SIZE.1))))
    });
    let times = field.iter().map(|contender| contender.name).zip(seconds);
    let row = Row::new(format!("120 → 80 → 120 columns, {rows} rows"), Unit::Milliseconds, times);
    // At both widths, since doing nothing would also end where it began.
    let row = row.screens(terminals.iter_mut().map(|terminal| {
        let wide = terminal.snapshot();
        terminal.resize((80, SIZE.1));
        (wide, terminal.snapshot())
    }));
    Ok(Table::new("Reflow", vec![row.target(Target::Lead(2.0))]))
}

pub fn search(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let mut field = contenders::field(options);
    field.retain(|contender| (contender.new)(SIZE, 0).search("x").is_some());
    let mut terminals: Vec<_> = field.iter().map(|it| filled(it, rows, &log)).collect();
    let mut table = Table::new(format!("Search from the newest of {rows} rows"), Vec::new());
    for (label, pattern, exists) in [
        ("a word in the oldest row", "needle", true),
        ("a regex in the oldest row", r"[a-z]+ed at [a-z]+\.rs:[0-9]+", true),
        ("a word that is nowhere", "haystack", false),
    ] {
        let seconds = best_of(options.rounds.min(3), &mut terminals, |terminal| {
            cpu_seconds(|| assert_eq!(terminal.search(pattern), Some(exists), "{pattern}"))
        });
        let times = field.iter().map(|contender| contender.name).zip(seconds);
        table.rows.push(Row::new(label, Unit::Milliseconds, times));
    }
    Ok(table)
}
