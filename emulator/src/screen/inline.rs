//! Keeping the output above an inline app when the screen narrows.
//!
//! ratatui answers a narrowing by asking where the cursor is, clearing the whole screen, and moving
//! its viewport to the top. The rows above the viewport are never drawn again, so that clearing
//! first scrolls them into the scrollback. The viewport starts where the app last erased from, or
//! asked for the cursor, in the first column.

use super::{Anchor, Screen};

#[derive(Clone, Debug, Default)]
pub(super) struct Inline {
    /// The first row of the viewport.
    pub(super) top: Option<Anchor>,
    /// Where the app asked last. That is the viewport's first row only if a resize comes next:
    /// otherwise it may be the question that answers a resize.
    pub(super) asked_at: Option<Anchor>,
    /// Whether the app has asked since the last resize.
    pub(super) has_asked: bool,
    /// Whether the screen has narrowed since it was last cleared.
    pub(super) has_narrowed: bool,
    /// Whether the app has asked since then. In a drag, more resizes may come before it clears.
    pub(super) will_clear: bool,
}

impl Screen {
    /// How many rows a clearing of the screen would now scroll into the scrollback.
    pub(crate) fn rows_above_viewport(&self) -> u16 {
        match self.resizing.inline.top.and_then(|anchor| self.anchors.live(anchor)) {
            Some(top) if self.resizing.inline.will_clear && !self.alternate => {
                top.point.line.saturating_sub(self.history.end_line()).min(self.rows as u64) as u16
            }
            _ => 0,
        }
    }

    /// Call it when the app asks where the cursor is.
    pub(crate) fn note_cursor_query(&mut self) {
        if self.alternate {
            return;
        }
        self.resizing.inline.has_asked = true;
        self.resizing.inline.will_clear = self.resizing.inline.has_narrowed;
        if self.cursor.col == 0 {
            let here = self.anchor_line(self.history.end_line() + self.cursor.row as u64);
            let old = self.resizing.inline.asked_at.replace(here);
            self.remove_anchors([old]);
        }
    }

    /// Call it when the app erases from the start of the cursor's row down.
    pub(super) fn note_erase_below(&mut self) {
        if !self.alternate {
            let here = self.anchor_line(self.history.end_line() + self.cursor.row as u64);
            let old =
                [self.resizing.inline.top.replace(here), self.resizing.inline.asked_at.take()];
            self.remove_anchors(old);
            self.resizing.inline.has_asked = false;
            self.resizing.inline.will_clear = false;
        }
    }

    /// Call it before a resize to `cols` columns.
    pub(super) fn note_resize(&mut self, cols: usize) {
        if let Some(asked_at) = self.resizing.inline.asked_at.take() {
            let old = self.resizing.inline.top.replace(asked_at);
            self.remove_anchors([old]);
        }
        self.resizing.inline.has_asked = false;
        self.resizing.inline.has_narrowed |= cols < self.cols;
    }

    /// Call it before the screen is cleared.
    pub(super) fn save_rows_above_viewport(&mut self) {
        if self.alternate {
            return;
        }
        let count = self.rows_above_viewport().into();
        if count > 0 {
            self.with_rows(0..self.rows, |screen| screen.scroll_up(count));
        }
        let Inline { top, asked_at, .. } = std::mem::take(&mut self.resizing.inline);
        self.remove_anchors([top, asked_at]);
    }

    fn remove_anchors<const N: usize>(&mut self, anchors: [Option<Anchor>; N]) {
        anchors.into_iter().flatten().for_each(|anchor| self.anchors.remove(anchor));
    }
}
