//! kitty's protocol. A picture is uploaded once, and its cells are then text: placeholders.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use nestty_emulator::Style;
use nestty_emulator::internal::{image_from_rgba, push_placeholder};
use ratatui_core::layout::{Position, Rect, Size};

use super::picture::{MAX_SIDE, Picture};
use super::{Tiles, position};
use crate::encoder::sequences::Encoder;

/// The bytes of a chunk, which are 4,096 in base64.
const CHUNK_BYTES: usize = 3072;

/// The pixels that the pictures of one frame may have: two screenfuls, and eight of the largest. A
/// child could show one cell each of very many. Those past it keep their half blocks.
pub(super) fn pixel_budget(screen: Size, cell: Size) -> u64 {
    let area = |size: Size| u64::from(size.width) * u64::from(size.height);
    2 * area(screen) * area(cell) + 8 * u64::from(MAX_SIDE).pow(2)
}

/// The pictures that the host has stored.
#[derive(Debug)]
pub(super) struct Uploads {
    /// Their ids, by their keys.
    ids: HashMap<u64, u32>,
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
            ids: HashMap::new(),
            expired: Vec::new(),
            last_id,
            uploaded: Vec::new(),
            freed: Vec::new(),
        }
    }
}

impl Uploads {
    pub(super) fn is_empty(&self) -> bool {
        self.ids.is_empty() && self.expired.is_empty()
    }

    pub(super) fn expire(&mut self) {
        self.expired.extend(self.ids.drain().map(|(_, id)| id));
    }

    pub(super) fn begin_frame(&mut self) {
        self.uploaded.clear();
        self.freed.clear();
    }

    /// The host never got the last frame.
    pub(super) fn note_withdrawn(&mut self) {
        self.ids.retain(|_, id| !self.uploaded.contains(id));
        self.expired.append(&mut self.freed);
    }

    pub(super) fn has_unused(&self, pictures: &HashMap<u64, Picture>) -> bool {
        !self.expired.is_empty() || self.ids.keys().any(|key| !pictures.contains_key(key))
    }

    pub(super) fn free_unused(&mut self, pictures: &HashMap<u64, Picture>, out: &mut Vec<u8>) {
        let unused = self.ids.extract_if(|key, _| !pictures.contains_key(key));
        for id in unused.map(|(_, id)| id).chain(self.expired.drain(..)) {
            let _ = write!(out, "\x1b_Ga=d,d=I,i={id},q=2\x1b\\");
            self.freed.push(id);
        }
    }

    /// Every cell has all three marks, so that it does not depend on its neighbours.
    pub(super) fn show(
        &mut self,
        tiles: &Tiles,
        pictures: &HashMap<u64, Picture>,
        encoder: &mut Encoder,
    ) {
        let tiles: Vec<_> = tiles.iter().collect();
        let runs = tiles.chunk_by(|((y, x), a), (next, b)| {
            (*y, x + 1) == **next && (a.picture, a.background) == (b.picture, b.background)
        });
        for run in runs {
            let (&at, first) = run[0];
            let id = self.upload(&pictures[&first.picture], &mut encoder.out);
            // The colour is the id, so it is written past whatever maps the encoder's colours.
            let [_, r, g, b] = id.to_be_bytes();
            let mut text = format!("\x1b[38;2;{r};{g};{b}m");
            run.iter().for_each(|(_, tile)| push_placeholder(&mut text, (tile.col, tile.row), id));
            text.push_str("\x1b[39m");
            encoder.put_verbatim(position(at), &text, Style::default().with_bg(first.background));
        }
    }

    /// Returns the picture's id. The host is told to send no replies, which would come as input.
    fn upload(&mut self, picture: &Picture, out: &mut Vec<u8>) -> u32 {
        *self.ids.entry(picture.key).or_insert_with(|| {
            self.last_id = self.last_id.wrapping_add(1).max(1);
            self.uploaded.push(self.last_id);
            let (id, Size { width: cols, height: rows }) = (self.last_id, picture.size);
            let (pixels, width) = picture.render(Rect::from((Position::ORIGIN, picture.size)));
            let height = pixels.len() / width;
            let file =
                image_from_rgba(width as u32, height as u32, pixels.into_flattened()).to_png();
            let mut keys = format!("a=T,U=1,f=100,i={id},c={cols},r={rows},");
            let mut chunks = file.chunks(CHUNK_BYTES).peekable();
            while let Some(chunk) = chunks.next() {
                let more = u8::from(chunks.peek().is_some());
                let _ = write!(out, "\x1b_G{keys}q=2,m={more};{}\x1b\\", STANDARD.encode(chunk));
                keys.clear();
            }
            id
        })
    }
}
