//! OSC, DCS and the strings that are skipped, gathered up to a limit.

use super::{BEL, CAN, ESC, SUB};
use crate::limits::MAX_STRING_BYTES;
use crate::osc::Terminator;
use crate::terminal::Terminal;
use crate::{Event, Limit};

/// ST as one character, in UTF-8.
const ST: [u8; 2] = [0xc2, 0x9c];
/// A buffer that has grown past this is freed after its string.
const KEPT_BYTES: usize = 8 * 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Osc,
    Dcs,
    /// APC, PM and SOS.
    #[default]
    Ignored,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ControlString {
    kind: Kind,
    /// The string so far, without controls, unless it is ignored or too long.
    bytes: Vec<u8>,
    len: usize,
    last_byte: u8,
}

impl ControlString {
    pub(super) fn start(&mut self, kind: Kind) {
        (self.kind, self.len, self.last_byte) = (kind, 0, 0);
    }

    /// Returns how many bytes it used, and whether the string has ended.
    ///
    /// Any ESC ends it, and is left for the sequence that it starts. CAN and SUB cancel it.
    pub(super) fn advance(&mut self, terminal: &mut Terminal, input: &[u8]) -> (usize, bool) {
        let stop = input.iter().position(|&byte| byte < b' ' || byte == ST[1]);
        self.push(&input[..stop.unwrap_or(input.len())]);
        let Some(stop) = stop else { return (input.len(), false) };
        let (terminator, used) = match input[stop] {
            ESC => (Some(Terminator::St), stop),
            BEL if self.kind == Kind::Osc => (Some(Terminator::Bel), stop + 1),
            CAN | SUB => (None, stop + 1),
            byte if [self.last_byte, byte] == ST => {
                self.bytes.pop();
                (Some(Terminator::St), stop + 1)
            }
            byte => {
                if byte >= b' ' {
                    self.push(&[byte]);
                }
                return (stop + 1, false);
            }
        };
        terminal.screen.end_text();
        match (self.kind, terminator.filter(|_| self.len <= MAX_STRING_BYTES)) {
            (Kind::Osc, Some(terminator)) => terminal.osc(&self.bytes, terminator),
            (Kind::Dcs, Some(_)) => terminal.dcs(&self.bytes),
            _ => {}
        }
        if self.len > MAX_STRING_BYTES {
            terminal.events.push(Event::LimitExceeded(Limit::String));
        }
        self.bytes.clear();
        self.bytes.shrink_to(KEPT_BYTES);
        (used, true)
    }

    fn push(&mut self, bytes: &[u8]) {
        self.last_byte = bytes.last().copied().unwrap_or(self.last_byte);
        self.len = self.len.saturating_add(bytes.len());
        if self.len > MAX_STRING_BYTES {
            self.bytes = Vec::new();
        } else if self.kind != Kind::Ignored {
            // Powers of two keep the capacity within the limit.
            self.bytes.reserve_exact(self.len.next_power_of_two() - self.bytes.len());
            self.bytes.extend_from_slice(bytes);
        }
    }
}
