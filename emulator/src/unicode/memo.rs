//! Remembering the answers of the Unicode tables, which are slow to ask.

use std::sync::atomic::{AtomicU64, Ordering};

const SLOT_BITS: u32 = 10;

/// The recent answers to one question about up to three characters, for the whole process.
///
/// A slot has the characters in 21 bits each, and the answer in its lowest bit.
pub(super) struct Memo([AtomicU64; 1 << SLOT_BITS]);

impl Memo {
    pub(super) const fn new() -> Self {
        Self([const { AtomicU64::new(0) }; 1 << SLOT_BITS])
    }

    /// The answer for `chars`, of which there are one to three. `ask` gives it if it is not known.
    #[inline(always)]
    pub(super) fn get(&self, chars: &[char], ask: impl FnOnce() -> bool) -> bool {
        // Adding 1 tells a NUL from no character, and any key from an empty slot.
        let key = chars.iter().fold(0, |key, &c| key << 21 | (u64::from(c) + 1));
        let slot = &self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize];
        let known = slot.load(Ordering::Relaxed);
        if known >> 1 == key {
            return known & 1 == 1;
        }
        let answer = ask();
        slot.store(key << 1 | u64::from(answer), Ordering::Relaxed);
        answer
    }
}
