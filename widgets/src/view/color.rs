//! From the emulator's colours and attributes to ratatui's.

use nestty_emulator::{self as vt, Attributes, Rgb, Theme, Underline};
use ratatui_core::buffer::{Cell, CellDiffOption};
use ratatui_core::style::{Color, Modifier};

use super::TerminalView;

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

/// The host's palette is unknown, so xterm's stands for it.
const XTERM: [u32; 16] = [
    0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5, 0x7f7f7f,
    0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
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

/// A style in the form that a ratatui cell stores.
#[derive(Clone, Copy)]
pub(super) struct Look {
    fg: Color,
    bg: Color,
    #[cfg(feature = "underline-color")]
    underline_color: Color,
    modifier: Modifier,
}

impl Look {
    /// Replaces all that `cell` has but its symbol, which is left undefined.
    ///
    /// Stores are what a draw costs, so the fields that seldom change are compared instead.
    #[inline(always)]
    pub(super) fn apply(&self, cell: &mut Cell) {
        #[allow(deprecated, reason = "the widget underneath may have set `skip`")]
        let stale = cell.skip || cell.diff_option != CellDiffOption::None;
        #[cfg(feature = "underline-color")]
        let stale =
            stale || self.underline_color != Color::Reset || cell.underline_color != Color::Reset;
        if stale {
            self.reset(cell);
        }
        cell.fg = self.fg;
        cell.bg = self.bg;
        cell.modifier = self.modifier;
    }

    #[cold]
    #[inline(never)]
    fn reset(&self, cell: &mut Cell) {
        cell.reset();
        #[cfg(feature = "underline-color")]
        {
            cell.underline_color = self.underline_color;
        }
    }
}

impl TerminalView<'_> {
    #[inline]
    pub(super) fn look(&self, style: vt::Style) -> Look {
        let attributes = style.attributes();
        let mut modifier = Modifier::empty();
        for (attribute, same) in MODIFIERS {
            modifier.set(same, attributes.contains(attribute));
        }
        modifier.set(Modifier::UNDERLINED, style.underline() != Underline::None);
        if self.screen.is_reverse_video() {
            modifier.toggle(Modifier::REVERSED);
        }
        let (screen, theme) = (self.screen, self.theme);
        Look {
            fg: self.color(style.fg(), || {
                (screen.redefined_foreground()).or(theme.map(|theme| theme.foreground))
            }),
            bg: self.color(style.bg(), || {
                (screen.redefined_background()).or(theme.map(|theme| theme.background))
            }),
            #[cfg(feature = "underline-color")]
            underline_color: self.color(style.underline_color(), || None),
            modifier,
        }
    }

    #[inline]
    fn color(&self, color: vt::Color, default: impl FnOnce() -> Option<Rgb>) -> Color {
        let index = match color {
            vt::Color::Default => return default().map_or(Color::Reset, |rgb| self.rgb(rgb)),
            vt::Color::Rgb(rgb) => return self.rgb(rgb),
            vt::Color::Ansi(index) | vt::Color::Indexed(index) => index,
        };
        // With 16 colours, a named one is nearest to itself whatever the theme.
        let theme = self.theme.filter(|_| self.color_depth != ColorDepth::Ansi16);
        let themed = || theme?.ansi.get(usize::from(index)).copied();
        if let Some(rgb) = self.screen.redefined_color(index).or_else(themed) {
            return self.rgb(rgb);
        }
        if matches!(color, vt::Color::Indexed(_)) && self.color_depth != ColorDepth::Ansi16 {
            return Color::Indexed(index);
        }
        match NAMED.get(usize::from(index)) {
            Some(named) => *named,
            None => self.rgb(Theme::default().color(index)),
        }
    }

    #[inline]
    pub(super) fn rgb(&self, rgb: Rgb) -> Color {
        match self.color_depth {
            ColorDepth::TrueColor => Color::Rgb(rgb.r, rgb.g, rgb.b),
            ColorDepth::Ansi256 => Color::Indexed(nearest(rgb, cube_and_grey(rgb))),
            ColorDepth::Ansi16 => NAMED[usize::from(nearest_named(rgb))],
        }
    }
}

/// The closest entry of the colour cube and the closest of the grey ramp.
fn cube_and_grey(Rgb { r, g, b }: Rgb) -> [u8; 2] {
    // The cube's levels are 0, 95, 135, 175, 215 and 255. The greys are 8, 18 and so on to 238.
    let level = |value: u8| match value {
        0..48 => 0,
        48..115 => 1,
        _ => (value - 35) / 40,
    };
    let mean = (u16::from(r) + u16::from(g) + u16::from(b)) / 3;
    let grey = (mean.saturating_sub(3) / 10).min(23) as u8;
    [16 + 36 * level(r) + 6 * level(g) + level(b), 232 + grey]
}

/// Distance alone would make most soft colours grey, so the hue is chosen first.
fn nearest_named(rgb @ Rgb { r, g, b }: Rgb) -> u8 {
    let (low, high) = (r.min(g).min(b), r.max(g).max(b));
    if high - low < MIN_CHROMA {
        return nearest(rgb, [0, 7, 8, 15]);
    }
    let lit = |channel| u8::from(channel > low.midpoint(high));
    let hue = lit(r) + 2 * lit(g) + 4 * lit(b);
    nearest(rgb, [hue, hue + 8])
}

fn nearest(rgb: Rgb, indices: impl IntoIterator<Item = u8>) -> u8 {
    let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
    let distance = |&index: &u8| {
        let named = XTERM.get(usize::from(index)).map(|hex| hex.to_be_bytes());
        let entry =
            named.map_or_else(|| Theme::default().color(index), |[_, r, g, b]| Rgb::new(r, g, b));
        square(entry.r, rgb.r) + square(entry.g, rgb.g) + square(entry.b, rgb.b)
    };
    indices.into_iter().min_by_key(distance).unwrap_or_default()
}
