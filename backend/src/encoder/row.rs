//! Sends the cells of one row that the host does not show yet.

use std::ops::Range;

use nestty_cells::{style_of, width};
use nestty_emulator::Line;
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};
use ratatui_core::layout::Position;

use super::sequences::{Encoder, Glyph};
use super::shadow::{Mark, Row, Slot};

/// Up to this many right cells between two wrong ones are written again: a move takes more bytes.
const MAX_REWRITTEN: usize = 4;
/// Fewer blanks than these are written as spaces, where EL and where ECH would serve. ECH does not
/// move the cursor, so a move must follow it.
const MIN_EL: usize = 4;
const MIN_ECH: usize = 11;
/// One ECH reaches over this many cells that are blank already, as between words.
const MAX_ERASED_GAP: usize = 8;

pub(super) struct RowSender<'a> {
    pub(super) encoder: &'a mut Encoder,
    pub(super) y: u16,
    pub(super) row: &'a Row,
    /// The row in the mirror, for the text that a [`Slot`] has only as a hash.
    pub(super) line: &'a Line<'a>,
    /// The frame's [`Mark::Verbatim`] cells, in order of row and column.
    pub(super) verbatim: &'a [(Position, &'a Cell)],
    /// The columns in which cells may be erased or written again without need.
    pub(super) free: Range<usize>,
    /// The columns whose blanks a joined emoji may take, on a host that draws its parts side by side.
    pub(super) spill_room: Range<usize>,
    /// Cells before this column may be wrong on a host that measures a cluster in its own way.
    pub(super) spoiled_end: usize,
}

impl RowSender<'_> {
    pub(super) fn send(mut self) {
        let (mut x, mut text) = (0, String::new());
        while let Some(start) = self.next_wrong(x) {
            if let Some(emoji) = self.emoji_around(start, x) {
                x = self.send_again(emoji);
                continue;
            }
            // How much is sent of a cluster that overflows depends on the cell after it.
            let follows_overflow = start > x && self.row.new[start - 1].overflows();
            let start =
                start - usize::from(follows_overflow && self.row.marks[start - 1] == Mark::Clean);
            x = if self.row.marks[start] == Mark::Verbatim {
                self.send_verbatim(start)
            } else if let Some(end) = self.erase(start) {
                end
            } else if self.plain(start).is_some() {
                self.send_run(start, &mut text)
            } else {
                self.send_cell(start)
            };
        }
    }

    fn next_wrong(&self, from: usize) -> Option<usize> {
        let changed = &self.row.changed;
        let start = if from < self.spoiled_end { from } else { from.max(changed.start) };
        let end = changed.end.max(self.spoiled_end).min(self.row.new.len());
        (start..end).find(|&x| self.is_wrong(x))
    }

    #[inline(always)]
    fn is_wrong(&self, x: usize) -> bool {
        match self.row.marks[x] {
            Mark::Clean => {
                x < self.spoiled_end || (self.row.moved && self.row.old[x] != self.row.new[x])
            }
            Mark::Foreign => false,
            Mark::Asked | Mark::Stale | Mark::Verbatim => true,
        }
    }

    fn is_free(&self, x: usize) -> bool {
        self.free.contains(&x) && !matches!(self.row.marks[x], Mark::Foreign | Mark::Verbatim)
    }

    /// The character at `x`, if every host draws it in one column.
    #[inline]
    fn plain(&self, x: usize) -> Option<char> {
        self.row.new[x].as_char().filter(|&character| width::is_plain_narrow(character))
    }

    fn at(&self, x: usize) -> Position {
        Position::new(x as u16, self.y)
    }

    /// Notes that `columns` have been overwritten, and returns their end. A host may have drawn a
    /// cluster there as several cells, and then leaves the rest of it.
    fn overwritten(&mut self, columns: Range<usize>) -> usize {
        for (x, old) in (columns.start..).zip(&self.row.old[columns.clone()]) {
            if old.extent() > 0 {
                self.spoiled_end = self.spoiled_end.max(x + old.extent());
            }
        }
        columns.end
    }

    /// Erases the blanks from `start` on, if that takes fewer bytes than spaces. Returns their end.
    fn erase(&mut self, start: usize) -> Option<usize> {
        let (cols, blank) = (self.row.new.len(), Slot::blank());
        if self.row.new[start] != blank {
            return None;
        }
        let is_blank = |x: &usize| self.row.new[*x] == blank && self.is_free(*x);
        let mut end = start;
        for x in (start..cols).take_while(is_blank) {
            if x - end > MAX_ERASED_GAP {
                break;
            } else if self.is_wrong(x) {
                end = x + 1;
            }
        }
        if end - start >= MIN_EL && (end..cols).all(|x| is_blank(&x)) {
            self.encoder.erase_to_end(self.at(start));
            return Some(cols);
        }
        if end - start < MIN_ECH {
            return None;
        }
        self.encoder.erase(self.at(start), end - start);
        Some(self.overwritten(start..end))
    }

    /// Sends plain characters in one style, from `start` on. Returns their end.
    fn send_run(&mut self, start: usize, text: &mut String) -> usize {
        let (new, blank) = (&self.row.new, Slot::blank());
        let style = new[start].style;
        text.clear();
        // Most of a frame is letters that ratatui has asked for, and they need no other test.
        for (slot, mark) in new[start..].iter().zip(&self.row.marks[start..]) {
            match slot.as_char() {
                Some(letter @ '!'..='~') if *mark == Mark::Asked && slot.style == style => {
                    text.push(letter);
                }
                _ => break,
            }
        }
        // `text` has the characters up to `x`. Its first `length` bytes reach to `end`.
        let (mut end, mut length) = (start + text.len(), text.len());
        for x in start + text.len()..new.len() {
            let Some(character) = self.plain(x) else { break };
            let may_be_erased = || new[x..].iter().take(MIN_EL).all(|slot| *slot == blank);
            if new[x].style != style
                || self.row.marks[x] == Mark::Verbatim
                || (character == ' ' && x > start && may_be_erased())
            {
                break;
            }
            text.push(character);
            if self.is_wrong(x) {
                (end, length) = (x + 1, text.len());
            } else if !self.is_free(x) || text.len() - length > MAX_REWRITTEN {
                break;
            }
        }
        let width = (end - start) as u16;
        let at = self.at(start);
        let run = Glyph { at, symbol: &text[..length], width, style, erases_first: false };
        self.encoder.set_link(None);
        self.encoder.put_run(&run, new.len() as u16);
        self.overwritten(start..end)
    }

    /// Sends any cell from the mirror. Returns its end.
    fn send_cell(&mut self, x: usize) -> usize {
        let Row { old, new, marks, .. } = self.row;
        let Some(cell) = self.line.cell(x as u16).filter(|cell| cell.width() > 0) else {
            return x + 1;
        };
        // A cluster that needs more columns than it has takes the blanks after it. One that
        // overflows and finds none is cut, or the next cell would erase it on the host.
        let (own_end, overflows) = (x + usize::from(cell.width()), new[x].overflows());
        let reach = own_end.max(x + new[x].reach());
        let is_covered = |x: usize| match marks[x] {
            Mark::Clean | Mark::Stale => new[x] == Slot::blank(),
            Mark::Asked => overflows && new[x] == Slot::blank(),
            Mark::Verbatim | Mark::Foreign => false,
        };
        let (end, symbol) = match reach <= new.len() && (own_end..reach).all(is_covered) {
            true => (reach, cell.symbol()),
            false if overflows => (own_end, width::narrow_start(cell.symbol())),
            false => (own_end, cell.symbol()),
        };

        let style = cell.style();
        let shows = |next: &Slot| {
            let blank = next.is_second_half() || next.as_char() == Some(' ');
            !blank || next.style.with_fg(style.fg()) != style
        };
        let width = (end - x) as u16;
        let hides_something =
            || marks[x] == Mark::Stale || old[x].reach() > 0 || shows(&old[x + 1]);
        let erases_first =
            end > own_end || (width == 2 && width::spread(symbol) < 2 && hides_something());
        let glyph = Glyph { at: self.at(x), symbol, width, style, erases_first };
        let spills = self.has_room_to_spill(new, x);
        if spills {
            self.send_blanks(end..x + new[x].spill());
        }
        self.encoder.set_link(cell.link());
        let spread = self.encoder.put(&glyph, new.len() as u16);
        self.spoiled_end = self.spoiled_end.max(x + usize::from(spread));
        self.overwritten(x..if spills { x + new[x].spill() } else { end })
    }

    /// Whether the cell at `x` of `slots` is a joined emoji with blanks in all the columns that its
    /// parts may take. Those are then sent before it, so that it stays whole on every host.
    fn has_room_to_spill(&self, slots: &[Slot], x: usize) -> bool {
        let style = slots[x].style;
        let is_blank = |x: usize| {
            slots.get(x).is_some_and(|slot| {
                slot.as_char() == Some(' ')
                    && slot.style.bg() == style.bg()
                    && self.may_spill_into(x)
            })
        };
        slots[x].spill() > 0 && (x + 2..x + slots[x].spill()).all(is_blank)
    }

    fn may_spill_into(&self, x: usize) -> bool {
        self.spill_room.contains(&x) && !matches!(self.row.marks[x], Mark::Foreign | Mark::Verbatim)
    }

    /// The joined emoji, from column `from` on, whose parts lie in column `x` or now could.
    #[inline]
    fn emoji_around(&self, x: usize, from: usize) -> Option<usize> {
        let Row { old, new, .. } = self.row;
        (from.max(x.saturating_sub(Slot::MAX_REACH))..x).find(|&start| {
            start + new[start].spill() > x
                && (self.has_room_to_spill(new, start) || self.has_room_to_spill(old, start))
                && self.may_spill_into(start)
        })
    }

    /// Sends such an emoji unless it and its blanks are unchanged. Returns their end.
    fn send_again(&mut self, x: usize) -> usize {
        let Row { old, new, marks, .. } = self.row;
        let end = new.len().min(x + new[x].spill());
        let is_intact = old[x..end] == new[x..end]
            && !marks[x..end].contains(&Mark::Stale)
            && self.spoiled_end <= x;
        if is_intact { end } else { self.send_cell(x) }
    }

    fn send_blanks(&mut self, columns: Range<usize>) {
        self.encoder.set_link(None);
        for x in columns {
            let (at, style) = (self.at(x), self.row.new[x].style);
            let blank = Glyph { at, symbol: " ", width: 1, style, erases_first: false };
            self.encoder.put_run(&blank, self.row.new.len() as u16);
        }
    }

    fn send_verbatim(&mut self, x: usize) -> usize {
        let at = self.at(x);
        let found = self.verbatim.binary_search_by_key(&(at.y, at.x), |(at, _)| (at.y, at.x));
        let Ok(index) = found else { return x + 1 };
        let cell = self.verbatim[index].1;
        self.encoder.set_link(None);
        self.encoder.put_verbatim(at, cell.symbol(), style_of(cell));
        let forced = matches!(cell.diff_option, CellDiffOption::ForcedWidth(_));
        let width = if forced { cell.cell_width().into() } else { 1 };
        self.overwritten(x..self.row.new.len().min(x + width))
    }
}
