//! The only file that names vte.

use super::csi::{Csi, MAX_PARAMS};
use super::unfinished::Unfinished;
use super::{DEL, ESC};
use crate::dispatch::{control_step, csi_step, esc_step};
use crate::screen::Step;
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

struct Performer<'a> {
    terminal: &'a mut Terminal,
    /// For [`Csi::is_bare`], which vte cannot tell.
    is_bare: bool,
}

impl Performer<'_> {
    /// Carries out `operation`, and tells the screen of it if it is a `step` of a redraw. The fast
    /// path need not, since it does not run while a redraw is awaited.
    fn perform(&mut self, step: Option<Step>, operation: impl FnOnce(&mut Terminal)) {
        let Some(step) = step.filter(|_| self.terminal.screen.awaits_redraw()) else {
            return operation(self.terminal);
        };
        self.terminal.screen.before_step(step);
        operation(self.terminal);
        self.terminal.screen.after_step(step);
    }
}

impl vte::Perform for Performer<'_> {
    fn print(&mut self, c: char) {
        if c == char::from(DEL) {
            self.terminal.control(DEL);
        } else {
            self.perform(Some(Step::Print), |terminal| terminal.screen.print(c));
        }
    }

    fn execute(&mut self, byte: u8) {
        self.perform(control_step(byte), |terminal| terminal.control(byte));
    }

    fn esc_dispatch(&mut self, intermediates: &[u8], overflowed: bool, last: u8) {
        if !overflowed {
            self.perform(esc_step(intermediates, last), |terminal| {
                terminal.esc(intermediates, last)
            });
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
        self.perform(csi_step(&csi), |terminal| terminal.csi(&csi));
    }
}
