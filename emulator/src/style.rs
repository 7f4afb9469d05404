//! How a cell looks: the public [`Style`], and the two words in which rows store it.

use std::fmt;

use crate::Color;

bitflags::bitflags! {
    /// The on-or-off parts of a [`Style`].
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Attributes: u16 {
        /// SGR 1.
        const BOLD = 1;
        /// SGR 2.
        const DIM = 1 << 1;
        /// SGR 3.
        const ITALIC = 1 << 2;
        /// SGR 5.
        const BLINK = 1 << 3;
        /// SGR 6.
        const RAPID_BLINK = 1 << 4;
        /// SGR 7.
        const REVERSE = 1 << 5;
        /// SGR 8.
        const HIDDEN = 1 << 6;
        /// SGR 9.
        const STRIKE = 1 << 7;
        /// SGR 53.
        const OVERLINE = 1 << 8;
    }
}

/// The line under a cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Underline {
    /// No line.
    #[default]
    None,
    /// SGR 4.
    Single,
    /// SGR `4:2` or 21.
    Double,
    /// SGR `4:3`.
    Curly,
    /// SGR `4:4`.
    Dotted,
    /// SGR `4:5`.
    Dashed,
}

impl Underline {
    /// By the number that follows `4:`.
    #[inline]
    pub(crate) const fn from_number(number: u16) -> Option<Self> {
        Some(match number {
            0 => Self::None,
            1 => Self::Single,
            2 => Self::Double,
            3 => Self::Curly,
            4 => Self::Dotted,
            5 => Self::Dashed,
            _ => return None,
        })
    }
}

/// The colours and attributes of a cell. It is cheap to copy and to compare.
///
/// ```
/// # use nestty_emulator::{Attributes, Color, Style};
/// let style = Style::default().with_fg(Color::Ansi(1)).with_attributes(Attributes::BOLD);
/// assert_eq!(style.sgr(), "0;1;31");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Style {
    rendition: Rendition,
    extra: Extra,
}

impl Style {
    /// The colour of the text.
    #[inline]
    pub const fn fg(self) -> Color {
        self.rendition.fg()
    }

    /// The background.
    #[inline]
    pub const fn bg(self) -> Color {
        Color::unpack(self.rendition.0 >> Rendition::BG)
    }

    /// The colour of the underline. [`Color::Default`] means that of the text.
    #[inline]
    pub const fn underline_color(self) -> Color {
        Color::unpack(self.extra.0)
    }

    /// Bold, italic and the like.
    #[inline]
    pub const fn attributes(self) -> Attributes {
        self.rendition.attributes()
    }

    /// The kind of underline.
    #[inline]
    pub const fn underline(self) -> Underline {
        self.rendition.underline()
    }

    /// With another colour of text.
    #[inline]
    #[must_use]
    pub const fn with_fg(mut self, color: Color) -> Self {
        self.rendition.set_fg(color);
        self
    }

    /// With another background.
    #[inline]
    #[must_use]
    pub const fn with_bg(mut self, color: Color) -> Self {
        self.rendition.set_bg(color);
        self
    }

    /// With another colour of underline.
    #[inline]
    #[must_use]
    pub const fn with_underline_color(mut self, color: Color) -> Self {
        self.extra.set_underline_color(color);
        self
    }

    /// With exactly these attributes.
    #[inline]
    #[must_use]
    pub const fn with_attributes(mut self, attributes: Attributes) -> Self {
        self.rendition.remove(Attributes::all());
        self.rendition.insert(Attributes::from_bits_truncate(attributes.bits()));
        self
    }

    /// With another kind of underline.
    #[inline]
    #[must_use]
    pub const fn with_underline(mut self, underline: Underline) -> Self {
        self.rendition.set_underline(underline);
        self
    }

    /// The colour of the text and the background, as [`Color::pack`] gives them.
    #[inline]
    pub(crate) fn packed_colors(self) -> [u32; 2] {
        [self.rendition.0, self.rendition.0 >> Rendition::BG].map(|it| (it & Color::MASK) as u32)
    }
}

impl fmt::Debug for Style {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Style({})", self.sgr())
    }
}

/// The word that every stored cell has. From the low end: foreground, background, attributes,
/// kind of underline, protection. The default is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rendition(pub(crate) u64);

impl Rendition {
    pub(crate) const DEFAULT: Self = Self(0);
    const BG: u32 = Color::BITS;
    const ATTRIBUTES: u32 = 2 * Color::BITS;
    const UNDERLINE: u32 = Self::ATTRIBUTES + 9;
    /// DECSCA: selective erases spare the cell.
    pub(crate) const PROTECTED: u64 = 1 << 62;
    /// SPA: ordinary erases spare the cell too.
    pub(crate) const GUARDED: u64 = 1 << 63;
    pub(crate) const PROTECTION: u64 = Self::PROTECTED | Self::GUARDED;

    #[inline]
    pub(crate) const fn fg(self) -> Color {
        Color::unpack(self.0)
    }

    #[inline]
    pub(crate) const fn attributes(self) -> Attributes {
        Attributes::from_bits_truncate((self.0 >> Self::ATTRIBUTES) as u16)
    }

    #[inline]
    pub(crate) const fn underline(self) -> Underline {
        match Underline::from_number((self.0 >> Self::UNDERLINE) as u16 & 7) {
            Some(underline) => underline,
            None => Underline::None,
        }
    }

    /// What an erase leaves: the background alone.
    #[inline]
    pub(crate) const fn blank(self) -> Self {
        Self(self.0 & Color::MASK << Self::BG)
    }

    #[inline]
    pub(crate) const fn set_fg(&mut self, color: Color) {
        self.0 = self.0 & !Color::MASK | color.pack();
    }

    #[inline]
    pub(crate) const fn set_bg(&mut self, color: Color) {
        self.0 = self.0 & !(Color::MASK << Self::BG) | color.pack() << Self::BG;
    }

    #[inline]
    pub(crate) const fn insert(&mut self, attributes: Attributes) {
        self.0 |= (attributes.bits() as u64) << Self::ATTRIBUTES;
    }

    #[inline]
    pub(crate) const fn remove(&mut self, attributes: Attributes) {
        self.0 &= !((attributes.bits() as u64) << Self::ATTRIBUTES);
    }

    #[inline]
    pub(crate) const fn set_underline(&mut self, underline: Underline) {
        self.0 = self.0 & !(7 << Self::UNDERLINE) | (underline as u64) << Self::UNDERLINE;
    }

    /// Turns [`Self::PROTECTED`] or [`Self::GUARDED`] on or off.
    pub(crate) const fn protect(&mut self, kind: u64, on: bool) {
        self.0 = if on { self.0 | kind } else { self.0 & !kind };
    }
}

/// The word that few cells need: the underline's colour, then the number of a link, or 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Extra(pub(crate) u64);

impl Extra {
    pub(crate) const NONE: Self = Self(0);
    /// The highest number of a link.
    pub(crate) const MAX_LINK: u64 = u64::MAX >> Color::BITS;

    #[inline]
    pub(crate) const fn link(self) -> u64 {
        self.0 >> Color::BITS
    }

    #[inline]
    pub(crate) const fn set_link(&mut self, link: u64) {
        self.0 = self.0 & Color::MASK | link << Color::BITS;
    }

    #[inline]
    pub(crate) const fn set_underline_color(&mut self, color: Color) {
        self.0 = self.0 & !Color::MASK | color.pack();
    }
}

/// All that a cell holds besides its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pen {
    pub(crate) rendition: Rendition,
    pub(crate) extra: Extra,
}

impl Pen {
    #[inline]
    pub(crate) const fn plain(rendition: Rendition) -> Self {
        Self { rendition, extra: Extra::NONE }
    }

    #[inline]
    pub(crate) const fn from_style(style: Style) -> Self {
        Self { rendition: style.rendition, extra: style.extra }
    }

    #[inline]
    pub(crate) const fn style(self) -> Style {
        Style {
            rendition: Rendition(self.rendition.0 & !Rendition::PROTECTION),
            extra: Extra(self.extra.0 & Color::MASK),
        }
    }

    /// SGR 0. The link and the protection stay.
    #[inline]
    pub(crate) const fn reset_style(&mut self) {
        self.rendition.0 &= Rendition::PROTECTION;
        self.extra.set_underline_color(Color::Default);
    }
}
