//! What the screen keeps of images apart from its rows, and the limits on all of them.
//!
//! Pixels are freed with the last strip or id that refers to them, and the store is not told. It
//! only adds up what comes in. When that sum passes a limit, it takes stock of what is really left,
//! and evicts if that is still too much.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::{Account, Image, Placement, RefusedImage, Strip};
use crate::limits::{MAX_IMAGES, MAX_PLACEMENTS, MAX_SCROLLED_STRIPS};
use crate::{Config, Theme};

#[derive(Clone, Debug, Default)]
pub(crate) struct ImageStore {
    /// The config's theme, for those who draw. `None` if images are off.
    pub(crate) theme: Option<Theme>,
    /// kitty's images of the main screen, then of the alternate one.
    pub(crate) named: [Named; 2],
    /// While a frame is held, the placements that its placeholders show.
    pub(crate) held: Virtuals,
    /// The strips in the scrollback with their lines, from the top.
    pub(crate) scrolled: VecDeque<(u64, Strip)>,
    /// The number of the last image or placement.
    pub(crate) serial: u64,
    /// Counts the changes that no row of the screen tells of.
    pub(crate) changes: u64,
    /// At least what is in use.
    pub(crate) usage: Usage,
    pub(crate) account: Account,
    pub(crate) refused: Option<RefusedImage>,
}

/// The placements that placeholders show, by the ids of the image and of the placement.
pub(crate) type Virtuals = Option<Arc<BTreeMap<(u32, u32), Arc<Placement>>>>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Named {
    pub(crate) images: BTreeMap<u32, NamedImage>,
    pub(crate) virtuals: Virtuals,
}

#[derive(Clone, Debug)]
pub(crate) struct NamedImage {
    pub(crate) image: Image,
    /// kitty's `I`, or 0.
    pub(crate) number: u32,
    pub(crate) serial: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub(crate) bytes: usize,
    pub(crate) images: usize,
    pub(crate) placements: usize,
}

impl Usage {
    /// Whether all three are within so many eighths of their limits, of which one is `most_bytes`.
    pub(crate) fn is_within(self, eighths: usize, most_bytes: usize) -> bool {
        self.bytes <= most_bytes / 8 * eighths
            && self.images <= MAX_IMAGES / 8 * eighths
            && self.placements <= MAX_PLACEMENTS / 8 * eighths
    }
}

impl ImageStore {
    pub(crate) fn new(config: &Config) -> Self {
        Self { theme: config.shows_images().then_some(config.theme), ..Self::default() }
    }

    /// Whether there has ever been an image. Until then no operation need look for one.
    #[inline]
    pub(crate) fn is_used(&self) -> bool {
        self.serial != 0
    }

    /// Numbers and counts a new placement.
    pub(crate) fn admit_placement(&mut self, placement: Placement) -> Arc<Placement> {
        let serial = self.admit(&placement.image);
        self.usage.placements += 1;
        Arc::new(Placement { serial, ..placement })
    }

    /// Counts an image that may be new, and returns the next number.
    pub(crate) fn admit(&mut self, image: &Image) -> u64 {
        image.charge_to(&self.account);
        self.usage.bytes += image.rgba().len();
        self.usage.images += 1;
        self.serial += 1;
        self.serial
    }

    /// Takes the strips of a row that becomes `line` of the scrollback.
    pub(crate) fn scroll_out(&mut self, line: u64, strips: &[Strip]) {
        self.scrolled.extend(strips.iter().map(|strip| (line, strip.clone())));
        self.scrolled.drain(..self.scrolled.len().saturating_sub(MAX_SCROLLED_STRIPS));
    }

    /// Drops the strips above `line`, whose text has left the scrollback.
    pub(crate) fn forget_above(&mut self, line: u64) {
        while self.scrolled.front().is_some_and(|(at, _)| *at < line) {
            self.scrolled.pop_front();
        }
    }

    /// Keeps what placeholders show now, for a frame that is held.
    #[inline]
    pub(crate) fn hold(&mut self, alternate: bool) {
        self.held.clone_from(&self.named[usize::from(alternate)].virtuals);
    }

    #[inline]
    pub(crate) fn release(&mut self) {
        self.held = None;
    }

    /// Forgets kitty's ids on one screen.
    pub(crate) fn forget_names(&mut self, alternate: bool) {
        self.named[usize::from(alternate)] = Named::default();
    }
}
