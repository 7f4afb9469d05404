//! The text of one cell, in 32 bits.

use crate::unicode::Class;

/// The UTF-8 bytes of a character, first byte lowest, so that text enters and leaves a row
/// without being encoded again. Cells hold no controls, which leaves those free as markers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Glyph(pub(crate) u32);

impl Glyph {
    pub(crate) const BLANK: Self = Self(b' ' as u32);
    /// The second half of a wide cell.
    pub(crate) const SPACER: Self = Self(1);
    /// The low byte of a cluster. The other three say where its row keeps the text.
    const CLUSTER: u8 = 2;

    #[inline]
    pub(crate) fn from_char(c: char) -> Self {
        let mut bytes = [0; 4];
        c.encode_utf8(&mut bytes);
        Self(u32::from_le_bytes(bytes))
    }

    /// The character with which `bytes` start, its length and its class. The class is not a simple
    /// one if they start with a control or with no valid character.
    #[inline]
    pub(crate) fn decode(bytes: [u8; 4]) -> (Self, usize, Class) {
        let word = u32::from_le_bytes(bytes);
        let [a, b, c, d] = bytes.map(u32::from);
        let (len, code, least) = if (0x20..0x7f).contains(&a) {
            return (Self(a), 1, Class::NARROW);
        } else if word & 0x00c0_c0f0 == 0x0080_80e0 {
            (3, (a & 0x0f) << 12 | (b & 0x3f) << 6 | c & 0x3f, 0x800)
        } else if word & 0x0000_c0e0 == 0x0000_80c0 {
            (2, (a & 0x1f) << 6 | b & 0x3f, 0x80)
        } else if word & 0xc0c0_c0f8 == 0x8080_80f0 {
            (4, (a & 0x07) << 18 | (b & 0x3f) << 12 | (c & 0x3f) << 6 | d & 0x3f, 0x1_0000)
        } else {
            return (Self::BLANK, 1, Class::INVISIBLE);
        };
        let class = if code < least { Class::INVISIBLE } else { Class::cached(code) };
        (Self(word & u32::MAX >> (32 - 8 * len)), len, class)
    }

    pub(super) fn from_cluster(offset: usize) -> Self {
        Self((offset as u32) << 8 | u32::from(Self::CLUSTER))
    }

    #[inline]
    pub(super) fn cluster_offset(self) -> Option<usize> {
        (self.0 as u8 == Self::CLUSTER).then_some(self.0 as usize >> 8)
    }

    #[inline]
    pub(crate) fn is_ascii(self) -> bool {
        (0x20..0x7f).contains(&self.0)
    }

    /// How many bytes a character, or the spacer, has.
    #[inline]
    pub(crate) fn len(self) -> usize {
        (self.0 | 1).ilog2() as usize / 8 + 1
    }

    /// `None` for a spacer or a cluster.
    #[inline]
    pub(crate) fn to_char(self) -> Option<char> {
        let [a, b, c, d] = self.0.to_le_bytes().map(u32::from);
        char::from_u32(match a {
            0..0x20 => return None,
            0x20..0x80 => a,
            0x80..0xe0 => (a & 0x1f) << 6 | b & 0x3f,
            0xe0..0xf0 => (a & 0x0f) << 12 | (b & 0x3f) << 6 | c & 0x3f,
            _ => (a & 0x07) << 18 | (b & 0x3f) << 12 | (c & 0x3f) << 6 | d & 0x3f,
        })
    }
}
