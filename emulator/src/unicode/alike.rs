//! Runs of characters that have three bytes and one width.
//!
//! Chinese, Japanese and Korean come so, and borders, bars and braille. As in ASCII, the place of
//! each character and of each cell is known beforehand, so the loop is short.

use super::shape::Shape;
use crate::scan::Window;
use crate::storage::Glyph;

/// The bytes of each character.
const BYTES: usize = 3;

/// The run with which some input starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Alike {
    count: usize,
    /// That of each character.
    pub(super) width: usize,
}

impl Alike {
    /// The width of the character with which `input` starts, if a run can start with it. That is so
    /// only once it has been printed in another way, so `input` need not be valid text.
    #[inline(always)]
    pub(crate) fn first_width(input: &[u8]) -> Option<usize> {
        let shape = Shape::of_three_bytes(u32::from_le_bytes(*input.first_chunk()?));
        shape.has(Shape::SIMPLE).then(|| shape.width())
    }

    /// Writes as much of it into `cells` as fits.
    #[inline(always)]
    pub(crate) fn write(input: &[u8], cells: &mut [Glyph]) -> Self {
        match Self::first_width(input) {
            None => Self::default(),
            Some(1) => Self::take(input, 1, cells, |glyph| glyph),
            Some(_) => Self::take(input, 2, cells.as_chunks_mut().0, |it| [it, Glyph::SPACER]),
        }
    }

    /// As much of it as fits in `room` columns.
    #[inline(always)]
    pub(super) fn measure(window: &Window, room: usize) -> Self {
        let Some(width) = Self::first_width(window) else { return Self::default() };
        let most = (room >> (width - 1)).min(64 / BYTES);
        Self::take(window, width, &mut [(); 64][..most], |_| ())
    }

    /// Fills a place with each character, as long as they have this `width`. Inlined, the loop
    /// would run short of registers.
    #[inline(never)]
    fn take<T>(input: &[u8], width: usize, places: &mut [T], fill: impl Fn(Glyph) -> T) -> Self {
        let shape = if width == 1 { Shape::SIMPLE } else { Shape::SIMPLE | Shape::WIDE };
        let (mut rest, mut count) = (input, 0);
        for place in places {
            let Some(word) = rest.first_chunk().copied().map(u32::from_le_bytes) else { break };
            if Shape::of_three_bytes(word).0 != shape {
                break;
            }
            *place = fill(Glyph(word & 0xff_ffff));
            (rest, count) = (&rest[BYTES..], count + 1);
        }
        Self { count, width }
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> usize {
        self.count * BYTES
    }

    #[inline(always)]
    pub(crate) fn cells(self) -> usize {
        self.count * self.width
    }

    /// All of it but the last character.
    #[inline(always)]
    pub(crate) fn without_last(self) -> Self {
        Self { count: self.count.saturating_sub(1), ..self }
    }
}
