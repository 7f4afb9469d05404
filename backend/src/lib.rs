//! ratatui backends that render into the nestty emulator, and all that talks to the real terminal.
//!
//! - [`EmulatorBackend`] draws into an emulator and nowhere else. It has assertions for tests.
//! - [`HostBackend`] draws into an emulator and on to the real terminal, the *host*. [`run`],
//!   [`init`] and [`restore`] stand in for ratatui's functions of the same names.
//! - [`Host`] passes progress, titles and the like to whichever of the two an app draws on.
//! - [`Events`] waits for the host's input and for panes at once.
//!
//! Apps use these through the `nestty` crate.

mod emulated;
mod events;
mod forward;
mod host;
mod stdout;

pub use emulated::EmulatorBackend;
pub use events::Events;
pub use forward::Host;
pub use host::{Device, HostBackend};
pub use stdout::{
    Capture, DefaultTerminal, StdoutDevice, capture, host_theme, init, init_with_options,
    override_progress_support, restore, run, try_init, try_init_with_options, try_restore,
};
