//! The cursor and its motions. Each motion cancels a pending wrap.

use super::Screen;
use crate::modes::Modes;

/// Where the cursor is, and how it looks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cursor {
    /// The column, from 0. After text that fills the row it is the last.
    pub col: u16,
    /// The row of the screen, from 0.
    pub row: u16,
    /// Whether it is to be shown.
    pub visible: bool,
    /// Its shape.
    pub shape: CursorShape,
    /// Whether it blinks.
    pub blinking: bool,
}

/// The cursor's shape (DECSCUSR).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CursorShape {
    /// Whatever the user prefers: the child has not chosen.
    #[default]
    Default,
    /// The whole cell.
    Block,
    /// A line under the cell.
    Underline,
    /// A line at the cell's left edge.
    Bar,
}

impl CursorShape {
    /// The shapes and whether they blink, by their number in DECSCUSR.
    const CODES: [(Self, bool); 7] = [
        (Self::Default, false),
        (Self::Block, true),
        (Self::Block, false),
        (Self::Underline, true),
        (Self::Underline, false),
        (Self::Bar, true),
        (Self::Bar, false),
    ];

    /// The number `n` with which DECSCUSR, `CSI n SP q`, selects this shape. The default is 0,
    /// blinking or not.
    pub fn code(self, blinking: bool) -> u8 {
        Self::CODES.iter().position(|&it| it == (self, blinking)).unwrap_or(0) as u8
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) col: usize,
    pub(super) row: usize,
    /// Text has reached the edge, so the next character wraps.
    pub(super) pending_wrap: bool,
}

impl Position {
    #[inline]
    pub(super) fn new(col: usize, row: usize) -> Self {
        Self { col, row, pending_wrap: false }
    }

    /// The column after the text that was written last.
    #[inline]
    pub(super) fn text_col(self) -> usize {
        self.col + usize::from(self.pending_wrap)
    }
}

impl Screen {
    /// From the screen's corner, whatever the origin mode.
    #[inline]
    pub(crate) fn place_cursor(&mut self, col: usize, row: usize) {
        self.cursor = Position::new(col.min(self.cols - 1), row.min(self.rows - 1));
    }

    /// CUP. In origin mode it counts from the margins, and stays inside them.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, col: usize, row: usize) {
        if self.modes.contains(Modes::ORIGIN) {
            let margins = self.margins;
            let col = (margins.left + col).min(margins.right - 1);
            self.cursor = Position::new(col, (margins.top + row).min(margins.bottom - 1));
        } else {
            self.place_cursor(col, row);
        }
    }

    /// The column and row by which [`Self::move_to`] would reach the cursor.
    pub(crate) fn address(&self) -> (usize, usize) {
        let area = self.addressable();
        (self.cursor.col.saturating_sub(area.left), self.cursor.row.saturating_sub(area.top))
    }

    pub(crate) fn is_in_last_column(&self) -> bool {
        self.cursor.col + 1 == self.right_edge()
    }

    /// CUU. Stops at the top margin, unless it starts above it.
    #[inline]
    pub(crate) fn move_up(&mut self, count: usize) {
        let Position { col, row, .. } = self.cursor;
        let top = if row < self.margins.top { 0 } else { self.margins.top };
        self.cursor = Position::new(col, row.saturating_sub(count).max(top));
    }

    /// CUD. Stops at the bottom margin, unless it starts below it.
    #[inline]
    pub(crate) fn move_down(&mut self, count: usize) {
        let Position { col, row, .. } = self.cursor;
        let bottom = if row < self.margins.bottom { self.margins.bottom } else { self.rows };
        self.cursor = Position::new(col, (row + count).min(bottom - 1));
    }

    /// CUF.
    #[inline]
    pub(crate) fn move_right(&mut self, count: usize) {
        let col = (self.cursor.col + count).min(self.right_edge() - 1);
        self.cursor = Position::new(col, self.cursor.row);
    }

    /// CUB and BS.
    #[inline]
    pub(crate) fn move_left(&mut self, count: usize) {
        if self.modes.contains(Modes::REVERSE_WRAP | Modes::AUTOWRAP) {
            return self.wrap_left(count);
        }
        let col = self.cursor.col.saturating_sub(count).max(self.left_edge());
        self.cursor = Position::new(col, self.cursor.row);
    }

    /// Goes on from the end of the row above, and from the top to the bottom. A pending wrap takes
    /// the first step.
    #[cold]
    fn wrap_left(&mut self, count: usize) {
        let (Position { col, row, pending_wrap }, left) = (self.cursor, self.left_edge());
        let count = count - usize::from(pending_wrap);
        self.cursor = if col >= left + count {
            Position::new(col - count, row)
        } else if (col, row) == (self.margins.left, self.margins.top) {
            Position::new(self.margins.right - 1, self.margins.bottom - 1)
        } else {
            let width = self.margins.right - left;
            let cells = width * self.rows;
            let cell = (row * width + col - left + cells - count % cells) % cells;
            Position::new(left + cell % width, cell / width)
        };
    }

    /// CR.
    #[inline]
    pub(crate) fn carriage_return(&mut self) {
        let origin = self.modes.contains(Modes::ORIGIN);
        let col = if origin { self.margins.left } else { self.left_edge() };
        self.cursor = Position::new(col, self.cursor.row);
    }

    /// NEL.
    pub(crate) fn next_line(&mut self) {
        self.index();
        self.carriage_return();
    }

    /// DECSCUSR. Sets the shape and the blinking together. An unknown number changes neither.
    pub(crate) fn set_cursor_style(&mut self, style: u16) {
        if let Some(&(shape, blinking)) = CursorShape::CODES.get(usize::from(style)) {
            self.cursor_shape = shape;
            self.modes.set(Modes::CURSOR_BLINK, blinking);
        }
    }

    /// The number that DECSCUSR has for the cursor's look.
    pub(crate) fn cursor_style(&self) -> u8 {
        self.cursor_shape.code(self.modes.contains(Modes::CURSOR_BLINK))
    }

    /// As it is now, even while a frame is held.
    pub(super) fn live_cursor(&self) -> Cursor {
        Cursor {
            col: self.cursor.col as u16,
            row: self.cursor.row as u16,
            visible: self.modes.contains(Modes::CURSOR_VISIBLE),
            shape: self.cursor_shape,
            blinking: self.modes.contains(Modes::CURSOR_BLINK),
        }
    }
}
