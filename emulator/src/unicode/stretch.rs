//! Measuring simple text a window at a time, without decoding it.
//!
//! A table gives the length and the width of a character straight from its bytes. Each entry is
//! filled in when it is first needed.

use std::sync::atomic::{AtomicU8, Ordering};

use super::Class;
use crate::scan::{self, Block, Window};

/// The simple characters with which a window starts.
pub(crate) struct Stretch {
    pub(crate) bytes: usize,
    pub(crate) cells: usize,
    /// A bit for each cell that is the second half of a wide one.
    pub(crate) spacers: u64,
}

impl Stretch {
    /// Takes as many as fit in `room` columns, up to about the window's 64th byte. The window is at
    /// the start of `text`.
    #[inline(always)]
    pub(crate) fn measure(text: &str, window: &Window, room: usize) -> Self {
        let unprintable = scan::mask(window, Block::unprintable);
        let ascii = scan::first(unprintable);
        if window[ascii].is_ascii() || ascii >= room {
            return Self { bytes: ascii.min(room), cells: ascii.min(room), spacers: 0 };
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
            let slot = Shape::slot(scan::word_at(window, at));
            let mut shape = Shape(slot.load(Ordering::Relaxed));
            if shape.width() == 0 {
                shape = Shape::look_up(&text[at..], slot);
            }
            let col = at - surplus;
            if shape.width() == 0 || col + shape.width() > room {
                bytes = at;
                break;
            }
            spacers |= (shape.width() as u64 & 2) << col;
            surplus += shape.surplus();
            starts &= starts - 1;
        }
        let cells = room.min(bytes - surplus);
        Self { bytes: cells + surplus, cells, spacers }
    }
}

const LAST_NARROW_START: u8 = 0xd1;

/// The first bytes of most Latin, Greek and Cyrillic letters. All characters that start so are
/// simple and narrow and have two bytes, so they need not be looked at one by one.
#[inline(always)]
fn narrow_starts(block: Block) -> u64 {
    block.within([(0xc3, 0xcb), (0xce, LAST_NARROW_START)])
}

/// A simple character's width in the two low bits, and above them its bytes less its width. It is 0
/// for any other character.
#[derive(Clone, Copy)]
struct Shape(u8);

impl Shape {
    #[inline(always)]
    fn width(self) -> usize {
        usize::from(self.0 & 3)
    }

    #[inline(always)]
    fn surplus(self) -> usize {
        usize::from(self.0 >> 2)
    }

    /// The entry for a character beyond ASCII, by the low six bits of the first three bytes of
    /// `word`. A character of two bytes has an entry for each byte that may follow it.
    #[inline(always)]
    fn slot(word: u32) -> &'static AtomicU8 {
        // Zeroed, so only the pages of the scripts in use take memory.
        static SHAPES: [AtomicU8; 1 << 20] = [const { AtomicU8::new(0) }; 1 << 20];
        let bytes = word.swap_bytes();
        &SHAPES[(bytes >> 10 & 0xf_cfc0 | bytes >> 8 & 0x3f) as usize]
    }

    /// That of the first character of `text`, whose entry is `slot`.
    #[inline(never)]
    fn look_up(text: &str, slot: &AtomicU8) -> Self {
        let c = text.chars().next().unwrap_or_default();
        let Some(width) = Class::of(c).simple_width() else { return Self(0) };
        let shape = (width | (c.len_utf8() - width) << 2) as u8;
        // Characters of four bytes share their entries, so those stay empty.
        if c.len_utf8() < 4 {
            slot.store(shape, Ordering::Relaxed);
        }
        Self(shape)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_is_measured_by_its_class() {
        // The second round reads the entries that the first has filled in.
        for c in [(); 2].into_iter().flat_map(|()| '\u{80}'..='\u{1ffff}') {
            let (text, mut spare) = (format!("a{c}\n"), None);
            let stretch = Stretch::measure(&text, scan::window(text.as_bytes(), &mut spare), 9);
            let expected = match Class::of(c).simple_width() {
                Some(width) => (1 + c.len_utf8(), 1 + width, if width == 2 { 0b100 } else { 0 }),
                None => (1, 1, 0),
            };
            assert_eq!((stretch.bytes, stretch.cells, stretch.spacers), expected, "{c:?}");
        }
    }
}
