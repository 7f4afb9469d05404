//! The text of one cell, in 32 bits.

use std::ops::Range;

use crate::limits::MAX_CLUSTER_CHARS;

// A cluster's glyph has eight bits for its length.
const _: () = assert!(Glyph::MAX_CLUSTER_BYTES <= 256);

/// The UTF-8 bytes of a character, first byte lowest, so that text enters and leaves a row
/// without being encoded again. Cells hold no controls, which leaves those free as markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Glyph(pub(crate) u32);

impl Glyph {
    pub(crate) const BLANK: Self = Self(b' ' as u32);
    /// The second half of a wide cell.
    pub(crate) const SPACER: Self = Self(1);
    /// The last of the blank cells that a tab passed over. It shows as a space.
    pub(crate) const TAB: Self = Self(b'\t' as u32);
    /// Each of the others. Unless a [`Self::TAB`] ends their run, they are only spaces.
    pub(crate) const TAB_GAP: Self = Self(0x0b);
    /// A cluster's low byte starts with these two bits, as no character's does. Its other six and
    /// the next two bits are the length less 1, and the rest is where its row keeps the text.
    const CLUSTER: u32 = 0x80;
    pub(super) const MAX_CLUSTER_BYTES: usize = 4 * MAX_CLUSTER_CHARS;

    #[inline]
    pub(crate) const fn from_char(c: char) -> Self {
        let mut bytes = [0; 4];
        c.encode_utf8(&mut bytes);
        Self(u32::from_le_bytes(bytes))
    }

    /// The character with which these four bytes of valid text start.
    #[inline(always)]
    pub(crate) const fn first_of(word: u32) -> Self {
        /// By a character's first byte, the bits of a word that it takes.
        const BITS: &[u32; 256] = &{
            let (mut bits, mut byte) = ([0xff; 256], 0xc0);
            while byte < bits.len() {
                bits[byte] = if byte < 0xe0 {
                    0xffff
                } else if byte < 0xf0 {
                    0xff_ffff
                } else {
                    u32::MAX
                };
                byte += 1;
            }
            bits
        };
        Self(word & BITS[word as u8 as usize])
    }

    /// For a cluster that its row keeps in these `bytes`.
    #[inline]
    pub(crate) fn from_cluster(bytes: Range<usize>) -> Self {
        let last = (bytes.end - bytes.start - 1) as u32;
        Self((bytes.start as u32) << 10 | last >> 6 << 8 | Self::CLUSTER | last & 0x3f)
    }

    #[inline]
    pub(super) fn cluster_bytes(self) -> Option<Range<usize>> {
        let (start, last) = (self.0 as usize >> 10, (self.0 >> 2 & 0xc0 | self.0 & 0x3f) as usize);
        self.is_cluster().then_some(start..start + last + 1)
    }

    #[inline]
    pub(super) fn is_cluster(self) -> bool {
        self.0 & 0xc0 == Self::CLUSTER
    }

    #[inline]
    pub(crate) fn is_ascii(self) -> bool {
        (0x20..0x7f).contains(&self.0)
    }

    /// Whether it is one of the two that a tab leaves.
    #[inline]
    pub(crate) fn is_tab(self) -> bool {
        self == Self::TAB || self == Self::TAB_GAP
    }

    #[inline]
    pub(crate) fn is_blank(self) -> bool {
        self == Self::BLANK || self.is_tab()
    }

    /// How many bytes a character, or the spacer, has.
    #[inline]
    pub(crate) fn len(self) -> usize {
        const BY_FIRST_BYTE: [u8; 256] = {
            let (mut lengths, mut byte) = ([1; 256], 0xc0);
            while byte < lengths.len() {
                lengths[byte] = (byte as u8).leading_ones() as u8;
                byte += 1;
            }
            lengths
        };
        BY_FIRST_BYTE[usize::from(self.0 as u8)].into()
    }

    /// `None` for a spacer or a cluster.
    #[inline]
    pub(crate) fn to_char(self) -> Option<char> {
        let [a, b, c, d] = self.0.to_le_bytes().map(u32::from);
        char::from_u32(match a {
            _ if self.is_tab() => Self::BLANK.0,
            0..0x20 | 0x80..0xc0 => return None,
            0x20..0x80 => a,
            0xc0..0xe0 => (a & 0x1f) << 6 | b & 0x3f,
            0xe0..0xf0 => (a & 0x0f) << 12 | (b & 0x3f) << 6 | c & 0x3f,
            _ => (a & 0x07) << 18 | (b & 0x3f) << 12 | (c & 0x3f) << 6 | d & 0x3f,
        })
    }
}
