//! Setting, querying and resetting colours: OSC 4, 5 and 10 to 19, and each plus 100.

use super::color_spec::{self, Spec};
use super::{Terminator, number};
use crate::Rgb;
use crate::output::reply;
use crate::report::{FIELD_WORK, list};
use crate::screen::Slot;
use crate::terminal::Terminal;

/// The slot with this index in OSC 4 or 5. In OSC 4 the special colours follow the palette.
fn indexed_slot(code: u16, index: u16) -> Option<Slot> {
    match (code, u8::try_from(index)) {
        (4, Ok(index)) => Some(Slot::Indexed(index)),
        (4, Err(_)) => Slot::special(index - 256),
        _ => Slot::special(index),
    }
}

impl Terminal {
    /// Pairs of an index and a colour or `?`.
    pub(super) fn indexed_colors(&mut self, code: u16, pairs: &[u8], end: Terminator) {
        let mut fields = list(pairs);
        while let (Some(index), Some(spec)) = (fields.next().and_then(number), fields.next()) {
            if spec == b"?" && self.output.drops_replies() {
                continue;
            }
            if let Some(color) = indexed_slot(code, index).and_then(|slot| self.access(slot, spec))
            {
                reply!(self, "\x1b]{code};{index};{}{end}", Spec(color));
            }
        }
    }

    /// Each further field is for the next code.
    pub(super) fn dynamic_colors(&mut self, first: u16, specs: &[u8], end: Terminator) {
        for (code, spec) in (first..20).zip(list(specs)) {
            if let Some(color) = self.access(Slot::Dynamic(code as u8), spec) {
                reply!(self, "\x1b]{code};{}{end}", Spec(color));
            }
        }
    }

    /// With no index, resets them all.
    pub(super) fn reset_indexed_colors(&mut self, code: u16, indices: &[u8]) {
        if indices.is_empty() {
            self.screen.palette.reset_where(|slot| match slot {
                Slot::Indexed(_) => code == 4,
                Slot::Special(_) => code == 5,
                Slot::Dynamic(_) => false,
            });
        }
        for slot in list(indices).filter_map(|index| indexed_slot(code, number(index)?)) {
            self.screen.palette.set(slot, None);
        }
    }

    pub(super) fn reset_dynamic_color(&mut self, code: u16) {
        self.screen.palette.set(Slot::Dynamic(code as u8), None);
    }

    /// Returns the colour if `spec` asks for it, and otherwise sets it.
    fn access(&mut self, slot: Slot, spec: &[u8]) -> Option<Rgb> {
        self.screen.spend(FIELD_WORK);
        if spec == b"?" {
            return Some(self.screen.palette.value(slot, &self.config.theme));
        }
        let color = color_spec::parse(std::str::from_utf8(spec).ok()?, self.is_console())?;
        self.screen.palette.set(slot, Some(color));
        None
    }
}
