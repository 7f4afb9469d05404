//! The colours that the child has redefined.

use std::collections::BTreeMap;

use super::Screen;
use crate::{Rgb, Theme};

/// xterm's colours for bold, underline, blink, reverse and italic.
const SPECIAL_COLORS: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Slot {
    Indexed(u8),
    /// Kept for queries, and never drawn, as in an xterm with its default resources.
    Special(u8),
    /// By the number of its OSC.
    Dynamic(u8),
}

impl Slot {
    pub(crate) const FOREGROUND: Self = Self::Dynamic(10);
    pub(crate) const BACKGROUND: Self = Self::Dynamic(11);
    pub(crate) const CURSOR: Self = Self::Dynamic(12);

    pub(crate) fn special(index: u16) -> Option<Self> {
        (index < SPECIAL_COLORS).then_some(Self::Special(index as u8))
    }

    /// Its colour until it is redefined.
    fn themed(self, theme: &Theme) -> Rgb {
        match self {
            Self::Indexed(index) => theme.color(index),
            Self::Dynamic(11 | 14 | 16 | 19) => theme.background,
            Self::Dynamic(12 | 18) => theme.cursor,
            Self::Dynamic(_) | Self::Special(_) => theme.foreground,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Palette(pub(super) BTreeMap<Slot, Rgb>);

impl Palette {
    #[inline]
    pub(crate) fn get(&self, slot: Slot) -> Option<Rgb> {
        if self.0.is_empty() { None } else { self.0.get(&slot).copied() }
    }

    /// The colour of `slot`: as the child has redefined it, or else the theme's.
    pub(crate) fn value(&self, slot: Slot, theme: &Theme) -> Rgb {
        self.get(slot).unwrap_or_else(|| slot.themed(theme))
    }

    pub(crate) fn set(&mut self, slot: Slot, color: Option<Rgb>) {
        match color {
            Some(color) => self.0.insert(slot, color),
            None => self.0.remove(&slot),
        };
    }

    pub(crate) fn reset_where(&mut self, test: impl Fn(Slot) -> bool) {
        self.0.retain(|&slot, _| !test(slot));
    }
}

impl Screen {
    /// The colour that the child has given to an entry of the palette (OSC 4), if it has.
    #[inline]
    pub fn redefined_color(&self, index: u8) -> Option<Rgb> {
        self.palette.get(Slot::Indexed(index))
    }

    /// The default colour of text that the child has set (OSC 10), if it has.
    #[inline]
    pub fn redefined_foreground(&self) -> Option<Rgb> {
        self.palette.get(Slot::FOREGROUND)
    }

    /// The default background that the child has set (OSC 11), if it has.
    #[inline]
    pub fn redefined_background(&self) -> Option<Rgb> {
        self.palette.get(Slot::BACKGROUND)
    }

    /// The colour that the child has given to the cursor (OSC 12), if it has.
    pub fn redefined_cursor_color(&self) -> Option<Rgb> {
        self.palette.get(Slot::CURSOR)
    }
}
