//! The way from a widget to the backend, past the buffer.
//!
//! ratatui renders a frame and draws it in one call, so the notes wait in a list of the thread. A
//! note that is stale, or meant for another terminal, matches no cell and does nothing.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use nestty_emulator::Rgb;
use nestty_emulator::internal::Placement;
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::Color;

/// Views with images in one frame. The earliest of more keep their half blocks.
const MAX_NOTES: usize = 256;

static LISTENERS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static NOTES: RefCell<Vec<Note>> = const { RefCell::new(Vec::new()) };
}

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
    /// With no listener it is dropped, so that it keeps no pixels alive.
    pub(super) fn leave(self) {
        if LISTENERS.load(Ordering::Relaxed) > 0 {
            NOTES.with_borrow_mut(|notes| {
                notes.retain(|note| note.area != self.area);
                if notes.len() == MAX_NOTES {
                    notes.remove(0);
                }
                notes.push(self);
            });
        }
    }
}

/// Notes are kept only while one of these exists.
#[derive(Debug)]
pub struct Listener(());

impl Default for Listener {
    fn default() -> Self {
        LISTENERS.fetch_add(1, Ordering::Relaxed);
        Self(())
    }
}

impl Listener {
    /// The notes that this thread has left since the last call, oldest first.
    pub fn take(&self) -> Vec<Note> {
        NOTES.take()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, Ordering::Relaxed);
    }
}
