//! Measuring simple text a window at a time, without decoding it.
//!
//! In most scripts the first two bytes of a character tell all that matters: its length, and that
//! it is simple and how wide. Each such pair is probed when it is first seen.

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

        // `surplus` is how many more bytes than cells the characters so far have.
        let (mut surplus, mut spacers) = (0, 0);
        while starts != 0 {
            let at = starts.trailing_zeros() as usize;
            let pair = u16::from_be_bytes([window[at], window[at + 1]]);
            let mut shape = Shape(SHAPES[usize::from(pair)].load(Ordering::Relaxed));
            if shape.width() == 0 {
                shape = Shape::of_first(&text[at..], pair, shape);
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

/// For each pair of first bytes, the shape of all characters that start so. Zeroed, so only the
/// pages in use take memory.
static SHAPES: [AtomicU8; 1 << 16] = [const { AtomicU8::new(0) }; 1 << 16];

/// A simple character's width in the two low bits, and above them its bytes less its width.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Shape(u8);

impl Shape {
    /// For a pair that has not been probed.
    const UNKNOWN: Self = Self(0);
    /// For a character that is not simple, or a pair whose characters differ.
    const NONE: Self = Self(1 << 2);

    #[inline(always)]
    fn width(self) -> usize {
        usize::from(self.0 & 3)
    }

    #[inline(always)]
    fn surplus(self) -> usize {
        usize::from(self.0 >> 2)
    }

    #[inline(always)]
    fn of(c: char) -> Self {
        let width = Class::of(c).simple_width();
        width.map_or(Self::NONE, |width| Self((width | (c.len_utf8() - width) << 2) as u8))
    }

    /// That of the first character of `text`, whose `pair` has the shape `known`.
    #[inline(always)]
    fn of_first(text: &str, pair: u16, known: Self) -> Self {
        let Some(c) = text.chars().next() else { return Self::NONE };
        if known == Self::UNKNOWN {
            SHAPES[usize::from(pair)].store(Self::probe(c).0, Ordering::Relaxed);
        }
        Self::of(c)
    }

    /// The shape of all characters whose first two bytes are those of `c`.
    #[cold]
    fn probe(c: char) -> Self {
        let shape = Self::of(c);
        let mut alike = (0..64).filter_map(|low| char::from_u32(u32::from(c) & !63 | low));
        match c.len_utf8() {
            2 => shape,
            3 if alike.all(|other| Self::of(other) == shape) => shape,
            // Four bytes leave 4,096 characters to a pair, which are too many to probe.
            _ => Self::NONE,
        }
    }
}
