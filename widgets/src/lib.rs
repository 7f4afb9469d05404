//! ratatui widgets that show the nestty emulator.
//!
//! Applications use them through the `nestty` crate.

#[cfg(feature = "pty")]
mod pane;
mod progress;
mod view;

pub use nestty_cells::{FromRatatui, IntoRatatui};
#[cfg(feature = "pty")]
pub use pane::{Action, Outcome, Pane, PaneOptions, ScrollbarMode};
#[cfg(all(feature = "pty", feature = "crossterm"))]
pub use pane::{Bindings, MouseOptions};
pub use progress::ProgressBar;
pub use view::{ColorDepth, TerminalView};
