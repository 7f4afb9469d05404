//! Reads the cells of a `Backend::draw` call in runs, which cost far less than a cell at a time.

use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::layout::Position;

use crate::width::is_plain_narrow;

/// The cells of a `Backend::draw` call, with a look at the next.
#[derive(Debug)]
pub struct Content<'a, I> {
    next: Option<(u16, u16, &'a Cell)>,
    rest: I,
}

impl<'a, I: Iterator<Item = (u16, u16, &'a Cell)>> Content<'a, I> {
    /// Reads from `rest`.
    pub fn new(mut rest: I) -> Self {
        Self { next: rest.next(), rest }
    }

    /// The next cell, and its place.
    #[inline]
    pub fn peek(&self) -> Option<(Position, &'a Cell)> {
        self.next.map(|(col, row, cell)| (Position::new(col, row), cell))
    }

    /// Takes cells from `at` on for as long as they are neighbours, [plain and
    /// narrow](is_plain_narrow), and in the style of `like`.
    #[inline]
    pub fn take_run(&mut self, at: Position, like: &'a Cell) -> Run<'_, 'a, I> {
        Run { content: self, at, like }
    }

    /// Takes the next cell, and those that it covers by its width. ratatui sends a blank there
    /// after a VS16 emoji and in `insert_before`, which would erase the wide cell.
    pub fn take_cell(&mut self, width: u16) {
        if let Some((col, row, _)) = self.next {
            self.next = self.rest.find(|&(x, y, _)| y != row || x <= col || x - col >= width);
        }
    }
}

/// The characters of a run, from [`Content::take_run`].
#[derive(Debug)]
pub struct Run<'c, 'a, I> {
    content: &'c mut Content<'a, I>,
    at: Position,
    like: &'a Cell,
}

impl<'a, I: Iterator<Item = (u16, u16, &'a Cell)>> Iterator for Run<'_, 'a, I> {
    type Item = char;

    #[inline(always)]
    fn next(&mut self) -> Option<char> {
        let (at, cell) = self.content.peek()?;
        if at != self.at || !same_style(cell, self.like) {
            return None;
        }
        let character = plain_character(cell)?;
        self.at.x = at.x.saturating_add(1);
        self.content.next = self.content.rest.next();
        Some(character)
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
