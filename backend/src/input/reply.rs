//! The host's answers to questions, and the reports that it sends unasked.

use nestty_emulator::Rgb;

use super::params::Params;

/// Asks whether the kitty graphics protocol would take an image of one pixel. It shows nothing.
pub(crate) const GRAPHICS_QUERY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\";

/// The terminfo capabilities that the host is asked for: true colour and underlines.
const CAPABILITIES: [&str; 4] = ["RGB", "Tc", "Smulx", "Setulc"];

/// XTGETTCAP, with one name in each: some hosts stop at the first that they lack.
pub(crate) fn capability_queries() -> String {
    CAPABILITIES.map(|name| format!("\x1bP+q{}\x1b\\", hexadecimal(name))).concat()
}

fn hexadecimal(name: &str) -> String {
    name.bytes().map(|byte| format!("{byte:02x}")).collect()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// CPR, counted from 0.
    Cursor {
        col: u16,
        row: u16,
    },
    /// DSR 5's answer, which says only that the host has got this far.
    Status,
    /// DA1.
    Attributes(Vec<u16>),
    /// DA2.
    SecondaryAttributes(Vec<u32>),
    /// The host has this one of the [`CAPABILITIES`].
    Capability(&'static str),
    /// XTVERSION, without control characters.
    Version(String),
    /// DECRPM: whether a private mode is set or can be.
    Mode {
        mode: u16,
        usable: bool,
    },
    /// One of the sixteen named colours, by its index.
    Named(u8, Rgb),
    CursorColor(Rgb),
    Foreground(Rgb),
    Background(Rgb),
    /// The theme has changed (mode 2031).
    Scheme {
        dark: bool,
    },
    /// In pixels.
    CellSize {
        width: u16,
        height: u16,
    },
    /// The host has the kitty keyboard protocol.
    KittyKeyboard,
    /// The host has said yes to [`GRAPHICS_QUERY`].
    KittyGraphics,
}

/// `text` is all that follows CSI.
pub(super) fn control_sequence(text: &str) -> Option<Reply> {
    if text == "0n" {
        return Some(Reply::Status);
    }
    if let Some(size) = text.strip_prefix("6;").and_then(|rest| rest.strip_suffix('t')) {
        let params = Params::new(size)?;
        return Some(Reply::CellSize { width: params.get(1)?, height: params.get(0)? });
    }
    if let Some(numbers) = text.strip_prefix('>').and_then(|rest| rest.strip_suffix('c')) {
        return Some(Reply::SecondaryAttributes(numbers.split(';').flat_map(str::parse).collect()));
    }
    let text = text.strip_prefix('?')?;
    let (numbers, last) = text.split_at(text.find(|it| !matches!(it, '0'..=';'))?);
    let params = Params::new(numbers)?;
    Some(match last {
        "c" => Reply::Attributes(numbers.split(';').flat_map(str::parse).collect()),
        "u" => Reply::KittyKeyboard,
        "$y" => Reply::Mode { mode: params.get(0)?, usable: matches!(params.get(1)?, 1..=3u8) },
        "n" if params.get(0) == Some(997u16) => Reply::Scheme { dark: params.get::<u8>(1)? == 1 },
        _ => return None,
    })
}

/// `text` is all of an OSC, DCS or APC but its first ESC.
pub(super) fn string(text: &str) -> Option<Reply> {
    let text = text.strip_suffix("\x1b\\").or_else(|| text.strip_suffix('\x07'))?;
    if let Some(version) = text.strip_prefix("P>|") {
        return Some(Reply::Version(version.replace(char::is_control, "")));
    }
    if let Some(digits) = text.strip_prefix("P1+r").and_then(|rest| rest.split('=').next()) {
        let is_it = |name: &&str| hexadecimal(name).eq_ignore_ascii_case(digits);
        return CAPABILITIES.into_iter().find(is_it).map(Reply::Capability);
    }
    match text.split_once(';')? {
        ("]4", rest) => {
            let (index, spec) = rest.split_once(';')?;
            Some(Reply::Named(index.parse().ok().filter(|&index| index < 16)?, color(spec)?))
        }
        ("]12", spec) => color(spec).map(Reply::CursorColor),
        ("]10", spec) => color(spec).map(Reply::Foreground),
        ("]11", spec) => color(spec).map(Reply::Background),
        ("_Gi=31", "OK") => Some(Reply::KittyGraphics),
        _ => None,
    }
}

fn color(spec: &str) -> Option<Rgb> {
    // The library cuts a `#` colour in three by bytes, and panics inside a character.
    if !spec.is_ascii() {
        return None;
    }
    let color = xterm_color::Color::parse(spec.as_bytes()).ok()?;
    let [r, g, b] = [color.red, color.green, color.blue].map(|part| part.to_be_bytes()[0]);
    Some(Rgb::new(r, g, b))
}
