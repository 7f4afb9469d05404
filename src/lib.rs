//! A real terminal inside a ratatui app.

#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
mod nested;

#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
pub use nested::{Nested, NestedTerminal, PaneDevice};
#[cfg(feature = "backend")]
pub use nestty_backend::*;
pub use nestty_emulator::*;
#[cfg(feature = "pty")]
pub use nestty_pty::*;
pub use nestty_widgets::*;
