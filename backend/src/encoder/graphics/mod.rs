//! Shows the images of a frame in the host's own protocol, in place of their half blocks.
//!
//! The mirror keeps the half blocks, as ratatui drew them. In each frame:
//!
//! 1. [`Images::plan`] finds the cells that the views' notes still describe, and gives each a
//!    [`Tile`]: one cell of a [`Picture`]. It marks those cells as foreign in the shadow, so that
//!    their half blocks are not sent, and has the cells sent that an image has left.
//! 2. After the text, [`Images::send`] sends the tiles that the host does not show yet.
//!
//! What is too large for a slow link stays in the [`Outbox`]. Between frames that is lent to the
//! thread that writes, which sends it in pieces. Half blocks can wait there too.
//!
//! It runs with the port's lock released. Pixels are scaled and encoded anew, so no byte
//! that a child sent reaches the host.

mod blocks;
mod kitty;
mod outbox;
mod picture;
mod quantize;
mod rectangles;
mod sixel;

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::ops::RangeInclusive;
use std::sync::Arc;

use nestty_cells::FromRatatui;
use nestty_cells::images::{ImageCell, Note};
use nestty_emulator::{Color, Cursor, Line, LiveScreen, Style};
use ratatui_core::layout::{Position, Size};

use self::outbox::{Lent, Outbox};
use self::picture::Picture;
use super::sequences::Encoder;
use super::shadow::{Mark, Shadow};
use crate::connection::Pieces;

/// The cell that is assumed where the host scales images itself and has not told its size.
const NOMINAL_CELL: Size = Size::new(8, 16);
/// The pixels of a cell's side. A host that claims others is not believed.
const CELL_SIDES: RangeInclusive<u16> = 1..=512;

/// kitty's command to delete the images on the screen, with no reply.
const DELETE_ALL: &[u8] = b"\x1b_Ga=d,d=a,q=2\x1b\\";

/// How a host is given images.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Graphics {
    /// As text, with two pixels in each cell. Any terminal shows these.
    #[default]
    HalfBlocks,
    /// kitty's graphics protocol, with Unicode placeholders.
    Kitty,
    /// iTerm2's inline files.
    Iterm2,
    /// Sixel. It needs the size of a cell in pixels; without that, half blocks are drawn.
    Sixel,
}

/// One cell of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tile {
    /// The picture's key.
    picture: u64,
    col: u8,
    row: u8,
    /// What shows where the picture is transparent.
    background: Color,
}

/// Tiles by their row and column on the screen.
type Tiles = BTreeMap<(u16, u16), Tile>;

#[derive(Debug, Default)]
pub(super) struct Images {
    /// The cell of the tiles that are shown.
    cell: Size,
    /// What the host shows, once the outbox is empty.
    shown: Tiles,
    outbox: Outbox,
    /// Where the outbox is between frames, unless it is empty.
    lent: Option<Arc<Lent>>,
    /// The cells that are foreign because their half blocks were put into the outbox.
    held_blocks: BTreeSet<(u16, u16)>,
    /// The cells whose text an image is to replace. If the image has to wait, they are erased.
    over_text: BTreeSet<(u16, u16)>,
    /// The tiles of the last `send`, and its `over_text`.
    last_sent: Tiles,
    last_over_text: BTreeSet<(u16, u16)>,
    /// The host has scrolled, so its tiles are not where `shown` has them.
    moved: bool,
    /// The host's layer has had images.
    has_used_layer: bool,
    /// It may hold images that `shown` no longer has.
    is_layer_stale: bool,
}

/// Between frames.
impl Images {
    /// Call it when rows have been scrolled past this module.
    pub(super) fn note_moved(&mut self) {
        self.moved = !self.shown.is_empty();
    }

    /// Call it when the screen has been cleared or resized.
    pub(super) fn note_cleared(&mut self) {
        self.end_lending();
        self.outbox.clear();
        self.is_layer_stale = self.has_used_layer;
        self.shown.clear();
        self.held_blocks.clear();
    }

    pub(super) fn has_pieces(&self) -> bool {
        self.lent.is_some() || !self.outbox.is_empty()
    }

    /// Lends the outbox to the thread that writes, unless it is empty. Each piece ends with the
    /// host's cursor as `cursor`.
    pub(super) fn lend(&mut self, cursor: Cursor, encoder: &Encoder) -> Option<Arc<dyn Pieces>> {
        self.end_lending();
        if self.outbox.is_empty() {
            return None;
        }
        let lent = Arc::new(Lent::new(mem::take(&mut self.outbox), cursor, encoder.lowering));
        self.lent = Some(lent.clone());
        Some(lent)
    }

    /// Call it before a frame is painted. What the thread has sent is then on the host.
    pub(super) fn take_back(&mut self, shadow: &mut Shadow) {
        self.end_lending();
        self.release_sent_blocks(shadow);
    }

    /// Sends all that is left in the outbox.
    pub(super) fn finish(&mut self, shadow: &mut Shadow, encoder: &mut Encoder) {
        self.end_lending();
        while !self.outbox.is_empty() {
            self.outbox.send_piece(usize::MAX, encoder);
        }
        self.release_sent_blocks(shadow);
    }

    fn end_lending(&mut self) {
        if let Some(lent) = self.lent.take() {
            self.outbox = lent.take_back();
        }
    }
}

/// In a frame, after [`take_back`](Self::take_back).
impl Images {
    /// Whether the host has any image of ours.
    pub(super) fn is_in_use(&self) -> bool {
        !self.shown.is_empty() || !self.outbox.uploads.is_empty() || self.is_layer_stale
    }

    pub(super) fn set_layer(&mut self, is_layer: bool) {
        self.outbox.is_layer = is_layer;
    }

    pub(super) fn uses_layer(&self) -> bool {
        self.outbox.is_layer && self.is_in_use()
    }

    /// Plans to send all again, to a host that has lost its screen and perhaps what it had stored.
    pub(super) fn plan_again(&mut self, shadow: &mut Shadow) {
        self.outbox.clear();
        self.outbox.tiles.clone_from(&self.shown);
        self.held_blocks.clear();
        for &(y, x) in self.shown.keys() {
            shadow.rows[usize::from(y)].marks[usize::from(x)] = Mark::Foreign;
            self.over_text.insert((y, x));
        }
    }

    /// Call it before `plan` if the host never got what `send` last wrote.
    pub(super) fn note_withdrawn(&mut self, mirror: LiveScreen<'_>, shadow: &mut Shadow) {
        self.outbox.uploads.note_withdrawn();
        self.over_text.append(&mut self.last_over_text);
        for (y, x) in mem::take(&mut self.last_sent).into_keys() {
            shadow.touch(mirror, y);
            let mark = &mut shadow.rows[usize::from(y)].marks[usize::from(x)];
            if *mark == Mark::Foreign {
                *mark = Mark::Stale;
            }
        }
    }

    /// Call it when the frame is on the mirror, before any of it is sent. Returns whether the host
    /// has anything to change.
    pub(super) fn plan(
        &mut self,
        notes: &[Note],
        (graphics, cell): (Graphics, Option<Size>),
        mirror: LiveScreen<'_>,
        shadow: &mut Shadow,
    ) -> bool {
        let cell =
            cell.filter(|it| [it.width, it.height].iter().all(|side| CELL_SIDES.contains(side)));
        self.outbox.graphics = match graphics {
            Graphics::Sixel if cell.is_none() => Graphics::HalfBlocks,
            other => other,
        };
        self.cell = cell.unwrap_or(NOMINAL_CELL);
        let wanted = self.find_tiles(notes, mirror);

        let mut left: Vec<(u16, u16)> = Vec::new();
        if mem::take(&mut self.moved) {
            self.shown.clear();
            for (y, row) in (0..).zip(&shadow.rows) {
                let foreign = (0..).zip(&row.marks).filter(|(_, mark)| **mark == Mark::Foreign);
                left.extend(foreign.map(|(x, _)| (y, x)));
            }
        }
        left.extend(self.shown.keys());
        left.retain(|at| !wanted.contains_key(at));
        for &(y, x) in &left {
            shadow.touch(mirror, y);
            let mark = &mut shadow.rows[usize::from(y)].marks[usize::from(x)];
            if matches!(mark, Mark::Foreign | Mark::Clean) {
                *mark = Mark::Stale;
            }
        }
        self.outbox.tiles.retain(|at, _| wanted.contains_key(at));
        let mut has_new_tiles = false;
        for (&at @ (y, x), &tile) in &wanted {
            let mark = &mut shadow.rows[usize::from(y)].marks[usize::from(x)];
            let is_intact = mem::replace(mark, Mark::Foreign) == Mark::Foreign;
            let old = self.shown.get(&at);
            if old.is_none() {
                self.held_blocks.remove(&at);
                self.over_text.insert(at);
            }
            if !is_intact || old != Some(&tile) {
                self.outbox.add_tile(at, tile, old);
                has_new_tiles = true;
            }
        }
        self.shown = wanted;
        self.is_layer_stale || !left.is_empty() || has_new_tiles || self.outbox.has_unused_uploads()
    }

    /// The tile for each cell that is still as its note says. It also renews `pictures`.
    fn find_tiles(&mut self, notes: &[Note], mirror: LiveScreen<'_>) -> Tiles {
        self.outbox.pictures.clear();
        let (cols, rows) = mirror.size();
        let (rows, mut room) = match self.outbox.graphics {
            Graphics::HalfBlocks => return Tiles::new(),
            Graphics::Kitty => (rows, kitty::pixel_budget(Size::new(cols, rows), self.cell)),
            // An image that touches the last row makes some hosts scroll.
            Graphics::Iterm2 | Graphics::Sixel => (rows - 1, u64::MAX),
        };
        let mut tiles = Vec::new();
        for note in notes {
            let mut latest: Option<(usize, Picture)> = None;
            for cells in note.cells.chunk_by(|a, b| a.at.y == b.at.y) {
                let Some(line) = mirror.row(cells[0].at.y) else { break };
                for cell in cells.iter().filter(|cell| cell.at.y < rows && is_intact(cell, &line)) {
                    latest.take_if(|(layer, picture)| {
                        *layer != cell.layer || picture.tile_at(cell.at).is_none()
                    });
                    let (_, picture) = latest.get_or_insert_with(|| {
                        (cell.layer, Picture::around(cell, note, self.outbox.graphics, self.cell))
                    });
                    if let Entry::Vacant(entry) = self.outbox.pictures.entry(picture.key) {
                        let Some(rest) = room.checked_sub(picture.pixels()) else { continue };
                        room = rest;
                        entry.insert(picture.clone());
                    }
                    let Some((col, row)) = picture.tile_at(cell.at) else { continue };
                    let background = Color::from_ratatui(cell.background);
                    let tile = Tile { picture: picture.key, col, row, background };
                    tiles.push(((cell.at.y, cell.at.x), tile));
                }
            }
        }
        // Of two tiles for one cell, the later stays.
        tiles.into_iter().collect()
    }

    /// Sends the tiles that the host lacks, and frees the images that it no longer shows. If the
    /// tiles take far more than `piece_bytes`, they stay in the outbox.
    pub(super) fn send(&mut self, piece_bytes: Option<usize>, encoder: &mut Encoder) {
        if self.outbox.is_layer && self.outbox.graphics != Graphics::Kitty {
            if self.has_used_layer {
                encoder.out.extend(DELETE_ALL);
            }
            self.outbox.tiles.clone_from(&self.shown);
            self.has_used_layer |= !self.shown.is_empty();
        }
        self.is_layer_stale = false;
        self.last_sent = self.outbox.send_whole(piece_bytes.unwrap_or(usize::MAX), encoder);
        self.last_over_text = mem::take(&mut self.over_text);
        let waiting: Vec<_> = self.last_over_text.iter().filter(|at| self.outbox.has(at)).collect();
        for run in waiting.chunk_by(|(y, x), next| (*y, x + 1) == **next) {
            encoder.erase(position(*run[0]), run.len());
        }
    }
}

/// Whether nothing has been drawn over a cell since its note was made, nor restyled it.
fn is_intact(cell: &ImageCell, line: &Line<'_>) -> bool {
    let (symbol, fg, bg) = cell.drawn;
    let style = Style::default().with_fg(Color::from_ratatui(fg)).with_bg(Color::from_ratatui(bg));
    line.cell(cell.at.x).is_some_and(|now| now.as_char() == Some(symbol) && now.style() == style)
}

fn position((y, x): (u16, u16)) -> Position {
    Position::new(x, y)
}
