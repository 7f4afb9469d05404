//! ratatui widgets that show the nestty emulator.
//!
//! Applications use them through the `nestty` crate.

#[cfg(feature = "pty")]
mod pane;
mod progress;
mod view;

pub use nestty_cells::{FromRatatui, IntoRatatui};
pub use nestty_emulator::ColorDepth;
#[cfg(feature = "pty")]
pub use pane::{
    Action, Bindings, MouseOptions, Outcome, Pane, PaneOptions, Refusal, ScrollbarMode,
};
pub use progress::ProgressBar;
pub use view::TerminalView;

/// What a session needs of a pane, and apps do not. It may change in any release.
#[cfg(feature = "pty")]
#[doc(hidden)]
pub mod internal {
    pub use crate::pane::{Facts, Status, has_drag, next_draw_number, status_of};
}
