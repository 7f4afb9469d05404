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
    /// The last of the blank cells that a tab passed over. It shows as a space.
    pub(crate) const TAB: Self = Self(b'\t' as u32);
    /// Each of the others. Unless a [`Self::TAB`] ends their run, they are only spaces.
    pub(crate) const TAB_GAP: Self = Self(0x0b);
    /// The low byte of a cluster. The other three say where its row keeps the text.
    const CLUSTER: u8 = 2;

    #[inline]
    pub(crate) fn from_char(c: char) -> Self {
        let mut bytes = [0; 4];
        c.encode_utf8(&mut bytes);
        Self(u32::from_le_bytes(bytes))
    }

    /// Fills `cells` with the simple characters with which `input` starts, and their spacers.
    /// Returns how many bytes and how many cells that took. It leaves the last three bytes.
    #[inline(never)]
    pub(crate) fn decode_simple(input: &[u8], cells: &mut [Self]) -> (usize, usize) {
        let (mut rest, mut col) = (input, 0);
        while let (Some(&bytes), Some(cell)) = (rest.first_chunk(), cells.get_mut(col)) {
            let word = u32::from_le_bytes(bytes);
            let bits = |index: u32, count: u32| word >> (8 * index) & ((1 << count) - 1);
            let (glyph, after, class) = if Self(word & 0xff).is_ascii() {
                (*cell, rest, col) = (Self(word & 0xff), &rest[1..], col + 1);
                continue;
            } else if word & 0x00c0_c0f0 == 0x0080_80e0 {
                let code = bits(0, 4) << 12 | bits(1, 6) << 6 | bits(2, 6);
                (word & 0xff_ffff, &rest[3..], Class::cached(code, 0x800))
            } else if word & 0x0000_c0e0 == 0x0000_80c0 {
                (word & 0xffff, &rest[2..], Class::cached(bits(0, 5) << 6 | bits(1, 6), 0x80))
            } else if word & 0xc0c0_c0f8 == 0x8080_80f0 {
                let code = bits(0, 3) << 18 | bits(1, 6) << 12 | bits(2, 6) << 6 | bits(3, 6);
                (word, &rest[4..], Class::cached(code, 0x1_0000))
            } else {
                break;
            };
            if class == Class::NARROW {
                (*cell, col) = (Self(glyph), col + 1);
            } else if let (Class::WIDE, Some(pair)) = (class, cells[col..].first_chunk_mut()) {
                (*pair, col) = ([Self(glyph), Self::SPACER], col + 2);
            } else {
                break;
            }
            rest = after;
        }
        (input.len() - rest.len(), col)
    }

    pub(super) fn from_cluster(offset: usize) -> Self {
        Self((offset as u32) << 8 | u32::from(Self::CLUSTER))
    }

    #[inline]
    pub(super) fn cluster_offset(self) -> Option<usize> {
        self.is_cluster().then_some(self.0 as usize >> 8)
    }

    #[inline]
    pub(super) fn is_cluster(self) -> bool {
        self.0 as u8 == Self::CLUSTER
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
            0..0x20 => return None,
            0x20..0x80 => a,
            0x80..0xe0 => (a & 0x1f) << 6 | b & 0x3f,
            0xe0..0xf0 => (a & 0x0f) << 12 | (b & 0x3f) << 6 | c & 0x3f,
            _ => (a & 0x07) << 18 | (b & 0x3f) << 12 | (c & 0x3f) << 6 | d & 0x3f,
        })
    }
}
