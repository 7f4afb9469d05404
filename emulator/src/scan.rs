//! Finding bytes of some kind, sixteen at a time.
//!
//! Terminal output is made of short pieces of unpredictable length, so a loop over its bytes is
//! slowed most by mispredicted branches. A bit mask gives the length of a piece with no branch. The
//! vectors are SSE2's or NEON's, which every 64-bit processor has. The pieces are too short for wider
//! ones to pay. Long stretches go to `memchr` and `simdutf8`, which choose their vectors at run time.

use wide::{CmpEq, CmpGt, CmpLt, i8x16};

/// The bytes of a [`Block`].
pub(crate) const BLOCK: usize = 16;
/// The bytes that a mask of 64 bits covers, and a few more, so that a word can be read at each.
pub(crate) type Window = [u8; 64 + 4];

/// The window at the start of `input`. If `input` is shorter, it is copied to `spare`, with zeros
/// after it.
#[inline(always)]
pub(crate) fn window<'a>(input: &'a [u8], spare: &'a mut Option<Window>) -> &'a Window {
    input.first_chunk().unwrap_or_else(|| {
        let window = spare.insert([0; size_of::<Window>()]);
        window[..input.len()].copy_from_slice(input);
        window
    })
}

/// The four bytes from `at`, which is below 64, with the first lowest.
#[inline(always)]
pub(crate) fn word_at(window: &Window, at: usize) -> u32 {
    u32::from_le_bytes(window[at % 64..].first_chunk().copied().unwrap_or_default())
}

/// The masks that `find` gives for the blocks of a window, side by side.
#[inline(always)]
pub(crate) fn mask<const N: usize>(window: &[u8; N], find: impl Fn(Block) -> u64) -> u64 {
    let blocks = window.as_chunks().0.iter().enumerate();
    blocks.fold(0, |mask, (index, bytes)| mask | find(Block::new(bytes)) << (BLOCK * index))
}

/// The position of a mask's first bit, or 63 if it has none. That needs no test for 0, which is
/// slow on some processors.
#[inline(always)]
pub(crate) fn first(mask: u64) -> usize {
    (mask | 1 << 63).trailing_zeros() as usize
}

/// The position of the first byte that `find` finds, or else the length.
#[inline(always)]
pub(crate) fn position(input: &[u8], find: impl Fn(Block) -> u64) -> usize {
    let (blocks, tail) = input.as_chunks();
    for (index, bytes) in blocks.iter().enumerate() {
        let found = find(Block::new(bytes));
        if found != 0 {
            return BLOCK * index + found.trailing_zeros() as usize;
        }
    }
    // The last block overlaps the one before it, in which nothing was found.
    if let Some(last) = input.last_chunk() {
        return input.len() - BLOCK + first(find(Block::new(last)) | 1 << BLOCK);
    }
    let mut bytes = [0; BLOCK];
    bytes[..tail.len()].copy_from_slice(tail);
    first(find(Block::new(&bytes)) | 1 << tail.len())
}

/// The same for an input that is likely to be long, four blocks at a time.
#[inline(always)]
pub(crate) fn far_position(input: &[u8], find: impl Fn(Block) -> u64) -> usize {
    let has_none = |blocks: &&[[u8; BLOCK]; 4]| {
        blocks.iter().fold(0, |all, it| all | find(Block::new(it))) == 0
    };
    let skipped = 4 * BLOCK * input.as_chunks().0.as_chunks().0.iter().take_while(has_none).count();
    skipped + position(&input[skipped..], find)
}

/// Each method gives a mask, in which bit `n` stands for byte `n`. Bytes are compared as signed, so
/// those beyond ASCII are below 0.
#[derive(Clone, Copy)]
pub(crate) struct Block(i8x16);

impl Block {
    #[inline(always)]
    pub(crate) fn new(bytes: &[u8; BLOCK]) -> Self {
        Self(i8x16::new(bytes.map(u8::cast_signed)))
    }

    /// The bytes outside a range.
    #[inline(always)]
    pub(crate) fn outside(self, first: u8, last: u8) -> u64 {
        // Moving the range to the top of the signed numbers leaves all other bytes below it.
        let distance = 0x7f_u8.wrapping_sub(last);
        bits(splat(first.wrapping_add(distance)).cmp_gt(self.0 + splat(distance)))
    }

    /// The bytes in either of two ranges, each given by its first and its last.
    #[inline(always)]
    pub(crate) fn within(self, ranges: [(u8, u8); 2]) -> u64 {
        let [one, other] = ranges.map(|(first, last)| {
            let distance = 0x80_u8.wrapping_sub(first);
            (self.0 + splat(distance)).cmp_lt(splat(last.wrapping_add(distance) + 1))
        });
        bits(one | other)
    }

    #[inline(always)]
    pub(crate) fn equal(self, byte: u8) -> u64 {
        bits(self.0.cmp_eq(splat(byte)))
    }

    #[inline(always)]
    pub(crate) fn either(self, one: u8, other: u8) -> u64 {
        bits(self.0.cmp_eq(splat(one)) | self.0.cmp_eq(splat(other)))
    }

    /// All but printable ASCII.
    #[inline(always)]
    pub(crate) fn unprintable(self) -> u64 {
        self.outside(b' ', b'~')
    }

    #[inline(always)]
    pub(crate) fn beyond_ascii(self) -> u64 {
        bits(self.0)
    }

    /// The C0 controls and DEL.
    #[inline(always)]
    pub(crate) fn controls(self) -> u64 {
        self.c0_or(0x7f)
    }

    /// The C0 controls, and this byte.
    #[inline(always)]
    pub(crate) fn c0_or(self, byte: u8) -> u64 {
        bits((self.0 & splat(0xe0)).cmp_eq(splat(0)) | self.0.cmp_eq(splat(byte)))
    }

    /// The bytes that can be the second of a C1 control in UTF-8.
    #[inline(always)]
    pub(crate) fn c1_ends(self) -> u64 {
        bits(self.0.cmp_lt(splat(0xa0)))
    }

    /// Not a mask: for each byte, the length of the character that it starts, or 0 if it is `none`.
    #[inline(always)]
    pub(crate) fn lengths(self, none: u8) -> [u8; BLOCK] {
        // A comparison that holds gives -1.
        let from = |first: u8| (self.0 ^ splat(0x80)).cmp_gt(splat((first - 1) ^ 0x80));
        let lengths = splat(1) + self.0.cmp_eq(splat(none)) - from(0xc0) - from(0xe0) - from(0xf0);
        lengths.to_array().map(i8::cast_unsigned)
    }

    /// The bytes that continue a character in UTF-8.
    #[inline(always)]
    pub(crate) fn continuations(self) -> u64 {
        bits(self.0.cmp_lt(splat(0xc0)))
    }
}

#[inline(always)]
fn splat(byte: u8) -> i8x16 {
    i8x16::splat(byte.cast_signed())
}

/// The high bit of each byte.
#[inline(always)]
fn bits(bytes: i8x16) -> u64 {
    u64::from(bytes.move_mask() as u16)
}
