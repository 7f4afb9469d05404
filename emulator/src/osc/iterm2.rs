//! What shells report with iTerm2's OSC 1337. Its images are in `terminal::graphics`.

use super::base64_decoded;
use crate::label::clean_text;
use crate::limits::MAX_USER_VARIABLES;
use crate::terminal::Terminal;
use crate::{Event, Limit};

impl Terminal {
    /// Returns whether the command is known.
    pub(super) fn iterm2_report(&mut self, command: &[u8]) -> bool {
        match split_at_equals(command) {
            Some((b"CurrentDir", path)) => self.set_directory_path(path),
            Some((b"RemoteHost", address)) => {
                let host = address.rsplit(|&byte| byte == b'@').next().unwrap_or_default();
                if self.events.fits_label(host, Limit::Directory) {
                    self.reports.host = Some(clean_text(host));
                }
            }
            Some((b"SetUserVar", setting)) => self.set_user_variable(setting),
            _ => return false,
        }
        true
    }

    /// `name=base64`. An empty value removes the variable.
    fn set_user_variable(&mut self, setting: &[u8]) {
        let (name, encoded) = split_at_equals(setting).unwrap_or((setting, b""));
        let Some(value) = base64_decoded(encoded) else { return };
        if !self.events.fits_label(&[name, &value].concat(), Limit::UserVariable) {
            return;
        }
        let (name, value) = (clean_text(name), clean_text(&value));
        let variables = &mut self.reports.user_variables;
        if value.is_empty() {
            variables.remove(&name);
        } else if variables.len() < MAX_USER_VARIABLES || variables.contains_key(&name) {
            variables.insert(name.clone(), value.clone());
        } else {
            return self.events.push(Event::LimitExceeded(Limit::UserVariable));
        }
        self.events.push(Event::UserVariable { name, value });
    }
}

fn split_at_equals(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let at = memchr::memchr(b'=', text)?;
    Some((&text[..at], &text[at + 1..]))
}
