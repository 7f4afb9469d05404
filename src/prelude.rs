//! The types that most programs need. None has the name of an item in `ratatui::prelude`, so both
//! can be imported whole.
//!
//! ```
//! use nestty::prelude::*;
//! use ratatui::prelude::*;
//!
//! let vt = Emulator::new(8, 1);
//! let mut buffer = Buffer::empty(Rect::new(0, 0, 8, 1));
//! TerminalView::new(vt.screen()).render(buffer.area, &mut buffer);
//! ```

#[cfg(feature = "backend")]
pub use crate::EmulatorBackend;
#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
pub use crate::Session;
#[cfg(all(feature = "backend", feature = "pty"))]
pub use crate::TtyAssertions;
#[cfg(feature = "pty")]
pub use crate::{Command, ExitStatus, Masks, Outcome, Pane, PaneOptions, Tty};
pub use crate::{
    Config, Emulator, Key, KeyInput, Modifiers, ProgressBar, SaveExport, TerminalView,
};
