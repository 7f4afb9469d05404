//! Turns the host's bytes into input and replies.
//!
//! The caller feeds bytes as they come. While [`Parser::patience`] gives a time, something is
//! unfinished, and if no byte comes for that long the caller calls [`Parser::expire`]. Bytes are
//! taken one at a time, so between two calls of `expire` it does not matter how they were cut.

use std::mem;
use std::time::Duration;

use nestty_emulator::{Input, Key, Modifiers};

use super::frame::{ESC, Frame, frame};
use super::params::Params;
use super::reply::{self, Reply};
use super::{keys, mouse};

/// How long an ESC waits for the rest of a sequence before it is the Esc key.
const ESCAPE_TIME: Duration = Duration::from_millis(50);
/// The same for ESC with `[`, `O`, `]`, `P` or `_`, which is far more often a sequence than Alt
/// with that key. Also for a lone ESC under the kitty protocol, where Esc has a sequence, and
/// for one that comes in the same read as a report.
const PREFIX_TIME: Duration = Duration::from_millis(300);
/// How long any other unfinished sequence waits before it is dropped, and a paste before it ends.
const STALL_TIME: Duration = Duration::from_secs(10);
/// A longer sequence is dropped.
const MAX_SEQUENCE: usize = 1024;
/// A longer paste is cut. This is more than a pane takes, so a pane refuses it whole.
const MAX_PASTE: usize = 128 << 20;

const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// How reports begin. Nobody types the rest of one of these so fast that it arrives in one read.
const REPORTS: [&[u8]; 14] = [
    b"\x1b[0n",
    b"\x1b[<",
    b"\x1b[?",
    b"\x1b[>",
    b"\x1b[6;",
    PASTE_START,
    b"\x1b]4;",
    b"\x1b]10;",
    b"\x1b]11;",
    b"\x1b]12;",
    b"\x1bP>|",
    b"\x1bP0+r",
    b"\x1bP1+r",
    b"\x1b_Gi=",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Input(Input),
    Reply(Reply),
}

#[derive(Debug, Default)]
pub(crate) struct Parser {
    /// How many reports of the cursor the host still owes. One for the top row looks like F3.
    pub(crate) cursor_reports: usize,
    /// The terminal is not in raw mode, so its driver turns Enter into a line feed.
    pub(crate) cooked: bool,
    /// The host sends Alt with a key that has a sequence as ESC and that sequence, as rxvt does.
    pub(crate) escapes_alt: bool,
    /// On such a host, an ESC has come before the one that starts `pending`.
    extra_escape: bool,
    /// The unfinished character or sequence.
    pending: Vec<u8>,
    /// `pending` has lost bytes to [`MAX_SEQUENCE`].
    overlong: bool,
    paste: Option<Vec<u8>>,
    /// What the last `expire` took for a key, if no byte has come since.
    expired: Vec<u8>,
    /// The last bytes held a mouse report or a reply. An ESC among them likely begins another.
    amid_reports: bool,
    tokens: Vec<Token>,
}

impl Parser {
    pub(crate) fn feed(&mut self, bytes: &[u8]) -> Vec<Token> {
        // If the wait was too short, a key has been made up. At least the rest is not typed.
        let expired = mem::take(&mut self.expired);
        let resumes = |report: &&[u8]| {
            report.strip_prefix(&expired[..]).is_some_and(|rest| bytes.starts_with(rest))
        };
        if bytes.len() > 2 && REPORTS.iter().any(resumes) {
            expired.iter().for_each(|&byte| self.push(byte));
        }
        bytes.iter().for_each(|&byte| self.push(byte));
        self.amid_reports = self.tokens.iter().any(|token| match token {
            Token::Input(input) => matches!(input, Input::Mouse(_)),
            Token::Reply(_) => true,
        });
        mem::take(&mut self.tokens)
    }

    /// How long to wait for the next byte. `kitty` says that the host sends Esc as a sequence.
    pub(crate) fn patience(&self, kitty: bool) -> Option<Duration> {
        match &self.pending[..] {
            _ if self.paste.is_some() => Some(STALL_TIME),
            [] => None,
            [ESC] if !kitty && !self.amid_reports => Some(ESCAPE_TIME),
            pending if frame(pending) == Frame::Ambiguous => Some(PREFIX_TIME),
            _ => Some(STALL_TIME),
        }
    }

    /// Gives up waiting for the rest of what is unfinished.
    pub(crate) fn expire(&mut self) -> Vec<Token> {
        self.end_paste();
        if !self.pending.is_empty() && frame(&self.pending) == Frame::Ambiguous {
            self.expired.clone_from(&self.pending);
            self.split(self.pending.len().min(2));
        }
        self.emit_extra_escape();
        self.pending.clear();
        self.overlong = false;
        mem::take(&mut self.tokens)
    }

    fn push(&mut self, byte: u8) {
        if self.paste.is_some() {
            return self.push_pasted(byte);
        }
        if self.escapes_alt && byte == ESC && self.pending == [ESC] {
            self.emit_extra_escape();
            return self.extra_escape = true;
        }
        self.pending.push(byte);
        match frame(&self.pending) {
            Frame::Ambiguous | Frame::Open if self.pending.len() > MAX_SEQUENCE => {
                // The first bytes and the last are all that it takes to find the end.
                self.pending.swap_remove(MAX_SEQUENCE - 1);
                self.overlong = true;
            }
            Frame::Ambiguous | Frame::Open => {}
            Frame::Broken(kept) => self.split(kept),
            Frame::Whole => self.finish(),
        }
    }

    /// In a paste, `pending` holds what may be the start of its end.
    fn push_pasted(&mut self, byte: u8) {
        self.pending.push(byte);
        if self.pending == PASTE_END {
            self.pending.clear();
            self.end_paste();
        } else if !PASTE_END.starts_with(&self.pending)
            && let Some(paste) = &mut self.paste
        {
            let text = self.pending.len() - usize::from(byte == ESC);
            let room = MAX_PASTE - paste.len();
            paste.extend(self.pending.drain(..text).take(room));
        }
    }

    fn end_paste(&mut self) {
        if let Some(paste) = self.paste.take() {
            self.pending.clear();
            self.emit(Input::Paste(String::from_utf8_lossy(&paste).into_owned()));
        }
    }

    /// Takes the first `kept` bytes as a key if they are one, and reads the rest afresh.
    fn split(&mut self, kept: usize) {
        let bytes = mem::take(&mut self.pending);
        self.overlong = false;
        match bytes[..kept] {
            [ESC] => self.emit(Key::Escape),
            [ESC, byte] if byte.is_ascii() => self.type_character(byte.into(), true),
            _ => {}
        }
        bytes[kept..].iter().for_each(|&byte| self.push(byte));
    }

    fn finish(&mut self) {
        let bytes = mem::take(&mut self.pending);
        if mem::take(&mut self.overlong) {
            return;
        }
        let text = String::from_utf8_lossy(&bytes);
        let token = match &bytes[..] {
            PASTE_START => return self.paste = Some(Vec::new()),
            [ESC, b'[', b'M', report @ ..] => mouse::x10(report).map(input),
            [ESC, b'[', ..] => self.control_sequence(&text[2..]),
            [ESC, b'O', ..] => keys::single_shift(&text[2..]).map(input),
            [ESC, b']' | b'P' | b'_', ..] => reply::string(&text[1..]).map(Token::Reply),
            _ => {
                let character = text.chars().next_back().unwrap_or_default();
                return self.type_character(character, bytes[0] == ESC);
            }
        };
        match token {
            Some(Token::Input(Input::Key(mut key))) if self.extra_escape => {
                self.extra_escape = false;
                key.modifiers |= Modifiers::ALT;
                self.emit(key);
            }
            Some(token) => {
                self.emit_extra_escape();
                self.tokens.push(token);
            }
            // No key sends this, so it was Alt+[ or Alt+O and then another key.
            None if bytes.len() == 3 => {
                self.pending = bytes;
                self.split(2);
            }
            None => {}
        }
    }

    /// `text` is all that follows CSI.
    fn control_sequence(&mut self, text: &str) -> Option<Token> {
        match text {
            "I" => return Some(input(Input::Focus(true))),
            "O" => return Some(input(Input::Focus(false))),
            _ => {}
        }
        if let Some(params) = text.strip_suffix('R').and_then(Params::new)
            && let (Some(row), Some(col)) = (params.get::<u16>(0), params.get::<u16>(1))
            && (self.cursor_reports > 0 || row != 1)
        {
            self.cursor_reports = self.cursor_reports.saturating_sub(1);
            let (col, row) = (col.saturating_sub(1), row.saturating_sub(1));
            return Some(Token::Reply(Reply::Cursor { col, row }));
        }
        (mouse::report(text).map(input))
            .or_else(|| reply::control_sequence(text).map(Token::Reply))
            .or_else(|| keys::control_sequence(text).map(input))
    }

    fn type_character(&mut self, character: char, alt: bool) {
        let character = if self.cooked && character == '\n' { '\r' } else { character };
        self.emit(keys::typed(character, alt));
    }

    fn emit(&mut self, it: impl Into<Input>) {
        self.emit_extra_escape();
        self.tokens.push(input(it));
    }

    /// No key's sequence has followed the extra ESC, so it was the Esc key.
    fn emit_extra_escape(&mut self) {
        if mem::take(&mut self.extra_escape) {
            self.tokens.push(input(Key::Escape));
        }
    }
}

fn input(input: impl Into<Input>) -> Token {
    Token::Input(input.into())
}

/// For the fuzzer: what the parser makes of `pieces`. The wait runs out after the last.
#[cfg(fuzzing)]
pub fn parse_in_pieces(
    pieces: &[&[u8]],
    cursor_reports: usize,
) -> impl Eq + std::fmt::Debug + use<> {
    let mut parser = Parser { cursor_reports, ..Parser::default() };
    let mut tokens: Vec<_> = pieces.iter().flat_map(|piece| parser.feed(piece)).collect();
    assert!(parser.pending.len() <= MAX_SEQUENCE);
    tokens.extend(parser.expire());
    assert_eq!(parser.patience(false), None);
    assert_eq!(parser.feed(b"x"), [input('x')]);
    tokens
}
