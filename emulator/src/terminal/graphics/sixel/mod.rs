//! Sixel: `DCS P1 ; P2 ; P3 q data ST`, its modes, and XTSMGRAPHICS.

mod decode;
mod palette;

pub(super) use decode::decode;
pub(super) use palette::Palette;

use super::decoding::{Purpose, Source};
use crate::image::{Geometry, Image, Kind, Placement};
use crate::limits::{MAX_IMAGE_PIXELS, SIXEL_COLORS};
use crate::output::reply;
use crate::screen::Landing;
use crate::terminal::Terminal;

/// The settings that last from one image to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    /// Mode 80: an image goes to the top left corner, and the cursor stays.
    pub(super) at_home: bool,
    /// Mode 8452: the cursor ends to the right of the image.
    pub(super) cursor_right: bool,
    /// With mode 1070 reset, the colours that the last image left.
    pub(super) shared_palette: Option<Palette>,
}

/// Where the data starts, if `dcs` is a sixel image.
pub(super) fn data_start(dcs: &[u8]) -> Option<usize> {
    let end = dcs.iter().position(|byte| !matches!(byte, b'0'..=b'9' | b';'))?;
    (dcs[end] == b'q').then_some(end + 1)
}

impl Terminal {
    pub(super) fn receive_sixel(&mut self, dcs: Vec<u8>) {
        let [_, background] = decode::numbers(&mut &dcs[..]);
        let palette = self.image_input.sixel.shared_palette.clone().unwrap_or_default();
        let purpose = Purpose::Sixel { transparent: background == 1 };
        self.start_decoding(Source::Sixel { dcs, palette }, purpose);
    }

    /// Where the data paints nothing, the background shows. If the image is `transparent`, so do
    /// the text and the images that were there.
    pub(super) fn show_sixel(&mut self, image: Image, palette: Option<Palette>, transparent: bool) {
        let geometry = Geometry::natural(&image, self.cell_pixels());
        let settings = &mut self.image_input.sixel;
        if settings.shared_palette.is_some() {
            settings.shared_palette = palette;
        }
        let landing = match (settings.at_home, settings.cursor_right) {
            (true, _) => Landing::AtHome,
            (false, true) => Landing::CursorRight,
            (false, false) => Landing::CursorLeft,
        };
        let erases = !transparent || image.is_opaque();
        self.place(Placement::new(image, geometry, Kind::InCells), landing, erases);
    }

    /// Modes 80, 1070 and 8452. They exist only while images are on.
    pub(crate) fn sixel_mode(&self, number: u16) -> Option<bool> {
        let settings = &self.image_input.sixel;
        match number {
            _ if !self.config.shows_images() => None,
            80 => Some(settings.at_home),
            1070 => Some(settings.shared_palette.is_none()),
            8452 => Some(settings.cursor_right),
            _ => None,
        }
    }

    pub(crate) fn set_sixel_mode(&mut self, number: u16, on: bool) {
        let settings = &mut self.image_input.sixel;
        match number {
            _ if !self.config.shows_images() => {}
            80 => settings.at_home = on,
            1070 if on => settings.shared_palette = None,
            1070 => _ = settings.shared_palette.get_or_insert_default(),
            8452 => settings.cursor_right = on,
            _ => {}
        }
    }

    /// XTSMGRAPHICS: item 1 is the number of colours, and item 2 the size of an image. Neither can
    /// be changed, so setting one reports what it is.
    ///
    /// As in xterm, it takes three parameters. A reply has either two, or an action of 0, so that
    /// one that is echoed gets no reply.
    pub(crate) fn report_graphics(&mut self, params: &[u16]) {
        let &[item, action, _, ..] = params else { return };
        if action == 0 || !self.config.shows_images() {
            return;
        }
        let (side, cell) = (MAX_IMAGE_PIXELS.isqrt() as usize, self.cell_pixels());
        let width = side.min(self.screen.cols * usize::from(cell.0));
        let height = side.min(self.screen.rows * usize::from(cell.1));
        match (item, action) {
            (1, 1..=4) => reply!(self, "\x1b[?1;0;{SIXEL_COLORS}S"),
            (2, 1..=3) => reply!(self, "\x1b[?2;0;{width};{height}S"),
            (2, 4) => reply!(self, "\x1b[?2;0;{side};{side}S"),
            (1 | 2, _) => reply!(self, "\x1b[?{item};2S"),
            _ => reply!(self, "\x1b[?{item};1S"),
        }
    }
}
