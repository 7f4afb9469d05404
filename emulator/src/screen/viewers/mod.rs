//! What the screen keeps for each viewer, and what a switch of screens or an erasure does to it.
//!
//! This is plain data. `viewer/` has all that a viewer can do.

mod search;

use std::collections::BTreeMap;

pub use search::{Direction, MatchCount};
pub(crate) use search::{Searching, Seek};

use super::{Anchor, Screen};

/// The name of one user or view of an emulator. Each viewer scrolls, selects and searches apart.
///
/// Read a viewer with [`Screen::view`] and change it with [`Emulator::view_mut`](crate::Emulator::view_mut). One that has not
/// been changed yet follows the output and has nothing selected. Methods such as
/// [`Emulator::scroll_view`](crate::Emulator::scroll_view) and [`Screen::selection`] act on [`Viewer::DEFAULT`].
///
/// ```
/// use nestty_emulator::{Emulator, Scroll, Viewer};
///
/// let mut vt = Emulator::new(10, 1);
/// vt.feed(b"one\r\ntwo\r\nthree");
/// let guest = Viewer::unique();
/// vt.view_mut(guest).scroll(Scroll::Top);
///
/// assert_eq!(vt.screen().view(guest).scroll_offset(), 2);
/// assert_eq!(vt.screen().scroll_offset(), 0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Viewer(u64);

impl Viewer {
    /// The viewer of the methods that name none.
    pub const DEFAULT: Self = Self(0);

    /// A viewer that is not any other. It can be used with any emulator.
    pub fn unique() -> Self {
        Self(crate::id::unique())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ViewerState {
    /// The first line in view, unless the view follows the output.
    pub(crate) top: Option<Anchor>,
    pub(crate) selection: Option<Ends>,
    pub(crate) search: Option<Box<Searching>>,
    pub(crate) copy_cursor: Option<CopyCursor>,
    /// The first line that has not been taken as finished.
    pub(crate) unfinished: Option<Anchor>,
    /// When it was last changed, on the clock of [`Viewers`].
    pub(crate) used: u64,
}

impl ViewerState {
    /// All its anchors but `unfinished`, which outlasts a switch of screens.
    pub(crate) fn anchors(&self) -> impl Iterator<Item = Anchor> {
        let current_match = self.search.as_ref().and_then(|search| search.current);
        let ends = self.selection.into_iter().chain(current_match).flat_map(|ends| ends.anchors());
        ends.chain(self.top).chain(self.copy_cursor.map(|cursor| cursor.anchor))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Viewers {
    pub(crate) states: BTreeMap<Viewer, ViewerState>,
    pub(crate) clock: u64,
}

/// The unit by which a selection grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SelectionKind {
    /// Cells, in reading order.
    #[default]
    Character,
    /// Whole words.
    Word,
    /// Whole lines, across their wraps.
    Line,
    /// A rectangle.
    Block,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ends {
    pub(crate) kind: SelectionKind,
    /// Where the selection started.
    pub(crate) fixed: Anchor,
    pub(crate) free: Anchor,
}

impl Ends {
    pub(crate) fn anchors(&self) -> [Anchor; 2] {
        [self.fixed, self.free]
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CopyCursor {
    pub(crate) anchor: Anchor,
    /// The column that moves up and down aim for.
    pub(crate) goal: u16,
}

impl Screen {
    /// Takes over the viewers and anchors of `old`, an earlier state of the same terminal. They stay
    /// with their text if the lines can have kept their numbers.
    pub(crate) fn adopt_readers(&mut self, old: &mut Self) {
        let keeps_text = self.size() == old.size()
            && !(self.alternate || old.alternate)
            && self.live_top_line() >= old.live_top_line();
        self.anchors.adopt(&old.anchors, keeps_text);
        self.readers.viewers = std::mem::take(&mut old.readers.viewers);
        let mut states = std::mem::take(&mut self.readers.viewers.states);
        for mark in states.values_mut().filter_map(|state| state.unfinished.as_mut()) {
            let line = old.anchors.live(*mark).filter(|_| keeps_text).map(|spot| spot.point.line);
            self.anchors.remove(*mark);
            *mark = self.anchor_line(line.unwrap_or(self.live_top_line()));
        }
        self.readers.viewers.states = states;
    }

    /// Every view goes back to the screen and selects nothing.
    pub(crate) fn reset_viewers(&mut self) {
        for anchor in self.readers.viewers.states.values().flat_map(ViewerState::anchors) {
            self.anchors.lose(anchor);
        }
    }

    /// Every view follows the output again, and takes its copy cursor along. A program that erases
    /// the scrollback often prints it all anew, which would leave them at the oldest line.
    pub(crate) fn release_viewers(&mut self) {
        for state in self.readers.viewers.states.values() {
            let copy_cursor = state.copy_cursor.map(|cursor| cursor.anchor);
            state.top.into_iter().chain(copy_cursor).for_each(|anchor| self.anchors.lose(anchor));
        }
    }

    /// Each view whose first line is on the screen, which starts at line `top`, follows the output
    /// again.
    pub(crate) fn settle_viewers(&mut self, top: u64) {
        for anchor in self.readers.viewers.states.values().filter_map(|state| state.top) {
            if self.anchors.live(anchor).is_some_and(|spot| spot.point.line >= top) {
                self.anchors.lose(anchor);
            }
        }
    }

    /// Call it when the main screen is cleared: what is written on it next is new.
    #[inline]
    pub(crate) fn rewind_finished_lines(&mut self) {
        if self.alternate || self.readers.viewers.states.is_empty() {
            return;
        }
        let top_line = self.live_top_line();
        let mut states = std::mem::take(&mut self.readers.viewers.states);
        for mark in states.values_mut().filter_map(|state| state.unfinished.as_mut()) {
            let top = self.anchor_line(top_line);
            let line_of = |anchor| self.anchors.live(anchor).map(|spot| spot.point.line);
            let is_in_scrollback = line_of(*mark).is_some_and(|line| Some(line) < line_of(top));
            self.anchors.remove(if is_in_scrollback { top } else { std::mem::replace(mark, top) });
        }
        self.readers.viewers.states = states;
    }
}
