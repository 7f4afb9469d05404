//! The memory that several emulators share for pixels.
//!
//! Each emulator has an [`Account`], to which an image is charged until its pixels are freed. An
//! emulator reads the others' accounts, and never their images, so it needs none of their locks.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use crate::limits::MAX_IMAGE_STORE_BYTES;

/// The bytes that the images of several emulators may take together. A clone is the same budget.
///
/// An emulator may use all that the others leave, and can always have its even share. So a new
/// image always shows, and takes the total past the budget if others hold more than their shares.
/// Those give way at [`Emulator::trim_images`](crate::Emulator::trim_images), which a `Session`
/// calls for its panes. Until then the total stays within twice the budget, unless more join.
///
/// ```
/// use nestty_emulator::{Emulator, ImageBudget};
///
/// let budget = ImageBudget::new(64 << 20);
/// let mut panes = [Emulator::new(80, 24), Emulator::new(80, 24)];
/// panes.iter_mut().for_each(|vt| vt.set_image_budget(&budget));
///
/// // After feeding any of them:
/// if budget.is_exceeded() {
///     panes.iter_mut().for_each(Emulator::trim_images);
/// }
/// ```
///
/// The emulators that share a budget decode large images one at a time. An image is kept with fewer
/// pixels in these cases, and still covers the same cells:
///
/// - It does not fit in the budget.
/// - It has over 2<sup>24</sup> pixels, twice those of a 4K screen.
/// - It is an iTerm2 file, which cannot be zoomed later. Its shorter side keeps at least 1,440
///   pixels, and at least as many as the screen is wide.
#[derive(Clone, Debug)]
pub struct ImageBudget(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    bytes: usize,
    members: Mutex<Vec<Weak<AtomicUsize>>>,
    /// Held while a large image is decoded.
    decoding: Mutex<()>,
}

impl ImageBudget {
    /// A budget of this many bytes. A pixel takes four. One emulator never keeps over 256 MiB.
    pub fn new(bytes: usize) -> Self {
        Self(Arc::new(Shared { bytes, members: Mutex::default(), decoding: Mutex::default() }))
    }

    /// The bytes that the emulators' images take now, with any that the app has kept a clone of.
    pub fn used(&self) -> usize {
        self.members().iter().filter_map(Weak::upgrade).map(|used| used.load(SeqCst)).sum()
    }

    /// Whether that is more than the budget.
    pub fn is_exceeded(&self) -> bool {
        self.used() > self.0.bytes
    }

    fn members(&self) -> MutexGuard<'_, Vec<Weak<AtomicUsize>>> {
        let mut members = self.0.members.lock().unwrap_or_else(PoisonError::into_inner);
        members.retain(|member| member.strong_count() > 0);
        members
    }
}

/// 256 MiB.
impl Default for ImageBudget {
    fn default() -> Self {
        Self::new(MAX_IMAGE_STORE_BYTES)
    }
}

/// What one emulator's images take, and the budget that it shares. Its clones have the same account.
#[derive(Clone, Debug, Default)]
pub(crate) struct Account {
    used: Arc<AtomicUsize>,
    pub(crate) budget: Option<ImageBudget>,
}

impl Account {
    pub(crate) fn join(&mut self, budget: &ImageBudget) {
        let own = Arc::downgrade(&self.used);
        // A clone may have joined the new one already.
        for budget in self.budget.iter().chain([budget]) {
            budget.members().retain(|member| !member.ptr_eq(&own));
        }
        budget.members().push(own);
        self.budget = Some(budget.clone());
    }

    /// The bytes that the emulator may keep now.
    pub(crate) fn allowance(&self) -> usize {
        let Some(budget) = &self.budget else { return MAX_IMAGE_STORE_BYTES };
        let others = budget.used().saturating_sub(self.used.load(SeqCst));
        let share = budget.0.bytes / budget.members().len().max(1);
        budget.0.bytes.saturating_sub(others).max(share).min(MAX_IMAGE_STORE_BYTES)
    }

    pub(super) fn charge(&self, bytes: usize) -> Charge {
        self.used.fetch_add(bytes, SeqCst);
        Charge { used: Arc::clone(&self.used), bytes }
    }

    /// Waits until no other emulator of the budget is decoding a large image.
    pub(super) fn turn_to_decode(&self) -> Option<MutexGuard<'_, ()>> {
        Some(self.budget.as_ref()?.0.decoding.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Bytes on an account, which gets them back when this is dropped.
pub(super) struct Charge {
    used: Arc<AtomicUsize>,
    bytes: usize,
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.used.fetch_sub(self.bytes, SeqCst);
    }
}
