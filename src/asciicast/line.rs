//! A line of a recording, and what can be wrong with its text.

use nojson::JsonParseError;

use super::MAX_LINE_BYTES;
use super::json::Parsed;

pub(super) struct Line {
    /// Without the line's end.
    pub(super) text: String,
    /// Whether it had one. If not it is the last line, and may have been cut.
    is_ended: bool,
}

impl Line {
    pub(super) fn new(mut bytes: Vec<u8>) -> Parsed<Self> {
        if bytes.len() > MAX_LINE_BYTES {
            return Err(format!("longer than {} MiB", MAX_LINE_BYTES >> 20));
        }
        let is_ended = bytes.pop_if(|last| *last == b'\n').is_some();
        bytes.pop_if(|last| *last == b'\r');
        let text = String::from_utf8(bytes).or_else(|error| match error.as_bytes() {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Err("the text is UTF-16; save it as UTF-8"),
            // It was cut within a character.
            bytes if !is_ended && error.utf8_error().error_len().is_none() => {
                Ok(String::from_utf8_lossy(bytes).into_owned())
            }
            _ => Err("the text is not UTF-8"),
        })?;
        Ok(Self { text, is_ended })
    }

    /// Whether all that is wrong with its JSON is that the file ends here.
    pub(super) fn is_cut(&self, error: &JsonParseError) -> bool {
        // The parser takes a cut within a pair of surrogates for a wrong character.
        let in_string = error.kind().is_some_and(|kind| kind.is_string());
        let in_pair = in_string && error.position() + 1 >= self.text.len();
        !self.is_ended && (in_pair || matches!(error, JsonParseError::UnexpectedEos { .. }))
    }
}

/// What is wrong with the JSON in `text`. The column is one of the line that the fault is in.
pub(super) fn describe(text: &str, error: &JsonParseError) -> String {
    if let JsonParseError::UnexpectedEos { .. } = error {
        return "the JSON ends too soon".into();
    }
    let before = text.char_indices().take_while(|(at, _)| *at < error.position());
    let column = before.fold(1, |column, (_, it)| if it == '\n' { 1 } else { column + 1 });
    format!("invalid JSON at column {column}")
}

/// The program that has compressed a file that starts with these bytes, if one has.
pub(super) fn compression(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [0x1f, 0x8b, ..] => "gzip",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "xz",
        [b'B', b'Z', b'h', ..] => "bzip2",
        [0x04, 0x22, 0x4d, 0x18, ..] => "lz4",
        [b'P', b'K', 3, 4, ..] => "zip",
        _ => return None,
    })
}
