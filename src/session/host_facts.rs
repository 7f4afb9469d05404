//! What a pane's child is told of the host.

use nestty_emulator::{Emulator, HostSupport, Theme};

/// `None` leaves the emulator's own value.
#[derive(Clone, Copy)]
pub(super) struct HostFacts {
    pub(super) theme: Option<Theme>,
    pub(super) support: HostSupport,
    pub(super) cell_size: Option<(u16, u16)>,
}

impl HostFacts {
    pub(super) fn is_known_to(&self, vt: &Emulator) -> bool {
        self.theme.is_none_or(|theme| theme == vt.config().theme)
            && vt.config().host == Some(self.support)
            && self.cell_size.is_none_or(|size| size == vt.cell_size())
    }

    /// Sets only what differs, since the child may be told of each change.
    pub(super) fn apply(&self, vt: &mut Emulator) {
        if let Some(theme) = self.theme.filter(|&theme| theme != vt.config().theme) {
            vt.set_theme(theme);
        }
        if vt.config().host != Some(self.support) {
            vt.set_host_support(self.support);
        }
        if let Some((width, height)) = self.cell_size.filter(|&size| size != vt.cell_size()) {
            vt.set_cell_size(width, height);
        }
    }
}
