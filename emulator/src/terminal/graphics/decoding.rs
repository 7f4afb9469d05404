//! The costly part of taking in an image, as a job that needs nothing of the terminal.
//!
//! The terminal holds at most one, and parses nothing more until it has used the result. Whoever
//! needs the result first computes it: an I/O thread with its lock released, or else the terminal
//! itself. Clones of the terminal share the job, and get the same result.

use std::sync::{Arc, OnceLock};
use std::{fmt, io};

use base64::Engine;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};

use super::sixel::{self, Palette};
use super::{ImageInput, iterm2, kitty};
use crate::image::{Image, Refusal, RefusedImage, Room, formats};
use crate::limits::MAX_IMAGE_BYTES;
use crate::terminal::Terminal;
use crate::{Event, Limit};

/// The pixels on its shorter side that an image keeps on however small a screen, since the font may
/// grow, and the true size of a cell may not be known.
const SHARP_SIDE: u32 = 1440;

/// An image that waits to be decoded.
#[derive(Clone)]
pub struct Decoding(Arc<Job>);

struct Job {
    source: Source,
    room: Room,
    result: OnceLock<Result<Decoded, Refusal>>,
}

/// An image as the child sent it.
pub(super) enum Source {
    Sixel {
        dcs: Vec<u8>,
        palette: Palette,
    },
    /// A whole file in base64, from `start` on.
    File {
        text: Vec<u8>,
        start: usize,
    },
    /// The payload in base64, from `start` on.
    Kitty {
        command: kitty::Command,
        text: Vec<u8>,
        start: usize,
    },
}

/// What to do with the image.
#[derive(Clone, Debug)]
pub(super) enum Purpose {
    Sixel { transparent: bool },
    Iterm2(iterm2::Arguments),
    Kitty(kitty::Command),
}

#[derive(Clone)]
struct Decoded {
    image: Image,
    /// The colours that a sixel image left.
    palette: Option<Palette>,
}

/// A file that a permitted child has named.
#[derive(Debug)]
pub struct ImageFile {
    /// A path, or with `shared_memory` the name of an object of it.
    pub name: String,
    /// Whether `name` is that of an object of shared memory.
    pub shared_memory: bool,
    /// The child wants it deleted once it is read.
    pub temporary: bool,
    /// The bytes to skip.
    pub offset: u64,
    /// The most bytes to read.
    pub len: u64,
}

pub(super) type ReadFile = fn(&ImageFile) -> io::Result<Vec<u8>>;

impl Decoding {
    /// Decodes the image, which can take a second. The emulator has no I/O, so an image in a file
    /// is refused unless there is a way to read it.
    pub fn run(&self, read_file: Option<ReadFile>) {
        self.result(read_file);
    }

    fn result(&self, read_file: Option<ReadFile>) -> &Result<Decoded, Refusal> {
        self.0.result.get_or_init(|| self.0.source.decode(&self.0.room, read_file))
    }
}

impl fmt::Debug for Decoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoding").finish_non_exhaustive()
    }
}

impl Source {
    fn decode(&self, room: &Room, read_file: Option<ReadFile>) -> Result<Decoded, Refusal> {
        let image = match self {
            Self::Sixel { dcs, palette } => {
                let mut palette = palette.clone();
                let data = &dcs[sixel::data_start(dcs).unwrap_or(0)..];
                let image = room.keep_image(sixel::decode(data, &mut palette)?);
                return Ok(Decoded { image, palette: Some(palette) });
            }
            Self::File { text, start } => {
                formats::decode_file(&from_base64(&text[*start..])?, room)?
            }
            Self::Kitty { command, text, start } => {
                command.decode(from_base64(&text[*start..])?, room, read_file)?
            }
        };
        Ok(Decoded { image, palette: None })
    }
}

/// Some programs leave the padding out, and chafa pads each chunk after bits that are not zero.
fn from_base64(text: &[u8]) -> Result<Vec<u8>, Refusal> {
    const ENGINE: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        NO_PAD.with_decode_allow_trailing_bits(true),
    );
    let mut bytes = Vec::new();
    let mut start = 0;
    for end in memchr::memchr_iter(b'=', text).chain([text.len()]) {
        let decoded = ENGINE.decode_vec(&text[start..end], &mut bytes);
        decoded.map_err(|_| Refusal::Invalid("the data is not base64"))?;
        start = end + 1;
    }
    Ok(bytes)
}

/// The base64 of an image that arrives in chunks.
#[derive(Clone, Debug, Default)]
pub(super) struct Chunks {
    pub(super) text: Vec<u8>,
    /// It has gone past the limit. The chunks that are still to come are dropped.
    pub(super) too_large: bool,
}

impl Chunks {
    pub(super) fn push(&mut self, chunk: &[u8]) {
        if self.too_large || self.text.len() + chunk.len() > MAX_IMAGE_BYTES {
            self.refuse();
        } else {
            self.text.extend_from_slice(chunk);
        }
    }

    pub(super) fn refuse(&mut self) {
        *self = Self { text: Vec::new(), too_large: true };
    }
}

impl Terminal {
    pub(super) fn start_decoding(&mut self, source: Source, purpose: Purpose) {
        // An iTerm2 file is never shown wider than the screen is now, and has no id to be zoomed by.
        let screen_width = self.pixels(self.cell_pixels()).0 as u32;
        let enough_side =
            matches!(purpose, Purpose::Iterm2(_)).then(|| screen_width.max(SHARP_SIDE));
        let room = Room { account: self.screen.images.account.clone(), enough_side };
        let decoding = Decoding(Arc::new(Job { source, room, result: OnceLock::new() }));
        self.image_input.pending = Some((decoding, purpose));
    }

    /// Whether [`finish_decoding`](Self::finish_decoding) must come before more is parsed.
    #[inline]
    pub(crate) fn is_decoding(&self) -> bool {
        self.image_input.pending.is_some()
    }

    /// Shows or stores the image that waits, if there is one.
    #[inline]
    pub(crate) fn finish_decoding(&mut self) {
        if self.is_decoding() {
            self.use_decoded();
        }
    }

    #[cold]
    fn use_decoded(&mut self) {
        let Some((decoding, purpose)) = self.image_input.pending.take() else { return };
        match (purpose, decoding.result(None).clone()) {
            (Purpose::Kitty(command), result) => {
                self.use_kitty_image(&command, result.map(|decoded| decoded.image));
            }
            (Purpose::Sixel { transparent }, Ok(Decoded { image, palette })) => {
                self.show_sixel(image, palette, transparent);
            }
            (Purpose::Iterm2(arguments), Ok(decoded)) => self.show_file(&arguments, decoded.image),
            // Programs send an empty sixel image to see whether the cursor moves.
            (Purpose::Sixel { .. }, Err(Refusal::Invalid(_))) => {}
            (_, Err(refusal)) => self.note_refusal(refusal),
        }
    }

    /// Tells the app of an image that was meant to show, and does not.
    pub(super) fn note_refusal(&mut self, refusal: Refusal) {
        let (images, is_too_large) = (&mut self.screen.images, refusal == Refusal::TooLarge);
        images.changes += 1;
        images.refused = Some(RefusedImage { number: images.changes, is_too_large });
        if is_too_large {
            self.events.push(Event::LimitExceeded(Limit::Image));
        }
    }
}

impl ImageInput {
    /// The image at which feeding has stopped.
    pub(crate) fn pending_decoding(&self) -> Option<Decoding> {
        self.pending.as_ref().map(|(decoding, _)| decoding.clone())
    }
}
