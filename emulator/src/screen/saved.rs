//! Saving and restoring the cursor and the pen.

use super::pen_parts::PenParts;
use super::{Position, Screen};
use crate::charset::Charsets;
use crate::limits::MAX_PEN_STACK;
use crate::modes::Modes;
use crate::style::Pen;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SavedCursor {
    pub(super) position: Position,
    pub(super) pen: Pen,
    pub(super) brightened: bool,
    pub(super) charsets: Charsets,
    pub(super) origin: bool,
}

impl Screen {
    /// DECSC. Each screen has a place of its own for this.
    pub(crate) fn save_cursor(&mut self) {
        self.saved = Some(SavedCursor {
            position: self.cursor,
            pen: self.pen,
            brightened: self.pen_state.brightened,
            charsets: self.charsets,
            origin: self.modes.contains(Modes::ORIGIN),
        });
    }

    /// DECRC. With nothing saved it goes home, with the defaults.
    pub(crate) fn restore_cursor(&mut self) {
        let saved = self.saved.unwrap_or_default();
        self.restore_pen(saved.pen, saved.brightened);
        self.charsets = saved.charsets;
        self.modes.set(Modes::ORIGIN, saved.origin);
        let (area, position) = (self.addressable(), saved.position);
        self.move_to(position.col.saturating_sub(area.left), position.row.saturating_sub(area.top));
        self.cursor.pending_wrap = position.pending_wrap;
    }

    pub(crate) fn has_saved_cursor(&self) -> bool {
        self.saved.is_some()
    }

    /// XTPUSHSGR. Its parameters select the parts that XTPOPSGR will restore; none selects all.
    pub(crate) fn push_pen(&mut self, params: &[u16]) {
        if self.pen_state.pushed.len() == MAX_PEN_STACK {
            self.pen_state.pushed.remove(0);
        }
        self.pen_state.pushed.push((self.pen, self.pen_state.brightened, PenParts::new(params)));
    }

    /// XTPOPSGR.
    pub(crate) fn pop_pen(&mut self) {
        if let Some((pushed, was_brightened, parts)) = self.pen_state.pushed.pop() {
            let brightened =
                if parts.has_fg() { was_brightened } else { self.pen_state.brightened };
            self.restore_pen(parts.restore(pushed, self.pen), brightened);
        }
    }

    /// Only OSC 8 starts and ends a link.
    fn restore_pen(&mut self, mut pen: Pen, brightened: bool) {
        pen.extra.set_link(self.pen.extra.link());
        (self.pen, self.pen_state.brightened) = (pen, brightened);
    }
}
