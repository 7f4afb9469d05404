//! The screen's part of a replay. Each step starts with the default pen and character sets, and all
//! but the last leave them so.

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::ops::Range;

use super::{Margins, Position, Recent, SavedCursor, Screen, Slot, Tabs};
use crate::charset::{Charset, Charsets};
use crate::modes::Modes;
use crate::storage::{Glyph, PackedRow};
use crate::style::{Pen, Rendition};
use crate::{Config, Line, Link, Rgb};

impl Screen {
    /// Calls `each` with those of `lines` that are in the scrollback, until it fails.
    pub(crate) fn try_for_each_packed_row(
        &self,
        lines: Range<u64>,
        mut each: impl FnMut(&PackedRow) -> fmt::Result,
    ) -> fmt::Result {
        let (mut numbers, mut result) = (lines.start..lines.end.min(self.top_line()), Ok(()));
        if !numbers.is_empty() {
            self.history.for_each_row(lines.start, |row| {
                if result.is_ok() && numbers.next().is_some() {
                    result = each(row);
                }
            });
        }
        result
    }

    pub(crate) fn unpack(&self, row: &PackedRow) -> Line<'_> {
        Line::new(Cow::Owned(row.to_row(self.cols)), self.cols, &self.links)
    }

    #[inline]
    pub(crate) fn link_of(&self, pen: Pen) -> Option<&Link> {
        self.links.get(pen.extra.link())
    }

    pub(crate) fn replay_colors(&self, out: &mut String) -> fmt::Result {
        for (slot, Rgb { r, g, b }) in &self.palette.0 {
            match slot {
                Slot::Indexed(index) => write!(out, "\x1b]4;{index}")?,
                Slot::Special(index) => write!(out, "\x1b]5;{index}")?,
                Slot::Dynamic(osc) => write!(out, "\x1b]{osc}")?,
            }
            write!(out, ";rgb:{r:02x}/{g:02x}/{b:02x}\x1b\\")?;
        }
        Ok(())
    }

    /// Saves the cursor of the screen in use. With `then_switch` it goes on to the top of a blank
    /// alternate screen, in the way that will bring that cursor back.
    pub(crate) fn replay_saved_cursor(&self, then_switch: bool, out: &mut String) -> fmt::Result {
        if let Some(SavedCursor { position, pen, brightened: _, charsets, origin }) = self.saved {
            let mut pen = pen;
            pen.extra.set_link(0);
            out.push_str(if origin { "\x1b[?6h" } else { "" });
            let whole = Margins::full(self.cols, self.rows);
            let printed = if position.pending_wrap && position.col + 1 < self.cols {
                self.replay_wrap_within_row(position, whole, out)?
            } else {
                self.replay_position(position, whole, self.cols, false, out)?
            };
            self.replay_pen(printed, pen, out)?;
            replay_charsets(Charsets::default(), charsets, out)?;
            out.push_str(if then_switch { "\x1b7\x1b[?1049h" } else { "\x1b7" });
            replay_charsets(charsets, Charsets::default(), out)?;
            self.replay_pen(pen, Pen::default(), out)?;
            // The switch has cleared the screen to the pen's background.
            if then_switch && pen.rendition.blank() != Rendition::DEFAULT {
                out.push_str("\x1b[2J");
            }
            out.push_str(if origin { "\x1b[?6l" } else { "" });
        } else {
            // The text of this screen may have saved the cursor on its way. With none saved, DECRC
            // goes home. The search from the end is slow, and seldom needed.
            let saves = |text: &str| text.contains("\x1b7");
            if saves(out) && out.rsplit("\x1b[?104").next().is_some_and(saves) {
                out.push_str("\x1b[H\x1b7");
            }
            out.push_str(if then_switch { "\x1b[?1047h" } else { "" });
        }
        out.write_str("\x1b[H")
    }

    /// Tabs, pushed pens, and the cursor's look.
    pub(crate) fn replay_settings(&self, out: &mut String) -> fmt::Result {
        if self.tabs.0 != Tabs::default().0 {
            out.push_str("\x1b[3g");
            self.tab_stops().try_for_each(|col| write!(out, "\x1b[{}G\x1bH", col + 1))?;
        }
        for &(mut pen, _, parts) in &self.pen_state.pushed {
            pen.extra.set_link(0);
            self.replay_pen(Pen::default(), pen, out)?;
            write!(out, "\x1b[{parts}#{{")?;
            self.replay_pen(pen, Pen::default(), out)?;
        }
        if self.modes.contains(Modes::EXACT_RECTANGLES) {
            out.push_str("\x1b[2*x");
        }
        match self.cursor_style() {
            0 => Ok(()),
            style => write!(out, "\x1b[{style} q"),
        }
    }

    /// The margins, the cursor and the pen, and then all that changes how text prints.
    pub(crate) fn replay_cursor(&self, out: &mut String) -> fmt::Result {
        let Margins { top, bottom, left, right } = self.margins;
        if (top, bottom) != (0, self.rows) {
            write!(out, "\x1b[{};{bottom}r", top + 1)?;
        }
        if self.has_side_margins() {
            write!(out, "\x1b[{};{right}s", left + 1)?;
        }
        if self.modes.contains(Modes::ORIGIN) {
            out.push_str("\x1b[?6h");
        }
        let (area, edge) = (self.addressable(), self.right_edge());
        let may_join = self.parsing.recent.contains(Recent::JOINABLE);
        let printed = if self.cursor.pending_wrap
            && self.cursor.col + 1 < edge
            && !self.has_side_margins()
        {
            let printed = self.replay_wrap_within_row(self.cursor, area, out)?;
            out.push_str(if self.modes.contains(Modes::SIDE_MARGINS) { "\x1b[?69h" } else { "" });
            printed
        } else {
            self.replay_position(self.cursor, area, edge, may_join, out)?
        };
        self.replay_pen(printed, self.pen, out)?;
        if self.modes.contains(Modes::INSERT) {
            out.push_str("\x1b[4h");
        }
        if self.modes.contains(Modes::VT52) {
            let is_graphics = self.charsets.slots[0] == Charset::Graphics;
            return out.write_str(if is_graphics { "\x1b[?2l\x1bF" } else { "\x1b[?2l" });
        }
        replay_charsets(Charsets::default(), self.charsets, out)?;
        out.write_str(match self.charsets.single_shift {
            Some(2) => "\x1bN",
            Some(_) => "\x1bO",
            None => "",
        })
    }

    /// As [`Self::replay_position`], for a wrap that has become pending at a right margin. It sets
    /// that margin again for the moment, and leaves side margins off.
    fn replay_wrap_within_row(
        &self,
        position: Position,
        area: Margins,
        out: &mut String,
    ) -> Result<Pen, fmt::Error> {
        let edge = position.col + 1;
        write!(out, "\x1b[?69h\x1b[1;{edge}s")?;
        let printed = self.replay_position(position, area, edge, false, out)?;
        out.push_str("\x1b[?69l");
        Ok(printed)
    }

    /// Moves to `position`, with addresses that count from the corner of `area`. Returns the pen
    /// that this leaves.
    ///
    /// No sequence sets a pending wrap, or lets the next character join a cell. For those, the cell
    /// before the cursor is printed again.
    fn replay_position(
        &self,
        position: Position,
        area: Margins,
        edge: usize,
        may_join: bool,
        out: &mut String,
    ) -> Result<Pen, fmt::Error> {
        let is_needed = if position.pending_wrap { position.col + 1 == edge } else { may_join };
        let cell = if is_needed { self.printable_before(position) } else { None };
        let cell = cell.filter(|(col, _)| *col >= area.left);
        let col = cell.as_ref().map_or(position.col, |(col, _)| *col);
        let (x, y) = (col.saturating_sub(area.left), position.row.saturating_sub(area.top));
        write!(out, "\x1b[{};{}H", y + 1, x + 1)?;
        let Some((_, symbol)) = cell else { return Ok(Pen::default()) };
        let pen = self.grid[position.row].pen(col);
        self.replay_pen(Pen::default(), pen, out)?;
        out.push_str(&symbol);
        Ok(pen)
    }

    /// The column and text of the cell that ends at `position`, if printing that text gives it and
    /// leaves the next cell alone. An emoji that U+FE0E makes narrow first covers two.
    fn printable_before(&self, position: Position) -> Option<(usize, String)> {
        let (row, end) = (&self.grid[position.row], position.text_col());
        let width = 1 + usize::from(row.glyph(end.checked_sub(1)?) == Glyph::SPACER);
        let mut symbol = String::new();
        row.append_glyph(row.glyph(end - width), &mut symbol);

        let grapheme_clusters = self.modes.contains(Modes::CLUSTERS);
        let config = Config { grapheme_clusters, scrollback: 0, ..Config::default() };
        let cols = self.cols.min(3);
        let mut trial = Self::new(cols as u16, 1, &config);
        (0..cols).for_each(|_| trial.print('x'));
        trial.end_text();
        trial.carriage_return();
        symbol.chars().for_each(|c| trial.print(c));
        let line = trial.row(0)?;
        let cell = line.cell(0)?;
        let is_same = cell.symbol() == symbol && usize::from(cell.width()) == width;
        let spares_next = line.cell(width as u16).is_none_or(|next| next.symbol() == "x");
        (is_same && spares_next && row.glyph(end) != Glyph::SPACER).then_some((end - width, symbol))
    }

    /// Sends what differs between two pens.
    fn replay_pen(&self, old: Pen, new: Pen, out: &mut String) -> fmt::Result {
        let link = self.links.get(new.extra.link());
        if link != self.links.get(old.extra.link()) {
            let id = link.and_then(|link| link.id()).map(|id| format!("id={id}"));
            let uri = link.map_or("", |link| link.uri());
            write!(out, "\x1b]8;{};{uri}\x1b\\", id.unwrap_or_default())?;
        }
        let kinds = [
            (Rendition::PROTECTED, "\x1b[1\"q", "\x1b[0\"q"),
            (Rendition::GUARDED, "\x1bV", "\x1bW"),
        ];
        for (kind, on, off) in kinds {
            if (old.rendition.0 ^ new.rendition.0) & kind != 0 {
                out.push_str(if new.rendition.0 & kind == 0 { off } else { on });
            }
        }
        if old.style() != new.style() {
            write!(out, "\x1b[{}m", new.style().sgr())?;
        }
        Ok(())
    }
}

/// Sends what differs, but for a single shift.
fn replay_charsets(old: Charsets, new: Charsets, out: &mut String) -> fmt::Result {
    for (slot, designator) in ['(', ')', '*', '+'].into_iter().enumerate() {
        if old.slots[slot] != new.slots[slot] {
            write!(out, "\x1b{designator}{}", char::from(new.slots[slot].letter()))?;
        }
    }
    if old.locked != new.locked {
        out.push_str(["\x0f", "\x0e", "\x1bn", "\x1bo"][usize::from(new.locked)]);
    }
    Ok(())
}
