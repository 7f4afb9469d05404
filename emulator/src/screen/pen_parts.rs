//! The parts of a pen that the parameters of XTPUSHSGR select.

use std::fmt;

use crate::Attributes;
use crate::style::Pen;

const UNDERLINE: u16 = 4;
const DOUBLE_UNDERLINE: u16 = 21;
const FOREGROUND: u16 = 30;
const BACKGROUND: u16 = 31;

/// Bit `n` is set if parameter `n` was given. 0 stands for the whole pen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct PenParts(pub(super) u32);

impl PenParts {
    pub(super) fn new(params: &[u16]) -> Self {
        let given = params.iter().filter(|&&param| param != 0);
        // A parameter that has no bit selects nothing, as bit 0 does.
        Self(given.fold(0, |bits, &param| bits | 1_u32.checked_shl(param.into()).unwrap_or(1)))
    }

    pub(super) fn has_fg(self) -> bool {
        self == Self::default() || self.has(FOREGROUND)
    }

    /// `pen`, with these parts of `pushed`. An attribute is selected by the SGR code that sets it.
    pub(super) fn restore(self, pushed: Pen, mut pen: Pen) -> Pen {
        if self == Self::default() {
            return pushed;
        }
        let old = pushed.style();
        let attributes: Attributes = self.params().filter_map(Attributes::from_code).collect();
        pen.rendition.remove(attributes);
        pen.rendition.insert(old.attributes() & attributes);
        if self.has(UNDERLINE) || self.has(DOUBLE_UNDERLINE) {
            pen.rendition.set_underline(old.underline());
            pen.extra.set_underline_color(old.underline_color());
        }
        if self.has(FOREGROUND) {
            pen.rendition.set_fg(old.fg());
        }
        if self.has(BACKGROUND) {
            pen.rendition.set_bg(old.bg());
        }
        pen
    }

    fn has(self, param: u16) -> bool {
        self.0 & 1 << param != 0
    }

    fn params(self) -> impl Iterator<Item = u16> {
        (0..32)
            .filter(move |&param| self.has(param))
            .map(|param| if param == 0 { 32 } else { param })
    }
}

/// As the parameters of XTPUSHSGR.
impl fmt::Display for PenParts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.params().map(|param| param.to_string()).collect::<Vec<_>>().join(";"))
    }
}
