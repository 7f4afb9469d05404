//! Colours and styles, in both directions.

use nestty_emulator::{self as vt, Attributes, Rgb, Underline};
use ratatui_core::buffer::Cell;
use ratatui_core::style::{Color, Modifier, Style};

/// ratatui's named colours, in the order of the palette.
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

/// ratatui has no overline, and its underline is a modifier where ours is a kind of its own.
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

/// Converts one of nestty's colours or styles to ratatui's.
///
/// A style leaves its default colours unset, so it takes those of whatever it is drawn on. Every
/// kind of underline becomes ratatui's one, and an overline is dropped.
///
/// ```
/// use nestty_cells::{FromRatatui, IntoRatatui};
/// use nestty_emulator::Style;
/// use ratatui_core::style::Style as RatatuiStyle;
///
/// let style = Style::from_ratatui(RatatuiStyle::new().red().bold());
/// assert_eq!(style.sgr(), "0;1;31");
/// assert_eq!(style.into_ratatui(), RatatuiStyle::new().red().bold());
/// ```
pub trait IntoRatatui {
    /// ratatui's type.
    type Output;

    /// The same in ratatui's terms.
    fn into_ratatui(self) -> Self::Output;
}

/// Converts one of ratatui's colours or styles to nestty's. What a style leaves unset becomes the
/// default. See [`IntoRatatui`] for an example.
pub trait FromRatatui<T> {
    /// The same in nestty's terms.
    fn from_ratatui(value: T) -> Self;
}

impl IntoRatatui for Rgb {
    type Output = Color;

    #[inline]
    fn into_ratatui(self) -> Color {
        Color::Rgb(self.r, self.g, self.b)
    }
}

impl IntoRatatui for vt::Color {
    type Output = Color;

    #[inline]
    fn into_ratatui(self) -> Color {
        match self {
            Self::Default => Color::Reset,
            Self::Ansi(index) => NAMED[usize::from(index % 16)],
            Self::Indexed(index) => Color::Indexed(index),
            Self::Rgb(rgb) => rgb.into_ratatui(),
        }
    }
}

impl FromRatatui<Color> for vt::Color {
    #[inline]
    fn from_ratatui(color: Color) -> Self {
        match color {
            Color::Reset => Self::Default,
            Color::Indexed(index) => Self::Indexed(index),
            Color::Rgb(r, g, b) => Self::Rgb(Rgb::new(r, g, b)),
            named => Self::Ansi(NAMED.iter().take_while(|it| **it != named).count() as u8),
        }
    }
}

impl IntoRatatui for Attributes {
    type Output = Modifier;

    #[inline(always)]
    fn into_ratatui(self) -> Modifier {
        let mut modifier = Modifier::empty();
        for (attribute, same) in MODIFIERS {
            modifier.set(same, self.contains(attribute));
        }
        modifier
    }
}

impl FromRatatui<Modifier> for Attributes {
    #[inline]
    fn from_ratatui(modifier: Modifier) -> Self {
        let mut attributes = Self::empty();
        for (attribute, same) in MODIFIERS {
            attributes.set(attribute, modifier.contains(same));
        }
        attributes
    }
}

impl IntoRatatui for vt::Style {
    type Output = Style;

    fn into_ratatui(self) -> Style {
        let chosen = |color: vt::Color| (color != vt::Color::Default).then(|| color.into_ratatui());
        let mut style = Style::new().add_modifier(modifier_of(self));
        (style.fg, style.bg) = (chosen(self.fg()), chosen(self.bg()));
        #[cfg(feature = "underline-color")]
        {
            style.underline_color = chosen(self.underline_color());
        }
        style
    }
}

impl FromRatatui<Style> for vt::Style {
    fn from_ratatui(style: Style) -> Self {
        let mut cell = Cell::EMPTY;
        style_of(cell.set_style(style))
    }
}

/// The attributes of a style, with its underline.
#[inline(always)]
pub(crate) fn modifier_of(style: vt::Style) -> Modifier {
    let mut modifier = style.attributes().into_ratatui();
    modifier.set(Modifier::UNDERLINED, style.underline() != Underline::None);
    modifier
}

/// The style of one of ratatui's cells.
#[inline]
pub fn style_of(cell: &Cell) -> vt::Style {
    let mut style = vt::Style::default();
    if !cell.modifier.is_empty() {
        style = style.with_attributes(Attributes::from_ratatui(cell.modifier));
        if cell.modifier.contains(Modifier::UNDERLINED) {
            style = style.with_underline(Underline::Single);
        }
    }
    #[cfg(feature = "underline-color")]
    if cell.underline_color != Color::Reset {
        style = style.with_underline_color(vt::Color::from_ratatui(cell.underline_color));
    }
    style.with_fg(vt::Color::from_ratatui(cell.fg)).with_bg(vt::Color::from_ratatui(cell.bg))
}

/// The style with each of its three colours passed through `map`.
#[inline]
pub fn map_colors(style: vt::Style, map: impl Fn(vt::Color) -> vt::Color) -> vt::Style {
    style
        .with_fg(map(style.fg()))
        .with_bg(map(style.bg()))
        .with_underline_color(map(style.underline_color()))
}

/// A named colour as the palette index that crossterm sends for it.
#[inline]
pub fn indexed(color: vt::Color) -> vt::Color {
    match color {
        vt::Color::Ansi(index) => vt::Color::Indexed(index),
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_colour_and_modifier_comes_back() {
        let colors = NAMED.into_iter().chain([Color::Indexed(1), Color::Rgb(1, 2, 3)]);
        for (color, modifier) in colors.zip(std::iter::repeat(Modifier::all()).flatten()) {
            let style = Style::new().fg(color).bg(color).add_modifier(modifier);
            assert_eq!(vt::Style::from_ratatui(style).into_ratatui(), style);
        }
        assert_eq!(vt::Color::from_ratatui(Color::DarkGray), vt::Color::Ansi(8));
    }

    #[test]
    fn default_colours_are_left_unset() {
        assert_eq!(vt::Style::default().into_ratatui(), Style::new());
        assert_eq!(vt::Style::from_ratatui(Style::reset()), vt::Style::default());
    }
}
