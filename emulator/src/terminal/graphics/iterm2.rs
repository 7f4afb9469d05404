//! iTerm2's inline files: `OSC 1337 ; File = arguments : base64`, whole or in parts.

use super::decoding::{Chunks, Purpose, Source};
use crate::image::{Area, Geometry, Image, Kind, Placement, Refusal, scale};
use crate::screen::Landing;
use crate::terminal::Terminal;

const WHOLE: &[u8] = b"1337;File=";
const FIRST_PART: &[u8] = b"1337;MultipartFile=";
const PART: &[u8] = b"1337;FilePart=";
const END: &[u8] = b"1337;FileEnd";

/// Whether an OSC is one of these four.
#[inline]
pub(super) fn is_image(osc: &[u8]) -> bool {
    [WHOLE, FIRST_PART, PART, END].iter().any(|start| osc.starts_with(start))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Arguments {
    /// Without it the file is a download, and is dropped.
    pub(super) inline: bool,
    pub(super) width: Length,
    pub(super) height: Length,
    pub(super) stretches: bool,
    pub(super) keeps_cursor: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Length {
    #[default]
    Auto,
    Cells(u32),
    Pixels(u32),
    /// Of the screen.
    Percent(u32),
}

impl Arguments {
    pub(super) fn parse(text: &[u8]) -> Self {
        let mut arguments = Self::default();
        for argument in text.split(|&byte| byte == b';') {
            match str::from_utf8(argument).ok().and_then(|it| it.split_once('=')) {
                Some(("inline", value)) => arguments.inline = value != "0",
                Some(("width", value)) => arguments.width = Length::parse(value),
                Some(("height", value)) => arguments.height = Length::parse(value),
                Some(("preserveAspectRatio", value)) => arguments.stretches = value == "0",
                Some(("doNotMoveCursor", value)) => arguments.keeps_cursor = value == "1",
                _ => {}
            }
        }
        arguments
    }
}

impl Length {
    fn parse(text: &str) -> Self {
        let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
        match (text[..text.len() - unit.len()].parse(), unit) {
            (Ok(count @ 1..), "") => Self::Cells(count),
            (Ok(count @ 1..), "px") => Self::Pixels(count),
            (Ok(count @ 1..), "%") => Self::Percent(count),
            _ => Self::Auto,
        }
    }

    /// In pixels, along a side of the screen that has `cells` cells of `cell` pixels.
    fn resolve(self, cell: u16, cells: usize) -> Option<u32> {
        match self {
            Self::Auto => None,
            Self::Cells(count) => Some(count.saturating_mul(cell.into())),
            Self::Pixels(count) => Some(count),
            Self::Percent(percent) => Some(scale(cells as u32 * u32::from(cell), percent, 100)),
        }
    }
}

impl Terminal {
    pub(super) fn receive_iterm2(&mut self, osc: Vec<u8>, too_long: bool) {
        let upload = &mut self.image_input.iterm2_upload;
        if let Some(text) = osc.strip_prefix(FIRST_PART) {
            *upload = Some((Arguments::parse(text), Chunks::default()));
        } else if let Some(part) = osc.strip_prefix(PART) {
            match upload {
                Some((_, chunks)) if too_long => chunks.refuse(),
                Some((arguments, chunks)) if arguments.inline => chunks.push(part),
                _ => {}
            }
        } else if osc.starts_with(END) {
            if let Some((arguments, chunks)) = upload.take() {
                self.decode_file(arguments, chunks, 0);
            }
        } else if let Some(colon) = memchr::memchr(b':', &osc) {
            let arguments = Arguments::parse(&osc[WHOLE.len()..colon]);
            self.decode_file(arguments, Chunks { text: osc, too_large: too_long }, colon + 1);
        } else if too_long {
            self.note_refusal(Refusal::TooLarge);
        }
    }

    fn decode_file(&mut self, arguments: Arguments, chunks: Chunks, start: usize) {
        if chunks.too_large {
            self.note_refusal(Refusal::TooLarge);
        } else if arguments.inline {
            let source = Source::File { text: chunks.text, start };
            self.start_decoding(source, Purpose::Iterm2(arguments));
        }
    }

    /// An image that would pass the right edge is shrunk.
    pub(super) fn show_file(&mut self, arguments: &Arguments, image: Image) {
        let (cell, source) = (self.cell_pixels(), Area::as_sent(&image));
        let width = arguments.width.resolve(cell.0, self.screen.cols);
        let height = arguments.height.resolve(cell.1, self.screen.rows);
        let mut size = source.sized(width, height);
        let room = self.screen.columns_for_image() as u32 * u32::from(cell.0);
        if size.0 > room {
            size = (room, scale(size.1, room, size.0));
        }
        let mut geometry = Geometry::new(source, Area::at((0, 0), size), cell);
        if !arguments.stretches && width.is_some() && height.is_some() {
            geometry.keep_aspect();
        }
        let landing = if arguments.keeps_cursor { Landing::InPlace } else { Landing::CursorRight };
        self.place(Placement::new(image, geometry, Kind::InCells), landing, true);
    }
}
