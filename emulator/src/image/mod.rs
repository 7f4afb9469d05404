//! Images: sixel, kitty's graphics protocol and iTerm2's inline files.
//!
//! An image takes three steps from the child to the screen:
//!
//! 1. Its protocol's file reads the command, and leaves the costly part as a [`Decoding`]. The
//!    parser stops there, so that a caller with a lock can run the decoding unlocked.
//! 2. `Terminal::finish_decoding` runs it if nobody has, and makes a [`Placement`]: the pixels
//!    laid over a grid of cells. Images and placements never change, so clones share them.
//! 3. Each row of the screen that the placement covers gets a [`Strip`] of it. The strip then
//!    shares its row's fate: it scrolls, is cut by text, and is held in a frame.

mod decoding;
mod formats;
mod iterm2;
mod kitty;
mod pixels;
mod placement;
mod sixel;
mod state;
mod store;
mod stored;
mod strip;
mod visible;

use decoding::Decoding;
pub use pixels::Image;
use pixels::Pixel;
pub(crate) use placement::{Area, Placement};
pub(crate) use state::{ImageInput, Protocol};
pub(crate) use store::ImageStore;
pub(crate) use strip::{Strip, Strips};
pub use visible::PlacedImage;

/// What nestty's crates need to decode and draw images. It may change in any release.
#[doc(hidden)]
pub mod image_internals {
    pub use super::decoding::{Decoding, ImageFile};
    pub use super::kitty::placeholder::{PLACEHOLDER, push_placeholder};
    pub use super::pixels::Pixel;
    pub use super::placement::{Placement, over};

    /// The images that are drawn on top of each other in one cell.
    pub const MAX_LAYERS: usize = crate::limits::MAX_IMAGE_LAYERS;
}

/// Why an image is not shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// It is past a limit on its bytes or its pixels.
    TooLarge,
    /// The command makes no sense, for this reason.
    Invalid(&'static str),
    /// The data is damaged, or in a format that is not known.
    Undecodable,
    /// There are fewer bytes than its size asks for.
    Short,
    /// No image has that id or number.
    Unknown,
    /// It is in a file, and files are not permitted.
    Forbidden,
    /// Its file cannot be read.
    Unreadable,
}
