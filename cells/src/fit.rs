//! Reconciling three widths of a cluster: its slot in the grid, ratatui's, and the host's.
//!
//! ratatui's diff skips the cells that it takes a symbol to cover, and its crossterm backend moves
//! the cursor only when a cell does not follow the one before. So a wrong width in ratatui hides
//! cells, and a wrong width on the host shifts or overwrites the rest of the row.

use std::num::NonZeroU16;

use nestty_emulator::Line;
use ratatui_core::buffer::{Cell, CellDiffOption, CellWidth};
use unicode_segmentation::UnicodeSegmentation;

use crate::width::{is_plain_narrow, spread};

const EMOJI_PRESENTATION: char = '\u{FE0F}';
const SOFT_HYPHEN: &str = "\u{AD}";

/// Mends the `cells` that were copied from `line`, so that ratatui's diff hides none of them. If
/// `pinned`, they also keep their columns on a host that measures them otherwise.
pub(crate) fn fit_widths(
    line: &Line<'_>,
    first_col: u16,
    cells: &mut [Cell],
    at_buffer_edge: bool,
    pinned: bool,
) {
    let sources = line.cells().skip(first_col.into()).take(cells.len());
    for (x, source) in sources.enumerate() {
        let slot = source.width();
        if slot == 0 && x > 0 {
            // ratatui keeps the second half of a wide cell reset. One whose first half is
            // clipped stays a blank in its colours.
            cells[x].reset();
        }
        if slot == 0 || source.as_char().is_some_and(is_plain_narrow) {
            continue;
        }
        let rest = &mut cells[x..];
        if usize::from(slot) > rest.len() {
            rest[0].set_char(' ');
        } else if pinned {
            pin(rest, slot);
        } else if (slot == 2 && rest[0].cell_width() < 2)
            || hides_a_cell(rest, slot, at_buffer_edge)
        {
            match slot {
                1 => narrow(&mut rest[0]),
                _ => force_width(&mut rest[0], slot),
            }
        }
    }
    if pinned {
        detach_ends(cells);
        gather_joined(cells);
    }
}

/// Whether ratatui takes the first cell to cover something more than blanks beyond its slot.
fn hides_a_cell(rest: &[Cell], slot: u16, at_buffer_edge: bool) -> bool {
    (slot..rest[0].cell_width()).any(|x| match rest.get(usize::from(x)) {
        Some(covered) => *covered != Cell::EMPTY,
        None => !at_buffer_edge,
    })
}

/// Makes sure that the cells after the first are in their columns on any host.
fn pin(rest: &mut [Cell], slot: u16) {
    let symbol = rest[0].symbol();
    let width = symbol.cell_width();
    let widest = width.max(spread(symbol));
    let has_vs16 = symbol.contains(EMOJI_PRESENTATION);
    // No cursor movement follows a narrow cell, so it must be exactly one column on every host.
    let unsafe_narrow = slot == 1 && (width, widest) != (1, 1);
    if unsafe_narrow && borrow_blank(rest) {
        return;
    }
    if unsafe_narrow {
        return narrow(&mut rest[0]);
    }
    if usize::from(widest) > rest.len() {
        return shorten(&mut rest[0], slot);
    }
    // After a VS16 emoji the diff would send a space, with no cursor movement before or after.
    if width != slot || (slot == 2 && has_vs16) {
        force_width(&mut rest[0], slot);
    }
    for spilled in rest.iter_mut().take(widest.into()).skip(slot.into()) {
        spilled.diff_option = CellDiffOption::AlwaysUpdate;
    }
}

/// Draws an emoji that VS15 has made narrow in its wide form, if a blank after it gives the room.
fn borrow_blank(rest: &mut [Cell]) -> bool {
    let [cell, next, ..] = rest else { return false };
    let first = cell.symbol().chars().next().unwrap_or(' ');
    let fits = next.symbol() == " " && first.encode_utf8(&mut [0; 4]).cell_width() == 2;
    if fits {
        force_width(cell.set_char(first), 2);
        next.diff_option = CellDiffOption::Skip;
    }
    fits
}

/// The two symbols, if a host that knows grapheme clusters would take them for one.
fn joined(left: &str, right: &str) -> Option<String> {
    Some([left, right].concat()).filter(|both| both.graphemes(true).nth(1).is_none())
}

/// Replaces a piece of a cluster that would join the border, such as a skin tone that has wrapped.
fn detach_ends(cells: &mut [Cell]) {
    if let Some(first) = cells.first_mut()
        && joined(" ", first.symbol()).is_some()
    {
        first.set_char(char::REPLACEMENT_CHARACTER).diff_option = CellDiffOption::None;
    }
    if let Some(last) = cells.last_mut()
        && joined(last.symbol(), " ").is_some()
    {
        last.set_char(char::REPLACEMENT_CHARACTER).diff_option = CellDiffOption::None;
    }
}

/// Narrow cells that a host would join into one cluster, as the letters of a child that measures by
/// code point, go out as one symbol. The cursor is then moved to the cell after them.
fn gather_joined(cells: &mut [Cell]) {
    let is_narrow = |cell: &Cell| cell.cell_width() == 1;
    let mut x = 0;
    while x < cells.len() {
        let (first, rest) = cells[x..].split_at_mut(1);
        let (first, mut width) = (&mut first[0], 1);
        for next in rest {
            if next.symbol().starts_with(is_plain_narrow) || !is_narrow(first) || !is_narrow(next) {
                break;
            }
            let Some(both) = joined(first.symbol(), next.symbol()) else { break };
            force_width(first.set_symbol(&both), 1);
            // Whatever a later frame has here differs from this, and so is sent.
            next.set_char(' ').diff_option = CellDiffOption::Skip;
            width += 1;
        }
        if width > 1 {
            force_width(first, width);
        }
        x += usize::from(width);
    }
}

/// Makes the symbol one column wide, for ratatui and for every host.
fn narrow(cell: &mut Cell) {
    // ratatui gives a few letters and marks, such as two of Khmer's, more columns than any terminal.
    let is_too_wide = |c: &str| c.cell_width() > spread(c);
    if spread(cell.symbol()) == 1 && cell.symbol().split_inclusive(|_| true).any(is_too_wide) {
        return force_width(cell, 1);
    }
    shorten(cell, 1);
}

/// Replaces the symbol with a form that every host fits into the slot.
fn shorten(cell: &mut Cell, slot: u16) {
    let first = cell.symbol().split_inclusive(|_| true).next();
    let first = first.unwrap_or(" ");
    let short = match first.cell_width() {
        0 if first == SOFT_HYPHEN => "-".to_owned(),
        0 => format!(" {first}"),
        width if width <= slot => first.to_owned(),
        _ => char::REPLACEMENT_CHARACTER.to_string(),
    };
    cell.set_symbol(&short);
}

pub(crate) fn force_width(cell: &mut Cell, width: u16) {
    let width = NonZeroU16::new(width).unwrap_or(NonZeroU16::MIN);
    cell.diff_option = CellDiffOption::ForcedWidth(width);
}
