//! The terminal emulator of nestty: bytes in; screen, events and replies out.
//!
//! It has no I/O, thread or clock. Start at [`Emulator`]. Apps normally depend on the `nestty`
//! crate, which re-exports all of this.

mod charset;
mod color;
mod config;
mod dispatch;
mod emulator;
mod event;
mod limits;
mod modes;
mod osc;
mod output;
mod paint;
mod parser;
mod progress;
mod report;
mod screen;
mod storage;
mod style;
mod terminal;
mod unicode;

pub use color::{Color, Rgb, Theme};
pub use config::{Config, Dialect, Permissions};
pub use emulator::Emulator;
pub use event::{Event, Limit};
pub use output::InputFull;
pub use paint::Painter;
pub use progress::{Progress, ProgressState};
pub use screen::{Cell, Cursor, CursorShape, Erase, Line, Point, Screen, Scroll, SelectionKind};
pub use storage::Link;
pub use style::{Attributes, Style, Underline};
pub use terminal::Tick;
