//! Images as values: pixels, where they are placed, and the pieces that rows hold.
//!
//! Nothing here knows of the screen. `terminal/graphics` reads the protocols, and `screen/images`
//! puts the result on the rows.

mod budget;
#[cfg(feature = "images")]
mod exif;
pub(crate) mod formats;
mod pixels;
mod placeholder;
mod placement;
mod reduce;
mod room;
mod store;
mod strip;

use std::fmt;

pub(crate) use budget::Account;
pub use budget::ImageBudget;
pub use pixels::{Image, Pixel};
pub(crate) use placeholder::MARKS;
pub use placeholder::{PLACEHOLDER, push_placeholder};
pub(crate) use placement::{Area, Geometry, Kind, scale};
pub use placement::{Placement, over};
pub(crate) use room::Room;
pub(crate) use store::{ImageStore, Named, NamedImage, Usage, Virtuals};
pub(crate) use strip::{Strip, Strips};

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

/// The last image that could not be shown, from [`Screen::refused_image`](crate::Screen::refused_image).
/// It displays as a few words for the user. No two refusals of one emulator are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RefusedImage {
    pub(crate) number: u64,
    pub(crate) is_too_large: bool,
}

impl fmt::Display for RefusedImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reason = if self.is_too_large { "too large" } else { "damaged or unknown format" };
        write!(f, "image not shown: {reason}")
    }
}
