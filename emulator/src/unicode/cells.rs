//! Cutting text into cells, with clustering on.

use std::str::Chars;

use super::{Class, joined_width, shares_cell};
use crate::limits::MAX_CLUSTER_CHARS;

/// One character, and those that join it.
pub(crate) struct Cluster {
    pub(crate) bytes: usize,
    pub(crate) width: usize,
    pub(crate) is_one_character: bool,
    /// Whether a simple character may still join it after an SGR, as it may after a virama.
    pub(crate) connects: bool,
}

/// The cells of a text that starts a cell.
///
/// It ends before a cell that does more than fill columns: one that starts with a mark or an
/// invisible character, has a prefix, is narrowed by a variation selector or is too long.
pub(crate) struct Clusters<'a> {
    /// From the start of the next cell.
    text: &'a str,
    /// The first character of `text`, and those after it.
    first: (char, Class),
    later: Chars<'a>,
}

impl<'a> Clusters<'a> {
    #[inline(always)]
    pub(crate) fn new(text: &'a str) -> Self {
        let mut later = text.chars();
        Self { text, first: classify(&mut later), later }
    }
}

/// The next character and its class. The end of the text counts as a control.
#[inline(always)]
fn classify(chars: &mut Chars<'_>) -> (char, Class) {
    let c = chars.next().unwrap_or_default();
    (c, Class::of(c))
}

impl Iterator for Clusters<'_> {
    type Item = Cluster;

    #[inline(always)]
    fn next(&mut self) -> Option<Cluster> {
        let (first, class) = self.first;
        if class.width() == 0 || class.is_prefix() {
            return None;
        }
        let (mut base, mut width) = (Some(first), class.width());
        let mut connects = class.connects_after(false);
        let bytes = loop {
            let bytes = self.text.len() - self.later.as_str().len();
            let (c, class) = classify(&mut self.later);
            let end = self.text.len() - self.later.as_str().len();
            let may_join = class.may_attach() || connects && class != Class::INVISIBLE;
            if !may_join || !class.always_attaches() && !shares_cell(&self.text[..end], width) {
                self.first = (c, class);
                break bytes;
            }
            let new_width = joined_width(base.take(), width, c);
            if new_width < width || class.is_prefix() || end > MAX_CLUSTER_CHARS {
                self.first = ('\0', Class::INVISIBLE);
                return None;
            }
            (width, connects) = (new_width, class.connects_after(connects));
        };
        self.text = &self.text[bytes..];
        Some(Cluster { bytes, width, is_one_character: base.is_some(), connects })
    }
}
