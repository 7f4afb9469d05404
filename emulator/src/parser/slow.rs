//! The only file that names vte.

use super::csi::{Csi, MAX_PARAMS};
use super::unfinished::Unfinished;
use super::{DEL, ESC};
use crate::terminal::Terminal;

#[derive(Default)]
pub(super) struct Vte {
    parser: vte::Parser,
    /// What `parser` has had of the sequence that it is within, if any.
    unfinished: Option<Unfinished>,
}

impl Vte {
    /// `bytes` hold only whole characters, start no string, and leave no sequence unfinished
    /// unless the next call ends it.
    pub(super) fn advance(&mut self, terminal: &mut Terminal, bytes: &[u8]) {
        let earlier = self.unfinished();
        let is_bare = !earlier.iter().chain(bytes).any(|byte| matches!(byte, b'0'..=b';'));
        self.parser.advance(&mut Performer { terminal, is_bare }, bytes);
        self.unfinished = None;
    }

    /// The sequence that it is within, or nothing.
    pub(super) fn unfinished(&self) -> &[u8] {
        self.unfinished.as_ref().map_or(&[], Unfinished::bytes)
    }

    /// Starts a sequence that goes on after ESC and `byte`.
    pub(super) fn start(&mut self, byte: u8) {
        self.parser.advance(&mut NoEffect, &[ESC, byte]);
        self.unfinished = Some(Unfinished::new(byte));
    }

    /// Takes more of the sequence that was started. `bytes` do not end it.
    pub(super) fn extend(&mut self, terminal: &mut Terminal, bytes: &[u8]) {
        self.parser.advance(&mut Performer { terminal, is_bare: false }, bytes);
        if let Some(unfinished) = &mut self.unfinished {
            bytes.iter().for_each(|&byte| unfinished.push(byte));
        }
    }
}

impl Clone for Vte {
    fn clone(&self) -> Self {
        let mut parser = vte::Parser::new();
        if let Some(unfinished) = &self.unfinished {
            parser.advance(&mut NoEffect, unfinished.bytes());
        }
        Self { parser, unfinished: self.unfinished.clone() }
    }
}

struct NoEffect;

impl vte::Perform for NoEffect {}

/// The `before_` calls are missing from the fast path, which does not run while they matter.
struct Performer<'a> {
    terminal: &'a mut Terminal,
    /// For [`Csi::is_bare`], which vte cannot tell.
    is_bare: bool,
}

impl vte::Perform for Performer<'_> {
    fn print(&mut self, c: char) {
        if c == char::from(DEL) {
            self.terminal.control(DEL)
        } else {
            self.terminal.before_print();
            self.terminal.screen.print(c)
        }
    }

    fn execute(&mut self, byte: u8) {
        self.terminal.before_control(byte);
        self.terminal.control(byte);
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], overflowed: bool, last: u8) {
        if !overflowed {
            self.terminal.before_esc(intermediates, last);
            self.terminal.esc(intermediates, last);
        }
    }

    fn csi_dispatch(&mut self, params: &vte::Params, between: &[u8], overflowed: bool, last: char) {
        let (marker, intermediate) = match *between {
            [] => (0, 0),
            [marker @ b'<'..=b'?'] => (marker, 0),
            [intermediate] => (0, intermediate),
            [marker @ b'<'..=b'?', intermediate] if !overflowed => (marker, intermediate),
            _ => return,
        };
        let mut csi =
            Csi { marker, intermediate, last: last as u8, is_bare: self.is_bare, ..Csi::default() };
        for group in params {
            for (index, &value) in group.iter().enumerate().take(MAX_PARAMS - csi.len) {
                csi.colons |= u32::from(index + 1 < group.len()) << csi.len;
                csi.values[csi.len] = value;
                csi.len += 1;
            }
        }
        if self.terminal.before_csi(&csi) {
            self.terminal.csi(&csi);
        }
    }
}
