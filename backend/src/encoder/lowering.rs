//! Lowers styles and links to what a host can show.

use nestty_cells::map_colors;
use nestty_emulator::{Color, ColorDepth, Link, Style, Underline};

use crate::Abilities;

/// The bytes of OSC 8 besides its id and target.
const LINK_FRAME: usize = "\x1b]8;id=;\x1b\\".len();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lowering {
    colors: ColorDepth,
    underline_styles: bool,
    underline_color: bool,
    max_link_bytes: usize,
}

impl Lowering {
    /// It leaves everything as it is.
    pub(super) const NONE: Self = Self {
        colors: ColorDepth::TrueColor,
        underline_styles: true,
        underline_color: true,
        max_link_bytes: usize::MAX,
    };

    pub(super) fn to(host: &Abilities) -> Self {
        let max_link_bytes = host.max_sequence_bytes.unwrap_or(usize::MAX);
        Self {
            colors: host.colors,
            underline_styles: host.underline_styles,
            underline_color: host.underline_color,
            max_link_bytes: if host.links { max_link_bytes } else { 0 },
        }
    }

    #[inline]
    pub(super) fn style(&self, mut style: Style) -> Style {
        if !self.underline_styles && style.underline() != Underline::None {
            style = style.with_underline(Underline::Single);
        }
        if !self.underline_color {
            style = style.with_underline_color(Color::Default);
        }
        if self.colors == ColorDepth::TrueColor { style } else { self.round(style) }
    }

    /// Text that rounding would make invisible gets the other shade of its colour.
    fn round(&self, style: Style) -> Style {
        let rounded = map_colors(style, |color| self.colors.round(color));
        match rounded.fg() {
            Color::Ansi(index) if rounded.bg() == rounded.fg() && style.bg() != style.fg() => {
                rounded.with_fg(Color::Ansi(index ^ 8))
            }
            _ => rounded,
        }
    }

    #[inline]
    pub(super) fn keeps(&self, link: &Link) -> bool {
        LINK_FRAME + link.id().map_or(0, str::len) + link.uri().len() <= self.max_link_bytes
    }
}
