//! Bytes into an emulator.

use super::SCROLLBACK;
use crate::Result;
use crate::contenders::{self, Snapshot};
use crate::measure::{best_of, cpu_seconds};
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{self, SIZE, Workload};

/// A recording is short, so it is replayed until this much has been fed.
const REPLAY_LENGTH: usize = 1_000_000;
/// The lead that nestty should have on any output.
const LEAST_LEAD: f64 = 1.5;

pub fn generated(options: &Options) -> Result<Table> {
    let title = format!("`feed` at 120x40, {} rows of scrollback", SCROLLBACK * options.scale);
    named("feed", &title, Some(3.0), options)
}

/// The same in pieces of 64 KiB, as from a file or a pipe. Most lines scroll away within one piece.
pub fn in_large_pieces(options: &Options) -> Result<Table> {
    let mut rows = Vec::new();
    for (name, _) in workloads::GENERATORS {
        rows.push(row(&Workload { piece: 64 * 1024, ..Workload::load(name, options)? }, options));
    }
    Ok(Table { mean: Some(3.0), ..Table::new("`feed` in pieces of 64 KiB", rows) })
}

pub fn files(options: &Options) -> Result<Table> {
    if options.files.is_empty() {
        return Err("`files` needs the paths of files that end in .vt".into());
    }
    let mut rows = Vec::new();
    for path in &options.files {
        rows.push(row(&Workload::read(path)?, options).target(Target::Lead(LEAST_LEAD)));
    }
    Ok(Table { mean: Some(2.5), ..Table::new("`feed` on the given files", rows) })
}

pub fn real(options: &Options) -> Result<Table> {
    named("real", "`feed` on the output of real programs", Some(2.5), options)
}

pub fn kinds(options: &Options) -> Result<Table> {
    named("kinds", "`feed` on further kinds of output", None, options)
}

/// The workloads of one table, with the lead that their mean should have.
fn named(table: &str, title: &str, mean: Option<f64>, options: &Options) -> Result<Table> {
    let names = Vec::from_iter(workloads::names().filter(|&(its, _)| its == table));
    let mut rows = Vec::new();
    for (_, name) in names.iter().filter(|(_, name)| options.wants_workload(name)) {
        rows.push(row(&Workload::load(name, options)?, options).target(Target::Lead(LEAST_LEAD)));
    }
    let mean = if rows.len() == names.len() { mean } else { None };
    Ok(Table { mean, ..Table::new(title, rows) })
}

/// The same bytes, on a screen whose area grows with the scale.
pub fn on_a_large_screen(options: &Options) -> Result<Table> {
    let mut usual = options.clone();
    usual.scale = 1;
    let stretch = |side: u16| (f64::from(side) * (options.scale as f64).sqrt()).round() as u16;
    let mut rows = Vec::new();
    for name in ["ascii", "region", "tui"] {
        let size = (stretch(SIZE.0), stretch(SIZE.1));
        rows.push(row(&Workload { size, ..Workload::load(name, options)? }, &usual));
    }
    Ok(Table::new("`feed` on a large screen", rows))
}

pub fn recorded(options: &Options) -> Result<Table> {
    let path = options.recordings.as_ref().ok_or("`recordings` needs --recordings PATH")?;
    let rows = workloads::recordings(path)?.iter().map(|it| row(it, options)).collect();
    Ok(Table { mean: Some(1.0), ..Table::new("`feed` on recordings of real programs", rows) })
}

fn row(workload: &Workload, options: &Options) -> Row {
    let passes = REPLAY_LENGTH.div_ceil(workload.text.len()) * options.scale;
    let scrollback = SCROLLBACK * options.scale;
    let field = contenders::field_with_ghostty(options);
    let mut terminals: Vec<_> =
        field.iter().map(|it| (it.new)(workload.size, scrollback)).collect();

    // The first pass also warms up: it is not timed, so nobody pays for the first page faults.
    terminals.iter_mut().for_each(|terminal| terminal.feed_all(workload));
    let screens = terminals.iter().map(|it| it.snapshot().with_history_up_to(scrollback));
    let screens: Vec<_> = screens.collect();

    let seconds = best_of(options.rounds, &mut terminals, |terminal| {
        cpu_seconds(|| (0..passes).for_each(|_| terminal.feed_all(workload)))
    });
    let rates = seconds.iter().map(|seconds| (workload.text.len() * passes) as f64 / seconds);
    let rates = field.iter().map(|contender| contender.name).zip(rates);
    let mut row = Row::new(&workload.name, Unit::MegabytesPerSecond, rates).screens(&screens);
    if row.unconfirmed {
        compare_like_with_like(&mut row, &screens, workload, scrollback);
    }
    // A peer that ignores side margins does less work, and ends with the wrong screen.
    if workload.text.contains("\x1b[?69h") {
        row.figures.retain(|figure| figure.same != Some(false));
    }
    row
}

/// nestty is timed with grapheme clusters and the peers without, which may explain a difference. So
/// each side is compared with the other in its own setting, and nestty also with xterm's record.
fn compare_like_with_like(row: &mut Row, screens: &[Snapshot], workload: &Workload, rows: usize) {
    let screen = |new: contenders::New| {
        let mut terminal = new(workload.size, rows);
        terminal.feed_all(workload);
        terminal.snapshot().with_history_up_to(rows)
    };
    row.unconfirmed = workload.expected.as_ref() != Some(&screens[0].lines)
        && screen(contenders::rio_with_clusters) != screens[0];
    let without_clusters = screen(contenders::nestty_without_clusters);
    for (figure, screen) in row.figures.iter_mut().zip(screens).skip(1) {
        figure.same = Some(*screen == without_clusters);
    }
}
