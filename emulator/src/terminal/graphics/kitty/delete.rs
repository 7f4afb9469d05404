//! Deleting placements and images: `a=d`.

use std::collections::BTreeSet;

use super::Command;
use crate::Screen;
use crate::image::{Placement, Strip};

impl Screen {
    /// The id that a command gives, or that of the newest image with its number.
    pub(super) fn kitty_id(&mut self, command: &Command) -> Option<u32> {
        if command.number == 0 {
            return (command.id != 0).then_some(command.id);
        }
        let images = self.named_images().images.iter();
        let numbered = images.filter(|(_, named)| named.number == command.number);
        numbered.max_by_key(|(_, named)| named.serial).map(|(&id, _)| id)
    }

    /// Removes placements by the id of their image and their own, also those for placeholders.
    pub(super) fn remove_kitty_placements(&mut self, chosen: impl Fn(u32, u32) -> bool) {
        let chosen = |it: &Placement| it.kitty_ids().is_some_and(|ids| chosen(ids.0, ids.1));
        self.remove_placements(self.alternate, chosen);
        self.remove_virtuals(self.alternate, chosen);
    }

    /// A capital letter also frees the images that it leaves with no placement.
    pub(super) fn delete_kitty_images(&mut self, command: &Command) {
        self.spend_on_strips();
        let (x, y) = command.corner;
        let mut ids: BTreeSet<u32> = match command.deletes.to_ascii_lowercase() {
            b'i' | b'n' => {
                let Some(id) = self.kitty_id(command) else { return };
                self.remove_kitty_placements(|image_id, own_id| {
                    image_id == id && [0, own_id].contains(&command.placement_id)
                });
                [id].into()
            }
            b'r' => {
                let ids = x.max(1)..=y;
                self.remove_kitty_placements(|image_id, _| ids.contains(&image_id));
                self.named_images().images.keys().copied().filter(|id| ids.contains(id)).collect()
            }
            b'z' => {
                let is_chosen = |it: &Placement| it.kitty_ids().is_some() && it.z() == command.z;
                let chosen = self.placements(self.alternate).filter(|it| is_chosen(it));
                let ids = chosen.filter_map(Placement::kitty_ids).map(|ids| ids.0).collect();
                self.remove_placements(self.alternate, is_chosen);
                ids
            }
            _ => self.delete_by_position(command),
        };
        if command.deletes.is_ascii_uppercase() && !ids.is_empty() {
            for (image_id, _) in self.placements(self.alternate).filter_map(Placement::kitty_ids) {
                ids.remove(&image_id);
            }
            let named = self.named_images();
            for (image_id, _) in named.virtuals.iter().flat_map(|virtuals| virtuals.keys()) {
                ids.remove(image_id);
            }
            for id in ids {
                named.images.remove(&id);
            }
        }
    }

    /// Removes whole each placement that has a chosen cell on the screen. Returns the ids of their
    /// images.
    fn delete_by_position(&mut self, command: &Command) -> BTreeSet<u32> {
        let [x, y] = <[u32; 2]>::from(command.corner).map(|it| (it as usize).wrapping_sub(1));
        let (col, row, z) = match command.deletes.to_ascii_lowercase() {
            0 | b'a' => (None, None, None),
            b'c' => (Some(self.cursor_cell().0), Some(self.cursor_cell().1), None),
            b'p' => (Some(x), Some(y), None),
            b'q' => (Some(x), Some(y), Some(command.z)),
            b'x' => (Some(x), None, None),
            b'y' => (None, Some(y), None),
            _ => return BTreeSet::new(),
        };
        let is_chosen = |strip: &&Strip| {
            col.is_none_or(|col| strip.cols().contains(&col))
                && z.is_none_or(|z| z == strip.placement.z())
        };
        let rows = (0..self.rows).filter(|&at| row.is_none_or(|row| row == at));
        let (mut serials, mut ids) = (BTreeSet::new(), BTreeSet::new());
        for strip in rows.flat_map(|row| self.grid[row].strips()).filter(is_chosen) {
            if let Some((image_id, _)) = strip.placement.kitty_ids() {
                serials.insert(strip.placement.serial);
                ids.insert(image_id);
            }
        }
        if !serials.is_empty() {
            self.remove_placements(self.alternate, |it| serials.contains(&it.serial));
        }
        ids
    }
}
