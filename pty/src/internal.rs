//! For nestty's own crates only. Everything here may change in any release.

use std::sync::Arc;
use std::time::Duration;

use nestty_emulator::Emulator;

#[cfg(all(fuzzing, feature = "keep"))]
pub use crate::keep::protocol::fuzz::check_keeper_decoders;
use crate::tty::Role;
use crate::{Guest, Tty, WaitError};

/// Another value for the same handle: it has the same viewer, events and lead, and a wake of its
/// own. Dropping it ends nothing. Once the handle is dropped, it gets no events and cannot lead.
pub fn alias(tty: &Tty) -> Tty {
    Tty::new(Arc::clone(&tty.shared), Arc::clone(&tty.child), tty.viewer(), Role::Alias)
}

/// Whether the two are one handle, or aliases of one.
pub fn is_same_handle(a: &Tty, b: &Tty) -> bool {
    Arc::ptr_eq(&a.shared, &b.shared) && a.viewer() == b.viewer()
}

/// Has `change` run when typing next gives this handle the lead, before the child gets the input.
pub fn on_lead(tty: &Tty, change: impl FnOnce(&mut Emulator) + Send + 'static) {
    tty.shared.state.lock().handles.replace_on_lead(tty.viewer(), Some(Box::new(change)));
}

/// What is queued for the guest, without waking the app.
pub fn take_input(guest: &Guest) -> Vec<u8> {
    guest.take_input()
}

/// A number that no other exit has, or `None` while the child runs.
pub fn exit_id(tty: &Tty) -> Option<u64> {
    tty.look().exit_id
}

/// Waits until `check` finds no difference. The error gives the last one, for an assertion's panic.
pub fn assert(
    tty: &Tty,
    name: &str,
    timeout: Duration,
    check: impl Fn(&Emulator) -> Result<(), String>,
) -> Result<(), WaitError> {
    tty.wait_for_assertion(name, timeout, check)
}
