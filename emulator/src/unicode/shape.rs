//! Telling what a character does to the cells by its bytes in UTF-8, without decoding it.

use std::sync::atomic::{AtomicU8, Ordering};

use super::Class;
use crate::scan::Block;
use crate::storage::Glyph;

const SLOT_BITS: u32 = 17;
/// With this factor no two characters of up to three bytes share a slot. A search found it, and a
/// test checks it.
const FACTOR: u32 = 0xff8f_0004;

/// The shape of each character that has been seen. The whole process shares it.
static SHAPES: [AtomicU8; 1 << SLOT_BITS] = [const { AtomicU8::new(0) }; 1 << SLOT_BITS];

/// Flags for a simple character or a plain mark. Any other character has none.
#[derive(Clone, Copy)]
pub(super) struct Shape(pub(super) u8);

impl Shape {
    /// It joins the cell before it, and nothing else is special about it.
    pub(super) const MARK: u8 = 1;
    /// The cell that has it takes two columns.
    pub(super) const WIDE: u8 = 1 << 1;
    pub(super) const SIMPLE: u8 = 1 << 2;

    /// That of the character with which these four bytes of valid text start, if it has one of the
    /// `wanted` flags.
    #[inline(always)]
    pub(super) fn of(word: u32, wanted: u8) -> Option<Self> {
        let slot = slot(word);
        let shape = Self(slot.load(Ordering::Relaxed));
        if shape.has(wanted) {
            return Some(shape);
        }
        (shape.0 == 0).then(|| Self::look_up(word, slot)).filter(|shape| shape.has(wanted))
    }

    /// That of the character with which `word` starts, if it has three bytes and has been seen
    /// before. The bytes need not be valid: only those of a character have been seen.
    #[inline(always)]
    pub(super) fn of_three_bytes(word: u32) -> Self {
        if word & 0xc0_c0f0 != 0x80_80e0 {
            return Self(0);
        }
        Self(slot_of_key(word & 0xff_ffff).load(Ordering::Relaxed))
    }

    #[inline(always)]
    pub(super) fn has(self, any_of: u8) -> bool {
        self.0 & any_of != 0
    }

    /// That of a simple character.
    #[inline(always)]
    pub(super) fn width(self) -> usize {
        1 + usize::from(self.has(Self::WIDE))
    }

    #[cold]
    #[inline(never)]
    fn look_up(word: u32, slot: &AtomicU8) -> Self {
        /// It is in a slot so that the slot is not empty.
        const OTHER: u8 = 1 << 3;
        let c = Glyph::first_of(word).to_char().unwrap_or_default();
        let class = Class::of(c);
        let shape = match class.simple_width() {
            Some(1) => Self::SIMPLE,
            Some(_) => Self::SIMPLE | Self::WIDE,
            None if !class.is_plain_mark(c) => OTHER,
            None if class.is_mark() => Self::MARK,
            None => Self::MARK | Self::WIDE,
        };
        if ('\u{1}'..='\u{ffff}').contains(&c) {
            slot.store(shape, Ordering::Relaxed);
        }
        Self(shape)
    }
}

/// All characters of four bytes get the slot of NUL, which stays empty.
#[inline(always)]
fn slot(word: u32) -> &'static AtomicU8 {
    static SHORT_BITS: [u32; 256] = {
        let (mut bits, mut byte) = ([0; 256], 0);
        while byte < 0xf0 {
            (bits[byte], byte) = (Glyph::first_of(byte as u32 | !0xff).0 | 0xff, byte + 1);
        }
        bits
    };
    slot_of_key(word & SHORT_BITS[usize::from(word as u8)])
}

#[inline(always)]
fn slot_of_key(key: u32) -> &'static AtomicU8 {
    &SHAPES[(key.wrapping_mul(FACTOR) >> (32 - SLOT_BITS)) as usize]
}

pub(super) const LAST_NARROW_START: u8 = 0xd1;

/// The first bytes of most Latin, Greek and Cyrillic letters. All characters that start so are
/// simple and narrow and have two bytes, so they need not be looked up one by one.
#[inline(always)]
pub(super) fn narrow_starts(block: Block) -> u64 {
    block.within([(0xc3, 0xcb), (0xce, LAST_NARROW_START)])
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_short_character_has_a_slot_of_its_own() {
        let mut slots = HashSet::new();
        let shorter = ('\0'..'\u{800}').map(|c| Glyph::from_char(c).0);
        // With those that are no characters: the surrogates, and codes that need fewer bytes.
        let three_bytes = (0..1 << 24).filter(|word| word & 0xc0_c0f0 == 0x80_80e0);
        for word in shorter.chain(three_bytes) {
            assert!(slots.insert(slot(word).as_ptr()), "{word:x}");
        }
    }
}
