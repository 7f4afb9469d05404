//! Remembering what recent SGRs did. A program uses few, and sends them again and again.

use super::csi::Csi;
use super::whole_csi::WholeCsi;
use crate::dispatch::apply_sgr;
use crate::style::{Extra, Pen, Rendition};

const SLOT_BITS: u32 = 7;

#[derive(Clone, Copy, Default)]
struct Entry {
    params: u128,
    before: Rendition,
    after: Rendition,
}

/// It has no slots until it is first used. An unused slot is right too: it says that an SGR with no
/// parameters leaves the default as it is.
#[derive(Clone, Default)]
pub(super) struct KnownSgr(Vec<Entry>);

impl KnownSgr {
    /// Applies an SGR in the dialect of xterm. `None`, with no change, if it is for the slow path.
    #[inline(always)]
    pub(super) fn apply(&mut self, sgr: &WholeCsi<'_>, pen: &mut Pen, csi: &mut Csi) -> Option<()> {
        let before = pen.rendition;
        if let Some(after) = sgr.with_colors(before) {
            pen.rendition = after;
            return Some(());
        }
        let params = if pen.extra == Extra::NONE { sgr.short_params() } else { None };
        if let Some(params) = params
            && let Some(entry) = self.0.get(slot(params, before))
            && (entry.params, entry.before) == (params, before)
        {
            pen.rendition = entry.after;
            return Some(());
        }
        sgr.parse(csi)?;
        apply_sgr(pen, csi);
        if let Some(params) = params
            && pen.extra == Extra::NONE
        {
            self.remember(Entry { params, before, after: pen.rendition });
        }
        Some(())
    }

    #[inline(never)]
    fn remember(&mut self, entry: Entry) {
        self.0.resize(1 << SLOT_BITS, Entry::default());
        self.0[slot(entry.params, entry.before)] = entry;
    }
}

#[inline(always)]
fn slot(params: u128, before: Rendition) -> usize {
    let mixed = params as u64 ^ (params >> 64) as u64 >> 1 ^ before.0.rotate_left(12);
    (mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
}
