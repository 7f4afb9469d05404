//! The image protocols: sixel, kitty's graphics protocol and iTerm2's inline files.
//!
//! An image takes three steps from the child to the screen:
//!
//! 1. Its protocol's file reads the command, and leaves the costly part as a [`Decoding`]. The
//!    parser stops there, so that a caller with a lock can run the decoding unlocked.
//! 2. `Terminal::finish_decoding` runs it if nobody has, and makes a [`Placement`]: the pixels
//!    laid over a grid of cells. Images and placements never change, so clones share them.
//! 3. Each row of the screen that the placement covers gets a `Strip` of it. The strip then
//!    shares its row's fate: it scrolls, is cut by text, and is held in a frame.

mod decoding;
mod iterm2;
mod kitty;
mod sixel;
mod stored;

use decoding::{Chunks, Purpose};
pub use decoding::{Decoding, ImageFile};

use crate::image::{Placement, Refusal};
use crate::screen::Landing;
use crate::terminal::Terminal;
use crate::{Event, Limit};

/// Images on their way in, and the settings for them.
#[derive(Clone, Debug, Default)]
pub(crate) struct ImageInput {
    pending: Option<(Decoding, Purpose)>,
    sixel: sixel::Settings,
    /// The first command of an image whose last chunk has not come, and its chunks.
    kitty_upload: Option<(kitty::Command, Chunks)>,
    iterm2_upload: Option<(iterm2::Arguments, Chunks)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protocol {
    Sixel,
    Kitty,
    Iterm2,
}

impl Protocol {
    /// The bytes at the start of a string that tell its protocol, and hold a command's keys.
    pub(crate) const HEAD_BYTES: usize = 1024;

    /// The protocol of a string that starts with ESC, `introducer` and `string`.
    #[inline]
    pub(crate) fn of(introducer: u8, string: &[u8]) -> Option<Self> {
        let head = &string[..string.len().min(Self::HEAD_BYTES)];
        match introducer {
            b']' if iterm2::is_image(head) => Some(Self::Iterm2),
            b'P' if sixel::data_start(head).is_some() => Some(Self::Sixel),
            b'_' if head.starts_with(b"G") => Some(Self::Kitty),
            _ => None,
        }
    }
}

impl Terminal {
    /// Acts on a whole string. Of one that was `too_long`, only the head is left.
    #[cold]
    pub(crate) fn receive_image(&mut self, protocol: Protocol, string: Vec<u8>, too_long: bool) {
        match protocol {
            Protocol::Sixel if too_long => self.note_refusal(Refusal::TooLarge),
            Protocol::Sixel => self.receive_sixel(string),
            Protocol::Kitty => self.receive_kitty(string, too_long),
            Protocol::Iterm2 => self.receive_iterm2(string, too_long),
        }
    }

    /// Puts an image on the screen. If it `erases`, the cells under it are erased first.
    fn place(&mut self, placement: Placement, landing: Landing, erases: bool) {
        let placement = self.screen.images.admit_placement(placement);
        self.screen.place_image(&placement, landing, erases);
        self.keep_image_limits();
    }

    pub(crate) fn keep_image_limits(&mut self) {
        if self.screen.evict_images() {
            self.events.push(Event::LimitExceeded(Limit::ImageStore));
        }
    }
}
