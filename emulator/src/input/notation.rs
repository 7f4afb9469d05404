//! Keys as text, in vim's notation: `x`, `<Enter>`, `<C-c>`.

use std::error::Error;
use std::fmt;
use std::str::FromStr;

use super::{Key, KeyInput, Modifiers};

/// The first name of a key or modifier is the one that is written out.
const KEYS: &[(&str, Key)] = &[
    ("Enter", Key::Enter),
    ("CR", Key::Enter),
    ("Return", Key::Enter),
    ("Tab", Key::Tab),
    ("BS", Key::Backspace),
    ("Backspace", Key::Backspace),
    ("Esc", Key::Escape),
    ("Escape", Key::Escape),
    ("Space", Key::Char(' ')),
    ("lt", Key::Char('<')),
    ("Up", Key::Up),
    ("Down", Key::Down),
    ("Left", Key::Left),
    ("Right", Key::Right),
    ("Home", Key::Home),
    ("End", Key::End),
    ("PageUp", Key::PageUp),
    ("PgUp", Key::PageUp),
    ("PageDown", Key::PageDown),
    ("PgDn", Key::PageDown),
    ("Insert", Key::Insert),
    ("Del", Key::Delete),
    ("Delete", Key::Delete),
    ("Begin", Key::Begin),
    ("Pause", Key::Pause),
    ("Menu", Key::Menu),
    ("CapsLock", Key::CapsLock),
    ("ScrollLock", Key::ScrollLock),
    ("NumLock", Key::NumLock),
    ("PrintScreen", Key::PrintScreen),
];

const MODIFIERS: &[(&str, Modifiers)] = &[
    ("C", Modifiers::CONTROL),
    ("A", Modifiers::ALT),
    ("S", Modifiers::SHIFT),
    ("D", Modifiers::SUPER),
    ("H", Modifiers::HYPER),
    ("T", Modifiers::META),
    ("M", Modifiers::ALT),
    ("Ctrl", Modifiers::CONTROL),
    ("Alt", Modifiers::ALT),
    ("Shift", Modifiers::SHIFT),
    ("Super", Modifiers::SUPER),
];

/// Text is not a key, or not a run of keys. It displays as one line that quotes the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseKeyError {
    message: String,
}

impl KeyInput {
    /// Reads a run of keys such as `"<C-c>:wq<Enter>"`. For a single key, use [`str::parse`].
    ///
    /// A character stands for itself, and a line break for Enter. Other keys are named in angle
    /// brackets, in any case: `Enter`, `Tab`, `BS`, `Esc`, `Space`, `Up`, `Down`, `Left`, `Right`,
    /// `Home`, `End`, `PageUp`, `PageDown`, `Insert`, `Del`, `F1` to `F63`, and `lt` for `<`. Before
    /// a name or a character may come `C-` (Control), `A-` or `M-` (Alt), `S-` (Shift) and `D-`
    /// (Super). A `<` that opens no brackets, as in `a < b`, stands for itself.
    ///
    /// ```
    /// use nestty_emulator::{Key, KeyInput, Modifiers};
    ///
    /// let interrupt = KeyInput::new(Key::Char('c'), Modifiers::CONTROL);
    /// assert_eq!(KeyInput::parse_all("<C-c>q<CR>")?, [interrupt, 'q'.into(), Key::Enter.into()]);
    /// assert_eq!("<ctrl-c>".parse(), Ok(interrupt));
    /// assert_eq!(interrupt.to_string(), "<C-c>");
    /// # Ok::<(), nestty_emulator::ParseKeyError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If brackets hold a name that is no key's.
    pub fn parse_all(text: &str) -> Result<Vec<Self>, ParseKeyError> {
        let text = text.replace("\r\n", "\n");
        let (mut keys, mut rest) = (Vec::new(), text.as_str());
        while let Some(first) = rest.chars().next() {
            if let Some(name) = bracketed(rest) {
                keys.push(named(name).ok_or_else(|| ParseKeyError {
                    message: format!("there is no key `<{name}>`; to type `<`, write `<lt>`"),
                })?);
                rest = &rest[name.len() + "<>".len()..];
            } else {
                keys.push(if first == '\n' { Key::Enter.into() } else { first.into() });
                rest = &rest[first.len_utf8()..];
            }
        }
        Ok(keys)
    }
}

/// What stands between the angle brackets with which `text` starts, if it does.
fn bracketed(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('<')?;
    let end = inside.find(|it: char| it == '<' || it == '>' || it.is_whitespace())?;
    let (name, after) = inside.split_at(end);
    // In `<C->>` and `<C-<>`, the first bracket is the key.
    if name.ends_with('-') && !name.ends_with("--") && matches!(after.get(..2), Some(">>" | "<>")) {
        return Some(&inside[..=end]);
    }
    (!name.is_empty() && after.starts_with('>')).then_some(name)
}

fn named(mut name: &str) -> Option<KeyInput> {
    let mut modifiers = Modifiers::empty();
    while let Some((prefix, rest)) = name.split_once('-')
        && let Some(modifier) = look_up(MODIFIERS, prefix)
    {
        modifiers |= modifier;
        name = rest;
    }
    let key = if let Ok(character) = name.parse::<char>() {
        if modifiers.is_empty() {
            return None;
        }
        // As in vim, `<C-C>` is `<C-c>`: Shift has to be named.
        let control = modifiers.contains(Modifiers::CONTROL);
        Key::Char(if control { character.to_ascii_lowercase() } else { character })
    } else if let Some(Ok(number @ 1..=63)) = name.strip_prefix(['F', 'f']).map(str::parse) {
        Key::F(number)
    } else {
        look_up(KEYS, name)?
    };
    Some(KeyInput::new(key, modifiers))
}

fn look_up<T: Copy>(table: &[(&str, T)], name: &str) -> Option<T> {
    table.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, value)| value)
}

/// Reads one key in the notation of [`KeyInput::parse_all`], for a binding in a settings file.
impl FromStr for KeyInput {
    type Err = ParseKeyError;

    fn from_str(text: &str) -> Result<Self, ParseKeyError> {
        match Self::parse_all(text)?[..] {
            [key] => Ok(key),
            _ => Err(ParseKeyError {
                message: format!("{text:?} is not one key, such as `q`, `<F1>` or `<C-a>`"),
            }),
        }
    }
}

/// Writes the key and its modifiers in the notation of [`KeyInput::parse_all`], for a help line.
/// Media and modifier keys get a name that cannot be read back.
impl fmt::Display for KeyInput {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut left = self.modifiers;
        if left.contains(Modifiers::CONTROL) && matches!(self.key, Key::Char('A'..='Z')) {
            left |= Modifiers::SHIFT;
        }
        let mut prefix = String::new();
        for &(name, modifier) in MODIFIERS {
            if left.contains(modifier) {
                left -= modifier;
                prefix.extend([name, "-"]);
            }
        }
        f.pad(&match (KEYS.iter().find(|(_, key)| *key == self.key), self.key) {
            (Some((name, _)), _) => format!("<{prefix}{name}>"),
            (None, Key::Char(character)) if prefix.is_empty() => character.to_string(),
            (None, Key::Char(character)) => format!("<{prefix}{character}>"),
            (None, Key::F(number)) => format!("<{prefix}F{number}>"),
            (None, other) => format!("<{prefix}{other:?}>"),
        })
    }
}

impl fmt::Display for ParseKeyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for ParseKeyError {}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(text: &str) -> String {
        KeyInput::parse_all(text).unwrap().iter().map(KeyInput::to_string).collect()
    }

    #[test]
    fn every_spelling_is_read_and_written_in_one_form() {
        assert_eq!(rewritten("<ctrl-C>:wq<cr>\r\nж"), "<C-c>:wq<Enter><Enter>ж");
        assert_eq!(rewritten("<S-M-f12><m-X><C--><C->><C-<>"), "<A-S-F12><A-X><C--><C->><C-lt>");
        assert_eq!(rewritten("a < b <> <<Up>>"), rewritten("a <lt> b <lt>> <lt><Up>>"));
    }

    #[test]
    fn an_unknown_name_is_an_error_that_quotes_it() {
        for name in ["<Entr>", "<b>", "<C->", "<F64>", "<X-a>", "<Ж-ж>"] {
            assert!(KeyInput::parse_all(name).unwrap_err().to_string().contains(name));
        }
        assert!("".parse::<KeyInput>().is_err() && "C-a".parse::<KeyInput>().is_err());
    }
}
