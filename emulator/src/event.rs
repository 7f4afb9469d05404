//! What a child asks of the app, and the bounded queue in which it waits.

use std::collections::VecDeque;

use crate::Progress;
use crate::limits::{MAX_EVENT_BYTES, MAX_EVENTS};

/// Something that the child did, from [`Emulator::poll_event`](crate::Emulator::poll_event).
///
/// The title, the directory and the progress can also be read at any time. Titles, directories
/// and notifications hold no control characters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// BEL.
    Bell,
    /// The title changed (OSC 0 and 2).
    Title(String),
    /// The working directory changed (OSC 7 and 9;9).
    Directory(String),
    /// Progress was reported (OSC 9;4), set by the app, or cleared.
    Progress(Progress),
    /// A desktop notification (OSC 9 and 777).
    Notification {
        /// The heading; empty for OSC 9.
        title: String,
        /// The message.
        body: String,
    },
    /// The child wants to put text on the clipboard (OSC 52).
    Clipboard {
        /// Whether it means X11's primary selection instead.
        primary: bool,
        /// The text, which may hold control characters.
        text: String,
    },
    /// The child resized the screen.
    Resized {
        /// The new width.
        cols: u16,
        /// The new height.
        rows: u16,
    },
    /// The shell marked the end of a command (OSC 133;D).
    CommandFinished {
        /// The command's exit code, if the shell gave one.
        exit_code: Option<i32>,
    },
    /// An OSC that the emulator does not know: all between `ESC ]` and the terminator.
    UnknownOsc(Vec<u8>),
    /// A sequence was too long, and was dropped whole.
    LimitExceeded(Limit),
}

impl Event {
    fn text_len(&self) -> usize {
        match self {
            Self::Title(text) | Self::Directory(text) | Self::Clipboard { text, .. } => text.len(),
            Self::Notification { title, body } => title.len() + body.len(),
            Self::UnknownOsc(bytes) => bytes.len(),
            _ => 0,
        }
    }
}

/// The limit that a sequence went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// 4 KiB, or 254 characters in the Windows console's dialect.
    Title,
    /// 4 KiB.
    Link,
    /// 4 KiB.
    Notification,
    /// 4 KiB.
    Directory,
    /// 8 MiB, for any OSC or DCS.
    String,
}

/// When it is full, the oldest events go.
#[derive(Clone, Debug, Default)]
pub(crate) struct Events {
    queue: VecDeque<Event>,
    bytes: usize,
}

impl Events {
    pub(crate) fn push(&mut self, event: Event) {
        self.bytes += event.text_len();
        while (self.queue.len() >= MAX_EVENTS || self.bytes > MAX_EVENT_BYTES)
            && self.pop().is_some()
        {}
        self.queue.push_back(event);
    }

    pub(crate) fn pop(&mut self) -> Option<Event> {
        let event = self.queue.pop_front()?;
        self.bytes -= event.text_len();
        Some(event)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }
}
