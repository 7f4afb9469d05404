//! Colours, and the theme that gives them their values.

/// A colour by its red, green and blue parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rgb {
    /// Red.
    pub r: u8,
    /// Green.
    pub g: u8,
    /// Blue.
    pub b: u8,
}

impl Rgb {
    /// The colour with these parts.
    pub const fn new(r: u8, g: u8, b: u8) -> Self {
        Self { r, g, b }
    }

    /// From `0xRRGGBB`.
    #[inline]
    pub(crate) const fn from_hex(hex: u32) -> Self {
        Self::new((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
    }

    /// Perceived brightness, on an arbitrary scale.
    fn luma(self) -> u32 {
        299 * u32::from(self.r) + 587 * u32::from(self.g) + 114 * u32::from(self.b)
    }
}

/// A colour as the child named it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Color {
    /// The terminal's own foreground or background.
    #[default]
    Default,
    /// One of the sixteen named colours (SGR 30 to 37 and 90 to 97). They are the first sixteen
    /// of the palette; only the low four bits count.
    Ansi(u8),
    /// An entry of the palette (SGR `38;5`).
    Indexed(u8),
    /// A direct colour (SGR `38;2`).
    Rgb(Rgb),
}

impl Color {
    /// The bits that [`Self::pack`] uses.
    pub(crate) const BITS: u32 = 25;
    pub(crate) const MASK: u64 = (1 << Self::BITS) - 1;
    const ANSI: u32 = 1 << 8;
    const INDEXED: u32 = 1 << 9;
    /// Packed colours from this one up are direct.
    pub(crate) const RGB: u32 = 1 << 24;

    /// The default colour is 0.
    #[inline]
    pub(crate) const fn pack(self) -> u64 {
        (match self {
            Self::Default => 0,
            Self::Ansi(index) => Self::ANSI | (index & 15) as u32,
            Self::Indexed(index) => Self::INDEXED | index as u32,
            Self::Rgb(Rgb { r, g, b }) => Self::RGB | (r as u32) << 16 | (g as u32) << 8 | b as u32,
        }) as u64
    }

    /// Reads the low [`Self::BITS`] bits.
    #[inline]
    pub(crate) const fn unpack(bits: u64) -> Self {
        let bits = (bits & Self::MASK) as u32;
        match bits {
            0 => Self::Default,
            1..Self::INDEXED => Self::Ansi(bits as u8),
            Self::INDEXED..Self::RGB => Self::Indexed(bits as u8),
            _ => Self::Rgb(Rgb::from_hex(bits)),
        }
    }
}

/// The values of the default and the named colours.
///
/// A child that asks for a colour is answered from here, so an app that gives the host's colours
/// lets it pick the right light or dark look. The default is a dark theme.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Theme {
    /// The default colour of text.
    pub foreground: Rgb,
    /// The default background.
    pub background: Rgb,
    /// The cursor's colour.
    pub cursor: Rgb,
    /// The sixteen named colours.
    pub ansi: [Rgb; 16],
}

impl Theme {
    /// Black on white, with the named colours that xterm starts with.
    pub fn xterm() -> Self {
        Self {
            foreground: Rgb::from_hex(0x000000),
            background: Rgb::from_hex(0xffffff),
            cursor: Rgb::from_hex(0x000000),
            ansi: [
                0x000000, 0xcd0000, 0x00cd00, 0xcdcd00, 0x0000ee, 0xcd00cd, 0x00cdcd, 0xe5e5e5,
                0x7f7f7f, 0xff0000, 0x00ff00, 0xffff00, 0x5c5cff, 0xff00ff, 0x00ffff, 0xffffff,
            ]
            .map(Rgb::from_hex),
        }
    }

    /// A palette entry: the named colours, then xterm's 6x6x6 cube and its 24 greys.
    pub const fn color(&self, index: u8) -> Rgb {
        const fn level(step: u8) -> u8 {
            if step == 0 { 0 } else { 55 + 40 * step }
        }
        match index {
            0..16 => self.ansi[index as usize],
            16..232 => {
                let cube = index - 16;
                Rgb::new(level(cube / 36), level(cube / 6 % 6), level(cube % 6))
            }
            232.. => {
                let grey = 8 + 10 * (index - 232);
                Rgb::new(grey, grey, grey)
            }
        }
    }

    /// Whether the background is nearer to black than to white.
    pub fn is_dark(&self) -> bool {
        self.background.luma() < Rgb::new(128, 128, 128).luma()
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self {
            foreground: Rgb::from_hex(0xd8dce3),
            background: Rgb::from_hex(0x16181d),
            cursor: Rgb::from_hex(0xd8dce3),
            ansi: [
                0x000000, 0xdc5a5f, 0x7dba62, 0xdcb15a, 0x5596e6, 0xb777d6, 0x4cb5bd, 0xc6cad1,
                0x6b7280, 0xf57c80, 0x9ad67f, 0xf5cd78, 0x7db4fa, 0xd29af0, 0x72d5dc, 0xffffff,
            ]
            .map(Rgb::from_hex),
        }
    }
}
