//! How far a terminal can be trusted to draw a symbol where ratatui put it.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthChar;

/// Latin, box drawing, blocks, Braille and the common CJK letters: every terminal agrees on their
/// width, and they join with no neighbour.
fn is_plain(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{ae}'..='\u{2ff}' | '\u{2500}'..='\u{259f}' | '\u{2800}'..='\u{28ff}'
        | '\u{3041}'..='\u{3096}' | '\u{30a1}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7a3}')
}

/// The columns that a symbol takes on a terminal that measures each code point by itself.
pub(super) fn spread(symbol: &str) -> u16 {
    let columns: usize = symbol.chars().filter_map(UnicodeWidthChar::width).sum();
    u16::try_from(columns).unwrap_or(u16::MAX)
}

pub(super) fn starts_wide(symbol: &str) -> bool {
    symbol.chars().next().and_then(UnicodeWidthChar::width) > Some(1)
}

/// Whether terminals agree that the symbol is `width` columns wide.
pub(super) fn is_certain(symbol: &str, width: u16) -> bool {
    spread(symbol) == width && (width == 1 || symbol.chars().all(is_plain))
}

/// Whether a terminal would take two symbols, written one after the other, for one cluster.
pub(super) fn joins(left: &str, right: &str) -> bool {
    if left.chars().all(is_plain) && right.chars().all(is_plain) {
        return false;
    }
    let both = [left, right].concat();
    !both.grapheme_indices(true).any(|(at, _)| at == left.len())
}

/// The text of a symbol that holds only links and styles besides. `None` if it holds another
/// sequence, such as an image, after which the cursor could be anywhere.
pub(super) fn visible_text(symbol: &str) -> Option<String> {
    let mut pieces = symbol.split('\x1b');
    let mut text = pieces.next()?.to_owned();
    for piece in pieces {
        text += if piece.starts_with("]8;") {
            piece.split_once('\x07').map_or("", |(_, after)| after)
        } else if let Some(sequence) = piece.strip_prefix('[') {
            let end = sequence.trim_start_matches(|c| matches!(c, '0'..=';'));
            end.strip_prefix('m')?
        } else {
            piece.strip_prefix('\\')?
        };
    }
    Some(text)
}
