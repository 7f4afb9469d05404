//! Cutting text into cells, with clustering on.

use std::str::Chars;

use super::{Class, Cluster};
use crate::limits::MAX_CLUSTER_CHARS;

/// Each cluster lets it go on for this many columns. So a script that is full of them stays here,
/// and after a lone one the rest is left to the code for simple text.
const COLUMNS_PER_CLUSTER: usize = 6;

/// Where [`cut_into_cells`] has stopped.
pub(crate) struct Cut {
    pub(crate) bytes: usize,
    pub(crate) cells: usize,
    pub(crate) stop: Stop,
}

pub(crate) enum Stop {
    /// Before a control, or where simple text is likely to follow. A simple character after an SGR
    /// may still join the last cell if that `connects`, as it does when it ends in a virama.
    Simple { connects: bool },
    /// Before a cell of this width, which does not fit.
    Full(usize),
    /// Before a cell that does more than fill columns: one that starts with a mark or an invisible
    /// character, has a prefix, is narrowed by a variation selector or is too long.
    Other,
}

/// Goes through the cells with which `text` starts, as far as `room` columns go. It calls `cluster`
/// with the column and the bytes of each that has several characters, and `wide` with the column of
/// each that takes two.
#[inline(always)]
pub(crate) fn cut_into_cells(
    text: &str,
    room: usize,
    mut cluster: impl FnMut(usize, usize),
    mut wide: impl FnMut(usize),
) -> Cut {
    let mut chars = text.chars();
    let position = |chars: &Chars<'_>| text.len() - chars.as_str().len();
    let (mut start, mut col, mut reach) = (0, 0, 0);
    let (mut c, mut class) = classify(&mut chars);
    let stop = 'cells: loop {
        if class.width() == 0 || class.is_prefix() {
            break Stop::Other;
        }
        let (mut cell, mut end) = (Cluster::new(c, class), position(&chars));
        loop {
            (c, class) = classify(&mut chars);
            if !cell.may_take(class) {
                break;
            }
            let longer = position(&chars);
            let Some(joined) = cell.join(&text[start..longer], c, class) else { break };
            if joined.width < cell.width || class.is_prefix() || longer - start > MAX_CLUSTER_CHARS
            {
                break 'cells Stop::Other;
            }
            (cell, end) = (joined, longer);
        }
        let Cluster { base, width, connects } = cell;
        if col + width > room {
            break Stop::Full(width);
        }
        if base.is_none() {
            cluster(col, end - start);
            reach += COLUMNS_PER_CLUSTER;
        }
        if width == 2 {
            wide(col);
        }
        (start, col) = (end, col + width);
        let is_word = || text.as_bytes().get(end + 1).is_none_or(u8::is_ascii);
        let has_ended = col > reach && class.simple_width().is_some();
        if has_ended || c.is_ascii() && (c < ' ' || is_word()) {
            break Stop::Simple { connects };
        }
    };
    Cut { bytes: start, cells: col, stop }
}

/// The next character and its class. The end of the text counts as a control.
#[inline(always)]
fn classify(chars: &mut Chars<'_>) -> (char, Class) {
    let c = chars.next().unwrap_or_default();
    (c, Class::of(c))
}
