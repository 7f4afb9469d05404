//! kitty's protocol. A picture is uploaded once, and its cells are then text: placeholders.
//!
//! On a slow link it is uploaded in parts, each an image of its own. The protocol's chunks would not
//! do: until the last has come, nothing shows and no other image can be placed or freed.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty_emulator::Style;
use nestty_emulator::internal::{image_from_rgba, push_placeholder};
use ratatui_core::layout::{Position, Rect, Size};

use super::picture::{MAX_SIDE, Picture};
use super::rectangles::take_rectangle;
use super::{Tile, Tiles, position};
use crate::encoder::sequences::Encoder;

/// The bytes of a chunk, which are 4,096 in base64.
const CHUNK_BYTES: usize = 3072;

/// The pixels that the pictures of one frame may have: two screenfuls, and eight of the largest. A
/// child could show one cell each of very many. Those past it keep their half blocks.
pub(super) fn pixel_budget(screen: Size, cell: Size) -> u64 {
    let area = |size: Size| u64::from(size.width) * u64::from(size.height);
    2 * area(screen) * area(cell) + 8 * u64::from(MAX_SIDE).pow(2)
}

/// Some cells of a picture, which the host has as one image.
#[derive(Clone, Copy, Debug)]
struct Part {
    id: u32,
    cells: Rect,
}

/// The pictures that the host has stored.
#[derive(Debug)]
pub(super) struct Uploads {
    /// By their pictures' keys. No list is empty.
    parts: HashMap<u64, Vec<Part>>,
    /// Ids that the host may have lost, and that are only to be freed.
    expired: Vec<u32>,
    last_id: u32,
    /// The ids that the last frame has uploaded, and those that it has freed.
    uploaded: Vec<u32>,
    freed: Vec<u32>,
}

impl Default for Uploads {
    /// All programs on a host share its ids, so ours start at random.
    fn default() -> Self {
        let last_id = RandomState::new().hash_one(()) as u32;
        Self {
            parts: HashMap::new(),
            expired: Vec::new(),
            last_id,
            uploaded: Vec::new(),
            freed: Vec::new(),
        }
    }
}

impl Uploads {
    pub(super) fn is_empty(&self) -> bool {
        self.parts.is_empty() && self.expired.is_empty()
    }

    pub(super) fn expire(&mut self) {
        self.expired.extend(self.parts.drain().flat_map(|(_, parts)| parts).map(|part| part.id));
    }

    pub(super) fn begin_frame(&mut self) {
        self.uploaded.clear();
        self.freed.clear();
    }

    /// The host never got the last frame.
    pub(super) fn note_withdrawn(&mut self) {
        self.parts.retain(|_, parts| {
            parts.retain(|part| !self.uploaded.contains(&part.id));
            !parts.is_empty()
        });
        self.expired.append(&mut self.freed);
    }

    pub(super) fn has_unused(&self, used: &HashSet<u64>) -> bool {
        !self.expired.is_empty() || self.parts.keys().any(|key| !used.contains(key))
    }

    pub(super) fn free_unused(&mut self, used: &HashSet<u64>, out: &mut Vec<u8>) {
        let unused = self.parts.extract_if(|key, _| !used.contains(key)).flat_map(|(_, it)| it);
        for id in unused.map(|part| part.id).chain(self.expired.drain(..)) {
            let _ = write!(out, "\x1b_Ga=d,d=I,i={id},q=2\x1b\\");
            self.freed.push(id);
        }
    }

    /// Uploads all cells of each picture of `tiles` that is new to the host. So scrolling sends no
    /// further pixels.
    pub(super) fn upload_whole(
        &mut self,
        tiles: &Tiles,
        pictures: &HashMap<u64, Picture>,
        out: &mut Vec<u8>,
    ) {
        for tile in tiles.values() {
            if !self.parts.contains_key(&tile.picture) {
                let picture = &pictures[&tile.picture];
                self.upload(picture, Rect::from((Position::ORIGIN, picture.size)), out);
            }
        }
    }

    /// Uploads the cells that the host lacks, and places them. Every cell has all three marks, so
    /// that it does not depend on its neighbours.
    pub(super) fn show(
        &mut self,
        tiles: &Tiles,
        pictures: &HashMap<u64, Picture>,
        encoder: &mut Encoder,
    ) {
        let mut missing = tiles.clone();
        missing.retain(|_, tile| self.part_with(tile).is_none());
        while let Some((area, first)) = take_rectangle(&mut missing) {
            let cells = Rect { x: first.col.into(), y: first.row.into(), ..area };
            self.upload(&pictures[&first.picture], cells, &mut encoder.out);
        }
        let placed = |(&at, &tile)| Some((at, tile, self.part_with(&tile)?));
        let tiles: Vec<_> = tiles.iter().filter_map(placed).collect();
        let runs = tiles.chunk_by(|((y, x), a, a_part), (next, b, b_part)| {
            (*y, x + 1) == *next && (a_part.id, a.background) == (b_part.id, b.background)
        });
        for run in runs {
            let (at, first, Part { id, cells }) = run[0];
            // The colour is the id, so it is written past whatever maps the encoder's colours.
            let [_, r, g, b] = id.to_be_bytes();
            let mut text = format!("\x1b[38;2;{r};{g};{b}m");
            for (_, tile, _) in run {
                push_placeholder(
                    &mut text,
                    (tile.col - cells.x as u8, tile.row - cells.y as u8),
                    id,
                );
            }
            text.push_str("\x1b[39m");
            encoder.put_verbatim(position(at), &text, Style::default().with_bg(first.background));
        }
    }

    fn part_with(&self, tile: &Tile) -> Option<Part> {
        let cell = Position::new(tile.col.into(), tile.row.into());
        self.parts.get(&tile.picture)?.iter().find(|part| part.cells.contains(cell)).copied()
    }

    /// The host is told to send no replies, which would come as input.
    fn upload(&mut self, picture: &Picture, cells: Rect, out: &mut Vec<u8>) {
        let id = self.last_id.wrapping_add(1).max(1);
        self.last_id = id;
        self.uploaded.push(id);
        self.parts.entry(picture.key).or_default().push(Part { id, cells });
        let (pixels, width) = picture.render(cells);
        let height = pixels.len() / width;
        let file = image_from_rgba(width as u32, height as u32, pixels.into_flattened()).to_png();
        let mut keys = format!("a=T,U=1,f=100,i={id},c={},r={},", cells.width, cells.height);
        let mut chunks = file.chunks(CHUNK_BYTES).peekable();
        while let Some(chunk) = chunks.next() {
            let more = u8::from(chunks.peek().is_some());
            let _ = write!(out, "\x1b_G{keys}q=2,m={more};{}\x1b\\", STANDARD.encode(chunk));
            keys.clear();
        }
    }
}
