//! A block of cells in which the same images lie over each other in the same way.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use nestty_cells::images::{ImageCell, Note};
use nestty_emulator::Rgb;
use nestty_emulator::internal::{MAX_IMAGE_LAYERS, Pixel, Placement};
use ratatui_core::layout::{Position, Rect, Size};

use super::Graphics;

/// The pixels of a picture's side. A larger image is cut into several pictures, so that one which
/// is mostly out of view costs little.
pub(super) const MAX_SIDE: u16 = 2048;
/// The same for sixel. xterm takes no more by default.
const MAX_SIXEL_SIDE: u16 = 1000;
/// The cells of a picture's side.
const MAX_CELLS: u16 = u8::MAX as u16;

#[derive(Clone, Debug)]
pub(super) struct Picture {
    /// The same for two pictures that look alike, wherever they are and whichever pane has them.
    pub(super) key: u64,
    /// From the back, each with its own cell that is at the picture's top left.
    layers: Vec<(Arc<Placement>, (u16, u16))>,
    /// Where the top left is on the screen, or would be.
    origin: (i32, i32),
    /// In cells, and a cell in pixels.
    pub(super) size: Size,
    pub(super) cell: Size,
    /// The colour that the default background is taken to have.
    pub(super) background: Rgb,
}

impl Picture {
    /// The picture that `at` is a cell of.
    pub(super) fn around(at: &ImageCell, note: &Note, graphics: Graphics, cell: Size) -> Self {
        let indices = std::iter::successors(Some(at.layer), |&index| note.layers[index].behind);
        let layers: Vec<_> =
            indices.take(MAX_IMAGE_LAYERS).map(|index| &note.layers[index]).collect();
        let side = if graphics == Graphics::Sixel { MAX_SIXEL_SIDE } else { MAX_SIDE };
        let extents = |axis: usize| {
            layers.iter().map(move |layer| {
                let start = <[i32; 2]>::from(layer.origin)[axis];
                start..start + i32::from(<[u16; 2]>::from(layer.placement.size())[axis])
            })
        };
        let cols = block(extents(0), at.at.x, side / cell.width);
        let rows = block(extents(1), at.at.y, side / cell.height);
        let layers: Vec<_> = (layers.iter().rev())
            .map(|layer| {
                let first =
                    ((cols.start - layer.origin.0) as u16, (rows.start - layer.origin.1) as u16);
                (Arc::clone(&layer.placement), first)
            })
            .collect();
        let size = Size::new(cols.len() as u16, rows.len() as u16);
        let mut hasher = DefaultHasher::new();
        (&layers, size, cell, graphics, note.background).hash(&mut hasher);
        let (key, origin) = (hasher.finish(), (cols.start, rows.start));
        Self { key, layers, origin, size, cell, background: note.background }
    }

    /// Its own column and row at this place on the screen.
    pub(super) fn tile_at(&self, at: Position) -> Option<(u8, u8)> {
        let col = u8::try_from(i32::from(at.x) - self.origin.0).ok()?;
        let row = u8::try_from(i32::from(at.y) - self.origin.1).ok()?;
        (u16::from(col) < self.size.width && u16::from(row) < self.size.height)
            .then_some((col, row))
    }

    pub(super) fn pixels(&self) -> u64 {
        u64::from(self.size.width * self.cell.width)
            * u64::from(self.size.height * self.cell.height)
    }

    /// The pixels of some of its cells, and their width.
    pub(super) fn render(&self, cells: Rect) -> (Vec<Pixel>, usize) {
        let width = usize::from(cells.width * self.cell.width);
        let mut pixels =
            vec![Pixel::default(); width * usize::from(cells.height * self.cell.height)];
        for (placement, first) in &self.layers {
            let first = (first.0 + cells.x, first.1 + cells.y);
            placement.draw(first, (self.cell.width, self.cell.height), &mut pixels, width);
        }
        (pixels, width)
    }
}

/// Along one side: cuts what all `extents` share into blocks of `most` cells, and returns the one
/// that holds `at`.
fn block(extents: impl Iterator<Item = Range<i32>>, at: u16, most: u16) -> Range<i32> {
    let shared = extents.fold(i32::MIN..i32::MAX, |a, b| a.start.max(b.start)..a.end.min(b.end));
    let len = i32::from(most.min(MAX_CELLS));
    let start = shared.start + (i32::from(at) - shared.start) / len * len;
    start..shared.end.min(start + len)
}
