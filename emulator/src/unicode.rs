//! Widths, and where grapheme clusters end.
//!
//! Asking the segmenter about every character would cost most of the emulator's speed. Nearly
//! all characters are *simple*: they have a width and join no simple neighbour. Each character is
//! probed the first time that it is seen, and its class is remembered for the whole process.

use std::sync::atomic::{AtomicU8, Ordering};

use unicode_segmentation::GraphemeCursor;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class(u8);

impl Class {
    const UNKNOWN: Self = Self(0);
    /// Simple, and one column wide.
    pub(crate) const NARROW: Self = Self(1);
    /// Simple, and two columns wide.
    pub(crate) const WIDE: Self = Self(2);
    /// Has no width, and belongs to the cell before it.
    const MARK: Self = Self(4);
    /// One column wide on its own, but may join a neighbour.
    const NARROW_JOINER: Self = Self(4 | 1);
    /// Two columns wide on its own, but may join a neighbour.
    const WIDE_JOINER: Self = Self(4 | 2);
    /// A control or an invisible format character, which no cell holds.
    pub(crate) const INVISIBLE: Self = Self(8);

    /// Added to the class of a character that even a letter joins.
    const PREFIX: u8 = 16;

    pub(crate) fn of(c: char) -> Self {
        let mut class = Self::cached(c.into(), 0);
        if class == Self::UNKNOWN {
            class = Self::probe(c);
            CLASSES[c as usize].store(class.0, Ordering::Relaxed);
        }
        class
    }

    /// Neither narrow nor wide if `code` has not been seen, is no character, or is below `least`,
    /// as the code in an overlong encoding is.
    #[inline]
    pub(crate) fn cached(code: u32, least: u32) -> Self {
        let class = CLASSES.get(code as usize).filter(|_| code >= least);
        class.map_or(Self::UNKNOWN, |class| Self(class.load(Ordering::Relaxed)))
    }

    pub(crate) fn width(self) -> usize {
        usize::from(self.0 & 3)
    }

    pub(crate) fn is_simple(self) -> bool {
        matches!(self, Self::NARROW | Self::WIDE)
    }

    pub(crate) fn is_mark(self) -> bool {
        self.0 & !Self::PREFIX == Self::MARK.0
    }

    pub(crate) fn is_prefix(self) -> bool {
        self.0 & Self::PREFIX != 0
    }

    #[cold]
    fn probe(c: char) -> Self {
        const SOFT_HYPHEN: char = '\u{ad}';
        const ACUTE_ACCENT: char = '\u{301}';
        const DEVANAGARI_KA: char = '\u{915}';
        let joins = |first: char, second: char| ends_joined(&String::from_iter([first, second]));
        let sociable = [c, 'a', DEVANAGARI_KA].iter().any(|&x| joins(c, x) || joins(x, c));
        // Programs count a column for a soft hyphen, as `wcwidth` does.
        let class = match (if c == SOFT_HYPHEN { Some(1) } else { c.width() }, sociable) {
            (None, _) => Self::INVISIBLE,
            (Some(0), _) if !joins(c, ACUTE_ACCENT) => Self::INVISIBLE,
            (Some(0), _) => Self::MARK,
            (Some(1), false) => Self::NARROW,
            (Some(1), true) => Self::NARROW_JOINER,
            (Some(_), false) => Self::WIDE,
            (Some(_), true) => Self::WIDE_JOINER,
        };
        if joins(c, 'a') { Self(class.0 | Self::PREFIX) } else { class }
    }
}

/// Zeroed, so only the pages of the scripts in use take memory.
static CLASSES: [AtomicU8; char::MAX as usize + 1] =
    [const { AtomicU8::new(0) }; char::MAX as usize + 1];

/// Whether the last character of `text` continues the cluster before it (UAX #29).
pub(crate) fn ends_joined(text: &str) -> bool {
    let last = text.char_indices().next_back().map_or(0, |(at, _)| at);
    GraphemeCursor::new(last, text.len(), true).is_boundary(text, 0) == Ok(false)
}

/// The columns that a cell with this cluster takes.
pub(crate) fn cluster_width(cluster: &str) -> usize {
    cluster.width().clamp(1, 2)
}
