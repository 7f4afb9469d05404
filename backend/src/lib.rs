//! ratatui backends that render into the nestty emulator, and all that talks to the real terminal.
//!
//! - [`EmulatorBackend`] draws into an emulator and nowhere else. It has assertions for tests.
//! - [`HostBackend`] draws into an emulator and on to the real terminal, the *host*. [`run`],
//!   [`init`] and [`restore`] stand in for ratatui's functions of the same names.
//! - [`Host`] passes progress, titles and the like to whichever of the two an app draws on.
//! - [`Events`] waits for the host's input and for panes at once.
//! - [`host_info`] asks the host about itself; [`lend`] and [`suspend`] hand it to others.
//!
//! Apps use these through the `nestty` crate.

mod emulated;
mod events;
mod forward;
mod host;
mod init;
mod input;
mod request;
mod stdout;

#[doc(hidden)]
pub use emulated::Checks;
pub use emulated::EmulatorBackend;
pub use events::Events;
pub use forward::Host;
pub use host::{Device, Graphics, HostBackend};
pub use init::{DefaultTerminal, init, init_with_options, run, try_init, try_init_with_options};
pub use input::HostEvent;
#[cfg(all(unix, fuzzing))]
pub use input::parse_in_pieces;
pub use stdout::{
    Capture, HostInfo, StdoutDevice, capture, handle_signals, host_info, host_theme, lend,
    override_progress_support, restore, set_inline, suspend, try_restore,
};
