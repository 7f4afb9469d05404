//! Recordings in asciicast, the format of [asciinema](https://asciinema.org).
//!
//! | To | Use |
//! |---|---|
//! | record a `Tty` or a ratatui backend as it runs | [`Recorder`] |
//! | play a recording into an emulator or a pane | [`Player`] |
//! | turn a recording into an animated SVG | [`Player::animate`] |
//! | read the events of version 1, 2 or 3 | [`Reader`] |
//! | write version 3, with times of your own | [`Writer`] |
//!
//! ```
//! use nestty::Config;
//! use nestty::asciicast::Player;
//!
//! let file = r#"{"version": 3, "term": {"cols": 20, "rows": 2}}
//! [0.5, "o", "hello"]"#;
//! let mut player = Player::new(file.as_bytes())?;
//! let mut vt = player.emulator(Config::default());
//! player.play_to_end(&mut vt)?;
//! assert_eq!(vt.screen().lines(), ["hello", ""]);
//! # Ok::<(), std::io::Error>(())
//! ```

#[cfg(feature = "backend")]
mod backend;
mod header;
mod json;
mod line;
mod player;
mod reader;
mod recorder;
#[cfg(feature = "pty")]
mod tty;
mod version_1;
mod writer;

use std::time::Duration;

#[cfg(feature = "backend")]
pub use backend::RecordedBackend;
pub use header::Header;
pub use player::{Outline, Player};
pub use reader::Reader;
pub use recorder::Recorder;
pub use writer::Writer;

/// Bytes of one line of a recording.
const MAX_LINE_BYTES: usize = 16 << 20;

/// One line of a recording, after its header.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The time since the start, in any version. It never decreases.
    pub time: Duration,
    /// What happened.
    pub kind: EventKind,
}

/// What an [`Event`] records.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EventKind {
    /// What the program wrote. An escape sequence may span events.
    Output(String),
    /// What the user typed.
    Input(String),
    /// A place to jump to, with its label. The label holds no control characters.
    Marker(String),
    /// The terminal changed its size.
    Resize {
        /// The new width, from 1 to 4,096.
        cols: u16,
        /// The new height, from 1 to 4,096.
        rows: u16,
    },
    /// The program ended, with this code. Death by signal n is 128 + n.
    Exit(i32),
}
