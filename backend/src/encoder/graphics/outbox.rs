//! The cells of images that the host has yet to get, and sending them whole or in pieces.
//!
//! No protocol lets text through in the middle of an image. So a piece is some cells of a picture,
//! sent as an image of its own. The pieces sweep the screen from the top and go on where the last
//! has ended. A picture that is replaced before its turn is never sent, and all parts of one that
//! keeps changing get their turn.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::mem;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nestty_emulator::Cursor;
use ratatui_core::layout::Position;

use super::blocks::{self, Blocks};
use super::kitty::Uploads;
use super::picture::Picture;
use super::{Graphics, Tile, Tiles, rectangles};
use crate::connection::Pieces;
use crate::encoder::lowering::Lowering;
use crate::encoder::sequences::Encoder;

/// The size of an image is known only once it is encoded. It goes as it is with up to this many
/// times the bytes that a piece should have.
pub(super) const TOLERANCE: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Outbox {
    pub(super) graphics: Graphics,
    /// Text does not erase the host's images. So each change deletes them all and sends them again.
    pub(super) is_layer: bool,
    pub(super) tiles: Tiles,
    pub(super) blocks: Blocks,
    /// Those of the last frame.
    pub(super) pictures: HashMap<u64, Picture>,
    pub(super) uploads: Uploads,
    /// The pictures that the host shows in cells whose new tiles wait. They are not freed yet.
    replaced: BTreeMap<(u16, u16), u64>,
    /// Where the next piece starts.
    next: (u16, u16),
    /// Of the tiles that were encoded last.
    bytes_per_tile: usize,
}

impl Outbox {
    pub(super) fn is_empty(&self) -> bool {
        self.tiles.is_empty() && self.blocks.is_empty()
    }

    pub(super) fn has(&self, at: &(u16, u16)) -> bool {
        self.tiles.contains_key(at) || self.blocks.contains_key(at)
    }

    /// For a host that has lost its screen, and perhaps what it had stored.
    pub(super) fn clear(&mut self) {
        self.tiles.clear();
        self.blocks.clear();
        self.replaced.clear();
        self.uploads.expire();
    }

    /// `old` is the tile that the last frame had there.
    pub(super) fn add_tile(&mut self, at: (u16, u16), tile: Tile, old: Option<&Tile>) {
        self.blocks.remove(&at);
        if self.tiles.insert(at, tile).is_none() && self.graphics == Graphics::Kitty {
            self.replaced.extend(old.map(|old| (at, old.picture)));
        }
    }

    pub(super) fn has_unused_uploads(&self) -> bool {
        self.uploads.has_unused(&self.used_pictures())
    }

    fn used_pictures(&self) -> HashSet<u64> {
        self.pictures.keys().chain(self.replaced.values()).copied().collect()
    }

    /// Sends all tiles, unless they take far more than `bytes`. Returns those that it has sent.
    pub(super) fn send_whole(&mut self, bytes: usize, encoder: &mut Encoder) -> Tiles {
        let mut tiles = mem::take(&mut self.tiles);
        let start = self.begin_try(encoder);
        if self.graphics == Graphics::Kitty {
            self.uploads.upload_whole(&tiles, &self.pictures, &mut encoder.out);
        }
        self.show(&tiles, encoder);
        if !self.end_try(start, tiles.len(), bytes, encoder) {
            self.tiles = mem::take(&mut tiles);
        }
        self.tidy_up(encoder);
        tiles
    }

    /// Sends about so many `bytes`, and at least one cell.
    pub(super) fn send_piece(&mut self, bytes: usize, encoder: &mut Encoder) {
        if !self.blocks.is_empty() {
            self.next = blocks::send(&mut self.blocks, self.next, bytes, encoder);
        } else {
            // After a try that fails, the next has at most half as many tiles.
            loop {
                let tiles = self.next_tiles((bytes / self.bytes_per_tile.max(1)).max(1));
                let start = self.begin_try(encoder);
                self.show(&tiles, encoder);
                let bytes = if tiles.len() > 1 { bytes } else { usize::MAX };
                if self.end_try(start, tiles.len(), bytes, encoder) {
                    self.tiles.retain(|at, _| !tiles.contains_key(at));
                    self.next = tiles.last_key_value().map_or((0, 0), |(&(y, x), _)| (y, x + 1));
                    break;
                }
            }
        }
        self.tidy_up(encoder);
    }

    /// Up to `count` tiles. They end with a row if that leaves half of them, to make fewer images.
    fn next_tiles(&self, count: usize) -> Tiles {
        let start = self.tiles.range(self.next..).next().map_or((0, 0), |(&at, _)| at);
        let mut rest = self.tiles.range(start..).map(|(&at, &tile)| (at, tile));
        let mut tiles: Tiles = rest.by_ref().take(count).collect();
        if let Some(((row, _), _)) = rest.next()
            && 2 * tiles.range((row, 0)..).count() <= tiles.len()
        {
            tiles.split_off(&(row, 0));
        }
        tiles
    }

    fn show(&mut self, tiles: &Tiles, encoder: &mut Encoder) {
        match self.graphics {
            Graphics::HalfBlocks => {}
            Graphics::Kitty => self.uploads.show(tiles, &self.pictures, encoder),
            graphics @ (Graphics::Iterm2 | Graphics::Sixel) => {
                rectangles::show(tiles.clone(), &self.pictures, graphics, self.is_layer, encoder);
            }
        }
    }

    /// Returns where the try starts in the encoder's output.
    fn begin_try(&mut self, encoder: &mut Encoder) -> usize {
        self.uploads.begin_frame();
        encoder.reset_pen();
        encoder.out.len()
    }

    /// Undoes a try of so many `tiles` if it has taken far more than `bytes`. Returns whether it stays.
    fn end_try(&mut self, start: usize, tiles: usize, bytes: usize, encoder: &mut Encoder) -> bool {
        encoder.reset_pen();
        let taken = encoder.out.len() - start;
        self.bytes_per_tile = taken.div_ceil(tiles.max(1));
        let fits = taken <= bytes.saturating_mul(TOLERANCE);
        if !fits {
            encoder.out.truncate(start);
            encoder.forget_cursor();
            self.uploads.note_withdrawn();
        }
        fits
    }

    /// Frees the images that the host no longer shows.
    fn tidy_up(&mut self, encoder: &mut Encoder) {
        self.replaced.retain(|at, _| self.tiles.contains_key(at));
        self.uploads.free_unused(&self.used_pictures(), &mut encoder.out);
        if self.is_empty() {
            self.next = (0, 0);
        }
    }
}

/// An outbox that the thread which writes has, until the backend takes it back.
#[derive(Debug)]
pub(super) struct Lent {
    outbox: Mutex<Outbox>,
    cursor: Cursor,
    lowering: Lowering,
}

impl Lent {
    pub(super) fn new(outbox: Outbox, cursor: Cursor, lowering: Lowering) -> Self {
        Self { outbox: Mutex::new(outbox), cursor, lowering }
    }

    /// Waits for a piece that is being encoded. The thread writes that before any later output.
    pub(super) fn take_back(&self) -> Outbox {
        mem::take(&mut self.lock())
    }

    fn lock(&self) -> MutexGuard<'_, Outbox> {
        self.outbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Pieces for Lent {
    fn next_piece(&self, bytes: usize) -> Vec<u8> {
        let mut outbox = self.lock();
        if outbox.is_empty() {
            return Vec::new();
        }
        let mut encoder = Encoder::new();
        encoder.lowering = self.lowering;
        encoder.out.extend(b"\x1b[?2026h");
        encoder.show_cursor(false);
        outbox.send_piece(bytes, &mut encoder);
        encoder.move_to(Position::new(self.cursor.col, self.cursor.row));
        encoder.show_cursor(self.cursor.visible);
        encoder.out.extend(b"\x1b[?2026l");
        encoder.out
    }
}
