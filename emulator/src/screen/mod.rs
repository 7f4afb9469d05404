//! The screen and the operations on it, a topic to a file.

mod alternate;
mod anchor;
mod budget;
mod bypass;
mod cluster;
mod commands;
mod cursor;
mod edit;
mod erase;
mod frame;
mod images;
mod inline;
#[cfg(any(test, fuzzing))]
mod invariants;
mod line;
mod live;
mod margins;
mod own_output;
mod own_words;
mod palette;
mod pen_parts;
mod point;
mod print;
mod prompt_signs;
mod read;
mod rectangle;
mod redraw;
mod reflow;
mod repeat;
mod replay;
mod reset;
mod resize;
mod saved;
mod scroll;
mod sides;
mod stored;
mod tabs;
mod viewers;
mod wraps;

use std::fmt;

use alternate::Parked;
pub use anchor::Anchor;
use anchor::Anchors;
pub(crate) use anchor::Owner;
pub(crate) use bypass::Route;
use commands::Commands;
pub(crate) use commands::{Command, NextLine, Prompt, Setting, Shell};
use cursor::Position;
pub use cursor::{Cursor, CursorShape};
pub use erase::Erase;
use frame::Frame;
pub(crate) use frame::Version;
pub(crate) use images::Landing;
pub use images::PlacedImage;
use inline::Inline;
pub use line::{Cell, Line};
pub use live::LiveScreen;
use margins::Margins;
pub(crate) use palette::{Palette, Slot};
pub use point::{Point, Span};
use print::Recent;
pub use prompt_signs::PromptSigns;
use redraw::Redraw;
pub(crate) use redraw::Step;
use reflow::Layout;
use saved::SavedCursor;
use tabs::Tabs;
use viewers::Viewers;
pub(crate) use viewers::{CopyCursor, Ends, Searching, Seek, ViewerState};
pub use viewers::{Direction, MatchCount, SelectionKind, Viewer};

use crate::charset::Charsets;
use crate::image::ImageStore;
use crate::limits::MAX_DIMENSION;
use crate::modes::Modes;
use crate::storage::{Grid, History, Links};
use crate::style::Pen;
use crate::{Config, Dialect};

/// What an [`Emulator`](crate::Emulator) shows: cells, cursor and scrollback.
///
/// A *row* counts from the top of the screen. A *line* is a row of the screen or of the
/// scrollback, by its number; see [`line_range`](Self::line_range).
///
/// While the child is in the middle of a synchronized update (mode 2026), all of this is the last
/// whole frame.
///
/// ```
/// use nestty_emulator::{Color, Emulator};
///
/// let mut vt = Emulator::new(10, 2);
/// vt.feed(b"one\r\n\x1b[31mtwo\r\nthree");
/// let screen = vt.screen();
///
/// assert_eq!(screen.history_lines(), ["one"]);
/// assert_eq!(screen.lines(), ["two", "three"]);
/// assert_eq!(screen.row(0).unwrap().cell(0).unwrap().style().fg(), Color::Ansi(1));
/// ```
#[derive(Clone)]
pub struct Screen {
    pub(crate) cols: usize,
    pub(crate) rows: usize,
    /// The rows of the screen in use.
    pub(crate) grid: Grid,
    pub(crate) alternate: bool,
    /// The screen that is not in use.
    parked: Parked,
    history: History,
    pub(crate) links: Links,
    pub(crate) images: ImageStore,
    pub(crate) palette: Palette,

    cursor: Position,
    cursor_shape: CursorShape,
    saved: Option<SavedCursor>,
    pub(crate) pen: Pen,
    pub(crate) pen_state: PenState,
    pub(crate) charsets: Charsets,
    pub(crate) modes: Modes,
    pub(crate) margins: Margins,
    tabs: Tabs,
    pub(crate) quirks: Quirks,

    pub(crate) anchors: Anchors,
    pub(crate) commands: Commands,
    pub(crate) prompt_signs: PromptSigns,
    pub(crate) readers: Readers,
    parsing: Parsing,
    resizing: Resizing,
}

/// What goes with the pen, and is in no cell.
#[derive(Clone, Default)]
pub(crate) struct PenState {
    /// Whether the pen's colour is bright only because it is bold, in the console's dialect.
    pub(crate) brightened: bool,
    /// XTPUSHSGR: each pen, whether it was brightened, and its parts to restore.
    pushed: Vec<(Pen, bool, pen_parts::PenParts)>,
    /// The kinds of protection that a cell may have.
    protections: u64,
}

/// Where the config has the screen behave as the Windows console does.
#[derive(Clone)]
pub(crate) struct Quirks {
    /// Whether the main and the alternate screen each have their own margins.
    margins_per_screen: bool,
    /// Whether a resize leaves the rows of the scrollback there.
    pub(crate) conpty: bool,
}

/// What the screen keeps for those who look at it.
#[derive(Clone, Default)]
pub(crate) struct Readers {
    /// The last whole frame, during a synchronized update.
    held: Option<Frame>,
    pub(crate) viewers: Viewers,
    /// The config's.
    pub(crate) word_delimiters: String,
}

/// What one operation of the parser leaves for the next.
#[derive(Clone, Default)]
struct Parsing {
    recent: Recent,
    /// Where a cluster is put together.
    cluster: String,
    /// The work that is left to the current call of `feed_some`. It means nothing between calls.
    budget: usize,
    /// How many rows at the top are in the scrollback already. It is 0 between calls of `feed_some`.
    rows_sent_ahead: usize,
}

/// What a resize leaves for the next one, and for the child's answer to it.
#[derive(Clone, Default)]
struct Resizing {
    /// What the last resize could not show.
    layout: Option<Box<Layout>>,
    /// The rows that a line editor knew before the last resize, until it has answered.
    redraw: Option<Box<Redraw>>,
    inline: Inline,
}

fn clamp_dimension(size: u16) -> usize {
    size.clamp(1, MAX_DIMENSION).into()
}

impl Screen {
    pub(crate) fn new(cols: u16, rows: u16, config: &Config) -> Self {
        let (cols, rows) = (clamp_dimension(cols), clamp_dimension(rows));
        let is_console = config.dialect == Dialect::WindowsConsole;
        Self {
            cols,
            rows,
            grid: Grid::new(Vec::new(), rows),
            alternate: false,
            parked: Parked::default(),
            history: History::new(config.scrollback, cols),
            links: Links::default(),
            images: ImageStore::new(config),
            palette: Palette::default(),
            cursor: Position::default(),
            cursor_shape: CursorShape::default(),
            saved: None,
            pen: Pen::default(),
            pen_state: PenState::default(),
            charsets: Charsets::default(),
            modes: Modes::initial(config.grapheme_clusters),
            margins: Margins::full(cols, rows),
            tabs: Tabs::default(),
            quirks: Quirks { margins_per_screen: is_console, conpty: config.conpty || is_console },
            anchors: Anchors::default(),
            prompt_signs: PromptSigns::default(),
            commands: Commands::new(config),
            readers: Readers {
                word_delimiters: config.word_delimiters.clone(),
                ..Readers::default()
            },
            parsing: Parsing::default(),
            resizing: Resizing::default(),
        }
    }
}

impl fmt::Debug for Screen {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Screen")
            .field("size", &self.size())
            .field("cursor", &self.cursor())
            .field("lines", &self.lines())
            .finish_non_exhaustive()
    }
}
