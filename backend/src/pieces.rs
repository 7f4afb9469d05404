//! Joins the cells of a `Backend::draw` call into runs, which cost far less than a cell at a time.

use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::layout::Position;

use crate::glyph::is_plain_narrow;

/// What is drawn in one step.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub(crate) at: Position,
    /// The only cell, or the first of a run.
    pub(crate) cell: &'a Cell,
    pub(crate) run: Option<Run<'a>>,
}

/// Neighbours in one style, each a [plain narrow](is_plain_narrow) character.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub(crate) text: &'a str,
    pub(crate) width: u16,
}

/// Calls `draw` for each piece, which returns the columns that it took. Returns the position after
/// the last piece.
///
/// A cell under the wide cell before it is left out. ratatui sends a blank there after a VS16 emoji
/// and in `insert_before`, which would erase the wide cell.
#[inline]
pub(crate) fn for_each<'a>(
    content: impl Iterator<Item = (u16, u16, &'a Cell)>,
    mut draw: impl FnMut(Piece) -> u16,
) -> Option<Position> {
    let mut content = content.fuse();
    let mut text = String::new();
    let mut after = None;
    let mut next = content.next();
    while let Some((col, row, first)) = next {
        let mut piece = Piece { at: Position::new(col, row), cell: first, run: None };
        next = content.next();
        if let Some(character) = plain_character(first) {
            text.clear();
            text.push(character);
            let mut end = col.saturating_add(1);
            while let Some((x, y, cell)) = next
                && (x, y) == (end, row)
                && same_style(cell, first)
                && let Some(character) = plain_character(cell)
            {
                text.push(character);
                end = end.saturating_add(1);
                next = content.next();
            }
            piece.run = Some(Run { text: &text, width: end - col });
        }
        let is_run = piece.run.is_some();
        let end = col.saturating_add(draw(piece));
        while !is_run && next.is_some_and(|(x, y, _)| y == row && col < x && x < end) {
            next = content.next();
        }
        after = Some(Position::new(end, row));
    }
    after
}

#[inline(always)]
fn plain_character(cell: &Cell) -> Option<char> {
    if let CellDiffOption::ForcedWidth(_) = cell.diff_option {
        return None;
    }
    let symbol = cell.symbol();
    if let [byte @ b' '..=b'~'] = *symbol.as_bytes() {
        return Some(byte.into());
    }
    let mut characters = symbol.chars();
    characters.next().filter(|&it| characters.as_str().is_empty() && is_plain_narrow(it))
}

#[inline(always)]
fn same_style(a: &Cell, b: &Cell) -> bool {
    #[cfg(feature = "underline-color")]
    if a.underline_color != b.underline_color {
        return false;
    }
    a.fg == b.fg && a.bg == b.bg && a.modifier == b.modifier
}
