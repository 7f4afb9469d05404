//! What a pane tells the app about input and actions.

use std::{fmt, io};

/// What came of an event or an [`Action`](super::Action).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// It did not concern this pane, or there was nothing to act on.
    Ignored,
    /// The pane or its child took it.
    Handled,
    /// The user wants this text on the clipboard.
    Copy(String),
    /// The user wants to open this link. The child chose it, so check its scheme first.
    Link(String),
    /// None of the input was sent, most often a paste. Tell the user why; the pane stays usable.
    Refused(Refusal),
    /// The user wants the host's whole screen drawn again. A `Session` does that; in a loop of your
    /// own, call `Terminal::clear`.
    Repaint,
}

impl Outcome {
    pub(super) fn handled_if(handled: bool) -> Self {
        if handled { Self::Handled } else { Self::Ignored }
    }

    pub(super) fn copy(text: Option<String>) -> Option<Self> {
        text.filter(|text| !text.is_empty()).map(Self::Copy)
    }
}

impl From<io::Error> for Outcome {
    fn from(error: io::Error) -> Self {
        Self::Refused(Refusal { kind: error.kind(), message: error.to_string() })
    }
}

/// Why input was not sent. It displays as one line, to fit a status bar.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Refusal {
    kind: io::ErrorKind,
    message: String,
}

impl Refusal {
    /// [`WouldBlock`](io::ErrorKind::WouldBlock) if the child would have more than 64 MiB of input
    /// unread, and [`InvalidInput`](io::ErrorKind::InvalidInput) for a line that the terminal
    /// driver would cut.
    pub fn kind(&self) -> io::ErrorKind {
        self.kind
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.message)
    }
}

impl std::error::Error for Refusal {}
