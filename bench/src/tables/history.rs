//! A long scrollback: what it takes to fill, to reflow, to search and to scroll through.

use nestty::{Scroll, TerminalView};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use super::{LONG_SCROLLBACK, SCROLLBACK};
use crate::Result;
use crate::contenders::{self, Contender, Terminal};
use crate::measure::{best_of, cpu_seconds};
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

pub fn filled(contender: &Contender, scrollback: usize, log: &Workload) -> Box<dyn Terminal> {
    let mut terminal = (contender.new)(SIZE, scrollback);
    terminal.feed_all(log);
    terminal.idle();
    terminal
}

/// Lines of 81 to 119 columns, each with `symbol` at a place of its own.
fn lines_that_wrap(rows: usize, symbol: &str) -> Workload {
    const WORDS: &str = "the quick brown fox jumps over the lazy dog, ";
    let words = WORDS.repeat(4);
    let line = |row: usize| {
        let (len, start) = (80 + row * 7 % 38, row % WORDS.len());
        let (before, after) = words[start..start + len].split_at(row * 13 % len);
        format!("{before}{symbol}{}.\r\n", &after[1..])
    };
    let text = (0..rows).map(line).collect();
    Workload::new(symbol, text)
}

fn reflow_row(label: String, rows: usize, log: &Workload, options: &Options) -> Row {
    let mut field = contenders::field_with_all_rows(options);
    field.retain(|contender| contender.reflows);
    // With room to spare, so that nobody drops rows on narrowing and then has less to do.
    let mut terminals: Vec<_> = field.iter().map(|it| filled(it, rows * 2, log)).collect();
    let seconds = best_of(options.rounds.min(5), &mut terminals, |terminal| {
        terminal.idle();
        cpu_seconds(|| [80, SIZE.0].into_iter().for_each(|cols| terminal.resize((cols, SIZE.1))))
    });
    let times = field.iter().map(|contender| contender.name).zip(seconds);
    // At both widths, since doing nothing would also end where it began.
    Row::new(label, Unit::Milliseconds, times).screens(terminals.iter_mut().map(|terminal| {
        let wide = terminal.snapshot();
        terminal.resize((80, SIZE.1));
        (wide, terminal.snapshot())
    }))
}

pub fn reflow(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let title = format!("Reflow of {rows} rows, 120 → 80 → 120 columns");
    let mut table = Table::new(title, vec![reflow_row("sgr".into(), rows, &log, options)]);
    for (name, symbol) in [("ASCII", "e"), ("one é", "é"), ("one 漢", "漢"), ("one emoji", "🚀")]
    {
        let label = format!("every line wraps: {name}");
        let row = reflow_row(label, rows, &lines_that_wrap(rows, symbol), options);
        table.rows.push(row.target(Target::Lead(25.0)));
    }
    Ok(table)
}

/// What compression costs: the same output with a scrollback that is too short for it, and not.
pub fn feed(options: &Options) -> Result<Table> {
    let (log, field) = (Workload::load("sgr", options)?, contenders::field(options));
    let mut table = Table::new("Feeding sgr, by the rows of scrollback", Vec::new());
    for rows in [SCROLLBACK, LONG_SCROLLBACK] {
        let mut racers: Vec<_> = field.iter().collect();
        let seconds = best_of(options.rounds, &mut racers, |it| feed_seconds(it, rows, &log));
        let speed = |seconds| log.text.len() as f64 / seconds;
        let speeds = field.iter().map(|it| it.name).zip(seconds.into_iter().map(speed));
        table.rows.push(Row::new(format!("{rows} rows"), Unit::MegabytesPerSecond, speeds));
    }
    Ok(table)
}

fn feed_seconds(contender: &Contender, scrollback: usize, log: &Workload) -> f64 {
    let mut terminal = (contender.new)(SIZE, scrollback);
    cpu_seconds(|| terminal.feed_all(log))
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

    // The two take turns, so that both meet the same noise.
    let sgr = Workload::load("sgr", options)?;
    let seconds = best_of(options.rounds, &mut [true, false], |&mut searches| match searches {
        true => cpu_seconds(|| assert_eq!(terminals[0].search("haystack"), Some(false))),
        false => feed_seconds(&field[0], SCROLLBACK, &sgr),
    });
    let share = [(field[0].name, seconds[0] / seconds[1])];
    let row = Row::new("the last, over feeding 8 MB of sgr", Unit::Ratio, share);
    table.rows.push(row.target(Target::AtMost(0.3 * options.scale as f64)));
    Ok(table)
}

/// A frame for each step of the wheel, so that far back some frames expand a page.
pub fn scrolling(options: &Options) -> Result<Table> {
    const FRAMES: usize = 500;
    const STEP: usize = 3;
    let (rows, log) = long_log(options)?;
    let mut vt = contenders::new_nestty(SIZE, rows);
    vt.feed_all(&log);
    let mut buffer = Buffer::empty(Rect::new(0, 0, SIZE.0, SIZE.1));
    let mut table = Table::new(format!("Scrolling through {rows} rows, {STEP} a frame"), vec![]);
    for (place, depth) in [("near the bottom", usize::from(SIZE.1)), ("far back", rows / 2)] {
        let mut frames = [f64::MAX; FRAMES];
        for _ in 0..options.rounds {
            vt.scroll_view(Scroll::Bottom);
            vt.scroll_view(Scroll::Up(depth));
            for best in &mut frames {
                vt.scroll_view(Scroll::Up(STEP));
                let draw = || TerminalView::new(vt.screen()).render(buffer.area, &mut buffer);
                *best = best.min(cpu_seconds(draw));
            }
            // Reading elsewhere pushes this round's pages out of the cache.
            let elsewhere = vt.screen().line_range().take(rows / 10);
            elsewhere.for_each(|line| _ = vt.screen().line(line));
        }
        let mean = frames.iter().sum::<f64>() / FRAMES as f64;
        for (name, seconds) in [("mean", mean), ("slowest", frames.into_iter().fold(0.0, f64::max))]
        {
            let label = format!("{place}, {name} frame");
            table.rows.push(Row::new(label, Unit::Microseconds, [("nestty", seconds)]));
        }
    }
    Ok(table)
}
