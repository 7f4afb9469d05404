//! What an app can ask of a host besides frames.

use std::time::Duration;

use nestty_emulator::{Emulator, Progress, ProgressState};

/// After this long, the app's next call sends the progress again although it has not changed.
pub(crate) const REPEAT_AFTER: Duration = Duration::from_secs(4);

/// One thing asked of a host. Its text is already safe to send.
#[derive(Debug)]
pub enum Request {
    Progress(Progress),
    Title(String),
    /// The parameter of DECSCUSR.
    CursorShape(u8),
    /// A sequence that leaves no state behind.
    Once(String),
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
            Self::Once(sequence) => sequence.clone(),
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
            Self::Once(_) => true,
        };
        if changes {
            emulator.feed(self.sequence().as_bytes());
        }
        changes
    }
}
