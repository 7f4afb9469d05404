//! What an app can ask of a host besides frames.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use nestty_emulator::{Emulator, Progress, ProgressState, Rgb};

use super::{Abilities, NotificationForm};

/// The most bytes of a title's or a notification's sequence besides its text.
const TEXT_FRAME: usize = "\x1b]777;notify;;\x1b\\".len();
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
    /// The name of a shape, or `None` for the host's own.
    Pointer(Option<String>),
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

    /// The request with its text cut to the host's limit. `None` if the host must not get it.
    pub(super) fn fit_to(mut self, host: &Abilities) -> Option<Self> {
        let room = host.max_sequence_bytes.unwrap_or(usize::MAX).saturating_sub(TEXT_FRAME);
        match &mut self {
            Self::Progress(_) if !host.progress => return None,
            Self::CursorShape(_) | Self::CursorColor(_) | Self::Pointer(_)
                if !host.cursor_looks =>
            {
                return None;
            }
            Self::Clipboard { text, .. } if text.len() > host.max_clipboard_bytes() => return None,
            Self::Title(title) => cut(title, room),
            Self::Notification { title, body, .. } => {
                cut(title, room / 2);
                cut(body, room - title.len());
            }
            _ => {}
        }
        Some(self)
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
            Self::Pointer(Some(name)) => format!("\x1b]22;{name}\x1b\\"),
            // xterm and others ignore an empty name, which is the way back in kitty and foot.
            Self::Pointer(None) => "\x1b]22;text\x1b\\\x1b]22;\x1b\\".into(),
            Self::Bell => "\x07".into(),
            Self::Notification { title, body, .. } => {
                notification(title, body, NotificationForm::Either)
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
            Self::Pointer(name) => name.as_deref() != emulator.pointer_shape(),
            Self::Bell | Self::Notification { .. } | Self::Clipboard { .. } => true,
        };
        if changes {
            emulator.feed(self.sequence().as_bytes());
        }
        changes
    }
}

pub(super) fn notification(title: &str, body: &str, form: NotificationForm) -> String {
    // After OSC 9, text that starts with a number could be one of ConEmu's commands.
    let is_numeric = |text: &str| text.trim_start().starts_with(|c: char| c.is_ascii_digit());
    match form {
        NotificationForm::Osc9 => {
            let parts = [title, body].into_iter().filter(|part| !part.is_empty());
            let text = parts.collect::<Vec<_>>().join(": ");
            // A command's number ends at a semicolon.
            let text = if is_numeric(&text) { text.replace(';', ",") } else { text };
            format!("\x1b]9;{text}\x1b\\")
        }
        NotificationForm::Either if title.is_empty() && !is_numeric(body) => {
            format!("\x1b]9;{body}\x1b\\")
        }
        _ => format!("\x1b]777;notify;{title};{body}\x1b\\"),
    }
}

fn cut(text: &mut String, max_bytes: usize) {
    while text.len() > max_bytes {
        text.pop();
    }
}
