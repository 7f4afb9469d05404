//! OSC 9, 777 and kitty's 99.

use super::{Terminator, base64_decoded, number};
use crate::label::clean_text;
use crate::limits::{MAX_ID_BYTES, MAX_LABEL_BYTES, MAX_UNFINISHED_NOTIFICATIONS};
use crate::output::reply;
use crate::terminal::{Notification, Terminal};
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
            self.reports.notification_count = self.reports.notification_count.wrapping_add(1);
            self.events.push(Event::Notification { title, body });
        }
    }

    /// OSC 99. Parts with the same id are joined, until one comes without `d=0`.
    pub(super) fn notify_in_parts(&mut self, metadata: &[u8], payload: &[u8], end: Terminator) {
        let value = |key: u8| {
            metadata.split(|&byte| byte == b':').find_map(|pair| pair.strip_prefix(&[key, b'=']))
        };
        let id = value(b'i').unwrap_or_default();
        let id = &id[..id.len().min(MAX_ID_BYTES)];
        let kind = value(b'p').unwrap_or(b"title");
        match kind {
            b"?" => return self.report_notification_support(id, end),
            // These are about a notification that has been shown.
            b"close" | b"alive" => return,
            _ => {}
        }
        let unfinished = &mut self.reports.unfinished;
        let mut notification = match unfinished.iter().position(|earlier| earlier.id == id) {
            Some(index) => unfinished.remove(index),
            None => Notification { id: id.into(), ..Notification::default() },
        };
        let text = match kind {
            b"title" => Some(&mut notification.title),
            b"body" => Some(&mut notification.body),
            _ => None,
        };
        if let Some(text) = text {
            let decoded = (value(b'e') == Some(b"1")).then(|| base64_decoded(payload));
            let part = decoded.as_ref().map_or(payload, |it| it.as_deref().unwrap_or_default());
            text.extend(part.iter().take(MAX_LABEL_BYTES + 1 - text.len()));
        }
        if value(b'd') != Some(b"0") {
            return self.notify(&notification.title, &notification.body);
        }
        if unfinished.len() == MAX_UNFINISHED_NOTIFICATIONS {
            unfinished.remove(0);
        }
        unfinished.push(notification);
    }

    /// Programs find the answer by their id. Only one that is a plain word is sent back.
    fn report_notification_support(&mut self, id: &[u8], end: Terminator) {
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_+.".contains(byte);
        let id = if id.iter().all(is_plain) && !id.is_empty() { id } else { b"0" };
        reply!(self, "\x1b]99;i={}:p=?;p=title,body:o=always{end}", id.escape_ascii());
    }
}
