//! Synchronized output: a copy of the last whole frame, which readers get while the next is drawn.

use super::{Cursor, Screen};
use crate::modes::Modes;
use crate::storage::Grid;

/// What readers see besides the rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) cursor: Cursor,
    pub(super) top_line: u64,
    pub(super) alternate: bool,
    pub(super) reverse_video: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct HeldFrame {
    frame: Option<Frame>,
    /// Between frames it is kept for its memory.
    grid: Grid,
}

impl Screen {
    /// Whether the child is in the middle of a synchronized update (mode 2026).
    pub fn is_synchronizing(&self) -> bool {
        self.held.frame.is_some()
    }

    /// Returns false if a frame is held already.
    pub(crate) fn hold_frame(&mut self) -> bool {
        let starts = !self.is_synchronizing();
        if starts {
            self.held.grid.copy_from(&self.grid);
            self.held.frame = Some(self.shown());
        }
        starts
    }

    pub(crate) fn release_frame(&mut self) {
        self.held.frame = None;
    }

    #[inline]
    pub(super) fn shown(&self) -> Frame {
        self.held.frame.unwrap_or_else(|| Frame {
            cursor: self.live_cursor(),
            top_line: self.history.end_line(),
            alternate: self.alternate,
            reverse_video: self.modes.contains(Modes::REVERSE_VIDEO),
        })
    }

    #[inline]
    pub(super) fn shown_grid(&self) -> &Grid {
        if self.is_synchronizing() { &self.held.grid } else { &self.grid }
    }
}
