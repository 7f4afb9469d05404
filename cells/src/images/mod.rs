//! Images in a ratatui buffer.
//!
//! A cell cannot hold pixels. So an [`ImageLayer`] draws half blocks, which any backend can show,
//! and leaves a [`Note`] of what they stand for. A backend whose host has real graphics takes the
//! notes when it draws the frame, and shows the pixels in each cell that is still as the layer left
//! it. Whatever has been drawn over an image since, such as a popup, therefore stays in front.

mod blocks;
mod note;

pub use blocks::ImageLayer;
pub use note::{ImageCell, Layer, Note};
