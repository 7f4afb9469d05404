//! What a viewer has selected: two anchors, grown to words or lines when read.

use super::{View, ViewMut, Viewer};
use crate::screen::Ends;
use crate::{Emulator, Point, Screen, Selection, SelectionKind, Span};

impl Ends {
    pub(super) fn reversed(self) -> Self {
        Self { fixed: self.free, free: self.fixed, ..self }
    }

    /// The fixed end and the free one, unless either is lost or the text of both is gone.
    pub(super) fn points(&self, screen: &Screen) -> Option<[Point; 2]> {
        let points = [screen.shown_spot(self.fixed)?.point, screen.shown_spot(self.free)?.point];
        (!screen.is_gone(self.fixed) || !screen.is_gone(self.free)).then_some(points)
    }
}

impl View<'_> {
    /// The selected cells, less any that have left the scrollback.
    pub fn selection(&self) -> Option<Selection> {
        let (kind, [fixed, free]) = self.selection_ends()?;
        self.screen.selection_between(kind, fixed, free)
    }

    /// Its kind, its fixed end and its free end.
    pub(super) fn selection_ends(&self) -> Option<(SelectionKind, [Point; 2])> {
        let ends = self.state.selection?;
        Some((ends.kind, ends.points(self.screen)?))
    }

    /// The selected text, as [`Screen::text`] gives it.
    ///
    /// A block gives a line for each row, wrapped or not, with the characters that start in it.
    pub fn selected_text(&self) -> Option<String> {
        Some(self.screen.text_of_selection(self.selection()?))
    }
}

impl ViewMut<'_> {
    /// Selects the character, word or line at `point`, in place of any earlier selection.
    ///
    /// The selection stays with its text while output scrolls and through a resize. It ends when
    /// its text is erased with the screen, or the child switches screens.
    pub fn start_selection(&mut self, kind: SelectionKind, point: Point) {
        let ends = self.ends(kind, [point, point]);
        self.replace_selection(Some(ends));
    }

    /// Moves the free end of the selection to `point`. Does nothing if there is no selection.
    pub fn extend_selection(&mut self, point: Point) {
        let Some(ends) = self.view().state.selection else { return };
        let is_erased = |anchor| self.screen.shown_spot(anchor).is_some_and(|spot| spot.erased);
        if ends.anchors().into_iter().all(is_erased) {
            return;
        }
        let free = self.anchor(point);
        self.state().selection = Some(Ends { free, ..ends });
        self.free([ends.free]);
    }

    /// Selects exactly `span`, such as a match or a link.
    pub fn select(&mut self, span: Span) {
        self.start_selection(SelectionKind::Character, span.start);
        self.extend_selection(span.end);
    }

    /// Drops the selection.
    pub fn clear_selection(&mut self) {
        self.replace_selection(None);
    }

    pub(super) fn ends(&mut self, kind: SelectionKind, [fixed, free]: [Point; 2]) -> Ends {
        Ends { kind, fixed: self.anchor(fixed), free: self.anchor(free) }
    }

    pub(super) fn replace_selection(&mut self, ends: Option<Ends>) {
        let old = std::mem::replace(&mut self.state().selection, ends);
        self.free(old.iter().flat_map(Ends::anchors));
    }
}

impl Emulator {
    /// Starts the default viewer's selection; see [`ViewMut::start_selection`].
    pub fn start_selection(&mut self, kind: SelectionKind, point: Point) {
        self.view_mut(Viewer::DEFAULT).start_selection(kind, point);
    }

    /// Moves the free end of the default viewer's selection, if it has one, to `point`.
    pub fn extend_selection(&mut self, point: Point) {
        self.view_mut(Viewer::DEFAULT).extend_selection(point);
    }

    /// Selects exactly `span`, such as a match or a link, for the default viewer.
    pub fn select(&mut self, span: Span) {
        self.view_mut(Viewer::DEFAULT).select(span);
    }

    /// Selects nothing for the default viewer.
    pub fn clear_selection(&mut self) {
        self.view_mut(Viewer::DEFAULT).clear_selection();
    }
}

impl Screen {
    /// The default viewer's selection; see [`View::selection`].
    pub fn selection(&self) -> Option<Selection> {
        self.view(Viewer::DEFAULT).selection()
    }

    /// The default viewer's selected text; see [`View::selected_text`].
    pub fn selected_text(&self) -> Option<String> {
        self.view(Viewer::DEFAULT).selected_text()
    }
}
