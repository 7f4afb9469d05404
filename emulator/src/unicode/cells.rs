//! Cutting any text into cells, for the fast path and the bypass.
//!
//! It goes a window at a time. A first pass looks the characters up and notes in bit masks which
//! are marks and which are wide. A second pass writes the cells by those masks. So no branch
//! depends on a character, and no store has to wait for a table to learn its address, which is slow
//! where the processor may not guess past stores, as in many virtual machines. Only the rare
//! characters that are neither simple nor plain marks are decoded, and taken one by one.

use super::shape::{LAST_NARROW_START, Shape, narrow_starts};
use super::{Class, Cluster};
use crate::limits::MAX_CLUSTER_CHARS;
use crate::scan::{self, Block, Window};
use crate::storage::Glyph;

/// A run of ASCII this long is left to the code that writes ASCII a block at a time.
pub(crate) const LONG_ASCII: usize = 8;

/// Where the cells go. Columns count from the first of them.
pub(crate) trait Cells {
    /// How many columns there are.
    fn room(&self) -> usize;
    /// A cell takes the columns from `first` to `last`. The newest comes again if it has grown.
    fn put(&mut self, first: usize, last: usize, glyph: Glyph);
}

/// Where [`cut_into_cells`] has stopped.
#[derive(Default)]
pub(crate) struct Cut {
    pub(crate) bytes: usize,
    pub(crate) cells: usize,
    /// False if no cell is a cluster.
    pub(crate) has_clusters: bool,
    /// Whether even a simple character may join the last cell, as it may after a virama.
    pub(crate) connects: bool,
    pub(crate) stop: Stop,
}

#[derive(Clone, Copy, Default)]
pub(crate) enum Stop {
    /// At the end of the text, or before a control or a long run of ASCII.
    #[default]
    End,
    /// Before a cell of this width, which does not fit.
    Full(usize),
    /// Before a character that does more than fill columns: a mark with no cell before it, a prefix,
    /// an invisible one, or one that makes its cell narrower, too wide for the room or too long.
    Other,
}

/// Gives `cells` the cells with which `text` starts, as far as they have room. Its first character
/// starts a cell.
///
/// The glyphs of clusters point into a copy of `text` that starts at the offset `clusters`. With
/// `None` it takes only simple characters.
#[inline(always)]
pub(crate) fn cut_into_cells(text: &str, clusters: Option<usize>, cells: impl Cells) -> Cut {
    let mut cutter = Cutter { text, clusters, cells, cut: Cut::default(), newest: (0, 0) };
    cutter.cut.stop = loop {
        if let Err(stop) = cutter.take_window() {
            break stop;
        }
    };
    cutter.cut
}

struct Cutter<'a, C> {
    text: &'a str,
    clusters: Option<usize>,
    cells: C,
    /// How far it has got.
    cut: Cut,
    /// The column of the newest cell, and the byte at which its text starts.
    newest: (usize, usize),
}

impl<C: Cells> Cutter<'_, C> {
    /// Takes the characters that start in the next window.
    #[inline(always)]
    fn take_window(&mut self) -> Result<(), Stop> {
        let (base, mut spare) = (self.cut.bytes, None);
        let window = scan::window(&self.text.as_bytes()[base..], &mut spare);
        let Extent { starts, unknown, end, is_last } = Extent::of(window);
        while self.cut.bytes < base + end {
            let ahead = u64::MAX << (self.cut.bytes - base);
            let plain = Shape::SIMPLE | if self.clusters.is_some() { Shape::MARK } else { 0 };
            let (flags, mut plain_end) = match unknown & ahead {
                0 => (0, end),
                unknown => look_up(window, unknown, end, plain),
            };
            // A mark at the start belongs to a cell that has been written.
            if flags & starts & !(ahead << 1) != 0 {
                plain_end = self.cut.bytes - base;
            }
            if self.cut.bytes < base + plain_end {
                self.take_plain(window, base, starts & ahead & below(plain_end), flags, plain_end)?;
            }
            if plain_end < end {
                self.take_decoded()?;
            }
        }
        if is_last { Err(Stop::End) } else { Ok(()) }
    }

    /// Takes the characters at `starts`, which end at the byte `end` and have these `flags`.
    #[inline(always)]
    fn take_plain(
        &mut self,
        window: &Window,
        base: usize,
        starts: u64,
        flags: u64,
        end: usize,
    ) -> Result<(), Stop> {
        let (marks, wide) = (flags & starts, flags & !starts);
        // Adding a bit to a run of ones carries it to the end of the run: here, to the cell's end.
        let bounds = starts & !marks | 1 << end;
        let [clusters, wide] = [marks, wide].map(|bits| (!bounds).wrapping_add(bits) & bounds);
        let glyph = |at| Glyph::first_of(scan::word_at(window, at));
        self.cut.connects = false;
        if flags == 0 {
            return self.put_each(base, bounds, 0, |at, _| glyph(at));
        }
        let Some(offset) = self.clusters.filter(|_| marks != 0) else {
            return self.put_each(base, bounds, wide, |at, _| glyph(at));
        };
        self.cut.has_clusters = true;
        self.put_each(base, bounds, wide, |at, end| {
            let cluster = Glyph::from_cluster(offset + base + at..offset + base + end);
            std::hint::select_unpredictable(clusters >> end & 1 == 1, cluster, glyph(at))
        })
    }

    /// Puts a cell between each two `bounds`. `wide` has a bit at the end of each that is wide.
    #[inline(always)]
    fn put_each(
        &mut self,
        base: usize,
        bounds: u64,
        wide: u64,
        glyph: impl Fn(usize, usize) -> Glyph,
    ) -> Result<(), Stop> {
        let (mut at, mut ends) = (bounds.trailing_zeros() as usize, bounds & (bounds - 1));
        let (mut col, mut newest) = (self.cut.cells, (0, 0));
        while ends != 0 {
            let end = ends.trailing_zeros() as usize;
            let last = col + (wide >> end & 1) as usize;
            if last >= self.cells.room() {
                (self.cut.bytes, self.cut.cells) = (base + at, col);
                return Err(Stop::Full(last + 1 - col));
            }
            self.cells.put(col, last, glyph(at, end));
            (newest, col, at, ends) = ((col, at), last + 1, end, ends & (ends - 1));
        }
        (self.cut.bytes, self.cut.cells) = (base + at, col);
        self.newest = (newest.0, base + newest.1);
        Ok(())
    }

    /// Takes the next character, and those after it that are not simple or that join.
    #[inline(always)]
    fn take_decoded(&mut self) -> Result<(), Stop> {
        let offset = self.clusters.ok_or(Stop::Other)?;
        let mut cell = Cluster { width: self.cut.cells - self.newest.0, connects: false };
        let mut chars = self.text[self.cut.bytes..].chars();
        let mut c = chars.next().unwrap_or_default();
        let mut class = Class::of(c);
        loop {
            let ((first, start), end) = (self.newest, self.cut.bytes + c.len_utf8());
            if self.cut.cells > 0
                && cell.may_take(class)
                && let Some(joined) = cell.join(&self.text[start..end], c, class)
            {
                let last = first + joined.width - 1;
                let is_long = end - start > MAX_CLUSTER_CHARS;
                if joined.width < cell.width
                    || last >= self.cells.room()
                    || is_long
                    || class.is_prefix()
                {
                    return Err(Stop::Other);
                }
                self.cells.put(first, last, Glyph::from_cluster(offset + start..offset + end));
                (cell, self.cut.has_clusters) = (joined, true);
            } else if class.width() == 0 || class.is_prefix() {
                return Err(Stop::Other);
            } else {
                let last = self.cut.cells + class.width() - 1;
                if last >= self.cells.room() {
                    return Err(Stop::Full(class.width()));
                }
                self.cells.put(self.cut.cells, last, Glyph::from_char(c));
                (cell, self.newest) = (Cluster::new(class), (self.cut.cells, self.cut.bytes));
            }
            (self.cut.bytes, self.cut.cells) = (end, self.newest.0 + cell.width);
            self.cut.connects = cell.connects;
            c = chars.next().unwrap_or_default();
            class = Class::of(c);
            if !cell.may_take(class) {
                return Ok(());
            }
        }
    }
}

/// Looks up the characters at `starts` as long as they have one of the flags `plain`. Returns a mask
/// with the first byte of each mark and the second of each that makes its cell wide, and the byte at
/// which it has stopped.
#[inline(never)]
fn look_up(window: &Window, mut starts: u64, end: usize, plain: u8) -> (u64, usize) {
    let mut flags = 0;
    while starts != 0 {
        let at = starts.trailing_zeros() as usize;
        let Some(shape) = Shape::of(scan::word_at(window, at), plain) else { return (flags, at) };
        flags |= u64::from(shape.0 & (Shape::MARK | Shape::WIDE)) << at;
        starts &= starts - 1;
    }
    (flags, end)
}

/// The characters of a window that are to be cut into cells.
struct Extent {
    /// A bit at the first byte of each.
    starts: u64,
    /// Those of them that have to be looked up.
    unknown: u64,
    /// The byte after them.
    end: usize,
    /// Whether a control or a long run of ASCII follows them.
    is_last: bool,
}

impl Extent {
    #[inline(always)]
    fn of(window: &Window) -> Self {
        let starts = !scan::mask(window, Block::continuations);
        let controls = scan::mask(window, Block::controls);
        // One of the last four bytes starts a character, which may end beyond the window.
        let mut end = scan::first(controls | starts >> 60 << 60);
        let mut is_last = controls >> end & 1 == 1;
        let beyond_ascii = scan::mask(window, Block::beyond_ascii) & below(end);
        let ascii = 64 - beyond_ascii.leading_zeros() as usize;
        // A mark after the ASCII must find its letter here.
        if end - ascii >= LONG_ASCII && window[end].is_ascii() {
            (end, is_last) = (ascii, true);
        }
        let mut unknown = starts & beyond_ascii;
        if window[scan::first(unknown)] <= LAST_NARROW_START {
            unknown &= !scan::mask(window, narrow_starts);
        }
        Self { starts: starts & below(end), unknown, end, is_last }
    }
}

/// A mask of the bytes before `byte`, which is below 64.
#[inline(always)]
fn below(byte: usize) -> u64 {
    (1 << byte) - 1
}
