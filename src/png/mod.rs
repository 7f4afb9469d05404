//! The SVG of a screen, drawn as a PNG by resvg.

mod fonts;

use std::io;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use crate::Export;

/// Pixels of one picture, at four bytes each. That is 18,000 lines of 80 columns.
const MAX_PIXELS: u32 = 1 << 28;

pub(crate) fn draw(svg: Export<'_>, (width, height): (f64, f64)) -> io::Result<Vec<u8>> {
    let too_large = || {
        let reason = format!(
            "a PNG of {width}x{height} is over the limit of {MAX_PIXELS} pixels: \
             export fewer lines, or SVG"
        );
        io::Error::new(io::ErrorKind::FileTooLarge, reason)
    };
    if width * height > MAX_PIXELS.into() {
        return Err(too_large());
    }
    let options = Options {
        fontdb: fonts::system()?,
        font_resolver: fonts::resolver(),
        ..Options::default()
    };
    let tree = Tree::from_str(&svg.to_string(), &options).map_err(io::Error::other)?;
    let mut pixels = Pixmap::new(width as u32, height as u32).ok_or_else(too_large)?;
    resvg::render(&tree, Transform::identity(), &mut pixels.as_mut());
    pixels.encode_png().map_err(io::Error::other)
}
