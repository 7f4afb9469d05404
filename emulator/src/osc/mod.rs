//! Operating system commands, a protocol to a file.

mod clipboard;
mod color;
mod color_space;
mod color_spec;
mod iterm2;
mod link;
mod marks;
mod notification;
mod pointer;
mod progress;
mod shell;

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use memchr::memchr;

pub(crate) use self::pointer::is_pointer_name;
use crate::Event;
use crate::terminal::Terminal;

/// How an OSC ended. Its reply ends in the same way.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Terminator {
    Bel,
    St,
}

impl fmt::Display for Terminator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bel => "\x07",
            Self::St => "\x1b\\",
        })
    }
}

impl Terminal {
    /// `string` is all between `ESC ]` and the terminator.
    pub(crate) fn osc(&mut self, string: &[u8], end: Terminator) {
        let (code, rest) = split_field(string);
        let code = number(code);
        // These have only one field, and shells send them at every prompt.
        match code {
            Some(which @ 0..=2) => return self.set_title(which, rest),
            Some(7) => return self.set_directory_url(rest),
            _ => {}
        }
        match (code, split_field(rest)) {
            (Some(9), (b"4", rest)) => self.report_progress(rest),
            (Some(code @ (4 | 5)), _) => self.indexed_colors(code, rest, end),
            (Some(8), (params, uri)) => self.set_link(params, uri),
            (Some(9), (b"9", path)) => self.set_directory_path(path),
            (Some(9), (first, _)) if !notification::is_conemu_command(first) => {
                self.notify(b"", rest)
            }
            (Some(code @ 10..=19), _) => self.dynamic_colors(code, rest, end),
            (Some(22), _) => self.set_pointer(rest),
            (Some(52), (targets, data)) => self.clipboard(targets, data, end),
            (Some(code @ (104 | 105)), _) => self.reset_indexed_colors(code - 100, rest),
            (Some(code @ 110..=119), _) => self.reset_dynamic_color(code - 100),
            (Some(133), (&[kind @ (b'A'..=b'D' | b'N' | b'P')], options)) => {
                self.mark(kind, options)
            }
            (Some(99), (metadata, payload)) => self.notify_in_parts(metadata, payload, end),
            (Some(633), (kind, rest)) if self.vscode_mark(kind, rest) => {}
            (Some(1337), _) if self.iterm2_report(rest) => {}
            (Some(3008), _) if self.context(rest) => {}
            (Some(777), (b"notify", rest)) => {
                let (title, body) = split_field(rest);
                self.notify(title, body);
            }
            _ if string.is_empty() => {}
            _ => self.events.push(Event::UnknownOsc(string.into())),
        }
    }
}

/// What comes before the first semicolon, and what comes after it. Most fields are short, and for
/// those a plain loop is quicker than a call.
#[inline]
fn split_field(string: &[u8]) -> (&[u8], &[u8]) {
    let (near, far) = string.split_at(string.len().min(16));
    let end = match near.iter().position(|&byte| byte == b';') {
        None if !far.is_empty() => memchr(b';', string),
        end => end,
    };
    match end {
        Some(at) => (&string[..at], &string[at + 1..]),
        None => (string, &[]),
    }
}

fn fields(string: &[u8]) -> impl Iterator<Item = &[u8]> {
    string.split(|&byte| byte == b';')
}

/// The padding need not be right.
fn base64_decoded(encoded: &[u8]) -> Option<Vec<u8>> {
    let len = encoded.iter().rposition(|&byte| byte != b'=').map_or(0, |last| last + 1);
    STANDARD_NO_PAD.decode(&encoded[..len]).ok()
}

/// One or more decimal digits. A number that is too large saturates.
#[inline]
fn number(digits: &[u8]) -> Option<u16> {
    let step = |sum: u16, byte: &u8| {
        byte.is_ascii_digit().then(|| sum.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    if digits.is_empty() { None } else { digits.iter().try_fold(0, step) }
}
