//! Rounding colours to those that a host has.

use crate::{Color, Rgb, Theme};

/// How many colours the host terminal can show.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ColorDepth {
    /// Every colour is drawn as it is.
    #[default]
    TrueColor,
    /// RGB colours become the nearest of xterm's colour cube and grey ramp.
    Ansi256,
    /// RGB and indexed colours become the nearest of the 16 ANSI colours that keeps their hue.
    Ansi16,
}

/// A colour whose channels differ by less counts as a grey.
const MIN_CHROMA: u8 = 64;

impl ColorDepth {
    /// The nearest colour that a host of this depth has. One that it has stays as it is.
    #[inline]
    pub fn round(self, color: Color) -> Color {
        match (self, color) {
            (Self::Ansi256, Color::Rgb(rgb)) => Color::Indexed(nearest_indexed(rgb)),
            (Self::Ansi16, Color::Rgb(rgb)) => Color::Ansi(nearest_named(rgb)),
            (Self::Ansi16, Color::Indexed(index @ ..16)) => Color::Ansi(index),
            (Self::Ansi16, Color::Indexed(index)) => {
                Color::Ansi(nearest_named(Theme::xterm().color(index)))
            }
            _ => color,
        }
    }
}

/// The closest entry of the colour cube or of the grey ramp.
#[inline(never)]
fn nearest_indexed(rgb @ Rgb { r, g, b }: Rgb) -> u8 {
    // The cube's levels are 0, 95, 135, 175, 215 and 255. The greys are 8, 18 and so on to 238.
    let level = |value: u8| match value {
        0..48 => 0,
        48..115 => 1,
        _ => (value - 35) / 40,
    };
    let mean = (u16::from(r) + u16::from(g) + u16::from(b)) / 3;
    let grey = (mean.saturating_sub(3) / 10).min(23) as u8;
    nearest(rgb, [16 + 36 * level(r) + 6 * level(g) + level(b), 232 + grey])
}

/// Distance alone would make most soft colours grey, so the hue is chosen first.
#[inline(never)]
fn nearest_named(rgb @ Rgb { r, g, b }: Rgb) -> u8 {
    let (low, high) = (r.min(g).min(b), r.max(g).max(b));
    if high - low < MIN_CHROMA {
        return nearest(rgb, [0, 7, 8, 15]);
    }
    let lit = |channel| u8::from(channel > low.midpoint(high));
    let hue = lit(r) + 2 * lit(g) + 4 * lit(b);
    nearest(rgb, [hue, hue + 8])
}

/// The host's palette is unknown, so xterm's stands for it.
fn nearest(rgb: Rgb, indices: impl IntoIterator<Item = u8>) -> u8 {
    let palette = Theme::xterm();
    let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
    let distance = |&index: &u8| {
        let entry = palette.color(index);
        square(entry.r, rgb.r) + square(entry.g, rgb.g) + square(entry.b, rgb.b)
    };
    indices.into_iter().min_by_key(distance).unwrap_or_default()
}
