//! From the emulator's colours and attributes to ratatui's.

use std::hint;

use nestty_emulator::{self as vt, Attributes, Rgb, Screen, Theme, Underline};
use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::style::{Color, Modifier};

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

const NAMED: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

/// A colour whose channels differ by less counts as a grey.
const MIN_CHROMA: u8 = 64;

const MODIFIERS: [(Attributes, Modifier); 8] = [
    (Attributes::BOLD, Modifier::BOLD),
    (Attributes::DIM, Modifier::DIM),
    (Attributes::ITALIC, Modifier::ITALIC),
    (Attributes::BLINK, Modifier::SLOW_BLINK),
    (Attributes::RAPID_BLINK, Modifier::RAPID_BLINK),
    (Attributes::REVERSE, Modifier::REVERSED),
    (Attributes::HIDDEN, Modifier::HIDDEN),
    (Attributes::STRIKE, Modifier::CROSSED_OUT),
];

/// A style in the form that a ratatui cell stores, less the colour of its underline.
#[derive(Clone, Copy)]
pub(super) struct Look {
    fg: Color,
    bg: Color,
    modifier: Modifier,
}

impl Look {
    /// Replaces all that `cell` has but its symbol, which the caller sets next.
    ///
    /// Stores are what a draw costs, so the fields that seldom change are compared instead.
    #[inline(always)]
    pub(super) fn apply(self, cell: &mut Cell) {
        #[allow(deprecated, reason = "the widget underneath may have set `skip`")]
        if cell.skip || !matches!(cell.diff_option, CellDiffOption::None) {
            reset(cell);
        }
        #[cfg(feature = "underline-color")]
        if !matches!(cell.underline_color, Color::Reset) {
            reset(cell);
        }
        cell.fg = self.fg;
        cell.bg = self.bg;
        cell.modifier = self.modifier;
    }
}

#[cold]
#[inline(never)]
fn reset(cell: &mut Cell) {
    cell.reset();
}

// How the emulator packs a colour. The default is 0, and the others are a base plus their value.
const PACKED_BITS: u32 = 25;
const PACKED_NAMED: usize = 1 << 8;
const PACKED_INDEXED: usize = 1 << 9;
const PACKED_RGB: usize = 1 << 24;

/// What each colour is drawn as, worked out once for a draw.
pub(super) struct Palette {
    /// By packed colour, with the default colour of text first.
    table: [Color; 2 * PACKED_INDEXED],
    background: Color,
    depth: ColorDepth,
    /// Toggled in every cell.
    video: Modifier,
}

impl Palette {
    pub(super) fn new(screen: &Screen, theme: Option<&Theme>, depth: ColorDepth) -> Self {
        let default = |rgb: Option<Rgb>| rgb.map_or(Color::Reset, |rgb| depth.round(rgb));
        // With 16 colours, a named one is nearest to itself whatever the theme.
        let themed = theme.filter(|_| depth != ColorDepth::Ansi16).map_or(&[][..], |it| &it.ansi);
        let replaced = |index: usize| {
            let rgb = screen.redefined_color(index as u8).or(themed.get(index).copied());
            rgb.map(|rgb| depth.round(rgb))
        };
        let indexed = |index: usize| match (depth, NAMED.get(index)) {
            (ColorDepth::Ansi16, Some(named)) => *named,
            (ColorDepth::Ansi16, None) => depth.round(Theme::default().color(index as u8)),
            _ => Color::Indexed(index as u8),
        };
        let mut table = [Color::Reset; 2 * PACKED_INDEXED];
        table[0] = default(screen.redefined_foreground().or(theme.map(|it| it.foreground)));
        for index in 0..256 {
            let replaced = replaced(index);
            table[PACKED_INDEXED + index] = replaced.unwrap_or_else(|| indexed(index));
            if let Some(&named) = NAMED.get(index) {
                table[PACKED_NAMED + index] = replaced.unwrap_or(named);
            }
        }
        Self {
            table,
            background: default(screen.redefined_background().or(theme.map(|it| it.background))),
            depth,
            video: if screen.is_reverse_video() { Modifier::REVERSED } else { Modifier::empty() },
        }
    }

    #[inline(always)]
    pub(super) fn look(&self, style: vt::Style, packed: u64) -> Look {
        let attributes = style.attributes();
        let mut modifier = Modifier::empty();
        for (attribute, same) in MODIFIERS {
            modifier.set(same, attributes.contains(attribute));
        }
        modifier.set(Modifier::UNDERLINED, style.underline() != Underline::None);
        let [fg, bg] = self.colors(packed);
        Look { fg, bg, modifier: modifier ^ self.video }
    }

    /// Which kind of colour comes next cannot be foreseen, so this takes no branch on it. From a
    /// call the two come back as one word; inlined, they would be stored a byte at a time.
    #[inline(never)]
    fn colors(&self, packed: u64) -> [Color; 2] {
        let [fg, bg] = [packed, packed >> PACKED_BITS].map(|it| it as usize % (1 << PACKED_BITS));
        let color = |packed: usize, listed: &Color| {
            let rgb = Rgb::new((packed >> 16) as u8, (packed >> 8) as u8, packed as u8);
            if self.depth != ColorDepth::TrueColor && packed >= PACKED_RGB {
                return self.depth.round(rgb);
            }
            hint::select_unpredictable(
                packed >= PACKED_RGB,
                Color::Rgb(rgb.r, rgb.g, rgb.b),
                *listed,
            )
        };
        let listed = |packed: usize| &self.table[packed % self.table.len()];
        let listed_bg = hint::select_unpredictable(bg == 0, &self.background, listed(bg));
        [color(fg, listed(fg)), color(bg, listed_bg)]
    }

    #[cfg(feature = "underline-color")]
    pub(super) fn underline_color(&self, style: vt::Style) -> Color {
        match style.underline_color() {
            vt::Color::Default => Color::Reset,
            vt::Color::Ansi(index) => self.table[PACKED_NAMED + usize::from(index)],
            vt::Color::Indexed(index) => self.table[PACKED_INDEXED + usize::from(index)],
            vt::Color::Rgb(rgb) => self.depth.round(rgb),
        }
    }
}

impl ColorDepth {
    #[inline(always)]
    pub(super) fn round(self, rgb: Rgb) -> Color {
        match self {
            Self::TrueColor => Color::Rgb(rgb.r, rgb.g, rgb.b),
            Self::Ansi256 => Color::Indexed(nearest_indexed(rgb)),
            Self::Ansi16 => NAMED[usize::from(nearest_named(rgb))],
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
