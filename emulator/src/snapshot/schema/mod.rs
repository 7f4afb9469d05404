//! The sections and records of a snapshot. Each record is a CBOR map from these numbers.
//!
//! Files hold these numbers for good. A new field takes a new number and is an `Option`, so that
//! older files lack it and older readers skip it.

pub(crate) mod commands;
pub(crate) mod images;

use std::collections::BTreeMap;

use crate::snapshot::cbor::Bytes;

use super::container::Tag;
use super::record::records;

/// One [`Terminal`].
pub(crate) const TERMINAL: Tag = *b"term";
/// One [`Screen`].
pub(crate) const SCREEN: Tag = *b"scrn";
/// Any number of [`Link`]s: those that pens refer to.
pub(crate) const LINKS: Tag = *b"link";
/// One [`Unfinished`]. A long string takes several such sections.
pub(crate) const UNFINISHED: Tag = *b"pars";
/// Blocks of rows: the scrollback, oldest first.
pub(crate) const SCROLLBACK_ROWS: Tag = *b"back";
pub(crate) const MAIN_ROWS: Tag = *b"main";
pub(crate) const ALTERNATE_ROWS: Tag = *b"altr";
/// The rows of the [`HeldFrame`].
pub(crate) const HELD_ROWS: Tag = *b"held";
/// The rows that a lower screen cut off below the cursor. See [`Hidden`].
pub(crate) const HIDDEN_ROWS: Tag = *b"hidn";
/// The rows of [`OldRows`].
pub(crate) const OLD_ROWS: Tag = *b"edit";

records! {
    /// What lies around the screen.
    Terminal {
        0 title: String,
        1 icon_title: String,
        /// Oldest first.
        2 pushed_titles: Vec<PushedTitles>,
        3 titles_set_in_hex: bool,
        4 titles_reported_in_hex: bool,
        5 directory: Option<String>,
        /// As in OSC 9;4.
        6 progress_state: u8,
        7 progress_value: u8,
        8 modify_other_keys: u8,
        /// DECSCL: 1 for a VT100 up to 5 for a VT500.
        9 level: u8,
        10 main_keyboard: Keyboard,
        11 alternate_keyboard: Keyboard,
        /// XTSAVE, by the numbers of DECSET.
        12 saved_modes: BTreeMap<u16, bool>,
    }

    PushedTitles {
        0 icon_title: Option<String>,
        1 title: Option<String>,
    }

    /// The flags of the kitty keyboard protocol.
    Keyboard {
        0 flags: u8,
        /// Oldest first.
        1 pushed: Vec<u8>,
    }

    /// All of the screen but its rows.
    Screen {
        0 cols: u16,
        1 rows: u16,
        2 scrollback: Scrollback,
        /// Whether the alternate screen is the one in use.
        3 is_alternate: bool,
        4 main: Page,
        /// Absent until it is first used.
        5 alternate: Option<Page>,
        6 pen: Pen,
        /// XTPUSHSGR, oldest first.
        7 pushed_pens: Vec<Pen>,
        /// For each of those, bit `n` is set if it was pushed with parameter `n`.
        30 pushed_parts: Option<Vec<u32>>,
        8 charsets: Charsets,
        /// 0 for the default, 1 for a block, 2 for an underline, 3 for a bar.
        9 cursor_shape: u8,
        /// By the numbers of SM. A mode that is absent has its default.
        10 ansi_modes: BTreeMap<u16, bool>,
        /// By the numbers of DECSET, less those for the alternate screen, the saved cursor and 2026.
        11 private_modes: BTreeMap<u16, bool>,
        /// DECSACE.
        12 exact_rectangles: bool,
        /// Bit `n % 8` of byte `n / 8` is set if column `n` has a stop.
        13 tabs: Bytes,
        14 colors: Vec<Redefined>,
        /// Whether DECSCA has been used since the last reset.
        15 has_protected: bool,
        /// The same for SPA.
        16 has_guarded: bool,
        /// Whether REP may repeat the cell before the cursor.
        17 may_repeat: bool,
        /// Whether the next character may join that cell.
        18 may_join: bool,
        19 held_frame: Option<HeldFrame>,
        20 hidden: Option<Hidden>,
        21 inline: Option<Inline>,
        22 redraw: Option<Redraw>,
    }

    Scrollback {
        /// The number of its oldest row.
        0 first_line: u64,
        1 rows: u64,
        /// What the writer's `Config` had. Only a reader that allows as many keeps rows beyond it.
        2 limit: u64,
        /// How many new rows may come before an old one goes, even beyond the limit.
        3 free_rows: Option<u64>,
    }

    /// What the main and the alternate screen each have for themselves.
    Page {
        /// For the screen that is not in use, where the cursor last was on it.
        0 cursor: Position,
        1 saved_cursor: Option<SavedCursor>,
        2 margins: Option<Margins>,
    }

    Position {
        0 col: u16,
        1 row: u16,
        2 pending_wrap: bool,
    }

    SavedCursor {
        0 position: Position,
        1 pen: Pen,
        2 charsets: Charsets,
        3 origin: bool,
    }

    /// `bottom` and `right` lie just outside the region.
    Margins {
        0 top: u16,
        1 bottom: u16,
        2 left: u16,
        3 right: u16,
    }

    Charsets {
        /// G0 to G3, each by the last byte of its SCS: `B`, `A`, `0` or `<`.
        0 slots: [u8; 4],
        1 locked: u8,
        2 single_shift: Option<u8>,
    }

    /// A colour that the child has redefined.
    Redefined {
        /// The number of the OSC that sets it: 4, 5, or 10 to 19.
        0 osc: u8,
        /// 0 unless `osc` is 4 or 5.
        1 index: u8,
        2 rgb: [u8; 3],
    }

    /// What shows during a synchronized update.
    HeldFrame {
        0 cursor: Position,
        1 cursor_shape: u8,
        2 cursor_visible: bool,
        3 cursor_blinks: bool,
        4 top_line: u64,
        5 is_alternate: bool,
        6 reverse_video: bool,
    }

    /// What the last resize could not show, so that undoing the resize gives it back.
    Hidden {
        /// The text at which the screen would start if it had room. Absent if it was full.
        0 start: Option<Place>,
        1 cursor: Option<Displaced>,
        2 saved_cursor: Option<Displaced>,
        /// The columns that were text in each row of the screen, and then in each hidden one.
        3 lengths: Vec<u16>,
    }

    /// A line editor's redraw that is awaited after a resize. It has old rows, an origin or both.
    Redraw {
        /// This and the next are 0: the format asks for them, and nothing reads them. The numbers 3
        /// and 4 are taken too.
        0 unanswered: u32,
        1 opening: u8,
        2 old_rows: Option<OldRows>,
    }

    /// The screen as the line editor last knew it.
    OldRows {
        0 cols: u16,
        /// Among those rows.
        1 cursor: Position,
        /// Whether the editor has moved the cursor along its row since.
        2 has_moved: bool,
        /// The start and the end of the rows that have been put back on the screen.
        3 restored: [u16; 2],
        /// The line that the first of those now is.
        4 restored_line: u64,
        /// Whether the editor has printed since.
        5 has_printed: Option<bool>,
    }

    /// What is known of an app that draws below the shell's output.
    Inline {
        /// Where its area starts.
        0 top: Option<Place>,
        /// Where it last asked for the cursor.
        1 asked_at: Option<Place>,
        /// Whether it has asked since the last resize.
        2 has_asked: bool,
        /// Whether the screen has narrowed since it was last cleared.
        3 has_narrowed: bool,
        /// Whether it has asked since the screen narrowed.
        4 will_clear: Option<bool>,
    }

    /// A cursor that shows at `shown` and belongs at `place`.
    Displaced {
        0 shown: Position,
        1 place: Place,
        2 pending_wrap: bool,
    }

    /// It may lie outside the screen.
    Place {
        0 line: u64,
        1 col: u32,
    }

    /// All that a cell has besides its text. A colour is absent for the default, `0x100 + n` for one of
    /// the sixteen, `0x200 + n` for the palette, and `0x1_00_00_00 + rgb` for a direct one.
    Pen {
        0 fg: Option<u32>,
        1 bg: Option<u32>,
        2 underline_color: Option<u32>,
        /// See `pens.rs`. Unknown bits are ignored.
        3 flags: Option<u32>,
        /// As after SGR `4:`.
        4 underline: Option<u8>,
        /// An index into the links.
        5 link: Option<u32>,
    }

    Link {
        0 uri: String,
        1 id: Option<String>,
    }

    /// A place that the shell marked.
    Mark {
        0 col: u16,
        /// The letter of OSC 133. A mark of an unknown kind is ignored.
        1 kind: u8,
        2 exit_code: Option<i32>,
        /// The low bits of the command's number, for C and D.
        3 command: Option<u32>,
    }

    /// Part of a sequence or a character that has not ended.
    Unfinished {
        /// They bring a new parser to the same state, and have no other effect.
        0 bytes: Bytes,
        /// How many bytes of a string came before the last of those, and were not kept.
        1 skipped: u64,
    }
}
