//! Parsing a control sequence that has arrived whole, for the fast paths.

use super::DEL;
use super::csi::{Csi, MAX_PARAMS};
use crate::scan::{self, BLOCK, Block, Window};
use crate::style::Rendition;
use crate::{Color, Rgb};

/// A control sequence, sorted by what the fast path and the bypass have a shortcut for.
pub(super) enum Sequence<'a> {
    /// SGR 0, which is a third of all sequences in coloured output.
    ResetRendition,
    /// Any other SGR.
    Rendition(WholeCsi<'a>),
    /// EL 0.
    EraseRestOfLine,
    /// CUP, counted from 0.
    Position {
        col: usize,
        row: usize,
    },
    Other(WholeCsi<'a>),
}

impl<'a> Sequence<'a> {
    /// The one with which `input` starts, and its bytes.
    #[inline(always)]
    pub(super) fn find(input: &'a [u8], spare: &'a mut Option<Window>) -> Option<(Self, usize)> {
        let whole = match *input {
            [_, b'[', b'm', ..] => return Some((Self::ResetRendition, 3)),
            [_, b'[', b'0', b'm', ..] => return Some((Self::ResetRendition, 4)),
            [_, b'[', b'K', ..] => return Some((Self::EraseRestOfLine, 3)),
            [_, b'[', b'0', b'K', ..] => return Some((Self::EraseRestOfLine, 4)),
            [_, b'[', ..] => WholeCsi::find(input, spare)?,
            _ => return None,
        };
        let len = whole.len();
        let sequence = if whole.is_sgr() {
            Self::Rendition(whole)
        } else if let Some((col, row)) = whole.position() {
            Self::Position { col, row }
        } else {
            Self::Other(whole)
        };
        Some((sequence, len))
    }
}

/// `ESC [`, an optional `?`, numbers with `;` or `:` between them, and a final byte.
pub(super) struct WholeCsi<'a> {
    /// From the byte after `ESC [`, as are all positions here.
    window: &'a Window,
    /// The position of the final byte.
    end: usize,
    /// A bit at each byte that is no digit.
    non_digits: u64,
    is_private: bool,
}

impl<'a> WholeCsi<'a> {
    /// The one with which `input` starts, if it ends within a window. The first two bytes must be
    /// `ESC [`.
    #[inline(always)]
    fn find(input: &'a [u8], spare: &'a mut Option<Window>) -> Option<Self> {
        let window = scan::window(input.get(2..)?, spare);
        let is_private = window[0] == b'?';
        let after_marker = !u64::from(is_private);

        // Most sequences end within the first block.
        let (beyond_digits, beyond_params) =
            (|it: Block| it.outside(b'0', b'9'), |it: Block| it.outside(b'0', b';'));
        let first = Block::new(window.first_chunk()?);
        let (mut non_digits, mut finals) =
            (beyond_digits(first), beyond_params(first) & after_marker);
        if finals == 0 {
            non_digits = scan::mask(window, beyond_digits);
            finals = scan::mask(window, beyond_params) & after_marker;
        }
        let end = scan::first(finals);
        let non_digits = non_digits & after_marker;
        (b'@'..DEL).contains(&window[end]).then_some(Self { window, end, non_digits, is_private })
    }

    /// Its bytes, from the ESC on.
    #[inline(always)]
    fn len(&self) -> usize {
        self.end + 3
    }

    #[inline(always)]
    fn is_sgr(&self) -> bool {
        self.window[self.end] == b'm' && !self.is_private
    }

    /// The column and the row of a CUP that has both, counted from 0.
    #[inline(always)]
    fn position(&self) -> Option<(usize, usize)> {
        let Self { window, end, non_digits, is_private } = *self;
        let (middle, after) = (scan::first(non_digits), scan::first(non_digits & (non_digits - 1)));
        if window[end] != b'H' || is_private || window[middle] != b';' || after != end {
            return None;
        }
        let row = number(scan::word_at(window, 0), middle)?;
        let col = number(scan::word_at(window, middle + 1), end - middle - 1)?;
        Some((col.saturating_sub(1).into(), row.saturating_sub(1).into()))
    }

    /// Applies an SGR that only sets the colours of text and background, by index or in RGB, as
    /// pictures and gradients do for each cell. `None` for any other.
    #[inline(always)]
    pub(super) fn with_colors(&self, mut rendition: Rendition) -> Option<Rendition> {
        let Self { window, end, mut non_digits, .. } = *self;
        let mut at = 0;
        while at <= end {
            let Some(&[layer @ (b'3' | b'4'), b'8', b';', kind, b';']) = window.get(at..at + 5)
            else {
                return None;
            };
            at += 5;
            non_digits &= u64::MAX.checked_shl(at as u32)?;
            let mut part = || {
                let (start, after) = (at, scan::first(non_digits));
                if start > end || window[after] == b':' {
                    return None;
                }
                (at, non_digits) = (after + 1, non_digits & non_digits.wrapping_sub(1));
                u8::try_from(number(scan::word_at(window, start), after - start)?).ok()
            };
            let color = match kind {
                b'2' => Color::Rgb(Rgb::new(part()?, part()?, part()?)),
                b'5' => Color::Indexed(part()?),
                _ => return None,
            };
            if layer == b'3' { rendition.set_fg(color) } else { rendition.set_bg(color) }
        }
        Some(rendition)
    }

    /// The text of its parameters with zeros after it, if it fits.
    #[inline(always)]
    pub(super) fn short_params(&self) -> Option<u128> {
        /// For each length, the bits that so many bytes take.
        static BITS: [u128; BLOCK + 1] = {
            let (mut bits, mut len) = ([0; BLOCK + 1], 1);
            while len <= BLOCK {
                bits[len] = bits[len - 1] << 8 | 0xff;
                len += 1;
            }
            bits
        };
        Some(u128::from_le_bytes(*self.window.first_chunk()?) & BITS.get(self.end)?)
    }

    /// Fills in `csi`. `None` if a number has over four digits, or there are too many.
    #[inline(always)]
    pub(super) fn parse(&self, csi: &mut Csi) -> Option<()> {
        let Self { window, end, mut non_digits, is_private } = *self;
        let start = usize::from(is_private);
        let (mut at, mut colons) = (start, 0);
        for index in 0..MAX_PARAMS {
            let after = scan::first(non_digits);
            csi.values[index] = number(scan::word_at(window, at), after - at)?;
            if after == end {
                csi.marker = if is_private { b'?' } else { 0 };
                (csi.len, csi.colons, csi.last, csi.is_bare) =
                    (index + 1, colons, window[end], end == start);
                return Some(());
            }
            if window[after] == b':' {
                colons |= colon_bit(index);
            }
            (at, non_digits) = (after + 1, non_digits & (non_digits - 1));
        }
        None
    }
}

/// Marking it as rare keeps it out of the loop over the numbers.
#[cold]
fn colon_bit(index: usize) -> u32 {
    1 << index
}

/// The value of the decimal digits in the `count` low bytes of `word`. `None` if there are more.
#[inline(always)]
fn number(word: u32, count: usize) -> Option<u16> {
    // Moving the digits to the top drops the bytes after them, and puts zeros before them.
    const TO_THE_TOP: [u32; 5] = [0, 1 << 24, 1 << 16, 1 << 8, 1];
    let digits = word.wrapping_mul(*TO_THE_TOP.get(count)?) & 0x0f0f_0f0f;
    // Each multiplication joins neighbours: digits into pairs, then the two pairs.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff;
    Some((pairs.wrapping_mul(100 << 16 | 1) >> 16) as u16)
}
