//! OSC 9 and 777.

use super::number;
use crate::label::clean_text;
use crate::terminal::Terminal;
use crate::{Event, Limit};

/// Whether this first field makes an OSC 9 one of ConEmu's commands, and so no notification.
pub(super) fn is_conemu_command(field: &[u8]) -> bool {
    matches!(number(field), Some(1..=12))
}

impl Terminal {
    pub(super) fn notify(&mut self, title: &[u8], body: &[u8]) {
        let whole = [title, body].concat();
        if !whole.is_empty() && self.events.fits_label(&whole, Limit::Notification) {
            let (title, body) = (clean_text(title), clean_text(body));
            self.events.push(Event::Notification { title, body });
        }
    }
}
