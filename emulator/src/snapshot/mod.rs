//! Snapshots: all the state of an emulator as bytes, and back. docs/formats.md has the format.
//!
//! This folder holds the format, which every later release must read: the [`container`], the
//! records of [`schema`], and blocks of [`rows`]. It does not follow the layout in memory. The
//! parser, the terminal and the screen each convert their own state, in a module named `stored`.
//!
//! Those modules take their structs apart with no `..`, so a new field does not compile until it is
//! stored or passed over with a reason. To store it, add an optional field to a record, or a new
//! section. Never renumber or reuse a field, and raise [`VERSION`] only for something that an older
//! release must not skip. What is read is not trusted: check it before the emulator gets it.

pub mod cbor;
mod container;
mod error;
mod history_only;
mod pens;
mod record;
mod rows;
pub(crate) mod schema;

pub(crate) use container::{Reader, Writer};
pub use error::RestoreError;
pub(crate) use error::{Result, damaged, require};
pub(crate) use pens::valid_label;
use pens::{SavedLinks, load_links};
pub(crate) use record::records;

use crate::parser::Parser;
use crate::storage::Links;
use crate::terminal::Terminal;
use crate::{Config, Emulator};

/// The version of the format that is written, and the newest that is read.
const VERSION: u16 = 1;

/// A snapshot that is being written.
pub(crate) struct Saver<'a> {
    pub(crate) file: Writer,
    links: SavedLinks<'a>,
}

/// A snapshot that is being read. Its checksums are right.
pub(crate) struct Loader<'a> {
    pub(crate) file: Reader<'a>,
    /// The number that each link of the file has in the new emulator.
    links: Vec<u64>,
}

impl Loader<'_> {
    /// Reads the links. Pens can be read after this.
    pub(crate) fn links(&mut self, table: &mut Links) -> Result<()> {
        self.links = load_links(self.file, table)?;
        Ok(())
    }
}

impl Emulator {
    /// All the state of the terminal, for [`restore`](Self::restore) in this release or any later.
    ///
    /// It may be taken at any moment, also in the middle of a sequence, a character or a
    /// synchronized update. What belongs to the app is left out: the [`Config`], the clipboard, the
    /// cell size, viewers and anchors. So are output and events that nobody has taken, or they
    /// would happen twice.
    ///
    /// ```
    /// use nestty_emulator::{Color, Config, Emulator};
    ///
    /// let mut vt = Emulator::new(20, 2);
    /// vt.feed(b"one \x1b[3");
    /// let bytes = vt.snapshot();
    ///
    /// let mut vt = Emulator::restore(&bytes, Config::default())?;
    /// vt.feed(b"1mtwo");
    /// let row = vt.screen().row(0).unwrap();
    /// assert_eq!(row.text(), "one two");
    /// assert_eq!(row.cell(4).unwrap().style().fg(), Color::Ansi(1));
    /// # Ok::<(), nestty_emulator::RestoreError>(())
    /// ```
    ///
    /// | Part | What the snapshot has |
    /// |---|---|
    /// | Text | the size; both screens and which is in use; the scrollback and its line numbers; a held frame |
    /// | Rows | clusters, widths, styles, protection, links, soft wraps, tabs, the shell's marks |
    /// | Cursor | position, pending wrap, shape, pen and open link, pushed pens, each screen's saved cursor |
    /// | Printing | G0 to G3 and their shifts; whether the last cell may be repeated or joined |
    /// | Modes | all of them, and XTSAVE's copies; margins; tab stops; the conformance level; modifyOtherKeys; kitty's flags and stacks |
    /// | The rest | redefined colours; both titles, their stack and modes; the directory; progress |
    /// | Commands | their records and output, also of one that is running or has been cleared from the screen; user variables |
    /// | Resizes | what the last one hid; a prompt that the shell has yet to redraw; where an inline app starts |
    /// | Images | all of them, if both the writer's and the reader's `Config` have them on |
    /// | Parser | half a character, sequence or string |
    ///
    /// Line numbers stay, so the app can store a [`Point`](crate::Point) beside the snapshot.
    /// Time-outs start again. Links that no cell uses are left out, so that what the user has
    /// cleared stays cleared.
    #[must_use]
    pub fn snapshot(&self) -> Vec<u8> {
        if self.terminal.is_decoding() {
            let mut decoded = self.clone();
            decoded.terminal.finish_decoding();
            return decoded.snapshot();
        }
        let Self { parser, terminal } = self;
        let links = SavedLinks::new(&terminal.screen.links);
        let mut saver = Saver { file: Writer::new(), links };
        terminal.save(&mut saver);
        parser.save(&mut saver.file);
        saver.links.save(&mut saver.file);
        saver.file.finish()
    }

    /// The emulator of a [`snapshot`](Self::snapshot), which goes on exactly as the original would.
    ///
    /// Permissions, limits and the theme come from `config`. If its scrollback is smaller than the
    /// original's, the oldest rows are dropped. The bytes need not be trusted.
    ///
    /// # Errors
    ///
    /// If the bytes are no snapshot, are from a newer format, are cut or damaged, or ask for a
    /// screen of more than 1,048,576 cells.
    pub fn restore(bytes: &[u8], config: Config) -> std::result::Result<Self, RestoreError> {
        let mut loader = Loader { file: Reader::new(bytes)?, links: Vec::new() };
        let terminal = Terminal::load(&mut loader, config)?;
        Ok(Self { parser: Parser::load(loader.file, &terminal)?, terminal })
    }
}
