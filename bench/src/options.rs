//! The command line.

use std::path::PathBuf;

use crate::{Result, tables, workloads};

#[derive(Clone)]
pub struct Options {
    tables: Vec<String>,
    workloads: Vec<String>,
    pub corpus: Option<PathBuf>,
    pub files: Vec<PathBuf>,
    pub recordings: Option<PathBuf>,
    pub chart: Option<PathBuf>,
    /// What input, scrollback, screen area and the number of panes are multiplied by.
    pub scale: usize,
    pub rounds: usize,
    pub peers: bool,
}

pub fn usage() -> String {
    let tables = Vec::from_iter(tables::ALL.iter().map(|&(name, _)| name)).join(" ");
    let workloads = Vec::from_iter(workloads::names().map(|(_, name)| name)).join(" ");
    format!(
        "usage: cargo run --release --manifest-path bench/Cargo.toml -- [TABLE|WORKLOAD|FILE.vt]... [OPTIONS]

tables:    {tables}
workloads: {workloads}

With neither, every table is printed. A workload selects its row of `feed`, `real` or `kinds`.
Beside `cat` or `snapshot`, it is what they print or replay.
Each FILE.vt is a row of `files`: output in UTF-8 for a screen of 120x40.
Ghostty takes part if GHOSTTY_VT is the path of libghostty-vt.so.

  --ten-times        ten times the input, scrollback, screen area and panes (needs 8 GB)
  --corpus DIR       read the workloads from DIR/NAME.vt instead of generating them
  --recordings PATH  the .jsonl file of cases, or its folder, for the table `recordings`
  --chart FILE       also write the table `feed` as a chart in SVG
  --rounds N         take the best of N (default: 7)
  --no-peers         measure only nestty, as a profiler wants; screens are not compared"
    )
}

impl Options {
    pub fn parse(args: Vec<String>) -> Result<Self> {
        let mut options = Self {
            tables: Vec::new(),
            workloads: Vec::new(),
            corpus: None,
            files: Vec::new(),
            recordings: None,
            chart: None,
            scale: 1,
            rounds: 7,
            peers: true,
        };
        let mut args = args.into_iter();
        while let Some(arg) = args.next() {
            let mut value = || args.next().ok_or_else(|| format!("{arg} needs a value"));
            match arg.as_str() {
                "--ten-times" => options.scale = 10,
                "--no-peers" => options.peers = false,
                "--corpus" => options.corpus = Some(value()?.into()),
                "--recordings" => options.recordings = Some(value()?.into()),
                "--chart" => options.chart = Some(value()?.into()),
                "--rounds" => {
                    let rounds = value()?.parse().ok().filter(|&rounds| rounds > 0);
                    options.rounds = rounds.ok_or("--rounds needs a number from 1")?;
                }
                _ if tables::ALL.iter().any(|(name, _)| *name == arg) => options.tables.push(arg),
                _ if workloads::names().any(|(_, name)| name == arg) => {
                    options.workloads.push(arg);
                }
                _ if arg.ends_with(".vt") => options.files.push(arg.into()),
                _ => return Err(format!("unknown argument `{arg}`\n\n{}", usage()).into()),
            }
        }
        if options.tables.is_empty() {
            let named = workloads::names()
                .filter(|(_, name)| options.workloads.iter().any(|it| it == name));
            options.tables = named.map(|(table, _)| table.into()).collect();
        }
        if !options.files.is_empty() {
            options.tables.push("files".into());
        }
        if options.chart.is_some() && !options.wants_table("feed") {
            return Err("--chart needs the table `feed`".into());
        }
        Ok(options)
    }

    pub fn wants_table(&self, name: &str) -> bool {
        match name {
            _ if !self.tables.is_empty() => self.tables.iter().any(|table| table == name),
            "recordings" => self.recordings.is_some(),
            "files" => false,
            "growth" => self.scale == 1,
            _ => true,
        }
    }

    pub fn wants_workload(&self, name: &str) -> bool {
        self.workloads.is_empty() || self.workloads.iter().any(|workload| workload == name)
    }

    /// The workloads that the command line names, or else the `usual` ones.
    pub fn workloads_or<'a>(&'a self, usual: &[&'a str]) -> Vec<&'a str> {
        let named: Vec<_> = self.workloads.iter().map(String::as_str).collect();
        if named.is_empty() { usual.into() } else { named }
    }

    /// `all`, or only its first item, which is nestty.
    pub fn field<T>(&self, all: impl IntoIterator<Item = T>) -> Vec<T> {
        all.into_iter().take(if self.peers { usize::MAX } else { 1 }).collect()
    }
}
