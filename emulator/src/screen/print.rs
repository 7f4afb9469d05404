//! Printing text: a character at a time, and in runs for the fast path.

use super::{Position, Screen};
use crate::modes::Modes;
use crate::storage::{Glyph, Wrap};
use crate::unicode::{Alike, Class, Valid, first_simple_width};

bitflags::bitflags! {
    /// What may still happen to the cell that was printed last.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
    pub(super) struct Recent: u8 {
        /// Nothing has come since, so REP may repeat it.
        const REPEATABLE = 1;
        /// Nothing but SGR has come since, so a character may join it.
        const JOINABLE = 1 << 1;
        /// It ends in a virama, a joiner or a prefix, so even a simple character may join it.
        const CONNECTING = 1 << 2;
        /// It ends in a prefix, the only kind of character that ASCII may join.
        const PREFIX = 1 << 3;
        const SIMPLE = Self::REPEATABLE.bits() | Self::JOINABLE.bits();
    }
}

impl Recent {
    /// For a cell that ends in a character of this class. `self` is the cell before that character
    /// joined it, or empty for a new cell.
    pub(super) fn ending_in(self, class: Class) -> Self {
        let mut recent = Self::SIMPLE;
        recent.set(Self::CONNECTING, class.connects_after(self.contains(Self::CONNECTING)));
        recent.set(Self::PREFIX, class.is_prefix());
        recent
    }
}

impl Screen {
    /// Call it for a control, or a sequence other than SGR. After it, REP has nothing to repeat,
    /// and only a mark can join the last cell.
    #[inline]
    pub(crate) fn end_text(&mut self) {
        self.parsing.recent = Recent::empty();
    }

    /// Call it for SGR. After it, REP has nothing to repeat, but a cluster can still grow.
    #[inline]
    pub(crate) fn end_repeat(&mut self) {
        self.parsing.recent.remove(Recent::REPEATABLE);
    }

    /// Prints any character: it joins the cell before the cursor, or gets a cell of its own, which
    /// may wrap. One that is invisible only keeps the next from joining.
    pub(crate) fn print(&mut self, c: char) {
        let c = self.charsets.translate(c);
        let class = Class::of(c);
        if class == Class::INVISIBLE {
            return self.parsing.recent &= Recent::REPEATABLE;
        }
        if self.join(c, class) {
            return;
        }
        let Some(width) = self.make_room(class.width()) else { return self.end_text() };
        self.grid[self.cursor.row].put(self.cursor.col, Glyph::from_char(c), width, self.pen);
        self.advance(width);
        self.parsing.recent = Recent::empty().ending_in(class);
    }

    /// Prints the printable ASCII with which `input` starts, as far as the row has room. Returns
    /// how many bytes that is, or 0 if they must go through [`Self::print`].
    #[inline(always)]
    pub(crate) fn print_ascii(&mut self, input: &[u8]) -> usize {
        if !self.takes_runs(Recent::PREFIX) {
            return self.print_graphics(input);
        }
        if self.cursor.pending_wrap {
            self.wrap(Wrap::Yes);
        }
        let edge = self.right_edge();
        let count =
            self.grid[self.cursor.row].put_ascii_prefix(self.cursor.col..edge, input, self.pen);
        self.advance_before(edge, count);
        self.parsing.recent = Recent::SIMPLE;
        count
    }

    /// The same under DEC Special Graphics, which is how curses draws lines.
    #[inline(never)]
    fn print_graphics(&mut self, input: &[u8]) -> usize {
        if self.parsing.recent.contains(Recent::CONNECTING)
            || self.modes.contains(Modes::INSERT)
            || self.cursor.pending_wrap
        {
            return 0;
        }
        let Some(glyphs) = self.charsets.locked_glyphs() else { return 0 };
        let room = self.cursor.col..self.right_edge();
        let count = self.grid[self.cursor.row].put_with(room, self.pen, |cells| {
            let mut count = 0;
            for (cell, byte) in cells.iter_mut().zip(input) {
                let Some(&glyph) = glyphs.get(usize::from(byte.wrapping_sub(b' '))) else { break };
                (*cell, count) = (glyph, count + 1);
            }
            count
        });
        self.advance(count);
        self.parsing.recent = Recent::SIMPLE;
        count
    }

    /// Prints the cells with which `input` starts, as far as they do no more than fill the row.
    /// Returns how many bytes that is, which may be 0.
    #[inline]
    pub(crate) fn print_text<'a>(&mut self, input: &'a [u8], valid: &mut Valid<'a>) -> usize {
        if !self.takes_runs(Recent::CONNECTING) {
            return 0;
        }
        self.put_text(input, valid)
    }

    #[inline(never)]
    fn put_text<'a>(&mut self, input: &'a [u8], valid: &mut Valid<'a>) -> usize {
        let first_width = Alike::first_width(input);
        // The first character may belong to the cell before, and then it does not wrap either.
        if first_width.is_none()
            && (self.cursor.pending_wrap || self.parsing.recent.contains(Recent::JOINABLE))
            && first_simple_width(valid.start_of(input)).is_none()
        {
            return 0;
        }
        if self.cursor.pending_wrap {
            self.wrap(Wrap::Yes);
        }
        let room = self.cursor.col..self.right_edge();
        let row = &mut self.grid[self.cursor.row];
        // Borders and pictures come a character at a time.
        if let (Some(width), &[a, b, c, 0..b' ', ..]) = (first_width, input)
            && width <= room.len()
        {
            row.put(room.start, Glyph(u32::from_le_bytes([a, b, c, 0])), width, self.pen);
            self.advance_before(room.end, width);
            self.parsing.recent = Recent::SIMPLE;
            return 3;
        }
        let clusters = self.modes.contains(Modes::CLUSTERS);
        let cut = row.put_text(room.clone(), input, valid, self.pen, clusters);
        if cut.cells > 0 {
            self.advance_before(room.end, cut.cells);
            self.parsing.recent = Recent::SIMPLE;
            self.parsing.recent.set(Recent::CONNECTING, cut.connects);
        }
        cut.bytes
    }

    /// Whether text does no more than fill cells: nothing translates it, it is not inserted, and
    /// the last cell does not have the flag `joins`, with which the text could join it.
    #[inline]
    fn takes_runs(&self, joins: Recent) -> bool {
        !(self.parsing.recent.contains(joins)
            | self.charsets.is_active()
            | self.modes.contains(Modes::INSERT))
    }

    /// Brings the cursor to where a cell of this width fits, and in insert mode clears the way.
    ///
    /// Returns the columns that the cell gets: on a screen of one column, a wide cell gets one.
    /// `None` if it does not fit and may not wrap.
    pub(super) fn make_room(&mut self, width: usize) -> Option<usize> {
        let width = width.min(self.cols);
        if self.cursor.pending_wrap {
            self.wrap(Wrap::Yes);
        }
        if self.cursor.col + width > self.right_edge() {
            self.wrap(Wrap::Early);
        }
        if self.cursor.col + width > self.right_edge() {
            return None;
        }
        if self.modes.contains(Modes::INSERT) {
            self.insert_cells(width);
        }
        Some(width)
    }

    /// Moves the cursor past cells that have just been filled. At the edge it stays on the last
    /// one, with a wrap pending.
    #[inline]
    pub(super) fn advance(&mut self, count: usize) {
        self.advance_before(self.right_edge(), count);
    }

    #[inline(always)]
    fn advance_before(&mut self, edge: usize, count: usize) {
        let col = self.cursor.col + count;
        self.cursor.pending_wrap = col >= edge;
        self.cursor.col = col.min(edge - 1);
    }

    /// Goes to the start of the next row, if autowrap is on.
    #[inline(never)]
    pub(super) fn wrap(&mut self, how: Wrap) {
        self.cursor.pending_wrap = false;
        if !self.modes.contains(Modes::AUTOWRAP) {
            return;
        }
        let below = self.cursor.row + 1;
        if !self.has_side_margins() && (below < self.rows || below == self.margins.bottom) {
            self.grid[self.cursor.row].wrap = how;
        }
        self.index();
        self.cursor = Position::new(self.margins.left, self.cursor.row);
    }
}
