//! Images as values: pixels, where they are placed, and the pieces that rows hold.
//!
//! Nothing here knows of the screen. `terminal/graphics` reads the protocols, and `screen/images`
//! puts the result on the rows.

pub(crate) mod formats;
mod pixels;
mod placeholder;
mod placement;
mod store;
mod strip;

pub use pixels::{Image, Pixel};
pub(crate) use placeholder::MARKS;
pub use placeholder::{PLACEHOLDER, push_placeholder};
pub(crate) use placement::{Area, Geometry, Kind, scale};
pub use placement::{Placement, over};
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
