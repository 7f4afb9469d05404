//! Half blocks that are too many for a slow link.
//!
//! They are text, so they scroll like text. Only if a frame would still send too many are they put
//! into the outbox. Their cells are foreign until they have been sent.

use std::collections::BTreeMap;

use nestty_cells::images::Note;
use nestty_emulator::{LiveScreen, Style};

use super::outbox::TOLERANCE;
use super::{Images, is_intact, position};
use crate::encoder::sequences::{Encoder, Glyph};
use crate::encoder::shadow::{Mark, Shadow};

/// Of a half block with two direct colours.
const BLOCK_BYTES: usize = 36;

/// By their row and column on the screen.
pub(super) type Blocks = BTreeMap<(u16, u16), (char, Style)>;

fn is_half_block(symbol: char) -> bool {
    matches!(symbol, '▀' | '▄')
}

impl Images {
    /// Call it after the frame's scrolls. If the half blocks that it would send take far more than
    /// `piece_bytes`, they go into the outbox. Returns whether they did.
    pub(in crate::encoder) fn hold_blocks(
        &mut self,
        notes: &[Note],
        piece_bytes: usize,
        mirror: LiveScreen<'_>,
        shadow: &mut Shadow,
    ) -> bool {
        let most = piece_bytes.saturating_mul(TOLERANCE) / BLOCK_BYTES;
        if notes.iter().map(|note| note.cells.len()).sum::<usize>() <= most {
            return false;
        }
        let is_due = |y: u16, x: u16| {
            let (row, x) = (&shadow.rows[usize::from(y)], usize::from(x));
            match row.marks[x] {
                Mark::Asked | Mark::Stale => !row.old.is_empty(),
                Mark::Clean => row.moved && row.old[x] != row.new[x],
                Mark::Verbatim | Mark::Foreign => false,
            }
        };
        let due: Vec<_> = (notes.iter().flat_map(|note| &note.cells))
            .filter(|cell| mirror.row(cell.at.y).is_some_and(|line| is_intact(cell, &line)))
            .filter(|cell| is_half_block(cell.drawn.0) && is_due(cell.at.y, cell.at.x))
            .collect();
        if due.len() <= most {
            return false;
        }
        for cell in due {
            let (at, x) = ((cell.at.y, cell.at.x), usize::from(cell.at.x));
            let row = &mut shadow.rows[usize::from(cell.at.y)];
            row.marks[x] = Mark::Foreign;
            if !row.old[x].as_char().is_some_and(is_half_block) {
                self.over_text.insert(at);
            }
            self.held_blocks.insert(at);
            self.outbox.blocks.insert(at, (cell.drawn.0, row.new[x].style));
        }
        true
    }

    /// Call it when the frame has been painted. Returns whether it has painted over a half block
    /// that waits, so that the host lacks a cell which the shadow takes it to have.
    pub(in crate::encoder) fn forget_repainted_blocks(&mut self, shadow: &Shadow) -> bool {
        let before = self.held_blocks.len();
        self.held_blocks.retain(|&at @ (y, x)| {
            let waits = shadow.rows[usize::from(y)].marks[usize::from(x)] == Mark::Foreign;
            if !waits {
                self.outbox.blocks.remove(&at);
            }
            waits
        });
        self.held_blocks.len() < before
    }

    /// Makes text again of the half blocks that have been sent.
    pub(super) fn release_sent_blocks(&mut self, shadow: &mut Shadow) {
        self.held_blocks.retain(|&at @ (y, x)| {
            let waits = self.outbox.blocks.contains_key(&at);
            if !waits {
                shadow.rows[usize::from(y)].marks[usize::from(x)] = Mark::Clean;
            }
            waits
        });
    }
}

/// Sends about so many `bytes` of `blocks`, from `next` on and then from the top. Returns where to
/// go on.
pub(super) fn send(
    blocks: &mut Blocks,
    mut next: (u16, u16),
    bytes: usize,
    encoder: &mut Encoder,
) -> (u16, u16) {
    let end = encoder.out.len().saturating_add(bytes);
    while encoder.out.len() < end
        && let Some((&at, &(symbol, style))) = blocks.range(next..).chain(blocks.range(..)).next()
    {
        let symbol = &symbol.to_string();
        // A later cell of the row shows that this one is not in the last column.
        let cols = at.1 + 1 + u16::from(blocks.contains_key(&(at.0, at.1 + 1)));
        let glyph = Glyph { at: position(at), symbol, width: 1, style, erases_first: false };
        encoder.put_run(&glyph, cols);
        blocks.remove(&at);
        next = at;
    }
    encoder.reset_pen();
    next
}
