//! Printing text: a character at a time, and in runs for the fast path.

use super::{Position, Screen};
use crate::modes::Modes;
use crate::storage::{Glyph, Wrap};
use crate::unicode::Class;

bitflags::bitflags! {
    /// What may still happen to the cell that was printed last.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
    /// For a cell that a character of this class has just started.
    fn started_by(class: Class) -> Self {
        let mut recent = Self::SIMPLE;
        recent.set(Self::CONNECTING, class.connects());
        recent.set(Self::PREFIX, class.is_prefix());
        recent
    }

    /// For the same cell once a character of this class has joined it. A mark between a virama
    /// and a consonant does not part them.
    pub(super) fn joined_by(self, class: Class) -> Self {
        let kept = if class.may_attach() { self & Self::CONNECTING } else { Self::empty() };
        Self::started_by(class) | kept
    }
}

impl Screen {
    /// Notes a control, or a sequence other than SGR.
    #[inline]
    pub(crate) fn end_text(&mut self) {
        self.recent = Recent::empty();
    }

    /// Notes an SGR.
    #[inline]
    pub(crate) fn end_repeat(&mut self) {
        self.recent.remove(Recent::REPEATABLE);
    }

    pub(crate) fn print(&mut self, c: char) {
        let c = self.charsets.translate(c);
        let class = Class::of(c);
        if class == Class::INVISIBLE {
            return self.recent &= Recent::REPEATABLE;
        }
        if self.join(c, class) {
            return;
        }
        let Some(width) = self.make_room(class.width()) else { return self.end_text() };
        self.grid[self.cursor.row].put(self.cursor.col, Glyph::from_char(c), width, self.pen);
        self.advance(width);
        self.recent = Recent::started_by(class);
    }

    /// Prints the printable ASCII with which `input` starts, or as much as the budget allows.
    /// Returns how many bytes that is, or 0 if they must go through [`Self::print`].
    #[inline]
    pub(crate) fn print_ascii(&mut self, input: &[u8]) -> usize {
        if !self.takes_runs(Recent::PREFIX) {
            return 0;
        }
        let total = printable_prefix(input);
        let mut done = 0;
        while done < total {
            if self.cursor.pending_wrap {
                self.wrap(Wrap::Yes);
            }
            let count = (total - done).min(self.right_edge() - self.cursor.col);
            self.grid[self.cursor.row].put_ascii(self.cursor.col, &input[done..], count, self.pen);
            self.advance(count);
            done += count;
            if self.is_budget_spent() {
                break;
            }
        }
        self.recent = Recent::SIMPLE;
        done
    }

    /// Prints the simple characters with which `input` starts, as far as the row has room.
    /// Returns how many bytes that is, which may be 0.
    #[inline(never)]
    pub(crate) fn print_simple(&mut self, input: &[u8]) -> usize {
        if !self.takes_runs(Recent::CONNECTING) || self.cursor.pending_wrap {
            return 0;
        }
        let room = self.cursor.col..self.right_edge();
        let mut used = 0;
        let count = self.grid[self.cursor.row].put_with(room, self.pen, |cells| {
            let count;
            (used, count) = Glyph::decode_simple(input, cells);
            count
        });
        if count > 0 {
            self.advance(count);
            self.recent = Recent::SIMPLE;
        }
        used
    }

    /// Whether simple characters do no more than fill cells, given what they may `join`.
    #[inline]
    fn takes_runs(&self, join: Recent) -> bool {
        !(self.recent.contains(join)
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

    /// Past cells that have just been filled.
    #[inline]
    pub(super) fn advance(&mut self, count: usize) {
        let (edge, col) = (self.right_edge(), self.cursor.col + count);
        self.cursor.pending_wrap = col >= edge;
        self.cursor.col = col.min(edge - 1);
    }

    /// Goes to the start of the next row, if autowrap is on.
    #[inline(never)]
    fn wrap(&mut self, how: Wrap) {
        self.cursor.pending_wrap = false;
        if !self.modes.contains(Modes::AUTOWRAP) {
            return;
        }
        let below = self.cursor.row + 1;
        if self.has_side_margins() {
            self.spend_repaint();
        } else if below < self.rows || below == self.margins.bottom {
            self.grid[self.cursor.row].wrap = how;
        }
        self.index();
        self.cursor = Position::new(self.margins.left, self.cursor.row);
    }
}

/// How many bytes at the start are printable ASCII. It looks at a word at a time.
#[inline]
fn printable_prefix(input: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let mut count = 0;
    while let Some(&bytes) = input[count..].first_chunk() {
        let word = u64::from_le_bytes(bytes);
        // Subtracting sets the high bit of a control, and adding that of DEL. Carries only reach
        // the bytes after the first that is not printable.
        let others =
            (word | word.wrapping_sub(ONES * 0x20) | word.wrapping_add(ONES)) & (ONES * 0x80);
        if others != 0 {
            return count + others.trailing_zeros() as usize / 8;
        }
        count += 8;
    }
    count + input[count..].iter().take_while(|byte| matches!(byte, b' '..=b'~')).count()
}
