//! Measures nestty side by side with its peers. `docs/performance.md` gives the method.

mod chart;
mod contenders;
mod hosted;
mod measure;
mod options;
mod panes;
mod report;
mod tables;
mod workloads;

use std::process::ExitCode;

use options::Options;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    nestty::Keeper::serve();
    run().unwrap_or_else(|error| {
        eprintln!("bench: {error}");
        ExitCode::FAILURE
    })
}

fn run() -> Result<ExitCode> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.first().map(String::as_str) {
        Some(panes::child::FLAG) => return panes::child::run(&args[1..]),
        Some(tables::keep::CLIENT_FLAG) => return tables::keep::client(&args[1..]),
        Some(tables::memory::FLAG) => return tables::memory::child(&args[1..]),
        Some(hosted::APP_FLAG) => return hosted::app(&args[1..]),
        Some("--help" | "-h") => {
            println!("{}", options::usage());
            return Ok(ExitCode::SUCCESS);
        }
        _ => {}
    }
    let options = Options::parse(args)?;
    if cfg!(debug_assertions) {
        eprintln!("bench: this is a debug build, whose times mean nothing; add --release");
    }
    contenders::load_ghostty()?;
    let mut unconfirmed = Vec::new();
    for (name, measure) in tables::ALL.iter().copied().filter(|(name, _)| options.wants_table(name))
    {
        let table = measure(&options)?;
        println!("{table}");
        if let ("feed", Some(path)) = (name, &options.chart) {
            let chart = chart::Chart(&table).to_string();
            std::fs::write(path, chart).map_err(|e| format!("{}: {e}", path.display()))?;
        }
        unconfirmed.extend(table.unconfirmed().map(|row| format!("{name}: {row}")));
    }
    if !unconfirmed.is_empty() {
        return Err(format!("no peer ends with nestty's screen in {unconfirmed:?}").into());
    }
    Ok(ExitCode::SUCCESS)
}
