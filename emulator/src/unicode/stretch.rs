//! Measuring simple text a window at a time, without decoding it.

use super::Alike;
use super::shape::{LAST_NARROW_START, Shape, narrow_starts};
use crate::scan::{self, Block, Window};
use crate::storage::Glyph;

/// A bit for each second half in a run of wide cells, or in its first 64 columns.
#[inline(always)]
pub(crate) fn second_halves(columns: usize) -> u64 {
    0xaaaa_aaaa_aaaa_aaaa >> 64_usize.saturating_sub(columns)
}

/// The simple characters with which a window starts.
pub(crate) struct Stretch {
    pub(crate) bytes: usize,
    pub(crate) cells: usize,
    /// A bit for each cell that is the second half of a wide one.
    pub(crate) spacers: u64,
}

impl Stretch {
    /// Takes as many as fit in `room` columns, up to about the window's 64th byte. The window is at
    /// the start of valid text.
    #[inline(always)]
    pub(crate) fn measure(window: &Window, room: usize) -> Self {
        let unprintable = scan::mask(window, Block::unprintable);
        let ascii = scan::first(unprintable);
        if window[ascii].is_ascii() || ascii >= room {
            return Self { bytes: ascii.min(room), cells: ascii.min(room), spacers: 0 };
        }

        let alike = Alike::measure(window, room);
        if let cells @ 1.. = alike.cells() {
            let spacers = if alike.width == 2 { second_halves(cells) } else { 0 };
            return Self { bytes: alike.bytes(), cells, spacers };
        }

        // It ends at a control, or at the last character that starts within the window.
        let starts = !scan::mask(window, Block::continuations);
        let beyond_ascii = scan::mask(window, Block::beyond_ascii);
        let last_start = starts >> 60;
        let mut bytes = scan::first(unprintable & !beyond_ascii | last_start << 60);
        let mut starts = starts & beyond_ascii & ((1 << bytes) - 1);
        if window[ascii] <= LAST_NARROW_START && starts & !scan::mask(window, narrow_starts) == 0 {
            let cells = bytes - starts.count_ones() as usize;
            if cells <= room {
                return Self { bytes, cells, spacers: 0 };
            }
        }

        // `surplus` is how many more bytes than cells the characters so far have.
        let (mut surplus, mut spacers) = (0, 0);
        while starts != 0 {
            let at = starts.trailing_zeros() as usize;
            let word = scan::word_at(window, at);
            let (col, shape) = (at - surplus, Shape::of(word, Shape::SIMPLE));
            let Some(shape) = shape.filter(|shape| col + shape.width() <= room) else {
                bytes = at;
                break;
            };
            spacers |= u64::from(shape.0 & Shape::WIDE) << col;
            surplus += Glyph(word).len() - shape.width();
            starts &= starts - 1;
        }
        let cells = room.min(bytes - surplus);
        Self { bytes: cells + surplus, cells, spacers }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unicode::Class;

    #[test]
    fn every_character_is_measured_by_its_class() {
        // The second round reads the entries that the first has filled in.
        for c in [(); 2].into_iter().flat_map(|()| '\u{80}'..='\u{1ffff}') {
            let (text, mut spare) = (format!("a{c}\n"), None);
            let stretch = Stretch::measure(scan::window(text.as_bytes(), &mut spare), 9);
            let expected = match Class::of(c).simple_width() {
                Some(width) => (1 + c.len_utf8(), 1 + width, if width == 2 { 0b100 } else { 0 }),
                None => (1, 1, 0),
            };
            assert_eq!((stretch.bytes, stretch.cells, stretch.spacers), expected, "{c:?}");
        }
    }
}
