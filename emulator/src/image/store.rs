//! What the screen keeps of images apart from its rows, and the limits on all of them.
//!
//! Pixels are freed with the last strip or id that refers to them, so nothing is counted as it
//! goes. The store only adds up what comes in. When that sum passes a limit, it takes stock of what
//! is really left, and evicts if that is still too much.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::Arc;

use super::{Image, Placement, Strip};
use crate::limits::{MAX_IMAGE_STORE_BYTES, MAX_IMAGES, MAX_PLACEMENTS, MAX_SCROLLED_STRIPS};
use crate::{Config, Screen, Theme};

#[derive(Clone, Debug, Default)]
pub(crate) struct ImageStore {
    /// The config's theme, for those who draw. `None` if images are off.
    pub(crate) theme: Option<Theme>,
    /// kitty's images of the main screen, then of the alternate one.
    pub(super) named: [Named; 2],
    /// While a frame is held, the placements that its placeholders show.
    pub(super) held: Virtuals,
    /// The strips in the scrollback with their lines, from the top.
    pub(crate) scrolled: VecDeque<(u64, Strip)>,
    /// The number of the last image or placement.
    pub(super) serial: u64,
    /// Counts the changes that no row of the screen tells of.
    pub(crate) changes: u64,
    /// At least what is in use.
    pub(super) usage: Usage,
}

/// The placements that placeholders show, by the ids of the image and of the placement.
pub(super) type Virtuals = Option<Arc<BTreeMap<(u32, u32), Arc<Placement>>>>;

#[derive(Clone, Debug, Default)]
pub(super) struct Named {
    pub(super) images: BTreeMap<u32, NamedImage>,
    pub(super) virtuals: Virtuals,
}

#[derive(Clone, Debug)]
pub(super) struct NamedImage {
    pub(super) image: Image,
    /// kitty's `I`, or 0.
    pub(super) number: u32,
    pub(super) serial: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub(super) bytes: usize,
    pub(super) images: usize,
    pub(super) placements: usize,
}

impl Usage {
    /// Whether all three are within so many eighths of their limits.
    pub(super) fn is_within(self, eighths: usize) -> bool {
        self.bytes <= MAX_IMAGE_STORE_BYTES / 8 * eighths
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
    pub(super) fn admit_placement(&mut self, placement: Placement) -> Arc<Placement> {
        let serial = self.admit(&placement.image);
        self.usage.placements += 1;
        Arc::new(Placement { serial, ..placement })
    }

    /// Counts an image that may be new, and returns the next number.
    pub(super) fn admit(&mut self, image: &Image) -> u64 {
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

/// One image in use, when the store takes stock.
#[derive(Default)]
struct Holding {
    bytes: usize,
    has_id: bool,
    placements: usize,
    serial: u64,
}

impl Screen {
    pub(super) fn named_images(&mut self) -> &mut Named {
        &mut self.images.named[usize::from(self.alternate)]
    }

    /// Every placement on either screen, oldest first.
    pub(super) fn all_placements(&self) -> Vec<&Placement> {
        let virtuals = self.images.named.iter().flat_map(|named| &named.virtuals);
        let mut placements: Vec<_> = self.placements(false).chain(self.placements(true)).collect();
        placements.extend(virtuals.flat_map(|virtuals| virtuals.values()).map(Arc::as_ref));
        placements.sort_unstable_by_key(|placement| placement.serial);
        placements.dedup_by_key(|placement| placement.serial);
        placements
    }

    /// Brings the store back within its limits. Returns whether anything had to go.
    ///
    /// Images that are not placed go first, then the oldest placements. It frees an eighth more
    /// than it must, so that the next image does not have it take stock again.
    pub(super) fn evict_images(&mut self) -> bool {
        if self.images.usage.is_within(8) {
            return false;
        }
        self.spend_on_strips();
        let placements = self.all_placements();
        let mut holdings = HashMap::<usize, Holding>::new();
        for named in self.images.named.iter().flat_map(|named| named.images.values()) {
            let (bytes, serial) = (named.image.rgba().len(), named.serial);
            let holding = Holding { bytes, has_id: true, placements: 0, serial };
            holdings.insert(named.image.address(), holding);
        }
        for placement in &placements {
            let holding = holdings.entry(placement.image.address()).or_default();
            holding.bytes = placement.image.rgba().len();
            holding.placements += 1;
        }
        let mut usage = Usage {
            bytes: holdings.values().map(|holding| holding.bytes).sum(),
            images: holdings.len(),
            placements: placements.len(),
        };
        if usage.is_within(8) {
            self.images.usage = usage;
            return false;
        }

        // The image that has just come is not placed yet, and must stay.
        let is_spare = |it: &Holding| it.placements == 0 && it.serial != self.images.serial;
        let mut spare: Vec<_> = holdings.iter().filter(|(_, it)| is_spare(it)).collect();
        spare.sort_unstable_by_key(|(_, holding)| holding.serial);
        let spare: Vec<usize> = spare.into_iter().map(|(&address, _)| address).collect();
        let lacks_room = |usage: Usage| !Usage { placements: 0, ..usage }.is_within(7);
        let mut free = |address: usize, usage: &mut Usage, was_placed: bool| {
            let Some(holding) = holdings.get_mut(&address) else { return };
            holding.placements -= usize::from(was_placed);
            if holding.placements == 0 && (!holding.has_id || lacks_room(*usage)) {
                (usage.bytes, usage.images) = (usage.bytes - holding.bytes, usage.images - 1);
                holdings.remove(&address);
            }
        };
        for address in spare {
            free(address, &mut usage, false);
        }
        let mut last_evicted = 0;
        for placement in placements {
            if usage.is_within(7) {
                break;
            }
            (usage.placements, last_evicted) = (usage.placements - 1, placement.serial);
            free(placement.image.address(), &mut usage, true);
        }

        for alternate in [false, true] {
            self.remove_placements(alternate, |placement| placement.serial <= last_evicted);
            self.remove_virtuals(alternate, |placement| placement.serial <= last_evicted);
            let named = &mut self.images.named[usize::from(alternate)];
            named.images.retain(|_, named| holdings.contains_key(&named.image.address()));
        }
        self.images.usage = usage;
        true
    }

    /// Removes the placements for placeholders that `chosen` accepts, on one screen.
    pub(super) fn remove_virtuals(&mut self, alternate: bool, chosen: impl Fn(&Placement) -> bool) {
        let virtuals = &mut self.images.named[usize::from(alternate)].virtuals;
        if let Some(map) = virtuals
            && map.values().any(|it| chosen(it))
        {
            Arc::make_mut(map).retain(|_, placement| !chosen(placement));
            virtuals.take_if(|map| map.is_empty());
            self.images.changes += 1;
        }
    }
}
