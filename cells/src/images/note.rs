//! What a view tells the backend of its images; see [`notes`](crate::notes).

use std::sync::Arc;

use nestty_emulator::Rgb;
use nestty_emulator::internal::Placement;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::Color;

use crate::notes;

/// The images of one view.
#[derive(Debug)]
pub struct Note {
    /// Where the view was drawn.
    pub area: Rect,
    /// The layers that `cells` and other layers point to.
    pub layers: Vec<Layer>,
    /// In order of row and column.
    pub cells: Vec<ImageCell>,
    /// What the default background is taken to be, behind a pixel that is partly transparent.
    pub background: Rgb,
}

/// An image, and what lies behind it.
#[derive(Debug)]
pub struct Layer {
    /// The pixels and their cells.
    pub placement: Arc<Placement>,
    /// Where its first cell is in the buffer, or would be.
    pub origin: (i32, i32),
    /// The index of the next layer back.
    pub behind: Option<usize>,
}

/// A cell that stands for a part of an image.
#[derive(Clone, Copy, Debug)]
pub struct ImageCell {
    /// Its place in the buffer.
    pub at: Position,
    /// The index of the layer in front.
    pub layer: usize,
    /// The character and the two colours that were drawn.
    pub drawn: (char, Color, Color),
    /// The background that the cell had before.
    pub background: Color,
}

impl Note {
    pub(super) fn leave(self) {
        notes::leave(|all| notes::push(&mut all.images, self, |note| note.area));
    }
}
