//! Reads the cells of a `Backend::draw` call in runs, which cost far less than a cell at a time.

use std::iter;

use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::layout::Position;

use crate::glyph::is_plain_narrow;

pub(crate) struct Content<'a, I> {
    next: Option<(u16, u16, &'a Cell)>,
    rest: I,
}

impl<'a, I: Iterator<Item = (u16, u16, &'a Cell)>> Content<'a, I> {
    pub(crate) fn new(mut rest: I) -> Self {
        Self { next: rest.next(), rest }
    }

    #[inline]
    pub(crate) fn peek(&self) -> Option<(Position, &'a Cell)> {
        self.next.map(|(col, row, cell)| (Position::new(col, row), cell))
    }

    /// If the next cell is a [plain narrow](is_plain_narrow) character, takes it and its
    /// neighbours of that kind and of the same style.
    #[inline]
    pub(crate) fn take_run(&mut self) -> Option<impl Iterator<Item = char>> {
        let (mut col, row, first) = self.next?;
        let mut pending = Some(plain_character(first)?);
        Some(iter::from_fn(move || {
            let character = pending?;
            self.next = self.rest.next();
            col = col.saturating_add(1);
            pending = match self.next {
                Some((x, y, cell)) if (x, y) == (col, row) && same_style(cell, first) => {
                    plain_character(cell)
                }
                _ => None,
            };
            Some(character)
        }))
    }

    /// Takes the next cell, and those that it covers by its width. ratatui sends a blank there
    /// after a VS16 emoji and in `insert_before`, which would erase the wide cell.
    pub(crate) fn take_cell(&mut self, width: u16) {
        if let Some((col, row, _)) = self.next {
            self.next = self.rest.find(|&(x, y, _)| y != row || x <= col || x - col >= width);
        }
    }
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
