//! A parsed control sequence, the same from both paths.

/// As in vte. Further parameters are ignored.
pub(super) const MAX_PARAMS: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) struct Csi {
    /// `<`, `=`, `>` or `?` before the parameters, or 0.
    pub(crate) marker: u8,
    /// The byte between the parameters and the final one, or 0.
    pub(crate) intermediate: u8,
    pub(crate) last: u8,
    /// Whether it has no parameter at all, which is otherwise the same as a single 0.
    pub(crate) is_bare: bool,
    /// Parameters and subparameters alike. One that is omitted is 0.
    pub(super) values: [u16; MAX_PARAMS],
    pub(super) len: usize,
    /// Bit `n` is set if a colon follows value `n`.
    pub(super) colons: u32,
}

impl Csi {
    #[inline]
    pub(crate) fn params(&self) -> &[u16] {
        &self.values[..self.len]
    }

    /// 0 if it is omitted.
    #[inline]
    pub(crate) fn param(&self, index: usize) -> u16 {
        if index < self.len { self.values[index] } else { 0 }
    }

    /// A count: 1 if it is omitted or 0.
    #[inline]
    pub(crate) fn count(&self, index: usize) -> usize {
        usize::from(self.param(index).max(1))
    }

    /// A row or column, counted from 0.
    #[inline]
    pub(crate) fn position(&self, index: usize) -> usize {
        self.count(index) - 1
    }

    #[inline]
    pub(crate) fn has_subparams(&self) -> bool {
        self.colons != 0
    }

    /// How many subparameters follow the value at `index`.
    #[inline]
    pub(crate) fn subparams(&self, index: usize) -> usize {
        (self.colons >> index).trailing_ones() as usize
    }
}
