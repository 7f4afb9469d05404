//! From the emulator's colours and attributes to ratatui's.

use nestty_emulator::{self as vt, Attributes, Rgb, Theme, Underline};
use ratatui_core::buffer::Cell;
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
    /// RGB and indexed colours become the nearest of the 16 ANSI colours.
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
    /// Makes `cell` a blank of this look. Storing the fields is three times as fast as `set_style`.
    #[inline]
    pub(super) fn blank(&self, cell: &mut Cell) {
        *cell = Cell::EMPTY;
        cell.fg = self.fg;
        cell.bg = self.bg;
        #[cfg(feature = "underline-color")]
        {
            cell.underline_color = self.underline_color;
        }
        cell.modifier = self.modifier;
    }
}

impl TerminalView<'_> {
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
        let themed = || self.theme?.ansi.get(usize::from(index)).copied();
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
            ColorDepth::Ansi16 => NAMED[usize::from(nearest(rgb, 0..16))],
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

/// The host's palette is unknown, so the default theme stands for it.
fn nearest(rgb: Rgb, indices: impl IntoIterator<Item = u8>) -> u8 {
    let palette = Theme::default();
    let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
    let distance = |index: &u8| {
        let entry = palette.color(*index);
        square(entry.r, rgb.r) + square(entry.g, rgb.g) + square(entry.b, rgb.b)
    };
    indices.into_iter().min_by_key(distance).unwrap_or_default()
}
