//! The bytes on their way to the child: replies and encoded input, in order.

use std::collections::VecDeque;
use std::error::Error;
use std::fmt;
use std::io::Write;

use crate::limits::{MAX_INPUT_BYTES, MAX_REPLY_BYTES};

/// Input was refused, whole, because it would leave more than 64 MiB waiting for
/// [`Emulator::take_output`](crate::Emulator::take_output).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InputFull;

impl fmt::Display for InputFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mebibytes = MAX_INPUT_BYTES >> 20;
        write!(f, "input refused: more than {mebibytes} MiB would be waiting for the child")
    }
}

impl Error for InputFull {}

#[derive(Clone, Debug, Default)]
pub(crate) struct Output {
    bytes: VecDeque<u8>,
    /// How many of the bytes count as replies. Bytes that leave are taken off this count first, so
    /// a child that reads always makes room for replies.
    replies: usize,
    /// Whether a reply has been dropped. So are all after it, which could be taken for it.
    overflowed: bool,
    /// Whether every reply is dropped, because somebody else answers.
    pub(crate) muted: bool,
}

impl Output {
    /// Queues a reply, or drops it whole if too many are waiting.
    pub(crate) fn reply(&mut self, reply: fmt::Arguments<'_>) {
        if self.drops_replies() {
            return;
        }
        let start = self.bytes.len();
        let _ = self.bytes.write_fmt(reply);
        let replies = self.replies + self.bytes.len() - start;
        if replies > MAX_REPLY_BYTES {
            self.bytes.truncate(start);
            self.overflowed = start > 0;
        } else {
            self.replies = replies;
        }
    }

    /// Whether every further reply would be dropped, so that working one out is wasted.
    pub(crate) fn drops_replies(&self) -> bool {
        self.overflowed || self.muted
    }

    /// The bytes of replies that still fit.
    pub(crate) fn room_for_replies(&self) -> usize {
        MAX_REPLY_BYTES - self.replies
    }

    pub(crate) fn push_input(&mut self, input: &[u8]) -> Result<(), InputFull> {
        if self.bytes.len() - self.replies + input.len() > MAX_INPUT_BYTES {
            return Err(InputFull);
        }
        let needed = self.bytes.len() + input.len();
        if needed > self.bytes.capacity() {
            // Plain doubling could reserve twice the limit.
            let doubled = (2 * self.bytes.len()).clamp(needed, MAX_INPUT_BYTES + MAX_REPLY_BYTES);
            self.bytes.reserve_exact(doubled - self.bytes.len());
        }
        self.bytes.extend(input);
        Ok(())
    }

    pub(crate) fn take(&mut self) -> Vec<u8> {
        (self.replies, self.overflowed) = (0, false);
        std::mem::take(&mut self.bytes).into()
    }

    pub(crate) fn len(&self) -> usize {
        self.bytes.len()
    }

    pub(crate) fn peek(&self, start: usize) -> [&[u8]; 2] {
        let (front, back) = self.bytes.as_slices();
        match start.checked_sub(front.len()) {
            None => [&front[start..], back],
            Some(start) => [back.get(start..).unwrap_or_default(), &[]],
        }
    }

    pub(crate) fn consume(&mut self, count: usize) {
        if count >= self.bytes.len() {
            self.take();
        } else {
            self.bytes.drain(..count);
            self.replies = self.replies.saturating_sub(count);
        }
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.bytes.truncate(len);
        self.replies = self.replies.min(len);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }
}

/// Queues a reply to the child, formatted as by `format!`.
macro_rules! reply {
    ($terminal:expr, $($format:tt)*) => {
        $terminal.output.reply(format_args!($($format)*))
    };
}
pub(crate) use reply;
