//! The terminal emulator of nestty: bytes in; screen, events and replies out.
//!
//! It has no I/O, thread or clock. Start at [`Emulator`]. Apps normally depend on the `nestty`
//! crate, which re-exports all of this.

mod charset;
mod color;
mod color_map;
mod config;
mod dispatch;
mod emulator;
mod event;
mod export;
mod hex;
mod id;
mod image;
mod input;
mod label;
mod limits;
mod modes;
mod osc;
mod output;
mod paint;
mod parser;
mod progress;
#[cfg(test)]
mod properties;
mod report;
mod scan;
mod screen;
mod sgr;
mod shell_command;
mod snapshot;
mod storage;
mod style;
mod terminal;
mod text;
mod unicode;
mod viewer;

pub use color::{Color, Rgb, Theme};
pub use color_map::ColorMap;
pub use config::{Config, Dialect, Permissions};
pub use emulator::Emulator;
pub use event::{Event, Limit};
pub use export::{Export, Format, UnknownFormat};
#[doc(hidden)]
pub use image::image_internals;
pub use image::{Image, PlacedImage};
pub use input::{
    Input, Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers, MouseAction, MouseButton,
    MouseInput, MouseTracking, ParseKeyError,
};
pub use output::InputFull;
#[doc(hidden)]
pub use paint::Painter;
pub use progress::{Progress, ProgressState};
#[doc(hidden)]
pub use screen::Erase;
pub use screen::{Anchor, Cell, Cursor, CursorShape, Line, LiveScreen, Point, Screen};
pub use sgr::Sgr;
pub use shell_command::ShellCommand;
pub use snapshot::RestoreError;
pub use storage::Link;
pub use style::{Attributes, Style, Underline};
pub use terminal::{Replay, Tick};
pub use text::{
    CommandOutput, Direction, LinkSpan, Motion, Search, SearchError, Selection, SelectionKind, Span,
};
#[doc(hidden)]
pub use unicode::code_point_width;
pub use viewer::{Damage, FinishedLines, MatchCount, Scroll, View, ViewMut, Viewer};
