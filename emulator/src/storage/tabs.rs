//! Tabs that are remembered for copying.
//!
//! The blank cells that a tab passes over get [`Glyph::TAB_GAP`] and, last, [`Glyph::TAB`]. Each is
//! one byte, also in the scrollback's text. *Raw* text still has those bytes, and leaves the crate
//! only through one of the functions here.

use std::borrow::Cow;

use super::Glyph;

const TAB: char = Glyph::TAB.0 as u8 as char;
const GAP: char = Glyph::TAB_GAP.0 as u8 as char;
/// The characters of raw text that show nothing.
pub(crate) const BLANKS: [char; 3] = [' ', TAB, GAP];

/// Not `any`, which would look at one byte at a time.
fn has_tabs(raw: &[u8]) -> bool {
    raw.iter().fold(false, |found, &byte| found | (byte == TAB as u8) | (byte == GAP as u8))
}

/// Raw text as it shows.
pub(crate) fn with_spaces(raw: &[u8]) -> Cow<'_, [u8]> {
    if !has_tabs(raw) {
        return raw.into();
    }
    raw.iter().map(|&byte| if Glyph(byte.into()).is_tab() { b' ' } else { byte }).collect()
}

/// Turns the raw text from byte `start` on into text as it shows.
pub(crate) fn show(text: &mut String, start: usize) {
    if has_tabs(&text.as_bytes()[start..]) {
        let shown = text[start..].replace([TAB, GAP], " ");
        text.replace_range(start.., &shown);
    }
}

/// Raw text as the child printed it.
pub(crate) fn as_printed(raw: String) -> String {
    if !has_tabs(raw.as_bytes()) {
        return raw;
    }
    let mut pieces: Vec<_> = raw.split(TAB).collect();
    let last = pieces.len() - 1;
    pieces[..last].iter_mut().for_each(|piece| *piece = piece.trim_end_matches(GAP));
    pieces.join("\t").replace(GAP, " ")
}
