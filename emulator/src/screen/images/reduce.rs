//! Saving memory by giving the images in use fewer pixels. Each keeps its cells.

use std::collections::HashMap;
use std::sync::Arc;

use crate::image::{Image, Placement};
use crate::screen::Screen;

impl Screen {
    /// Halves the sides of the largest image, and of all that have over half its bytes. Returns
    /// false if there is none that can be smaller.
    pub(super) fn reduce_largest_images(&mut self) -> bool {
        let placements = self.all_placements();
        let named = self.images.named.iter().flat_map(|named| named.images.values());
        let images = named.map(|it| &it.image).chain(placements.iter().map(|it| &it.image));
        let largest = images.clone().map(|image| image.pixels().len()).max().unwrap_or(0);
        if largest <= 1 {
            return false;
        }
        let (mut smaller, mut saved) = (HashMap::<usize, Image>::new(), 0);
        for image in images.filter(|image| image.pixels().len() > largest / 2) {
            smaller.entry(image.address()).or_insert_with(|| {
                let copy = image.reduced(2);
                copy.charge_to(&self.images.account);
                saved += image.rgba().len() - copy.rgba().len();
                copy
            });
        }
        let replacement = |old: &&Placement| {
            let image = smaller.get(&old.image.address())?.clone();
            Some((old.serial, Arc::new(old.with_image(image))))
        };
        let replacements = placements.iter().filter_map(replacement).collect();

        for named in self.images.named.iter_mut().flat_map(|named| named.images.values_mut()) {
            if let Some(image) = smaller.get(&named.image.address()) {
                named.image = image.clone();
            }
        }
        self.replace_placements(&replacements);
        self.images.usage.bytes -= saved;
        true
    }

    /// Puts each of `by_serial` wherever the placement with its number is.
    fn replace_placements(&mut self, by_serial: &HashMap<u64, Arc<Placement>>) {
        let replace = |placement: &mut Arc<Placement>| {
            if let Some(new) = by_serial.get(&placement.serial) {
                *placement = Arc::clone(new);
            }
        };
        for alternate in [false, true] {
            let rows = self.rows_of(alternate).enumerate();
            let with_images = rows.filter(|(_, row)| !row.strips().is_empty());
            for index in with_images.map(|(index, _)| index).collect::<Vec<_>>() {
                if let Some(row) = self.row_of_mut(alternate, index) {
                    let strips = row.strips_mut().as_mut_slice();
                    strips.iter_mut().for_each(|strip| replace(&mut strip.placement));
                }
            }
        }
        for virtuals in self.images.named.iter_mut().flat_map(|named| &mut named.virtuals) {
            Arc::make_mut(virtuals).values_mut().for_each(replace);
        }
        self.images.scrolled.iter_mut().for_each(|(_, strip)| replace(&mut strip.placement));
        self.images.changes += 1;
    }
}
