//! Colours as X11 writes them.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use color_maps::html::HTML_MAP;
use color_maps::x::X_MAP;

use super::color_space;
use crate::Rgb;

/// X11's colours, by their [`key`].
static NAMES: LazyLock<HashMap<String, Rgb>> = LazyLock::new(|| {
    let entry = |name: &str, &(r, g, b): &(u8, u8, u8)| (key(name), Rgb::new(r, g, b));
    // X11 has taken in the web's names, such as `teal`. Where both have a name, its own colour wins.
    let web = HTML_MAP.iter().map(|(name, color)| entry(name, color));
    let mut names: HashMap<_, _> = web.collect();
    for (name, color) in X_MAP.iter() {
        let (name, color) = entry(name, color);
        if let Some(web_color) = names.insert(name.clone(), color).filter(|&it| it != color) {
            names.extend([(format!("web{name}"), web_color), (format!("x11{name}"), color)]);
        }
    }
    names
});

/// Case, spaces and the spelling of grey do not count in a name.
fn key(name: &str) -> String {
    name.replace(' ', "").to_ascii_lowercase().replace("grey", "gray")
}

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
        NAMES.get(&key(spec)).copied()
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
