//! The shown frame: the live state, or during a synchronized update the last whole frame.
//!
//! Code that changes the screen uses its fields, which are live. Code that shows it goes through
//! [`Screen::shown`] and [`Screen::shown_row`], as all public readers do. Holding and releasing a
//! frame take constant time: the grid and the anchors each set aside only what then changes.

use super::{Cursor, Screen};
use crate::modes::Modes;
use crate::storage::{Grid, Row};

/// What readers see besides the rows and the anchors.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) cursor: Cursor,
    pub(super) top_line: u64,
    pub(super) alternate: bool,
    pub(super) reverse_video: bool,
}

/// While this is the same, so is every line of the shown frame and of its scrollback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Version {
    /// While this is the same, a line of the scrollback keeps its number and its text. A resize
    /// changes it, and each screen of each emulator has its own.
    pub(crate) numbering: u64,
    /// Changes with the images that a row shows while its cells stay the same.
    pub(crate) images: u64,
    clock: u64,
    first_line: u64,
}

impl Screen {
    /// Whether the child is in the middle of a synchronized update (mode 2026).
    pub fn is_synchronizing(&self) -> bool {
        self.readers.held.is_some()
    }

    /// Returns false if a frame is held already.
    #[inline]
    pub(crate) fn hold_frame(&mut self) -> bool {
        if self.is_synchronizing() {
            return false;
        }
        self.readers.held = Some(self.live_frame());
        self.grid.hold();
        self.anchors.hold();
        self.images.hold(self.alternate);
        true
    }

    #[inline]
    pub(crate) fn release_frame(&mut self) {
        self.readers.held = None;
        self.grid.release();
        self.parked.grid.release();
        self.anchors.release();
        self.images.release();
    }

    #[inline]
    fn live_frame(&self) -> Frame {
        Frame {
            cursor: self.live_cursor(),
            top_line: self.history.end_line(),
            alternate: self.alternate,
            reverse_video: self.modes.contains(Modes::REVERSE_VIDEO),
        }
    }

    #[inline]
    pub(super) fn shown(&self) -> Frame {
        self.readers.held.unwrap_or_else(|| self.live_frame())
    }

    #[inline]
    pub(super) fn shown_row(&self, row: usize) -> &Row {
        self.shown_grid().shown(row)
    }

    pub(crate) fn shown_stamp(&self, row: usize) -> u64 {
        self.shown_grid().shown_stamp(row)
    }

    pub(crate) fn version(&self) -> Version {
        let grid = self.shown_grid();
        Version {
            numbering: grid.identity(),
            images: self.images.changes,
            clock: grid.shown_clock(),
            first_line: self.line_range().start,
        }
    }

    /// The child may have switched screens since the frame was held.
    #[inline]
    fn shown_grid(&self) -> &Grid {
        match self.readers.held {
            Some(frame) if frame.alternate != self.alternate => &self.parked.grid,
            _ => &self.grid,
        }
    }
}
