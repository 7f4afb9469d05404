//! How far a terminal can be trusted to draw a symbol where ratatui put it.

use nestty_emulator::internal::code_point_width;
use unicode_segmentation::UnicodeSegmentation;

/// Latin, Greek, Cyrillic, arrows, mathematical signs, box drawing, blocks, shapes and Braille:
/// ratatui and every host give them one column, and they join with no neighbour.
#[inline]
pub fn is_plain_narrow(c: char) -> bool {
    matches!(c, ' '..='~' | '\u{a0}'..='\u{ac}' | '\u{ae}'..='\u{2ff}' | '\u{370}'..='\u{482}'
        | '\u{2190}'..='\u{22ff}' | '\u{2500}'..='\u{25fc}' | '\u{2800}'..='\u{28ff}')
}

/// Those, and the common CJK letters, which take two.
pub(crate) fn is_plain(c: char) -> bool {
    is_plain_narrow(c)
        || matches!(c, '\u{3041}'..='\u{3096}' | '\u{30a1}'..='\u{30ff}' | '\u{4e00}'..='\u{9fff}'
            | '\u{ac00}'..='\u{d7a3}')
}

/// The columns that a symbol takes on a terminal that measures each code point by itself.
pub fn spread(symbol: &str) -> u16 {
    symbol.chars().filter_map(code_point_width).fold(0, |sum, it| sum.saturating_add(it.into()))
}

/// Whether the first code point takes two columns by itself.
pub fn starts_wide(symbol: &str) -> bool {
    symbol.chars().next().and_then(code_point_width) > Some(1)
}

/// The longest start of a cluster that takes one column at most.
pub fn narrow_start(symbol: &str) -> &str {
    let ends = symbol.char_indices().map(|(at, c)| at + c.len_utf8());
    &symbol[..ends.take_while(|&end| spread(&symbol[..end]) <= 1).last().unwrap_or(0)]
}

/// Whether terminals agree that the symbol is `width` columns wide.
pub fn is_certain(symbol: &str, width: u16) -> bool {
    spread(symbol) == width && (width == 1 || symbol.chars().all(is_plain))
}

/// Whether a terminal would take two symbols, written one after the other, for one cluster.
pub fn joins(left: &str, right: &str) -> bool {
    if left.ends_with(is_plain) && right.starts_with(is_plain) {
        return false;
    }
    let both = [left, right].concat();
    !both.grapheme_indices(true).any(|(at, _)| at == left.len())
}

/// The text of a symbol that holds only links and styles besides. `None` if it holds another
/// sequence, such as an image, after which the cursor could be anywhere.
pub fn visible_text(symbol: &str) -> Option<String> {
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

#[cfg(test)]
mod tests {
    use ratatui_core::buffer::CellWidth;

    use super::*;

    #[test]
    fn plain_characters_have_the_stated_width_and_join_with_nothing() {
        for c in ('\0'..='\u{ffff}').filter(|&c| is_plain(c)) {
            let width = if is_plain_narrow(c) { 1 } else { 2 };
            let symbol = c.to_string();
            assert_eq!((symbol.cell_width(), spread(&symbol)), (width, width), "{c:?}");
            assert_eq!(format!("a{c}{c}a").graphemes(true).count(), 4, "{c:?}");
        }
    }
}
