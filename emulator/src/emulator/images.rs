//! Sharing the memory for images with other emulators.

use crate::{Emulator, ImageBudget};

impl Emulator {
    /// Has its images count against `budget` and no other, those that it has already too. Its
    /// clones count as one emulator with it. A snapshot does not keep the budget.
    pub fn set_image_budget(&mut self, budget: &ImageBudget) {
        self.terminal.screen.images.account.join(budget);
        self.trim_images();
    }

    /// The budget that it shares, if any.
    pub fn image_budget(&self) -> Option<&ImageBudget> {
        self.terminal.screen.images.account.budget.as_ref()
    }

    /// Gives way to the other emulators of its budget, if they need what it holds beyond its share.
    ///
    /// Images that are not on the screen go first, from the oldest. Those on the screen stay, with
    /// fewer pixels if need be.
    pub fn trim_images(&mut self) {
        self.terminal.keep_image_limits();
    }
}
