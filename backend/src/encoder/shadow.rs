//! What the host shows and what it should show, cell by cell, in a form that is quick to compare.
//!
//! A frame goes through it in four steps:
//!
//! 1. [`Shadow::touch`] puts a row of the mirror into `old` and `new` just before it is first
//!    painted, and the cells that are painted get their [`Mark`].
//! 2. [`Shadow::read_touched`] reads the marked cells again, into `new`.
//! 3. Each scroll that the host is told to make is also made in `old`.
//! 4. Each row is sent, and [settled](Row::settle).
//!
//! Between frames `new` is kept, so that the next frame need not read the row again. Whatever else
//! changes the mirror's cells must call [`Shadow::forget_rows`].

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::ptr;

use nestty_cells::width;
use nestty_emulator::{Cell, Line, Link, LiveScreen, Style};
use ratatui_core::buffer::CellWidth;
use ratatui_core::layout::Rect;

/// One cell. Two are equal if the host draws them alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    /// A narrow character as its code. Anything else has a hash of its text and link in the low
    /// 51 bits, then 5 bits for its [spill](Self::spill), 2 for its width, 5 for its [reach](Self::reach), and the top bit set.
    text: u64,
    pub(super) style: Style,
}

impl Slot {
    const SPILL: u32 = 51;
    const WIDTH: u32 = 56;
    const REACH: u32 = 58;
    pub(super) const MAX_REACH: usize = 31;
    const HASHED: u64 = 1 << 63;

    pub(super) fn blank() -> Self {
        Self { text: ' '.into(), style: Style::default() }
    }

    /// The text, if it is one narrow character and no link.
    #[inline]
    pub(super) fn as_char(&self) -> Option<char> {
        char::from_u32(u32::try_from(self.text).ok()?)
    }

    /// Whether it is a cluster that has one column here and two on the host, as a letter with a
    /// spacing mark does.
    #[inline]
    pub(super) fn overflows(&self) -> bool {
        self.reach() > 1 && (self.text >> Self::WIDTH) & 3 == 1
    }

    pub(super) fn is_second_half(&self) -> bool {
        self.text >= Self::HASHED && self.text >> Self::WIDTH & 3 == 0
    }

    /// The columns that a cluster may take if blanks follow it: ratatui's for a wide one, and the
    /// host's for a narrow one. 0 for a single character.
    #[inline]
    pub(super) fn reach(&self) -> usize {
        (self.text >> Self::REACH) as usize & Self::MAX_REACH
    }

    /// The columns that a joined emoji takes on a host that draws its parts side by side. 0 for
    /// anything that has room in two.
    #[inline]
    pub(super) fn spill(&self) -> usize {
        (self.text >> Self::SPILL) as usize & Self::MAX_REACH
    }

    /// The most columns that it may have taken on any host. 0 for a single character.
    #[inline]
    pub(super) fn extent(&self) -> usize {
        self.reach().max(self.spill())
    }

    /// A quick hash. Equal ones only suggest that the cells are equal.
    #[inline]
    pub(super) fn text_key(&self) -> u64 {
        self.text
    }
}

/// What a frame does with a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    /// It is sent only if a scroll has made it wrong.
    Clean,
    /// ratatui has asked for it.
    Asked,
    /// It is sent unless a cluster to its left reaches over it.
    Stale,
    /// Its symbol holds a sequence that the mirror cannot show, and is sent as it is.
    Verbatim,
    /// The host may show something here that the mirror does not, such as an image. It is not
    /// sent, erased or scrolled until ratatui draws on it.
    Foreign,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// What the host shows. It is empty unless this frame has read the row.
    pub(super) old: Vec<Slot>,
    /// What the mirror holds. It is empty if that is not known.
    pub(super) new: Vec<Slot>,
    pub(super) marks: Vec<Mark>,
    /// The columns that this frame may have painted or scrolled. Elsewhere `old` equals `new`.
    pub(super) changed: Range<usize>,
    /// Whether this frame has scrolled any of it.
    pub(super) moved: bool,
}

impl Row {
    /// Whether a margin before column `x` would cut through a character that the host shows.
    pub(super) fn is_cut_at(&self, x: usize) -> bool {
        let mut before = (1..=Slot::MAX_REACH.min(x)).map(|back| (back, &self.old[x - back]));
        self.old.get(x).is_some_and(|slot| {
            slot.is_second_half() || before.any(|(back, slot)| slot.extent() > back)
        })
    }

    /// Ends the frame: the host now shows the row.
    pub(super) fn settle(&mut self) {
        for mark in &mut self.marks[std::mem::take(&mut self.changed)] {
            let foreign = matches!(mark, Mark::Verbatim | Mark::Foreign);
            *mark = if foreign { Mark::Foreign } else { Mark::Clean };
        }
        self.old.clear();
        self.moved = false;
    }
}

#[derive(Debug, Default)]
pub(super) struct Shadow {
    pub(super) rows: Vec<Row>,
    pub(super) cols: usize,
    /// The columns in which the app has drawn or cleared. Beside them, as beside a fixed viewport,
    /// the host may show another program's text, which must be neither erased nor scrolled.
    pub(super) owned: Range<usize>,
    hasher: RandomState,
}

impl Shadow {
    /// Takes a new size, which forgets the foreign cells: ratatui clears after a resize.
    pub(super) fn resize(&mut self, cols: u16, rows: u16) {
        let owned_all = self.owns_all();
        self.cols = cols.into();
        self.rows =
            vec![Row { marks: vec![Mark::Clean; self.cols], ..Row::default() }; rows.into()];
        self.owned = if owned_all { 0..self.cols } else { 0..0 };
    }

    /// Notes that the app has drawn in `columns`.
    #[inline]
    pub(super) fn own(&mut self, columns: Range<usize>) {
        if self.owned.is_empty() {
            self.owned = columns;
        } else {
            self.owned = self.owned.start.min(columns.start)..self.owned.end.max(columns.end);
        }
    }

    /// Notes that the app has whole rows, as a full-screen or an inline one does.
    pub(super) fn own_all(&mut self) {
        self.owned = 0..self.cols;
    }

    pub(super) fn owns_all(&self) -> bool {
        self.cols > 0 && self.owned == (0..self.cols)
    }

    /// Remembers what row `y` of the mirror holds, unless this frame has done so already.
    #[inline]
    pub(super) fn touch(&mut self, mirror: LiveScreen<'_>, y: u16) {
        let row = &mut self.rows[usize::from(y)];
        if row.old.is_empty()
            && let Some(line) = mirror.row(y)
        {
            if row.new.is_empty() {
                row.new.resize(self.cols, Slot::blank());
                read(&line, &self.hasher, 0..self.cols, &mut row.new);
            }
            debug_assert!(
                (row.new.iter().zip(line.cells())).all(|(slot, cell)| slot.style == cell.style()
                    && slot.as_char().is_none_or(|it| cell.as_char() == Some(it))),
                "the mirror has changed without the shadow's being told",
            );
            row.old.extend_from_slice(&row.new);
        }
    }

    /// Reads what the marked cells of the touched rows hold now.
    pub(super) fn read_touched(&mut self, mirror: LiveScreen<'_>) {
        for (y, row) in (0..).zip(&mut self.rows).filter(|(_, row)| !row.old.is_empty()) {
            let is_marked = |mark: &Mark| *mark != Mark::Clean;
            if let Some(first) = row.marks.iter().position(is_marked)
                && let Some(last) = row.marks.iter().rposition(is_marked)
                && let Some(line) = mirror.row(y)
            {
                // Painting on half of a wide character also blanks its other half.
                row.changed = first.saturating_sub(1)..self.cols.min(last + 2);
                read(&line, &self.hasher, row.changed.clone(), &mut row.new);
            }
        }
    }

    /// Notes that the mirror has changed between frames.
    pub(super) fn forget_rows(&mut self) {
        self.rows.iter_mut().for_each(|row| row.new.clear());
    }

    /// Makes the cells of `area` foreign, but for those that this frame is to send.
    pub(super) fn mark_foreign(&mut self, area: Rect) {
        self.replace_marks(area, Mark::Clean, Mark::Foreign);
    }

    /// Notes that the host and the mirror have erased `area`.
    pub(super) fn forget_foreign(&mut self, area: Rect) {
        self.forget_rows();
        self.replace_marks(area, Mark::Foreign, Mark::Clean);
    }

    pub(super) fn has_foreign(&self) -> bool {
        self.rows.iter().any(|row| row.marks.contains(&Mark::Foreign))
    }

    /// Notes that the host and the mirror have scrolled `rows` up, or down if `distance` is
    /// negative, between frames.
    pub(super) fn scroll_foreign(&mut self, rows: Range<u16>, distance: i32) {
        self.forget_rows();
        let end = self.rows.len().min(rows.end.into());
        let Some(rows) = self.rows.get_mut(rows.start.into()..end) else { return };
        let count = rows.len().min(distance.unsigned_abs() as usize);
        let leaving = if distance > 0 { 0..count } else { rows.len() - count..rows.len() };
        rows[leaving].iter_mut().for_each(|row| row.marks.fill(Mark::Clean));
        if distance > 0 { rows.rotate_left(count) } else { rows.rotate_right(count) }
    }

    fn replace_marks(&mut self, area: Rect, from: Mark, to: Mark) {
        for row in self.rows.iter_mut().skip(area.y.into()).take(area.height.into()) {
            let marks = row.marks.iter_mut().skip(area.x.into()).take(area.width.into());
            marks.filter(|mark| **mark == from).for_each(|mark| *mark = to);
        }
    }
}

fn read(line: &Line<'_>, hasher: &RandomState, columns: Range<usize>, slots: &mut [Slot]) {
    let mut cells = line.cells();
    if let Some(last_skipped) = cells.len().checked_sub(columns.end + 1) {
        cells.nth_back(last_skipped);
    }
    if let Some(last_skipped) = columns.start.checked_sub(1) {
        cells.nth(last_skipped);
    }
    let mut slots = slots[columns].iter_mut();
    // A link can be long, so it is hashed once for all its cells.
    let mut link: (*const Link, u64) = (ptr::null(), 0);
    cells.for_each(
        #[inline(always)]
        |cell| {
            let Some(slot) = slots.next() else { return };
            slot.style = cell.style();
            slot.text = match (cell.as_char(), cell.link()) {
                (Some(character), None) if cell.width() == 1 => character.into(),
                (_, None) => hash(cell, 0, hasher),
                (_, Some(target)) => {
                    if !ptr::eq(link.0, target) {
                        link = (target, hasher.hash_one(target));
                    }
                    hash(cell, link.1, hasher)
                }
            };
        },
    );
}

#[cold]
#[inline(never)]
fn hash(cell: Cell<'_>, link: u64, hasher: &RandomState) -> u64 {
    let (text, reach) = match (cell.as_char(), cell.width()) {
        (Some(character), _) => (character.into(), 0),
        (None, 0) => (0, 0),
        (None, 1) if width::starts_wide(cell.symbol()) => (hasher.hash_one(cell.symbol()), 1),
        (None, 1) => (hasher.hash_one(cell.symbol()), width::spread(cell.symbol()).min(2)),
        (None, _) => {
            (hasher.hash_one(cell.symbol()), cell.symbol().cell_width().min(Slot::MAX_REACH as u16))
        }
    };
    let sizes = (u64::from(cell.width()) << Slot::WIDTH) | (u64::from(reach) << Slot::REACH);
    let spill = if reach == 2 && cell.width() == 2 { width::spread(cell.symbol()) } else { 0 };
    let spill = if (3..=Slot::MAX_REACH).contains(&spill.into()) { u64::from(spill) } else { 0 };
    Slot::HASHED | sizes | (spill << Slot::SPILL) | ((text ^ link) % (1 << Slot::SPILL))
}
