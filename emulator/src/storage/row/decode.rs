//! From UTF-8 to glyphs, for the fast path.
//!
//! A glyph is a character's bytes, so nothing has to be decoded. The bytes are looked up in a cache
//! that only valid characters enter, which checks them and gives their class in one step.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Glyph;
use crate::scan::{self, Block};
use crate::unicode::Class;

const CACHE_BITS: u32 = 14;
/// Each entry has a glyph in its low half, and its class above. The whole process shares it.
static CACHE: [AtomicU64; 1 << CACHE_BITS] = [const { AtomicU64::new(0) }; 1 << CACHE_BITS];

/// A run of ASCII this long is left to the code that writes ASCII a block at a time.
const LONG_ASCII: u32 = 8;
/// For each length of a character, the bits of a word that it takes.
const BYTES: [u32; 5] = [0, 0xff, 0xffff, 0xff_ffff, 0xffff_ffff];

impl Glyph {
    /// The character with which `input` starts, if it is whole and valid.
    #[inline]
    pub(crate) fn first_char(input: &[u8]) -> Option<(char, Class)> {
        let bytes = input.get(..Self((*input.first()?).into()).len().min(4))?;
        let glyph = Self(bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)));
        let class = glyph.class();
        if class == Class::UNKNOWN { None } else { Some((glyph.to_char()?, class)) }
    }

    /// The simple character with which `input` starts and its width, if a control follows it.
    #[inline(always)]
    pub(super) fn lone_simple(input: &[u8]) -> Option<(Self, usize)> {
        let word = u32::from_le_bytes(*input.first_chunk()?);
        let len = Self(word).len();
        if *input.get(len)? >= b' ' {
            return None;
        }
        let glyph = Self(word & BYTES.get(len)?);
        Some((glyph, glyph.class().simple_width()?))
    }

    /// Fills `cells` with the simple characters with which `input` starts, and their spacers.
    /// Returns how many bytes and how many cells that took. It may stop before a run of ASCII.
    #[inline(never)]
    pub(super) fn decode_simple(input: &[u8], cells: &mut [Self]) -> (usize, usize) {
        let (mut used, mut col) = (0, 0);
        loop {
            let mut spare = None;
            let window = scan::window(&input[used..], &mut spare);
            let (mut ends, is_last) = character_ends(window);
            let mut at = 0;
            while ends != 0 {
                let end = ends.trailing_zeros() as usize;
                let Some(bytes) = BYTES.get(end - at) else { return (used + at, col) };
                let glyph = Self(scan::word_at(window, at) & bytes);
                let width = glyph.class().simple_width();
                let Some(cell) = width.and_then(|width| cells.get_mut(col..col + width)) else {
                    return (used + at, col);
                };
                // For a narrow character the glyph overwrites the spacer, which saves a branch.
                cell[cell.len() - 1] = Self::SPACER;
                cell[0] = glyph;
                (at, col, ends) = (end, col + cell.len(), ends & (ends - 1));
            }
            used += at;
            if is_last || at == 0 {
                return (used, col);
            }
        }
    }

    /// [`Class::UNKNOWN`] unless its bytes are one valid character.
    #[inline(always)]
    fn class(self) -> Class {
        let slot = &CACHE[(self.0.wrapping_mul(0x9e37_79b1) >> (32 - CACHE_BITS)) as usize];
        let entry = slot.load(Ordering::Relaxed);
        if entry as u32 == self.0 { Class((entry >> 32) as u8) } else { self.look_up(slot) }
    }

    #[cold]
    #[inline(never)]
    fn look_up(self, slot: &AtomicU64) -> Class {
        match self.to_char() {
            // Only the valid encoding of a character gives the same bytes again.
            Some(c) if Self::from_char(c) == self => {
                let class = Class::of(c);
                slot.store(u64::from(class.0) << 32 | u64::from(self.0), Ordering::Relaxed);
                class
            }
            _ => Class::UNKNOWN,
        }
    }
}

/// A mask with a bit at the byte after each character, up to the first control or to a long run of
/// ASCII before it. Also tells whether the window has such an end.
#[inline(always)]
fn character_ends(window: &scan::Window) -> (u64, bool) {
    let through = |byte: u32| u64::MAX >> (63 - byte.min(63));
    let control = scan::mask(window, Block::controls).trailing_zeros();
    let beyond_ascii = scan::mask(window, Block::beyond_ascii) & through(control);
    let ascii = 64 - beyond_ascii.leading_zeros();
    let end = if control - ascii >= LONG_ASCII { ascii } else { control };
    (!scan::mask(window, Block::continuations) & !1 & through(end), end < 64)
}
