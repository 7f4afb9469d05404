//! Viewers: what each user or view has scrolled to, selected and found.
//!
//! The screen keeps the state of each viewer, made at its first change. All positions in it are
//! anchors, so nothing here runs as output arrives, but for a switch of screens or an erasure.

mod copy;
mod damage;
mod finished;
mod scroll;
mod search;
mod selection;

use std::collections::BTreeMap;

use copy::CopyCursor;
pub use damage::Damage;
pub use finished::FinishedLines;
pub use scroll::Scroll;
pub use search::MatchCount;
use search::Searching;
use selection::Ends;

use crate::limits::MAX_VIEWERS;
use crate::screen::Owner;
use crate::{Anchor, Emulator, Point, Screen};

/// The name of one user or view of an emulator. Each viewer scrolls, selects and searches apart.
///
/// Read a viewer with [`Screen::view`] and change it with [`Emulator::view_mut`]. One that has not
/// been changed yet follows the output and has nothing selected. Methods such as
/// [`Emulator::scroll_view`] and [`Screen::selection`] act on [`Viewer::DEFAULT`].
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

/// What a [`Viewer`] sees of a screen, from [`Screen::view`].
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    screen: &'a Screen,
    state: &'a State,
}

/// Changes what a [`Viewer`] sees, from [`Emulator::view_mut`].
#[derive(Debug)]
pub struct ViewMut<'a> {
    screen: &'a mut Screen,
    viewer: Viewer,
}

#[derive(Clone, Debug, Default)]
struct State {
    /// The first line in view, unless the view follows the output.
    top: Option<Anchor>,
    selection: Option<Ends>,
    search: Option<Box<Searching>>,
    copy_cursor: Option<CopyCursor>,
    /// The first line that has not been taken as finished.
    unfinished: Option<Anchor>,
    /// When it was last changed, on the clock of [`Viewers`].
    used: u64,
}

static UNCHANGED: State = State {
    top: None,
    selection: None,
    search: None,
    copy_cursor: None,
    unfinished: None,
    used: 0,
};

impl State {
    /// All its anchors but `unfinished`, which outlasts a switch of screens.
    fn anchors(&self) -> impl Iterator<Item = Anchor> {
        let current_match = self.search.as_ref().and_then(|search| search.current);
        let ends = self.selection.into_iter().chain(current_match).flat_map(|ends| ends.anchors());
        ends.chain(self.top).chain(self.copy_cursor.map(|cursor| cursor.anchor))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Viewers {
    states: BTreeMap<Viewer, State>,
    clock: u64,
}

impl Emulator {
    /// Scrolls, selects or searches for `viewer`.
    ///
    /// Of more than 1,024 viewers that have not been [removed](Self::remove_viewer), the one that
    /// has gone longest without a change starts afresh.
    pub fn view_mut(&mut self, viewer: Viewer) -> ViewMut<'_> {
        ViewMut { screen: &mut self.terminal.screen, viewer }
    }

    /// Forgets where `viewer` has scrolled to and what it has selected or searched for.
    pub fn remove_viewer(&mut self, viewer: Viewer) {
        self.terminal.screen.remove_viewer(viewer);
    }
}

impl<'a> View<'a> {
    /// The screen that it is a view of.
    pub fn screen(&self) -> &'a Screen {
        self.screen
    }
}

impl ViewMut<'_> {
    /// The view as it is now.
    pub fn view(&self) -> View<'_> {
        self.screen.view(self.viewer)
    }

    fn state(&mut self) -> &mut State {
        let states = &self.screen.viewers.states;
        if states.len() >= MAX_VIEWERS
            && !states.contains_key(&self.viewer)
            && let Some((&stalest, _)) = states.iter().min_by_key(|(_, state)| state.used)
        {
            self.screen.remove_viewer(stalest);
        }
        let viewers = &mut self.screen.viewers;
        viewers.clock += 1;
        let state = viewers.states.entry(self.viewer).or_default();
        state.used = viewers.clock;
        state
    }

    fn anchor(&mut self, point: Point) -> Anchor {
        self.screen.anchor_shown(Owner::Viewer, point)
    }

    fn free(&mut self, anchors: impl IntoIterator<Item = Anchor>) {
        anchors.into_iter().for_each(|anchor| self.screen.anchors.remove(anchor));
    }
}

impl Screen {
    /// What `viewer` has scrolled to, selected and found.
    pub fn view(&self, viewer: Viewer) -> View<'_> {
        View { screen: self, state: self.viewers.states.get(&viewer).unwrap_or(&UNCHANGED) }
    }

    fn remove_viewer(&mut self, viewer: Viewer) {
        if let Some(state) = self.viewers.states.remove(&viewer) {
            state.anchors().chain(state.unfinished).for_each(|anchor| self.anchors.remove(anchor));
        }
    }

    /// Every view goes back to the screen and selects nothing.
    pub(crate) fn reset_viewers(&mut self) {
        for anchor in self.viewers.states.values().flat_map(State::anchors) {
            self.anchors.lose(anchor);
        }
    }

    /// Each view whose first line is on the screen, which starts at line `top`, follows the output
    /// again. With 0, every view does.
    pub(crate) fn settle_viewers(&mut self, top: u64) {
        for anchor in self.viewers.states.values().filter_map(|state| state.top) {
            if self.anchors.live(anchor).is_some_and(|spot| spot.point.line >= top) {
                self.anchors.lose(anchor);
            }
        }
    }
}
