//! The conversion between the nestty emulator's cells and ratatui's, for nestty's widgets and
//! backends.
//!
//! | | To ratatui | From ratatui |
//! |---|---|---|
//! | Colours and styles | [`IntoRatatui`] | [`FromRatatui`] |
//! | Cells | [`Renderer`] | [`Brush`] |
//!
//! The two directions are inverses: a buffer that a brush has painted is rendered unchanged.
//!
//! Apps use the two traits, through the `nestty` crate. The rest serves nestty's own crates, which
//! pin this one's version.

mod brush;
mod content;
mod escapes;
mod fit;
pub mod images;
pub mod notes;
mod render;
mod style;
pub mod width;

pub use brush::Brush;
pub use content::{Content, Run};
pub use escapes::embed_escapes;
pub use render::{Renderer, first_half, highlight, lay_over, to_buffer};
pub use style::{FromRatatui, IntoRatatui, indexed, map_colors, style_of};
