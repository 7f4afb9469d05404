//! Taking stock of the images in use, and evicting those that are past the limits.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::image::{Named, Placement, Usage};
use crate::screen::Screen;
use crate::storage::Row;

/// One image in use, when the store takes stock.
#[derive(Default)]
struct Holding {
    bytes: usize,
    has_id: bool,
    placements: usize,
    serial: u64,
}

impl Screen {
    pub(crate) fn named_images(&mut self) -> &mut Named {
        &mut self.images.named[usize::from(self.alternate)]
    }

    /// Every placement on either screen, oldest first.
    pub(crate) fn all_placements(&self) -> Vec<&Placement> {
        let virtuals = self.images.named.iter().flat_map(|named| &named.virtuals);
        let mut placements: Vec<_> = self.placements(false).chain(self.placements(true)).collect();
        placements.extend(virtuals.flat_map(|virtuals| virtuals.values()).map(Arc::as_ref));
        placements.sort_unstable_by_key(|placement| placement.serial);
        placements.dedup_by_key(|placement| placement.serial);
        placements
    }

    /// Brings the store back within its limits. Returns whether anything had to go.
    ///
    /// Images that are not placed go first, then the oldest placements. Those on the screen go only
    /// for their number: to save bytes they lose pixels instead. It frees an eighth more than it
    /// must, so that the next image does not have it take stock again.
    pub(crate) fn evict_images(&mut self) -> bool {
        let allowance = self.images.account.allowance();
        let fits = |usage: Usage| usage.bytes <= allowance && usage.is_within(8, usize::MAX);
        if fits(self.images.usage) {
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
        if fits(usage) {
            self.images.usage = usage;
            return false;
        }

        // The image that has just come is not placed yet, and must stay.
        let is_spare = |it: &Holding| it.placements == 0 && it.serial != self.images.serial;
        let mut spare: Vec<_> = holdings.iter().filter(|(_, it)| is_spare(it)).collect();
        spare.sort_unstable_by_key(|(_, holding)| holding.serial);
        let spare: Vec<usize> = spare.into_iter().map(|(&address, _)| address).collect();
        let lacks_room = |usage: Usage| !Usage { placements: 0, ..usage }.is_within(7, allowance);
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
        let (on_screen, mut evicted) = (self.placements_on_screen(), HashSet::new());
        for placement in placements {
            let is_kept = if on_screen.contains(&placement.serial) {
                usage.is_within(7, usize::MAX)
            } else {
                usage.is_within(7, allowance)
            };
            if !is_kept {
                usage.placements -= 1;
                evicted.insert(placement.serial);
                free(placement.image.address(), &mut usage, true);
            }
        }

        for alternate in [false, true] {
            self.remove_placements(alternate, |placement| evicted.contains(&placement.serial));
            self.remove_virtuals(alternate, |placement| evicted.contains(&placement.serial));
            let named = &mut self.images.named[usize::from(alternate)];
            named.images.retain(|_, named| holdings.contains_key(&named.image.address()));
        }
        self.images.usage = usage;
        while self.images.usage.bytes > allowance && self.reduce_largest_images() {}
        true
    }

    /// The numbers of the placements on either screen, and of the newest, whose placeholders may be
    /// yet to come.
    fn placements_on_screen(&self) -> HashSet<u64> {
        let shown = self.images_on(self.top_line()..u64::MAX);
        let rows = self.rows_of(false).chain(self.rows_of(true));
        let strips = rows.flat_map(Row::strips).chain(shown.iter().map(|image| &image.strip));
        strips.map(|strip| strip.placement.serial).chain([self.images.serial]).collect()
    }

    /// Removes the placements for placeholders that `chosen` accepts, on one screen.
    pub(crate) fn remove_virtuals(&mut self, alternate: bool, chosen: impl Fn(&Placement) -> bool) {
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
