//! Images for HTML and SVG, embedded as PNG.

use std::fmt;

use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;

use super::Export;
use crate::image::Area;
use crate::internal::{ScreenExt, placement_of};
use crate::{Image, PlacedImage};

/// An image and where it goes, in cells from the top left of the export.
pub(super) struct Embedded {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) uri: DataUri,
}

/// Displays as a `data:` URI.
#[derive(Hash)]
pub(super) struct DataUri(Image);

impl fmt::Display for DataUri {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "data:image/png;base64,{}", Base64Display::new(&self.0.to_png(), &STANDARD))
    }
}

impl Export<'_> {
    /// The images that are under the text, or those that are over it, from the back.
    pub(super) fn images(&self, under_text: bool) -> impl Iterator<Item = Embedded> {
        let lines = self.line_range();
        let images = self.screen().images_to_draw(lines.clone()).into_iter();
        let images = images.filter(move |placed| (placed.z_index() < 0) == under_text);
        images.map(move |placed| embed(&placed, lines.start))
    }
}

/// An image that shows whole is embedded as it came, unless it is far larger than its cells.
fn embed(placed: &PlacedImage, first_line: u64) -> Embedded {
    let (left, top) = (placed.start().col.into(), (placed.start().line - first_line) as f64);
    let (placement, image) = (placement_of(placed).0, placed.image());
    let (source, target) = (placement.geometry.source, placement.geometry.target);
    let (cell_width, cell_height) = placement.geometry.cell;
    let across = |pixels: u32| f64::from(pixels) / f64::from(cell_width);
    let down = |pixels: u32| f64::from(pixels) / f64::from(cell_height);
    let (cols, rows) = (f64::from(placed.size().0), f64::from(placed.size().1));
    let is_whole = source == Area::whole(image)
        && across(target.x) + across(target.width) <= cols
        && down(target.y) + down(target.height) <= rows
        && placed.size() == placement.size();
    if is_whole && across(source.width) * down(source.height) <= 4.0 * cols * rows {
        let (left, top) = (left + across(target.x), top + down(target.y));
        let (width, height) = (across(target.width), down(target.height));
        Embedded { left, top, width, height, uri: DataUri(image.clone()) }
    } else {
        Embedded { left, top, width: cols, height: rows, uri: DataUri(placed.render()) }
    }
}
