//! The images on some lines, as readers see them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use super::placeholder;
use crate::image::RefusedImage;
use crate::image::{Image, Pixel, Strip};
use crate::limits::{MAX_DIMENSION, MAX_IMAGE_PIXELS};
use crate::{Point, Screen};

/// A rectangle of cells that shows an image or a part of one, from [`Screen::images`].
///
/// An image that text has cut into comes as several. It is cheap to clone, and stays valid after
/// the screen has changed.
///
/// What happens to an image depends on the protocol that brought it:
///
/// | | Sixel and iTerm2 | kitty | kitty's placeholders |
/// |---|---|---|---|
/// | The cursor ends on the last row | sixel: in the first column; iTerm2: after the image | after the image | as for text |
/// | Text, EL, ECH, ED 0 and 1 | cut those cells out | no effect | as for text |
/// | ED 2, RIS | remove it | remove it | as for text |
/// | A narrower screen | hides the right part | hides the right part | wraps, as for text |
///
/// - Margins clip an image that scrolls within them.
/// - An image belongs to its screen, as do kitty's ids. Those of the alternate screen go when that
///   screen is left.
/// - If a resize wraps the text beside an image, the image's rows move apart with that text.
/// - If the cursor is told to stay, rows that would be below the screen are cut off.
/// - Text in front of an image (kitty's negative z) is drawn with the image's mean colour as the
///   background of its cells.
#[derive(Clone, Debug)]
pub struct PlacedImage {
    /// The first row.
    pub(crate) strip: Strip,
    line: u64,
    rows: u16,
}

impl PlacedImage {
    /// The whole image, as the child sent it. A large one may have fewer pixels.
    pub fn image(&self) -> &Image {
        &self.strip.placement.image
    }

    /// The top left cell.
    pub fn start(&self) -> Point {
        Point { line: self.line, col: self.strip.col }
    }

    /// Columns and rows.
    pub fn size(&self) -> (u16, u16) {
        (self.strip.len, self.rows)
    }

    /// The id that the image has in kitty's protocol, if it has one.
    pub fn id(&self) -> Option<u32> {
        self.strip.placement.kitty_ids().map(|(image, _)| image).filter(|&id| id != 0)
    }

    /// Its place among overlapping images. Below 0 it is also under the text.
    pub fn z_index(&self) -> i32 {
        self.strip.placement.z()
    }

    /// What these cells show of the image, cropped and scaled. Where it does not reach, the pixels
    /// are transparent.
    ///
    /// A cell has the pixels that it had when the image was placed, so that a sixel image comes
    /// back exactly, unless that would make more than the most that an image may have.
    pub fn render(&self) -> Image {
        let (cols, rows) = (u32::from(self.strip.len), u32::from(self.rows));
        let mut cell = self.strip.placement.geometry.cell;
        while u64::from(cols * rows) * u64::from(cell.0) * u64::from(cell.1)
            > MAX_IMAGE_PIXELS.into()
        {
            cell = (cell.0.div_ceil(2), cell.1.div_ceil(2));
        }
        let (width, height) = (cols * u32::from(cell.0), rows * u32::from(cell.1));
        let mut canvas = vec![Pixel::default(); width as usize * height as usize];
        self.strip.placement.draw(self.strip.first, cell, &mut canvas, width as usize);
        Image::from_rgba(width, height, canvas.into_flattened())
    }
}

impl Screen {
    /// The images in view, from the back to the front.
    ///
    /// ```
    /// # #[cfg(feature = "images")] {
    /// let mut vt = nestty_emulator::Emulator::new(80, 24);
    /// vt.feed(b"\x1bPq#1;2;100;0;0!20~\x1b\\");
    ///
    /// let images = vt.screen().images();
    /// assert_eq!(images[0].size(), (3, 1));
    /// assert_eq!((images[0].image().width(), images[0].image().height()), (20, 6));
    /// assert_eq!(images[0].image().rgba()[..4], [255, 0, 0, 255]);
    /// # }
    /// ```
    pub fn images(&self) -> Vec<PlacedImage> {
        self.images_on(self.view_top()..self.view_top() + self.rows as u64)
    }

    /// The last image that the child sent to be shown, and that was too large or could not be read.
    pub fn refused_image(&self) -> Option<RefusedImage> {
        self.images.refused
    }

    /// The images on these lines of the screen and the scrollback, from the back to the front.
    /// They are clipped to the lines and to the width of the screen.
    pub fn images_on(&self, lines: Range<u64>) -> Vec<PlacedImage> {
        if !self.images.is_used() {
            return Vec::new();
        }
        let (all, top) = (self.line_range(), self.top_line());
        let lines = lines.start.max(all.start)..lines.end.min(all.end);
        let mut pieces = Pieces { cols: self.cols, ..Pieces::default() };

        let scrolled = &self.images.scrolled;
        let first = scrolled.partition_point(|(line, _)| *line < lines.start);
        for (line, strip) in scrolled.range(first..).take_while(|it| it.0 < lines.end.min(top)) {
            pieces.add(*line, strip);
        }
        for line in lines.start.max(top)..lines.end {
            for strip in self.shown_strips((line - top) as usize) {
                pieces.add(line, strip);
            }
        }
        let live = &self.images.named[usize::from(self.alternate)].virtuals;
        if let Some(virtuals) = if self.is_synchronizing() { &self.images.held } else { live } {
            for (number, line) in lines.filter_map(|number| Some((number, self.line(number)?))) {
                for strip in placeholder::strips(&line, virtuals) {
                    pieces.add(number, &strip);
                }
            }
        }

        // As in kitty, of two images with the same z the one with the higher id is in front.
        pieces.all.sort_by_key(|it| (it.z_index(), it.id(), it.strip.placement.serial));
        pieces.all
    }
}

/// Joins each strip to the one above it, if that is the row before of the same placement.
#[derive(Default)]
struct Pieces {
    cols: usize,
    all: Vec<PlacedImage>,
    /// The latest piece for a placement's number and a strip's columns.
    latest: HashMap<(u64, u16, u16, u16), usize>,
}

impl Pieces {
    fn add(&mut self, line: u64, strip: &Strip) {
        let Some(strip) = strip.within(0..self.cols) else { return };
        let entry =
            self.latest.entry((strip.placement.serial, strip.first.0, strip.col, strip.len));
        if let Entry::Occupied(latest) = &entry {
            let above = &mut self.all[*latest.get()];
            let next = (above.line + u64::from(above.rows), above.strip.first.1 + above.rows);
            if next == (line, strip.first.1) && above.rows < MAX_DIMENSION {
                above.rows += 1;
                return;
            }
        }
        entry.insert_entry(self.all.len());
        self.all.push(PlacedImage { strip, line, rows: 1 });
    }
}
