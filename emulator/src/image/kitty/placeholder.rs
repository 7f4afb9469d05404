//! Unicode placeholders: cells of text that stand for cells of an image.
//!
//! A placeholder is U+10EEEE and up to three marks: the row, the column, and the top byte of the
//! image's id. Its colour is the rest of that id, and its underline's colour is the placement's.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::image::{Placement, Strip};
use crate::{Cell, Color, Line, Rgb};

/// The character of a placeholder. For nestty's crates only.
#[doc(hidden)]
pub const PLACEHOLDER: char = '\u{10eeee}';

/// The protocol's marks, in runs: the first code point, and how many there are.
#[rustfmt::skip]
const RUNS: [(u32, u32); 86] = [
    (0x305, 1), (0x30d, 2), (0x310, 1), (0x312, 1), (0x33d, 3), (0x346, 1), (0x34a, 3), (0x350, 3),
    (0x357, 1), (0x35b, 1), (0x363, 13), (0x483, 5), (0x592, 4), (0x597, 3), (0x59c, 6),
    (0x5a8, 2), (0x5ab, 2), (0x5af, 1), (0x5c4, 1), (0x610, 8), (0x657, 5), (0x65d, 2), (0x6d6, 7),
    (0x6df, 4), (0x6e4, 1), (0x6e7, 2), (0x6eb, 2), (0x730, 1), (0x732, 2), (0x735, 2), (0x73a, 1),
    (0x73d, 1), (0x73f, 3), (0x743, 1), (0x745, 1), (0x747, 1), (0x749, 2), (0x7eb, 7), (0x7f3, 1),
    (0x816, 4), (0x81b, 9), (0x825, 3), (0x829, 5), (0x951, 1), (0x953, 2), (0xf82, 2), (0xf86, 2),
    (0x135d, 3), (0x17dd, 1), (0x193a, 1), (0x1a17, 1), (0x1a75, 8), (0x1b6b, 1), (0x1b6d, 7),
    (0x1cd0, 3), (0x1cda, 2), (0x1ce0, 1), (0x1dc0, 2), (0x1dc3, 7), (0x1dcb, 2), (0x1dd1, 22),
    (0x1dfe, 1), (0x20d0, 2), (0x20d4, 4), (0x20db, 2), (0x20e1, 1), (0x20e7, 1), (0x20e9, 1),
    (0x20f0, 1), (0x2cef, 3), (0x2de0, 32), (0xa66f, 1), (0xa67c, 2), (0xa6f0, 2), (0xa8e0, 18),
    (0xaab0, 1), (0xaab2, 2), (0xaab7, 2), (0xaabe, 2), (0xaac1, 1), (0xfe20, 7), (0x10a0f, 1),
    (0x10a38, 1), (0x1d185, 5), (0x1d1aa, 4), (0x1d242, 3),
];

/// The mark for each number. They ascend.
const MARKS: [char; 297] = {
    let (mut marks, mut number, mut run, mut offset) = (['\0'; 297], 0, 0, 0);
    while run < RUNS.len() {
        marks[number] = char::from_u32(RUNS[run].0 + offset).expect("a character");
        (number, offset) = (number + 1, offset + 1);
        if offset == RUNS[run].1 {
            (run, offset) = (run + 1, 0);
        }
    }
    marks
};

/// Appends the placeholder for one cell of an image. For nestty's crates only.
#[doc(hidden)]
pub fn push_placeholder(out: &mut String, (col, row): (u8, u8), id: u32) {
    out.push(PLACEHOLDER);
    out.extend([row, col, (id >> 24) as u8].map(|number| MARKS[usize::from(number)]));
}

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
