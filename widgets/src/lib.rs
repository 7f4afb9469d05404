//! ratatui widgets that show the nestty emulator.
//!
//! Applications use them through the `nestty` crate.

mod progress;
mod view;

pub use progress::ProgressBar;
pub use view::{ColorDepth, TerminalView};
