//! OSC, DCS, APC and the strings that are skipped, gathered up to a limit.

use super::{BEL, CAN, ESC, SUB};
use crate::limits::{MAX_IMAGE_BYTES, MAX_STRING_BYTES};
use crate::osc::Terminator;
use crate::scan::{self, Block};
use crate::terminal::Protocol;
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
    /// Only while images are on.
    Apc,
    /// PM and SOS, and otherwise APC.
    #[default]
    Ignored,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ControlString {
    kind: Kind,
    /// The string so far, without controls, unless it is ignored. If it is too long, its head.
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
        let (stop, images) = (find_stop(input), terminal.config.shows_images());
        self.push(&input[..stop.unwrap_or(input.len())], images);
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
                    self.push(&[byte], images);
                }
                return (stop + 1, false);
            }
        };
        terminal.screen.end_text();
        if images && let Some(protocol) = self.image_protocol() {
            let string = std::mem::take(&mut self.bytes);
            if terminator.is_some() {
                terminal.receive_image(protocol, string, self.len > MAX_IMAGE_BYTES);
            }
            return (used, true);
        }
        match (self.kind, terminator) {
            _ if self.len > MAX_STRING_BYTES => {
                terminal.events.push(Event::LimitExceeded(Limit::String));
            }
            (Kind::Osc, Some(terminator)) => {
                terminal.screen.commands.transcript.reach(input.len() - used);
                terminal.osc(&self.bytes, terminator);
            }
            (Kind::Dcs, Some(_)) => terminal.dcs(&self.bytes),
            _ => {}
        }
        self.bytes.clear();
        self.bytes.shrink_to(KEPT_BYTES);
        (used, true)
    }

    /// Bytes that bring a new parser to this point of the string, and how many more it has had that
    /// were not kept.
    pub(super) fn unfinished(&self) -> (Vec<u8>, usize) {
        let Self { kind, bytes, len, last_byte } = self;
        let (introducer, kept) = match kind {
            Kind::Osc => (b']', &bytes[..]),
            Kind::Dcs => (b'P', &bytes[..]),
            Kind::Apc => (b'_', &bytes[..]),
            Kind::Ignored => (b'X', &[][..]),
        };
        let mut unfinished = [&[ESC, introducer], kept].concat();
        if kept.len() < *len {
            // All that matters of the last byte is whether it may be the first half of an ST.
            unfinished.push(if *last_byte == ST[0] { ST[0] } else { b'~' });
        }
        let skipped = len - (unfinished.len() - 2);
        (unfinished, skipped)
    }

    /// Counts bytes that [`Self::unfinished`] has left out. A string that lacks any is too long,
    /// whatever the limit is here.
    pub(super) fn skip(&mut self, count: usize) {
        if self.kind == Kind::Ignored {
            self.len = self.len.saturating_add(count);
        } else if count > 0 {
            self.len = self.len.saturating_add(count).max(MAX_IMAGE_BYTES + 1);
            self.bytes.truncate(Protocol::HEAD_BYTES);
        }
    }

    fn push(&mut self, bytes: &[u8], images: bool) {
        self.last_byte = bytes.last().copied().unwrap_or(self.last_byte);
        self.len = self.len.saturating_add(bytes.len());
        if self.len > MAX_STRING_BYTES {
            self.push_long(bytes, images);
        } else if self.kind != Kind::Ignored {
            // Powers of two keep the capacity within the limit.
            self.bytes.reserve_exact(self.len.next_power_of_two() - self.bytes.len());
            self.bytes.extend_from_slice(bytes);
        }
    }

    /// An image has a higher limit. Past its limit a string keeps its head, which tells whether it
    /// is an image, and how to refuse it.
    #[cold]
    fn push_long(&mut self, bytes: &[u8], images: bool) {
        let missing = Protocol::HEAD_BYTES.saturating_sub(self.bytes.len());
        let (head, rest) = bytes.split_at(missing.min(bytes.len()));
        self.bytes.extend_from_slice(head);
        if images && self.len <= MAX_IMAGE_BYTES && self.image_protocol().is_some() {
            let capacity = self.len.next_power_of_two().min(MAX_IMAGE_BYTES);
            self.bytes.reserve_exact(capacity - self.bytes.len());
            self.bytes.extend_from_slice(rest);
        } else {
            self.bytes.truncate(Protocol::HEAD_BYTES);
            self.bytes.shrink_to_fit();
        }
    }

    fn image_protocol(&self) -> Option<Protocol> {
        match self.kind {
            Kind::Osc => Protocol::of(b']', &self.bytes),
            Kind::Dcs => Protocol::of(b'P', &self.bytes),
            Kind::Apc => Protocol::of(b'_', &self.bytes),
            Kind::Ignored => None,
        }
    }
}

/// The position of the first C0 control, or byte that may end an ST.
#[inline]
pub(super) fn find_stop(input: &[u8]) -> Option<usize> {
    const NEAR: usize = 128;
    let stops = |it: Block| it.c0_or(ST[1]);
    let mut stop = scan::position(&input[..input.len().min(NEAR)], stops);
    if stop == NEAR {
        stop += scan::far_position(&input[NEAR..], stops);
    }
    (stop < input.len()).then_some(stop)
}
