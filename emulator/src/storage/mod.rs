//! Where cells live: rows of two planes on the screen, and packed text in the scrollback.

mod glyph;
mod grid;
mod history;
mod links;
mod row;
pub(crate) mod tabs;

pub(crate) use glyph::Glyph;
pub(crate) use grid::Grid;
pub(crate) use history::{Bookmark, History, OpenRow, PackedRow, Run};
pub use links::Link;
pub(crate) use links::Links;
pub(crate) use row::{Mark, MarkKind, Row, Wrap};
