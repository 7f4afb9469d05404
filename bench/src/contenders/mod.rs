//! The emulators, each behind the same few calls.

mod alacritty;
mod avt;
mod ghostty;
mod nestty;
mod rio;
mod vt100;

use ratatui::style::Color;

pub use self::ghostty::load as load_ghostty;
pub use self::nestty::{config, new as new_nestty, without_clusters as nestty_without_clusters};
pub use self::rio::with_clusters as rio_with_clusters;
use crate::options::Options;
use crate::workloads::Workload;

pub trait Terminal {
    fn feed(&mut self, text: &str);
    fn resize(&mut self, size: (u16, u16));
    fn snapshot(&self) -> Snapshot;

    /// Searches from the bottom to the top, and says whether `pattern` was found. `None` if the
    /// emulator has no search.
    fn search(&self, _pattern: &str) -> Option<bool> {
        None
    }

    /// Does the work that the emulator leaves for an idle moment.
    fn idle(&mut self) {}

    /// Its whole state as a file. `None` if it has no such format.
    fn save(&self) -> Option<Vec<u8>> {
        None
    }

    /// Another of its kind, from a file that [`save`](Self::save) has given.
    fn restore(&self, _file: &[u8]) -> Option<Box<dyn Terminal>> {
        None
    }

    fn feed_all(&mut self, workload: &Workload) {
        workload.chunks().for_each(|chunk| self.feed(chunk));
    }
}

/// Takes the size and the rows of scrollback.
pub type New = fn((u16, u16), usize) -> Box<dyn Terminal>;

pub struct Contender {
    pub name: &'static str,
    pub new: New,
    pub reflows: bool,
}

pub fn field(options: &Options) -> Vec<Contender> {
    options.field([
        Contender { name: "nestty", new: |s, n| Box::new(nestty::new(s, n)), reflows: true },
        Contender { name: "rio-vt", new: rio::new, reflows: true },
        Contender { name: "alacritty", new: alacritty::new, reflows: true },
        Contender { name: "avt", new: avt::new, reflows: true },
        Contender { name: "vt100", new: vt100::new, reflows: false },
    ])
}

/// The same, and Ghostty if it has been loaded.
pub fn field_with_ghostty(options: &Options) -> Vec<Contender> {
    let mut field = field(options);
    if options.peers && ghostty::is_loaded() {
        field.insert(1, Contender { name: "Ghostty", new: ghostty::new, reflows: true });
    }
    field
}

/// The same for the tables of a long scrollback, in which Ghostty keeps every row. It takes part with
/// and without its compression, which saves it memory and costs it time.
pub fn field_with_all_rows(options: &Options) -> Vec<Contender> {
    let mut field = field(options);
    if options.peers && ghostty::is_loaded() {
        let ghostty = [
            Contender { name: "Ghostty", new: ghostty::compressing, reflows: true },
            Contender { name: "Ghostty, uncompressed", new: ghostty::keeping_all, reflows: true },
        ];
        field.splice(1..1, ghostty);
    }
    field
}

/// What contenders must agree on.
#[derive(Debug, PartialEq)]
pub struct Snapshot {
    /// The visible rows, trimmed.
    pub lines: Vec<String>,
    /// The foreground and background of each letter and digit of ASCII, in reading order.
    colors: Vec<[Color; 2]>,
    /// The rows of scrollback.
    history: usize,
}

impl Snapshot {
    fn new(history: usize) -> Self {
        Self { lines: Vec::new(), colors: Vec::new(), history }
    }

    fn add_row(&mut self, cells: impl Iterator<Item = (String, [Color; 2])>) {
        let mut line = String::new();
        for (symbol, colors) in cells {
            if symbol.starts_with(|first: char| first.is_ascii_alphanumeric()) {
                self.colors.push(colors);
            }
            // Some emulators keep a tab as the cell's character.
            line += &symbol.replace(['\0', '\t'], " ");
        }
        self.lines.push(line.trim_end().into());
    }

    /// An emulator may keep more rows of scrollback than were asked for.
    pub fn with_history_up_to(self, rows: usize) -> Self {
        Self { history: self.history.min(rows), ..self }
    }
}
