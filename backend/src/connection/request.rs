//! What an app can ask of a host besides frames.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use nestty_emulator::{Emulator, Progress, ProgressState, Rgb};

/// After this long, the app's next call sends the progress again although it has not changed.
pub(crate) const REPEAT_AFTER: Duration = Duration::from_secs(4);

/// One thing asked of a host. Its text is already safe to send.
#[derive(Debug)]
pub enum Request {
    Progress(Progress),
    Title(String),
    /// The parameter of DECSCUSR.
    CursorShape(u8),
    /// `None` is the host's own.
    CursorColor(Option<Rgb>),
    Bell,
    /// Each `source`, such as a pane, has a limit of its own on how many get through.
    Notification {
        source: usize,
        title: String,
        body: String,
    },
    Clipboard {
        primary: bool,
        text: String,
    },
}

impl Request {
    pub(crate) fn shows_progress(&self) -> bool {
        matches!(self, Self::Progress(progress) if progress.state != ProgressState::Hidden)
    }

    pub(crate) fn sequence(&self) -> String {
        match self {
            Self::Progress(progress) => progress.sequence(),
            Self::Title(title) => format!("\x1b]2;{title}\x1b\\"),
            Self::CursorShape(code) => format!("\x1b[{code} q"),
            Self::CursorColor(Some(Rgb { r, g, b })) => {
                format!("\x1b]12;rgb:{r:02x}/{g:02x}/{b:02x}\x1b\\")
            }
            Self::CursorColor(None) => "\x1b]112\x1b\\".into(),
            Self::Bell => "\x07".into(),
            Self::Notification { title, body, .. } => {
                // After OSC 9, text that starts with a number could be one of ConEmu's commands.
                let numeric = body.trim_start().starts_with(|c: char| c.is_ascii_digit());
                if title.is_empty() && !numeric {
                    format!("\x1b]9;{body}\x1b\\")
                } else {
                    format!("\x1b]777;notify;{title};{body}\x1b\\")
                }
            }
            Self::Clipboard { primary, text } => {
                let selection = if *primary { 'p' } else { 'c' };
                format!("\x1b]52;{selection};{}\x1b\\", BASE64.encode(text))
            }
        }
    }

    /// Feeds the request to an emulator unless that would change nothing. Returns whether it did.
    pub(crate) fn apply(&self, emulator: &mut Emulator) -> bool {
        let cursor = emulator.screen().cursor();
        let changes = match self {
            // In this state an emulator keeps the value that it had.
            Self::Progress(Progress { state: state @ ProgressState::Indeterminate, .. }) => {
                *state != emulator.progress().state
            }
            Self::Progress(progress) => *progress != emulator.progress(),
            Self::Title(title) => title != emulator.title(),
            Self::CursorShape(code) => *code != cursor.shape.code(cursor.blinking),
            Self::CursorColor(color) => *color != emulator.screen().redefined_cursor_color(),
            Self::Bell | Self::Notification { .. } | Self::Clipboard { .. } => true,
        };
        if changes {
            emulator.feed(self.sequence().as_bytes());
        }
        changes
    }
}
