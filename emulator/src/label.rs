//! Text of the child's that the app may show: a title, a link, a notification or a directory.

use crate::event::Events;
use crate::limits::MAX_LABEL_BYTES;
use crate::{Event, Limit};

/// Makes the child's text fit to be shown: valid UTF-8 with no controls.
pub(crate) fn clean_text(bytes: &[u8]) -> String {
    let valid = String::from_utf8(bytes.into());
    let mut text = valid.unwrap_or_else(|_| String::from_utf8_lossy(bytes).into());
    // Not `all`, which would look at one byte at a time.
    if !bytes.iter().fold(true, |all, byte| all & matches!(byte, b' '..=b'~')) {
        text.retain(|c| !c.is_control());
    }
    text
}

impl Events {
    /// Whether `bytes` are short enough for a label. If not, raises the event that says so.
    #[inline]
    pub(crate) fn fits_label(&mut self, bytes: &[u8], limit: Limit) -> bool {
        if bytes.len() > MAX_LABEL_BYTES {
            self.push(Event::LimitExceeded(limit));
        }
        bytes.len() <= MAX_LABEL_BYTES
    }
}
