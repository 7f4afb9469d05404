//! ratatui widgets that show the nestty emulator.
//!
//! Applications use them through the `nestty` crate.

#[cfg(feature = "crossterm")]
mod crossterm_input;
#[cfg(feature = "pty")]
mod pane;
mod progress;
mod view;

#[cfg(feature = "crossterm")]
pub use crossterm_input::CrosstermInput;
pub use nestty_cells::{FromRatatui, IntoRatatui};
#[cfg(feature = "pty")]
pub use pane::{
    Action, Bindings, Gesture, MouseOptions, Outcome, Pane, PaneOptions, Refusal, ScrollbarMode,
};
pub use progress::ProgressBar;
pub use view::{ColorDepth, TerminalView};
