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

pub use damage::Damage;
pub use finished::FinishedLines;
pub use scroll::Scroll;

use crate::limits::MAX_VIEWERS;
use crate::screen::{Owner, ViewerState};
use crate::{Anchor, Emulator, Point, Screen, Viewer};

/// What a [`Viewer`] sees of a screen, from [`Screen::view`].
#[derive(Clone, Copy, Debug)]
pub struct View<'a> {
    screen: &'a Screen,
    state: &'a ViewerState,
}

/// Changes what a [`Viewer`] sees, from [`Emulator::view_mut`].
#[derive(Debug)]
pub struct ViewMut<'a> {
    screen: &'a mut Screen,
    viewer: Viewer,
}

static UNCHANGED: ViewerState = ViewerState {
    top: None,
    selection: None,
    search: None,
    copy_cursor: None,
    unfinished: None,
    used: 0,
};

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

    fn state(&mut self) -> &mut ViewerState {
        let states = &self.screen.readers.viewers.states;
        if states.len() >= MAX_VIEWERS
            && !states.contains_key(&self.viewer)
            && let Some((&stalest, _)) = states.iter().min_by_key(|(_, state)| state.used)
        {
            self.screen.remove_viewer(stalest);
        }
        let viewers = &mut self.screen.readers.viewers;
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
        View { screen: self, state: self.readers.viewers.states.get(&viewer).unwrap_or(&UNCHANGED) }
    }

    fn remove_viewer(&mut self, viewer: Viewer) {
        if let Some(state) = self.readers.viewers.states.remove(&viewer) {
            state.anchors().chain(state.unfinished).for_each(|anchor| self.anchors.remove(anchor));
        }
    }
}
