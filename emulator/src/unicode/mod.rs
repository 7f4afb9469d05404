//! How many columns text takes, and which characters share a cell.
//!
//! Programs count columns with `wcwidth`, so the widths here are those on which glibc and Python's
//! wcwidth agree. A cell holds a grapheme cluster (UAX #29), as long as two columns can hold it.
//!
//! Asking the segmenter about every character would cost most of the emulator's speed. Nearly
//! all characters are *simple*: they have a width and join no simple neighbour. Each character is
//! probed the first time that it is seen, and its class is remembered for the whole process.

mod alike;
mod cells;
mod cluster;
mod composed;
mod memo;
mod shape;
mod stretch;
mod valid;

use std::sync::atomic::{AtomicU8, Ordering};

use unicode_segmentation::GraphemeCursor;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(crate) use alike::Alike;
pub(crate) use cells::{Cells, Cut, LONG_ASCII, Stop, cut_into_cells};
pub(crate) use cluster::Cluster;
pub use composed::Composed;
pub(crate) use composed::telltales;
use memo::Memo;
pub(crate) use stretch::{Stretch, second_halves};
pub(crate) use valid::{Valid, valid_start};

const JOINER: char = '\u{200d}';

/// A character's width in the two low bits, and flags that say how it joins its neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Class(u8);

impl Class {
    /// Not probed yet.
    const UNKNOWN: Self = Self(0);
    /// Simple, and one column wide.
    const NARROW: Self = Self(1);
    /// Simple, and two columns wide.
    pub(crate) const WIDE: Self = Self(2);
    /// A control or an invisible format character, which no cell holds.
    pub(crate) const INVISIBLE: Self = Self(1 << 2);

    /// It joins any cell before it: a combining mark, or a spacing mark such as a vowel sign.
    const ATTACHES: u8 = 1 << 3;
    /// It joins some cells before it: a skin tone, half a flag, or a letter such as Thai's `ำ`.
    const MAY_ATTACH: u8 = 1 << 4;
    /// A simple character after it may join it: a virama, the zero-width joiner or a prefix.
    const CONNECTS: u8 = 1 << 5;
    /// It stands before its base, as an Arabic number sign does. Even ASCII joins it.
    const PREFIX: u8 = 1 << 6;

    #[inline]
    pub(crate) fn of(c: char) -> Self {
        match Self(CLASSES[c as usize].load(Ordering::Relaxed)) {
            Self::UNKNOWN => Self::probe(c),
            class => class,
        }
    }

    /// Its width, if it is simple.
    #[inline]
    pub(crate) fn simple_width(self) -> Option<usize> {
        matches!(self, Self::NARROW | Self::WIDE).then_some(self.0.into())
    }

    /// The columns that it takes where each code point is measured on its own.
    pub(crate) fn width(self) -> usize {
        usize::from(self.0 & 3)
    }

    /// Whether it has no width, and so no cell of its own.
    pub(crate) fn is_mark(self) -> bool {
        self.has(Self::ATTACHES) && self.width() == 0
    }

    /// Whether it can join a cell that ends in a simple character.
    pub(crate) fn may_attach(self) -> bool {
        self.has(Self::ATTACHES | Self::MAY_ATTACH)
    }

    /// Whether `c`, which has this class, joins any cell and does no more than add its width.
    fn is_plain_mark(self, c: char) -> bool {
        self.0 & !3 == Self::ATTACHES && !is_presentation_selector(c)
    }

    pub(crate) fn always_attaches(self) -> bool {
        self.has(Self::ATTACHES)
    }

    /// Whether a simple character may join a cell that ends in this one, given whether one could
    /// before. A mark between a virama and a consonant does not part them.
    pub(crate) fn connects_after(self, connected: bool) -> bool {
        self.has(Self::CONNECTS) || connected && self.may_attach()
    }

    pub(crate) fn is_prefix(self) -> bool {
        self.has(Self::PREFIX)
    }

    fn has(self, any_of: u8) -> bool {
        self.0 & any_of != 0
    }

    #[cold]
    fn probe(c: char) -> Self {
        const ACUTE_ACCENT: char = '\u{301}';
        const KA: char = '\u{915}';
        let class = match code_point_width(c) {
            // The segmenter joins a mark to anything but a control or a format character.
            Some(width) if width > 0 || joins(&[c, ACUTE_ACCENT]) => {
                let mut class = width;
                if is_skin_tone(c) || is_half_flag(c) || is_attaching_letter(c) {
                    class |= Self::MAY_ATTACH;
                } else if width == 0 || joins(&['a', c]) {
                    class |= Self::ATTACHES;
                }
                if joins(&[c, 'a']) {
                    class |= Self::PREFIX | Self::CONNECTS;
                } else if c == JOINER || joins(&[KA, c, KA]) {
                    class |= Self::CONNECTS;
                }
                Self(class)
            }
            _ => Self::INVISIBLE,
        };
        CLASSES[c as usize].store(class.0, Ordering::Relaxed);
        class
    }
}

/// Zeroed, so only the pages of the scripts in use take memory.
static CLASSES: [AtomicU8; char::MAX as usize + 1] =
    [const { AtomicU8::new(0) }; char::MAX as usize + 1];

/// The width of the first character of `text`, if that is simple.
#[inline(always)]
pub(crate) fn first_simple_width(text: &str) -> Option<usize> {
    Class::of(text.chars().next()?).simple_width()
}

/// The columns that a terminal gives to `c` by itself: unicode-width's answer, except where
/// `wcwidth` has another. `None` for a control.
#[rustfmt::skip]
pub fn code_point_width(c: char) -> Option<u8> {
    Some(match u32::from(c) {
        // Spacing marks that extend a cluster, which unicode-width takes for combining marks.
        0x9be | 0x9d7 | 0xb3e | 0xb57 | 0xbbe | 0xbd7 | 0xcc0 | 0xcc2 | 0xcc7 | 0xcc8 | 0xcca
        | 0xccb | 0xcd5 | 0xcd6 | 0xd3e | 0xd57 | 0xdcf | 0xddf | 0x1715 | 0x1734 | 0x1b35 | 0x1b3b
        | 0x1b3d | 0x1b43 | 0x1baa | 0x1bf2 | 0x1bf3 | 0xa953 | 0x1133e | 0x11357 | 0x113b8
        | 0x113c2 | 0x113c5 | 0x113c7..=0x113c9 | 0x113cf | 0x114b0 | 0x114bd | 0x115af | 0x11930
        | 0x1193d | 0x11f41 | 0x1d165 | 0x1d166 | 0x1d16d..=0x1d172 | 0x1d250..=0x1d252 | 0x1d25f
        | 0x1d280 | 0x1d281 => 1,
        0x302e | 0x302f | 0x16ff0 | 0x16ff1 => 2,
        // Characters that stand before their base.
        0x605 | 0x70f | 0x890 | 0x891 | 0x8e2 | 0xd4e | 0x111c2 | 0x111c3 | 0x113d1 | 0x1193f
        | 0x11941 | 0x11a84..=0x11a89 | 0x11d46 | 0x11f02 => 1,
        // The soft hyphen, two long Khmer signs, the Devanagari caret and the halfwidth sound marks.
        0xad | 0x17a4 | 0x17d8 | 0xa8fa | 0xff9e | 0xff9f => 1,
        // Separators of lines, the Tifinagh joiner, and controls of annotations and hieroglyphs.
        0x2028 | 0x2029 | 0x2d7f | 0xfff9..=0xfffb | 0x13430..=0x1343f => 0,
        _ => c.width()?.min(2) as u8,
    })
}

/// The variation selectors for text and for emoji.
#[inline]
fn is_presentation_selector(c: char) -> bool {
    matches!(c, '\u{fe0e}' | '\u{fe0f}')
}

fn is_skin_tone(c: char) -> bool {
    matches!(c, '\u{1f3fb}'..='\u{1f3ff}')
}

/// A regional indicator.
fn is_half_flag(c: char) -> bool {
    matches!(c, '\u{1f1e6}'..='\u{1f1ff}')
}

/// The letters that UAX #29 treats as marks: AM in Thai and Lao, and the halfwidth sound marks.
fn is_attaching_letter(c: char) -> bool {
    matches!(c, '\u{e33}' | '\u{eb3}' | '\u{ff9e}' | '\u{ff9f}')
}

/// Whether the last of up to three characters continues the cluster before it.
#[inline]
fn joins(chars: &[char]) -> bool {
    static ANSWERS: Memo = Memo::new();
    ANSWERS.get(chars, || ends_joined(encode(chars, &mut [0; 12])))
}

/// Up to three characters as text, with no allocation.
fn encode<'a>(chars: &[char], buffer: &'a mut [u8; 12]) -> &'a str {
    let len = chars.iter().fold(0, |len, c| len + c.encode_utf8(&mut buffer[len..]).len());
    std::str::from_utf8(&buffer[..len]).unwrap_or_default()
}

/// Whether the last character of `text` continues the cluster before it (UAX #29).
pub(crate) fn ends_joined(text: &str) -> bool {
    let last = text.char_indices().next_back().map_or(0, |(at, _)| at);
    GraphemeCursor::new(last, text.len(), true).is_boundary(text, 0) == Ok(false)
}

/// Whether the last character of `text` shares a cell with the rest, which takes `width` columns.
///
/// UAX #29 decides, unless the cell would then be narrower than every program counts it.
pub(crate) fn shares_cell(text: &str, width: usize) -> bool {
    let mut backwards = text.chars().rev();
    let (Some(c), Some(before)) = (backwards.next(), backwards.clone().next()) else {
        return false;
    };
    let class = Class::of(c);
    if class.always_attaches() {
        true
    } else if is_attaching_letter(c) || Class::of(before).is_prefix() {
        width + class.width() <= 2
    } else if is_skin_tone(c) {
        // Only an emoji can follow another and the joiner, which tells whether this base is one.
        let base = backwards.find(|&c| !Class::of(c).is_mark());
        base.is_some_and(|base| joins(&['👍', JOINER, base]))
    } else {
        match (backwards.nth(1), backwards.next()) {
            (None, _) => joins(&[before, c]),
            (Some(first), None) => joins(&[first, before, c]),
            _ => ends_joined(text),
        }
    }
}

/// The columns of a cell of `width` columns once `c` has joined it. `text` is the cell's text and
/// then `c`.
#[inline(always)]
fn joined_width(text: &str, width: usize, c: char, class: Class) -> usize {
    let mut chars = text.chars();
    if is_presentation_selector(c)
        && let Some(base) = chars.next()
        && chars.as_str().len() == c.len_utf8()
    {
        return presented_width(base, c).unwrap_or(width);
    }
    (width + class.width()).min(2)
}

/// The width of `base` as text or as emoji, if the variation selector changes it.
fn presented_width(base: char, selector: char) -> Option<usize> {
    static CHANGES: Memo = Memo::new();
    static IS_WIDE: Memo = Memo::new();
    let pair = [base, selector];
    let width = || encode(&pair, &mut [0; 12]).width();
    let changes = CHANGES.get(&pair, || Some(width()) != base.width());
    changes.then(|| 1 + usize::from(IS_WIDE.get(&pair, || width() > 1)))
}

/// The columns that a cell with this cluster takes.
pub(crate) fn cluster_width(cluster: &str) -> usize {
    let mut chars = cluster.char_indices();
    let first = chars.next().map_or(1, |(_, c)| Class::of(c).width().max(1));
    chars.fold(first, |width, (at, c)| {
        joined_width(&cluster[..at + c.len_utf8()], width, c, Class::of(c))
    })
}
