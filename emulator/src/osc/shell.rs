//! A shell's directory (OSC 7 and 9;9).

use std::borrow::Cow;

use memchr::memchr;

use crate::hex::from_hex;
use crate::label::clean_text;
use crate::terminal::Terminal;
use crate::{Event, Limit};

impl Terminal {
    /// `file://host/path`. Kitty's scheme is the same but for percent-encoding.
    pub(super) fn set_directory_url(&mut self, url: &[u8]) {
        if !self.events.fits_label(url, Limit::Directory) {
            return;
        }
        let (rest, is_encoded) = match url.strip_prefix(b"file://") {
            Some(rest) => (rest, true),
            None => (url.strip_prefix(b"kitty-shell-cwd://").unwrap_or_default(), false),
        };
        let Some(start) = memchr(b'/', rest) else { return };
        let (host, path) = rest.split_at(start);
        self.reports.host = Some(clean_text(host)).filter(|host| !host.is_empty());
        match &(if is_encoded { percent_decoded(path) } else { path.into() })[..] {
            [b'/', drive @ ..]
                if is_encoded && matches!(drive, [b'A'..=b'Z' | b'a'..=b'z', b':', ..]) =>
            {
                self.set_directory(drive);
            }
            path => self.set_directory(path),
        }
    }

    /// A path, which may be in double quotes.
    pub(super) fn set_directory_path(&mut self, path: &[u8]) {
        if self.events.fits_label(path, Limit::Directory) {
            let unquoted = path.strip_prefix(b"\"").and_then(|path| path.strip_suffix(b"\""));
            self.set_directory(unquoted.unwrap_or(path));
        }
    }

    fn set_directory(&mut self, path: &[u8]) {
        let path = clean_text(path);
        if !path.is_empty() && self.directory.as_ref() != Some(&path) {
            self.directory.get_or_insert_default().clone_from(&path);
            self.events.push(Event::Directory(path));
        }
    }
}

pub(super) fn percent_decoded(mut rest: &[u8]) -> Cow<'_, [u8]> {
    if memchr(b'%', rest).is_none() {
        return rest.into();
    }
    let mut decoded = Vec::with_capacity(rest.len());
    while let [byte, after @ ..] = rest {
        let escaped = if *byte == b'%' { after.get(..2).and_then(from_hex) } else { None };
        decoded.push(escaped.as_ref().map_or(*byte, |bytes| bytes[0]));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    decoded.into()
}
