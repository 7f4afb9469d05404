//! Every bound on what a child can make the emulator hold.

const KIB: usize = 1024;
const MIB: usize = 1024 * KIB;

/// Columns, and rows, of a screen.
pub const MAX_DIMENSION: u16 = 4096;
/// Cells of a screen that a snapshot or a recording may ask for. An 8K display filled with cells of
/// 4 by 8 pixels has 1,036,800.
pub const MAX_FILE_CELLS: usize = 1 << 20;
/// Bytes of a title, a link, a notification or a directory.
pub(crate) const MAX_LABEL_BYTES: usize = 4 * KIB;
/// Characters from which the Windows console refuses a title.
pub(crate) const CONSOLE_TITLE_CHARS: usize = 255;
/// Bytes of an OSC or DCS string.
pub(crate) const MAX_STRING_BYTES: usize = 8 * MIB;
/// Bytes of a list of colours or capabilities that count. A whole palette takes a tenth of it.
pub(crate) const MAX_LIST_BYTES: usize = 64 * KIB;
/// Fields of such a list that count. A palette takes two for each colour.
pub(crate) const MAX_LIST_FIELDS: usize = 1024;
/// Code points of a grapheme cluster.
pub(crate) const MAX_CLUSTER_CHARS: usize = 64;
/// Bytes of the copies that one REP makes of a cluster.
pub(crate) const MAX_REPEATED_BYTES: usize = MIB;
/// Bytes of replies that nobody has taken.
pub(crate) const MAX_REPLY_BYTES: usize = MIB;
/// Bytes of input that nobody has taken.
pub(crate) const MAX_INPUT_BYTES: usize = 64 * MIB;
/// Events that nobody has taken.
pub(crate) const MAX_EVENTS: usize = 1024;
/// Bytes of text in those events.
pub(crate) const MAX_EVENT_BYTES: usize = MAX_STRING_BYTES;
/// Bytes of all the links on the screen and in the scrollback.
pub(crate) const MAX_LINK_TABLE_BYTES: usize = 4 * MIB;
/// Bytes that the scrollback may average for each cell: enough for a colour of its own in each.
pub(crate) const HISTORY_BYTES_PER_CELL: usize = 20;
/// Bytes that the scrollback may take however few cells it has.
pub(crate) const MIN_HISTORY_BYTES: usize = 4 * MIB;
/// Bytes of the whole scrollback. Its positions are 32 bits wide.
pub(crate) const MAX_HISTORY_BYTES: usize = 2047 * MIB;
/// Shell marks (OSC 133) that a child can put on one row.
pub(crate) const MAX_ROW_MARKS: usize = 8;
/// Finished commands that are kept.
pub(crate) const MAX_COMMANDS: usize = 4096;
/// Bytes of the lines and directories of those.
pub(crate) const MAX_COMMAND_TEXT_BYTES: usize = 2 * MIB;
/// Bytes of one command line.
pub(crate) const MAX_COMMAND_LINE_BYTES: usize = 16 * KIB;
/// Commands that run inside one another.
pub(crate) const MAX_COMMAND_DEPTH: usize = 8;
/// Bytes of commands' output that are kept for each row of the scrollback.
pub(crate) const OUTPUT_BYTES_PER_ROW: usize = 100;
/// Bytes that are kept while the app awaits a command's output, and bytes of its text.
pub(crate) const MAX_AWAITED_OUTPUT_BYTES: usize = 16 * MIB;
/// Bytes of the id of a shell, a context or a notification.
pub(crate) const MAX_ID_BYTES: usize = 64;
/// Variables that a child has set with OSC 1337.
pub(crate) const MAX_USER_VARIABLES: usize = 32;
/// Notifications of OSC 99 whose last part has not come.
pub(crate) const MAX_UNFINISHED_NOTIFICATIONS: usize = 8;
/// Pushed shapes of the mouse pointer. The oldest of more go.
pub(crate) const MAX_POINTER_STACK: usize = 16;
/// A longer name of such a shape is ignored.
pub(crate) const MAX_POINTER_NAME_BYTES: usize = 32;
/// Pushed titles.
pub(crate) const MAX_TITLE_STACK: usize = 10;
/// Pushed renditions.
pub(crate) const MAX_PEN_STACK: usize = 10;
/// Pushed kitty keyboard flags, on each screen.
pub(crate) const MAX_KEYBOARD_STACK: usize = 16;
/// Anchors that the app has added and not removed.
pub(crate) const MAX_ANCHORS: usize = 65_536;
/// Different scrolls and erasures in one held frame that an anchor placed on it can catch up with.
pub(crate) const MAX_FRAME_CHANGES: usize = 256;
/// Viewers that the app has changed and not removed.
pub(crate) const MAX_VIEWERS: usize = 1024;
/// Bytes in which one image is sent, and bytes of its file. The most that are kept fit, in base64.
pub(crate) const MAX_IMAGE_BYTES: usize = 96 * MIB;
/// Pixels of an image as it is sent. A phone's photo has up to 64 million.
pub(crate) const MAX_SENT_PIXELS: u32 = 1 << 26;
/// Pixels of an image as it is kept, and of a sixel image or a GIF: twice those of a 4K screen.
pub(crate) const MAX_IMAGE_PIXELS: u32 = 1 << 24;
/// Pixels of an image's width or height.
pub(crate) const MAX_IMAGE_SIDE: u32 = 16_384;
/// Columns that the repeats of one sixel image may paint. That is the largest image 24 times over.
pub(crate) const MAX_SIXEL_REPEATS: usize = 4 * MAX_IMAGE_PIXELS as usize;
/// Colour registers of sixel.
pub(crate) const SIXEL_COLORS: usize = 1024;
/// Bytes of the pixels of all images.
pub(crate) const MAX_IMAGE_STORE_BYTES: usize = 256 * MIB;
/// Images, placed or not.
pub(crate) const MAX_IMAGES: usize = 4096;
/// Places where images show.
pub(crate) const MAX_PLACEMENTS: usize = 4096;
/// Pieces of images on one row.
pub(crate) const MAX_ROW_STRIPS: usize = 256;
/// Pieces of images, each one row high, in the scrollback.
pub(crate) const MAX_SCROLLED_STRIPS: usize = 32_768;
/// Images that show through each other in one cell.
pub const MAX_IMAGE_LAYERS: usize = 8;
/// Cells that a match, link or word is followed over wraps. It keeps the work and the memory for one
/// position bounded on a line that never ends.
pub(crate) const MAX_REACH_CELLS: u64 = 16_384;
/// Work in one slice of a search: sifting this many blocks of that many cells, or reading a ninth.
pub(crate) const SEARCH_SLICE_WORK: usize = 64;
/// Lines that one move of the copy cursor by word or paragraph passes.
pub(crate) const MAX_MOTION_LINES: u64 = 20_000;
/// Bytes of a section of a snapshot, once it is decompressed.
pub(crate) const MAX_SECTION_BYTES: usize = 8 * MIB;
/// The same for a section that is one record.
pub(crate) const MAX_RECORD_BYTES: usize = MIB;
/// Links in a snapshot. The table of links holds far fewer.
pub(crate) const MAX_SNAPSHOT_LINKS: usize = 256 * KIB;
/// Shell marks of one row in a snapshot. Only a reflow can gather more than `MAX_ROW_MARKS`.
pub(crate) const MAX_SNAPSHOT_ROW_MARKS: usize = 256;
