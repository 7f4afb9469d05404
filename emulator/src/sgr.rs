//! Writing styles as SGR sequences. `dispatch/sgr.rs` reads them.

use std::fmt;

use crate::{Attributes, Color, Style, Underline};

/// Each attribute, with the codes that set and reset it. Some share the second.
const CODES: [(Attributes, u8, u8); 9] = [
    (Attributes::BOLD, 1, 22),
    (Attributes::DIM, 2, 22),
    (Attributes::ITALIC, 3, 23),
    (Attributes::BLINK, 5, 25),
    (Attributes::RAPID_BLINK, 6, 25),
    (Attributes::REVERSE, 7, 27),
    (Attributes::HIDDEN, 8, 28),
    (Attributes::STRIKE, 9, 29),
    (Attributes::OVERLINE, 53, 55),
];

/// The codes of each kind of colour count from these.
const FOREGROUND: u8 = 30;
const BACKGROUND: u8 = 40;
const UNDERLINE: u8 = 50;

/// Room for every reset, every attribute and three direct colours.
const CAPACITY: usize = 128;

impl Attributes {
    /// The attribute that this SGR code sets.
    pub(crate) fn from_code(code: u16) -> Option<Self> {
        CODES.iter().find(|(_, set, _)| u16::from(*set) == code).map(|(attribute, ..)| *attribute)
    }
}

impl Style {
    /// The parameters of the SGR sequence that selects this style, starting with a reset.
    pub fn sgr(self) -> String {
        self.parameters(false)
    }

    /// The same with the standard's colons in extended colours, as DECRQSS reports them.
    pub(crate) fn sgr_with_colons(self) -> String {
        self.parameters(true)
    }

    fn parameters(self, colons: bool) -> String {
        let mut sgr = Sgr::new(colons);
        sgr.after_reset(self);
        sgr.as_str().trim_end_matches(';').into()
    }
}

/// A change of style as an escape sequence, from [`Sgr::between`]. Display it to write it.
#[derive(Clone, Copy)]
pub struct Sgr {
    bytes: [u8; CAPACITY],
    len: usize,
    colons: bool,
}

impl Sgr {
    /// The shortest escape sequence that takes a terminal from the style `previous` to `next`.
    /// It is empty if the two are equal.
    ///
    /// ```
    /// # use nestty_emulator::{Attributes, Color, Style, internal::Sgr};
    /// let red = Style::default().with_fg(Color::Ansi(1));
    /// let bold_red = red.with_attributes(Attributes::BOLD);
    /// assert_eq!(Sgr::between(red, bold_red).to_string(), "\x1b[1m");
    /// assert_eq!(Sgr::between(red, Style::default()).as_bytes(), b"\x1b[m");
    /// ```
    pub fn between(previous: Style, next: Style) -> Self {
        let mut sgr = Self::new(false);
        if next == previous {
            return sgr;
        }
        if next == Style::default() {
            sgr.push(b"\x1b[m");
            return sgr;
        }
        sgr.sequences(b"", previous, next);
        if !next.attributes().contains(previous.attributes()) {
            let mut afresh = Self::new(false);
            afresh.sequences(b"0;", Style::default(), next);
            if afresh.len < sgr.len {
                return afresh;
            }
        }
        sgr
    }

    /// Appends the sequence that has the parameters of [`Style::sgr`].
    #[inline]
    pub(crate) fn append_selecting(style: Style, out: &mut String) {
        if style == Style::default() {
            return out.push_str("\x1b[0m");
        }
        let mut sgr = Self::new(false);
        sgr.sequence(|sgr| sgr.after_reset(style));
        out.push_str(sgr.as_str());
    }

    /// The sequence.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }

    fn new(colons: bool) -> Self {
        Self { bytes: [0; CAPACITY], len: 0, colons }
    }

    #[inline]
    fn push(&mut self, bytes: &[u8]) {
        self.bytes[self.len..][..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    fn number(&mut self, number: u8, separator: u8) {
        let digits = [number / 100, number / 10 % 10, number % 10].map(|digit| b'0' + digit);
        match number {
            ..10 => self.push(&[digits[2], separator]),
            10..100 => self.push(&[digits[1], digits[2], separator]),
            100.. => self.push(&[digits[0], digits[1], digits[2], separator]),
        }
    }

    fn code(&mut self, code: u8) {
        self.number(code, b';');
    }

    /// The underline's colour gets a sequence of its own: a terminal without SGR 58 misreads what
    /// follows it, and some take only 16 parameters.
    fn sequences(&mut self, first: &[u8], from: Style, to: Style) {
        self.sequence(|sgr| {
            sgr.push(first);
            sgr.text_changes(from, to);
        });
        self.sequence(|sgr| {
            sgr.color_change(UNDERLINE, from.underline_color(), to.underline_color());
        });
    }

    /// Makes a sequence of the parameters that `write` adds, if it adds any.
    fn sequence(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.len;
        self.push(b"\x1b[");
        write(self);
        match &mut self.bytes[self.len - 1] {
            last @ b';' => *last = b'm',
            _ => self.len = start,
        }
    }

    /// The parameters for a reset and then all of `style`.
    fn after_reset(&mut self, style: Style) {
        self.code(0);
        self.text_changes(Style::default(), style);
        self.color_change(UNDERLINE, Color::Default, style.underline_color());
    }

    /// The parameters for all but the underline's colour.
    fn text_changes(&mut self, from: Style, to: Style) {
        if from.attributes() != to.attributes() {
            self.attribute_changes(from.attributes(), to.attributes());
        }
        match to.underline() {
            same if same == from.underline() => {}
            Underline::None => self.code(24),
            Underline::Single => self.code(4),
            other => {
                self.push(b"4:");
                self.code(other as u8);
            }
        }
        self.color_change(FOREGROUND, from.fg(), to.fg());
        self.color_change(BACKGROUND, from.bg(), to.bg());
    }

    fn attribute_changes(&mut self, mut current: Attributes, wanted: Attributes) {
        for (attribute, _, reset) in CODES {
            if current.contains(attribute) && !wanted.contains(attribute) {
                self.code(reset);
                for (also_reset, ..) in CODES.iter().filter(|code| code.2 == reset) {
                    current.remove(*also_reset);
                }
            }
        }
        for (attribute, set, _) in CODES {
            if wanted.contains(attribute) && !current.contains(attribute) {
                self.code(set);
            }
        }
    }

    fn color_change(&mut self, base: u8, from: Color, to: Color) {
        let separator = if self.colons { b':' } else { b';' };
        match to {
            same if same == from => {}
            Color::Default => self.code(base + 9),
            Color::Ansi(index @ ..8) if base != UNDERLINE => self.code(base + index),
            Color::Ansi(index) if base != UNDERLINE => self.code(base + 52 + index),
            Color::Ansi(index) | Color::Indexed(index) => {
                self.number(base + 8, separator);
                self.number(5, separator);
                self.code(index);
            }
            Color::Rgb(rgb) => {
                self.number(base + 8, separator);
                // The standard's form has a colour space, left empty, before the three parts.
                self.push(if self.colons { b"2::" } else { b"2;" });
                self.number(rgb.r, separator);
                self.number(rgb.g, separator);
                self.code(rgb.b);
            }
        }
    }
}

impl fmt::Display for Sgr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Debug for Sgr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Sgr").field(&self.as_str()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Emulator, Rgb};

    fn random_style(dice: &mut fastrand::Rng) -> Style {
        let mut color = || match dice.u8(..4) {
            0 => Color::Default,
            1 => Color::Ansi(dice.u8(..16)),
            2 => Color::Indexed(dice.u8(..)),
            _ => Color::Rgb(Rgb::new(dice.u8(..), dice.u8(..), dice.u8(..))),
        };
        let style = Style::default().with_fg(color()).with_bg(color());
        // SGR has no named colours for the underline.
        let underline_color = match color() {
            Color::Ansi(index) => Color::Indexed(index),
            other => other,
        };
        style
            .with_underline_color(underline_color)
            .with_attributes(Attributes::from_bits_truncate(dice.u16(..)))
            .with_underline(Underline::from_number(dice.u16(..6)).unwrap())
    }

    #[test]
    fn a_terminal_follows_any_change_of_style() {
        let (mut dice, mut vt) = (fastrand::Rng::with_seed(1), Emulator::new(2, 1));
        let mut previous = Style::default();
        for _ in 0..5000 {
            let style = random_style(&mut dice);
            vt.feed(format!("\r{}x", Sgr::between(previous, style)).as_bytes());
            assert_eq!(vt.screen().row(0).unwrap().cell(0).unwrap().style(), style);
            previous = style;
        }
    }
}
