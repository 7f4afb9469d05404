//! The bytes that are fed: generated, or read from files.

mod dice;
mod kinds;
mod logs;
mod recordings;
mod screens;

use std::fs;
use std::path::Path;

pub use self::dice::Dice;
pub use self::kinds::KINDS;
pub use self::recordings::{REAL, recordings};
use crate::Result;
use crate::options::Options;

/// The columns and rows that the generated workloads are made for.
pub const SIZE: (u16, u16) = (120, 40);

const LENGTH: usize = 8_000_000;
/// The most that one read from a PTY gives on Linux.
const PTY_PIECE: usize = 4095;

type Generator = fn(&mut Dice, &mut Output);

/// In the order of their seeds.
pub const GENERATORS: [(&str, Generator); 8] = [
    ("ascii", logs::ascii),
    ("sgr", logs::sgr),
    ("dense", screens::dense),
    ("cursor", screens::cursor),
    ("region", screens::region),
    ("unicode", logs::unicode),
    ("tui", screens::tui),
    ("progress", logs::progress),
];

/// Each workload's table, and its name.
pub fn names() -> impl Iterator<Item = (&'static str, &'static str)> {
    let feed = GENERATORS.into_iter().map(|(name, _)| ("feed", name));
    feed.chain(REAL.map(|(name, _)| ("real", name))).chain(KINDS.map(|(name, _)| ("kinds", name)))
}

pub struct Workload {
    pub name: String,
    pub size: (u16, u16),
    /// It ends between two sequences, so it can be fed again and again.
    pub text: String,
    /// The most bytes that are fed at once.
    pub piece: usize,
    /// The screen that xterm shows afterwards, where that is on record.
    pub expected: Option<Vec<String>>,
}

impl Workload {
    /// For a screen of the usual size, in the pieces that a PTY gives.
    pub fn new(name: &str, text: String) -> Self {
        Self { name: name.into(), size: SIZE, text, piece: PTY_PIECE, expected: None }
    }

    pub fn load(name: &str, options: &Options) -> Result<Self> {
        let recorded = REAL.into_iter().find(|&(known, _)| known == name);
        match (recorded, &options.corpus) {
            (Some((_, text)), _) => Ok(Self::new(name, text.into())),
            (None, Some(folder)) if GENERATORS.iter().any(|&(known, _)| known == name) => {
                Self::read(&folder.join(format!("{name}.vt")))
            }
            (None, _) => Ok(Self::new(name, generate(name))),
        }
    }

    /// A file of UTF-8, which gives the workload its name.
    pub fn read(path: &Path) -> Result<Self> {
        let text = fs::read_to_string(path).map_err(|e| format!("{}: {e}", path.display()))?;
        if text.is_empty() {
            return Err(format!("{} is empty", path.display()).into());
        }
        Ok(Self::new(&path.file_stem().unwrap_or_default().to_string_lossy(), text))
    }

    /// The text in pieces. They end between characters, since avt takes only `str`.
    pub fn chunks(&self) -> impl Iterator<Item = &str> {
        let mut rest = self.text.as_str();
        std::iter::from_fn(move || {
            let chunk;
            (chunk, rest) = rest.split_at(rest.floor_char_boundary(self.piece));
            (!chunk.is_empty()).then_some(chunk)
        })
    }

    /// The text, repeated or cut to have `count` lines.
    pub fn with_lines(&self, count: usize) -> Self {
        let text = self.text.split_inclusive('\n').cycle().take(count).collect();
        Self { size: self.size, ..Self::new(&self.name, text) }
    }
}

fn generate(name: &str) -> String {
    let mut seeded = GENERATORS.into_iter().chain(KINDS).zip(1..);
    let ((_, generator), seed) = seeded.find(|((known, _), _)| *known == name).expect("a workload");
    let mut output = Output(String::new());
    generator(&mut Dice::new(seed), &mut output);
    output.0
}

/// Takes whole pieces until it is full.
pub struct Output(String);

impl Output {
    fn has_room(&self) -> bool {
        self.0.len() < LENGTH
    }

    fn put(&mut self, piece: impl AsRef<str>) {
        if self.has_room() {
            self.0.push_str(piece.as_ref());
        }
    }
}

/// CUP, which counts from 1.
fn goto(row: usize, col: usize) -> String {
    format!("\x1b[{row};{col}H")
}

/// `text` between an SGR and a reset, unless `sgr` is empty.
fn styled(sgr: &str, text: impl AsRef<str>) -> String {
    let text = text.as_ref();
    if sgr.is_empty() { text.into() } else { format!("\x1b[{sgr}m{text}\x1b[0m") }
}
