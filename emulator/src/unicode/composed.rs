//! Text in its composed form (NFC), so that what looks the same is found alike.
//!
//! Keyboards type `é` as one character, and macOS names files with `e` and an accent. Cells keep
//! what the child printed, so a search composes their text as it reads it.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// Text that has none of these characters is composed already.
static UNSTABLE: LazyLock<Vec<char>> =
    LazyLock::new(|| ('\u{300}'..'\u{30000}').filter(|&it| is_unstable(it)).collect());

/// The composed form of some text, and the way back to the bytes of that text.
#[derive(Debug)]
pub struct Composed {
    text: String,
    /// Each piece that composing has changed: its bytes here, and in the original.
    changes: Vec<(Range<usize>, Range<usize>)>,
}

impl Composed {
    /// `None` if `original` is composed already.
    pub fn of(original: &str) -> Option<Self> {
        if is_nfc_quick(original.chars()) == IsNormalized::Yes {
            return None;
        }
        let (mut text, mut changes) = (String::with_capacity(original.len()), Vec::new());
        let starts = original.char_indices().filter(|&(_, it)| starts_piece(it)).map(|(at, _)| at);
        let mut start = 0;
        for end in starts.chain([original.len()]) {
            let (piece, composed_start) = (&original[start..end], text.len());
            if piece.is_ascii() {
                text.push_str(piece);
            } else {
                text.extend(piece.nfc());
            }
            if text[composed_start..] != *piece {
                changes.push((composed_start..text.len(), start..end));
            }
            start = end;
        }
        (!changes.is_empty()).then_some(Self { text, changes })
    }

    /// The composed text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the original from which these bytes of the composed text were made.
    pub fn original(&self, bytes: Range<usize>) -> Range<usize> {
        let locate = |offset: usize, is_end: bool| {
            let before = self.changes.partition_point(|(here, _)| here.start < offset);
            match self.changes[..before].last() {
                None => offset,
                Some((here, there)) if offset >= here.end => there.end + (offset - here.end),
                Some((_, there)) if is_end => there.end,
                Some((_, there)) => there.start,
            }
        };
        locate(bytes.start, false)..locate(bytes.end, true)
    }
}

/// The characters of which any spelling of `wanted` but the composed one has at least one. With
/// `None`, those for any text.
pub(crate) fn telltales(wanted: Option<&[char]>) -> Vec<char> {
    let Some(wanted) = wanted else { return UNSTABLE.clone() };
    if wanted.is_empty() {
        return Vec::new();
    }
    let in_each_case =
        wanted.iter().flat_map(|it| it.to_lowercase().chain(it.to_uppercase()).chain([*it]));
    let parts: BTreeSet<char> = in_each_case.nfd().collect();
    let is_made_of_parts = |it: &char| it.nfd().all(|part| parts.contains(&part));
    UNSTABLE.iter().copied().filter(is_made_of_parts).collect()
}

/// Whether composing may replace it, move it, or join it to what is before it.
fn is_unstable(character: char) -> bool {
    canonical_combining_class(character) != 0
        || is_nfc_quick([character].into_iter()) != IsNormalized::Yes
}

/// Whether nothing before it bears on how it and the rest are composed.
fn starts_piece(character: char) -> bool {
    let mut first = None;
    decompose_canonical(character, |part| _ = first.get_or_insert(part));
    first.is_some_and(|first| first.is_ascii() || !is_unstable(first))
}
