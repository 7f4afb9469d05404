//! The rule by which a character joins the cell before it. Every path that prints asks here.

use super::{Class, joined_width, shares_cell};

/// What must be known of a cell, besides its text, to let it grow.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    pub(crate) width: usize,
    /// Whether even a simple character may join it, as after a virama.
    pub(crate) connects: bool,
}

impl Cluster {
    /// A cell with one character.
    #[inline(always)]
    pub(crate) fn new(class: Class) -> Self {
        Self { width: class.width(), connects: class.connects_after(false) }
    }

    /// False if no character of this class joins it, which spares most text [`Self::join`].
    #[inline(always)]
    pub(crate) fn may_take(self, class: Class) -> bool {
        class.may_attach() || self.connects && class != Class::INVISIBLE
    }

    /// The cell with `c` in it, or `None` if `c` starts a cell of its own. `text` is the cell's
    /// text and then `c`.
    #[inline(always)]
    pub(crate) fn join(self, text: &str, c: char, class: Class) -> Option<Self> {
        if !class.always_attaches() && !shares_cell(text, self.width) {
            return None;
        }
        let width = joined_width(text, self.width, c, class);
        Some(Self { width, connects: class.connects_after(self.connects) })
    }
}
