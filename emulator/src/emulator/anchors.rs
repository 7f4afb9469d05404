//! The app's anchors.

use super::Emulator;
use crate::screen::Owner;
use crate::{Anchor, Point};

impl Emulator {
    /// Ties an anchor to the text that [`screen`](Self::screen) shows at `point`. If there is no
    /// such cell, the anchor is gone from the start.
    ///
    /// Anchors in the scrollback cost nothing as output arrives. Of more than 65,536 that have not
    /// been [removed](Self::remove_anchor), the oldest go.
    pub fn add_anchor(&mut self, point: Point) -> Anchor {
        let screen = &mut self.terminal.screen;
        let anchor = screen.anchor_shown(Owner::App, point);
        if !screen.line_range().contains(&point.line) || usize::from(point.col) >= screen.cols {
            screen.anchors.remove(anchor);
        }
        anchor
    }

    /// Frees an anchor, which then counts as gone.
    pub fn remove_anchor(&mut self, anchor: Anchor) {
        self.terminal.screen.anchors.remove(anchor);
    }
}
