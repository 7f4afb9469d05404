//! The terminal emulator of nestty: bytes in; screen, events and replies out.
//!
//! It has no I/O, thread or clock. Start at [`Emulator`]. Apps normally depend on the `nestty`
//! crate, which re-exports all of this.

mod charset;
mod color;
mod color_depth;
mod color_map;
mod config;
mod dispatch;
mod emulator;
mod event;
mod export;
mod hex;
mod host;
mod id;
mod image;
mod input;
#[doc(hidden)]
pub mod internal;
mod label;
mod limits;
mod modes;
mod osc;
mod output;
mod paint;
mod parser;
mod pattern;
mod progress;
#[cfg(test)]
mod properties;
mod real_host;
mod replay;
mod report;
mod scan;
mod screen;
mod sgr;
mod shell_command;
mod shell_state;
mod snapshot;
mod storage;
mod style;
mod terminal;
mod text;
mod unicode;
mod viewer;

pub use color::{Color, Rgb, Theme};
pub use color_depth::ColorDepth;
pub use config::{Config, Dialect, Permissions};
pub use emulator::Emulator;
pub use event::{Event, Limit};
pub use export::{Animation, AnimationFull, Export, Format, UnknownFormat};
pub use host::HostSupport;
pub use image::{Image, ImageBudget, RefusedImage};
#[cfg(feature = "crossterm")]
pub use input::CrosstermInput;
pub use input::{
    Input, Key, KeyAction, KeyInput, MediaKey, ModifierKey, Modifiers, MouseAction, MouseButton,
    MouseInput, MouseTracking, ParseKeyError,
};
pub use output::InputFull;
pub use pattern::{Search, SearchError};
pub use progress::{Progress, ProgressState};
pub use replay::Replay;
pub use screen::{
    Anchor, Cell, Cursor, CursorShape, Direction, Line, LiveScreen, MatchCount, PlacedImage, Point,
    Screen, SelectionKind, Span, Viewer,
};
pub use shell_command::{CommandRecord, ShellCommand};
pub use snapshot::RestoreError;
pub use storage::Link;
pub use style::{Attributes, Style, Underline};
pub use terminal::Tick;
pub use text::{CommandOutput, LinkSpan, Motion, Selection};
pub use viewer::{Damage, FinishedLines, Scroll, View, ViewMut};
