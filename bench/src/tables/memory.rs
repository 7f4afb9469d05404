//! What a terminal and its scrollback take, on the heap and as the system counts it.
//!
//! Ghostty maps its pages itself, so only the system's count sees them. That count is taken in a
//! new process for each contender, where no memory has been freed that it could use again.

use std::io::{self, BufRead, Write};
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use super::SCROLLBACK;
use super::history::{filled, long_log};
use crate::Result;
use crate::contenders::{self, Contender};
use crate::measure::heap_bytes;
use crate::options::Options;
use crate::report::{Row, Table, Target, Unit};
use crate::workloads::{SIZE, Workload};

/// Makes this executable feed its input to a contender, and print what that adds to its memory. The
/// contender's name and the rows of scrollback follow.
pub const FLAG: &str = "--resident";

/// The bytes of this process that are in memory and belong to no file.
fn resident_bytes() -> Result<f64> {
    let counts = fs::read_to_string("/proc/self/smaps_rollup")?;
    let bytes = |name: &str| -> Result<f64> {
        let line = counts.lines().find_map(|line| line.strip_prefix(name)).ok_or(name)?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0)
    };
    // Pages that have been given back count until the system needs them.
    Ok(bytes("Anonymous:")? - bytes("LazyFree:")?)
}

pub fn child(args: &[String]) -> Result<ExitCode> {
    let [name, rows] = args else { return Err("give a contender and a number of rows".into()) };
    contenders::load_ghostty()?;
    let field = contenders::field_with_all_rows(&Options::parse(Vec::new())?);
    let contender = field.iter().find(|it| it.name == name).ok_or("no such contender")?;
    let (mut input, mut line) = (io::stdin().lock(), String::new());
    let before = resident_bytes()?;
    let mut terminal = (contender.new)(SIZE, rows.parse()?);
    for number in 1.. {
        if input.read_line(&mut line)? == 0 {
            break;
        }
        terminal.feed(&line);
        line.clear();
        // Else its peak would leave holes in the heap.
        if number % SCROLLBACK == 0 {
            terminal.idle();
        }
    }
    terminal.idle();
    println!("{}", resident_bytes()? - before);
    Ok(ExitCode::SUCCESS)
}

fn resident(contender: &Contender, rows: usize, log: &Workload) -> Result<f64> {
    let mut command = Command::new(env::current_exe()?);
    command.args([FLAG, contender.name, &rows.to_string()]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("no pipe")?.write_all(log.text.as_bytes())?;
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?.trim().parse()?)
}

pub fn table(options: &Options) -> Result<Table> {
    let (rows, log) = long_log(options)?;
    let (mut system, mut screens) = (Vec::new(), Vec::new());
    for contender in contenders::field_with_all_rows(options) {
        system.push((contender.name, resident(&contender, rows, &log)?));
        screens.push(filled(&contender, rows, &log).snapshot());
    }
    let (mut empty, mut full, lines) = (Vec::new(), Vec::new(), 24 * options.scale as u16);
    for contender in contenders::field(options) {
        empty.push((contender.name, heap_bytes(|| (contender.new)((80, lines), SCROLLBACK)).1));
        full.push((contender.name, heap_bytes(|| filled(&contender, rows, &log)).1));
    }
    let at_most = |limit| Target::AtMost(limit * options.scale as f64);
    let rows = vec![
        Row::new(format!("{rows} rows of sgr, resident"), Unit::Megabytes, system).screens(screens),
        Row::new(format!("{rows} rows of sgr, heap"), Unit::Megabytes, full).target(at_most(3.5)),
        Row::new(format!("empty, 80x{lines}, heap"), Unit::Kilobytes, empty).target(at_most(48.0)),
    ];
    Ok(Table::new("Memory", rows))
}
