//! Reading the placeholders of a line as strips of images.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::image::{MARKS, PLACEHOLDER, Placement, Strip};
use crate::{Cell, Color, Line, Rgb};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Placeholder {
    /// The numbers that the colours of the text and of the underline stand for.
    colors: (u32, u32),
    row: u16,
    col: u16,
    top_byte: u16,
}

impl Placeholder {
    /// Marks that are left out continue from `left`, if all that is given agrees with it.
    fn read(cell: &Cell<'_>, left: Option<Self>) -> Option<Self> {
        let marks = cell.symbol().strip_prefix(PLACEHOLDER)?.chars();
        let mut numbers = marks.map(|mark| MARKS.binary_search(&mark).ok().map(|it| it as u16));
        let [row, col, top_byte] = [(); 3].map(|()| numbers.next().flatten());
        let colors = (number(cell.style().fg()), number(cell.style().underline_color()));
        let next = left.map(|left| Self { col: left.col + 1, ..left }).filter(|next| {
            next.colors == colors
                && row.is_none_or(|row| row == next.row)
                && col.is_none_or(|col| col == next.col)
                && top_byte.is_none_or(|byte| byte == next.top_byte)
        });
        let [row, col, top_byte] = [row, col, top_byte].map(Option::unwrap_or_default);
        next.or(Some(Self { colors, row, col, top_byte }))
    }
}

fn number(color: Color) -> u32 {
    match color {
        Color::Default => 0,
        Color::Ansi(index) | Color::Indexed(index) => index.into(),
        Color::Rgb(Rgb { r, g, b }) => u32::from_be_bytes([0, r, g, b]),
    }
}

/// What the placeholders of a line show. One with no placement's id takes any of its image.
pub(crate) fn strips(
    line: &Line<'_>,
    placements: &BTreeMap<(u32, u32), Arc<Placement>>,
) -> Vec<Strip> {
    let (mut strips, mut left) = (Vec::<Strip>::new(), None);
    for (col, cell) in (0..).zip(line.cells()) {
        left = Placeholder::read(&cell, left);
        let Some(this) = left else { continue };
        let id = u32::from(this.top_byte) << 24 | this.colors.0;
        let found = match this.colors.1 {
            0 => placements.range((id, 0)..=(id, u32::MAX)).next().map(|(_, found)| found),
            placement_id => placements.get(&(id, placement_id)),
        };
        let Some(placement) = found.filter(|it| this.col < it.size().0 && this.row < it.size().1)
        else {
            continue;
        };
        let first = (this.col, this.row);
        match strips.last_mut() {
            Some(last)
                if Arc::ptr_eq(&last.placement, placement)
                    && last.col + last.len == col
                    && (last.first.0 + last.len, last.first.1) == first =>
            {
                last.len += 1;
            }
            _ => strips.push(Strip { placement: Arc::clone(placement), first, col, len: 1 }),
        }
    }
    strips
}
