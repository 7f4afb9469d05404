//! Colours as X11 writes them.

use std::fmt;

use super::color_space;
use crate::Rgb;

/// The X11 names that programs use for a cursor or a background.
const NAMES: [(&str, u32); 14] = [
    ("black", 0x000000),
    ("white", 0xffffff),
    ("red", 0xff0000),
    ("green", 0x00ff00),
    ("blue", 0x0000ff),
    ("yellow", 0xffff00),
    ("cyan", 0x00ffff),
    ("magenta", 0xff00ff),
    ("gray", 0xbebebe),
    ("grey", 0xbebebe),
    ("orange", 0xffa500),
    ("purple", 0xa020f0),
    ("pink", 0xffc0cb),
    ("brown", 0xa52a2a),
];

/// Displays a colour as replies give it.
pub(super) struct Spec(pub(super) Rgb);

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Rgb { r, g, b } = self.0;
        write!(f, "rgb:{r:02x}{r:02x}/{g:02x}{g:02x}/{b:02x}{b:02x}")
    }
}

/// `rgb:r/g/b`, `#rgb`, a colour in another of X11's spaces, or a name. In the console's dialect a
/// single digit is a whole byte.
pub(super) fn parse(spec: &str, console: bool) -> Option<Rgb> {
    if let Some(parts) = spec.strip_prefix("rgb:") {
        from_parts(parts.split('/'), |value, digits| match digits {
            1 if console => value,
            1 => value * 0x11,
            _ => value >> (4 * digits - 8),
        })
    } else if let Some(digits) = spec.strip_prefix('#') {
        // These digits are the high bits of each part, and are not scaled.
        let (r, rest) = digits.split_at_checked(digits.len() / 3)?;
        let (g, b) = rest.split_at_checked(r.len()).filter(|(_, b)| b.len() == r.len())?;
        from_parts([r, g, b].into_iter(), |value, digits| value << (16 - 4 * digits) >> 8)
    } else if let Some((space, numbers)) = spec.split_once(':') {
        color_space::parse(space, numbers)
    } else {
        let (_, hex) = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(spec))?;
        Some(Rgb::from_hex(*hex))
    }
}

/// Exactly three parts of one to four hexadecimal digits.
fn from_parts<'a>(
    parts: impl Iterator<Item = &'a str>,
    to_byte: impl Fn(u16, usize) -> u16,
) -> Option<Rgb> {
    let mut parts = parts.map(|part| {
        let valid = part.len() <= 4 && part.bytes().all(|byte| byte.is_ascii_hexdigit());
        let value = if valid { u16::from_str_radix(part, 16).ok()? } else { return None };
        Some(to_byte(value, part.len()) as u8)
    });
    let color = Rgb::new(parts.next()??, parts.next()??, parts.next()??);
    parts.next().is_none().then_some(color)
}
