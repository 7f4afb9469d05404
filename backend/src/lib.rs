//! ratatui backends that render into the nestty emulator, and all that talks to the real terminal.
//!
//! - [`EmulatorBackend`] draws into an emulator and nowhere else. It has assertions for tests.
//! - [`HostBackend`] draws into an emulator and on to the real terminal, the *host*. [`run`],
//!   [`init`] and [`restore`] stand in for ratatui's functions of the same names.
//! - [`Host`] passes progress, titles and the like to whichever of the two an app draws on.
//! - [`Events`] waits for the host's input and for panes at once.
//! - [`Remote`] makes a host of any byte stream, such as an SSH client's.
//! - [`host_info`] asks the host about itself; [`lend`] and [`suspend`] hand it to others.
//!
//! Apps use these through the `nestty` crate.

mod connection;
mod driver;
mod emulated;
mod encoder;
mod events;
mod forward;
mod init;
mod input;

pub use connection::{Abilities, Capture, HostInfo, NotificationForm};
pub use driver::stdio::{
    capture, handle_signals, host_info, host_theme, lend, override_progress_support, restore,
    suspend, try_restore,
};
pub use driver::{HostDevice, Remote};
pub use emulated::EmulatorBackend;
pub use encoder::{Device, Graphics, HostBackend};
pub use events::Events;
pub use forward::{CopyStatus, Host};
pub use init::{DefaultTerminal, init, init_with_options, run, try_init, try_init_with_options};

/// What nestty's other crates need of this one, and apps do not. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::driver::in_process;
    pub use crate::emulated::Checks;
    pub use crate::forward::notify_for;
    pub use crate::init::away_from_inline;
    #[cfg(fuzzing)]
    pub use crate::input::parse_in_pieces;

    /// Has the next frame send the whole screen again, and the modes with it.
    pub fn repaint(device: &crate::HostDevice) {
        device.port.lock().connection.forget_what_was_sent();
    }
}
