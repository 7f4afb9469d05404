//! A real terminal inside a ratatui app.
//!
//! Everything meets in one type, the [`Emulator`]:
//!
//! ```text
//! a ratatui app ── EmulatorBackend ─┐               ┌─ TerminalView, Pane, ProgressBar
//! a child or a stream ── Tty ───────┼─► Emulator ───┼─ the real terminal
//! any bytes ── feed ────────────────┘               └─ text, ANSI, HTML, SVG, PNG
//! ```
//!
//! | To | Start at | Features |
//! |---|---|---|
//! | write an app with panes | `Session` | `backend`, `pty`, `crossterm` |
//! | add a pane to an app that has its own loop | `Pane` | `pty`; `crossterm` for its events |
//! | run a command and read its screen | `Tty` | `pty` |
//! | keep a pane when the app ends | `Keeper` | `keep` |
//! | run an app on nestty's backend | `run` | `backend` |
//! | test a ratatui app | `EmulatorBackend` | `backend` |
//! | run one app in a pane of another | `Nested` | all three |
//! | parse bytes and draw the result | [`Emulator`], [`TerminalView`] | none |
//!
//! Those three features, `asciicast`, `images`, `keep` and `underline-color` are on by default.
//! `png` adds pictures in that format.
//! `underline-color` and `scrolling-regions` mean what they do in ratatui.
//!
//! ```
//! use nestty::{Emulator, TerminalView};
//! use ratatui::prelude::*;
//!
//! let mut vt = Emulator::new(8, 1);
//! vt.feed(b"\x1b]9;4;1;37\x07building");
//! assert_eq!(vt.progress().value, 37);
//!
//! let mut buffer = Buffer::empty(Rect::new(0, 0, 8, 1));
//! TerminalView::new(vt.screen()).render(buffer.area, &mut buffer);
//! assert_eq!(buffer, Buffer::with_lines(["building"]));
//! ```

#[cfg(feature = "asciicast")]
pub mod asciicast;
#[cfg(all(feature = "backend", feature = "pty"))]
mod assertions;
#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
mod nested;
#[cfg(feature = "png")]
mod png;
pub mod prelude;
mod save;
#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
mod session;

#[cfg(all(feature = "backend", feature = "pty"))]
pub use assertions::TtyAssertions;
#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
pub use nested::Nested;
#[cfg(feature = "backend")]
pub use nestty_backend::{
    Abilities, Capture, CopyStatus, DefaultTerminal, Device, EmulatorBackend, Events, Graphics,
    Host, HostBackend, HostDevice, HostInfo, NotificationForm, Remote, capture, handle_signals,
    host_info, host_theme, init, init_with_options, lend, override_progress_support, restore, run,
    suspend, try_init, try_init_with_options, try_restore,
};
#[cfg(feature = "crossterm")]
pub use nestty_emulator::CrosstermInput;
pub use nestty_emulator::{
    Anchor, Animation, AnimationFull, Attributes, Cell, Color, CommandOutput, CommandRecord,
    Config, Cursor, CursorShape, Damage, Dialect, Direction, Emulator, Event, Export,
    FinishedLines, Format, HostSupport, Image, ImageBudget, Input, InputFull, Key, KeyAction,
    KeyInput, Limit, Line, Link, LinkSpan, LiveScreen, MatchCount, MediaKey, ModifierKey,
    Modifiers, Motion, MouseAction, MouseButton, MouseInput, MouseTracking, ParseKeyError,
    Permissions, PlacedImage, Point, Progress, ProgressState, RefusedImage, Replay, RestoreError,
    Rgb, Screen, Scroll, Search, SearchError, Selection, SelectionKind, ShellCommand, Span, Style,
    Theme, Tick, Underline, UnknownFormat, View, ViewMut, Viewer,
};
#[cfg(feature = "pty")]
pub use nestty_pty::{
    Activity, Command, Evidence, ExitStatus, Guest, Masks, ProcessInfo, RunError, RunErrorKind,
    Signal, Traffic, Tty, TtyBuilder, WaitError,
};
#[cfg(feature = "keep")]
pub use nestty_pty::{Keeper, KeptPane};
#[cfg(feature = "pty")]
pub use nestty_pty::{SavedPane, SavedState, StateFile};
#[cfg(feature = "pty")]
pub use nestty_widgets::{
    Action, Bindings, MouseOptions, Outcome, Pane, PaneOptions, Refusal, ScrollbarMode,
};
pub use nestty_widgets::{ColorDepth, FromRatatui, IntoRatatui, ProgressBar, TerminalView};
pub use save::SaveExport;
#[cfg(all(feature = "backend", feature = "crossterm", feature = "pty"))]
pub use session::{PaneId, Session, SessionHandle, SessionOptions};

/// The code in the README and in `docs/` is compiled and run with the other doctests.
#[cfg(all(
    doctest,
    feature = "asciicast",
    feature = "backend",
    feature = "crossterm",
    feature = "images",
    feature = "keep"
))]
mod manual {
    macro_rules! pages {
        ($($name:ident: $path:literal,)*) => {$(
            #[doc = include_str!($path)]
            mod $name {}
        )*};
    }

    pages! {
        readme: "../README.md",
        backend: "../docs/backend.md",
        emulator: "../docs/emulator.md",
        guide: "../docs/guide.md",
        host: "../docs/host.md",
        images: "../docs/images.md",
        keeping: "../docs/keeping.md",
        limits: "../docs/limits.md",
        migrating: "../docs/migrating.md",
        panes: "../docs/panes.md",
        processes: "../docs/processes.md",
        saving: "../docs/saving.md",
        sequences: "../docs/sequences.md",
        session: "../docs/session.md",
        shells: "../docs/shells.md",
        testing: "../docs/testing.md",
    }
}
