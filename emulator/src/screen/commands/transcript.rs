//! The bytes that commands have printed.
//!
//! A command's output is worked out from these when somebody asks for it, so a command that nobody
//! asks about costs one copy of its bytes.
//!
//! Marks come in the middle of a feed. So the feed goes in three steps: [`Transcript::begin_feed`];
//! for each OSC, [`Transcript::reach`] and perhaps a start or a stop; and [`Transcript::end_feed`],
//! which copies the pieces between those.

use std::collections::VecDeque;
use std::ops::Range;

#[derive(Clone, Default)]
pub(crate) struct Transcript {
    /// The newest bytes, up to the limit.
    bytes: VecDeque<u8>,
    /// How many bytes have been recorded in all. Positions count from the first of them.
    end: u64,
    limit: usize,
    is_recording: bool,
    feed: Feed,
}

/// It means nothing between feeds.
#[derive(Clone, Default)]
struct Feed {
    len: usize,
    /// How far the parser has come, and how much of that is counted in `Transcript::end`.
    reached: usize,
    counted: usize,
    pieces: Vec<Range<usize>>,
}

impl Transcript {
    /// One that ends with `bytes` at the position `end`, which is at least their number.
    pub(super) fn ending_with(bytes: Vec<u8>, end: u64, is_recording: bool) -> Self {
        Self { limit: bytes.len(), bytes: bytes.into(), end, is_recording, feed: Feed::default() }
    }

    #[inline]
    pub(crate) fn begin_feed(&mut self, len: usize) {
        (self.feed.len, self.feed.reached, self.feed.counted) = (len, 0, 0);
    }

    /// Notes that all but the last `unread` bytes of the feed have been parsed.
    #[inline]
    pub(crate) fn reach(&mut self, unread: usize) {
        self.feed.reached = self.feed.len.saturating_sub(unread);
    }

    /// `parsed` is the part of the feed that the parser took.
    #[inline]
    pub(crate) fn end_feed(&mut self, parsed: &[u8]) {
        if self.is_recording || !self.feed.pieces.is_empty() {
            self.feed.reached = parsed.len();
            self.position();
            for piece in std::mem::take(&mut self.feed.pieces) {
                self.append(&parsed[piece]);
            }
        }
        self.begin_feed(0);
    }

    /// The position that the parser has reached.
    pub(super) fn position(&mut self) -> u64 {
        let piece = self.feed.counted..self.feed.reached;
        self.feed.counted = piece.end;
        if self.is_recording && !piece.is_empty() {
            self.end += piece.len() as u64;
            self.feed.pieces.push(piece);
        }
        self.end
    }

    pub(super) fn set_recording(&mut self, is_recording: bool) {
        self.position();
        self.is_recording = is_recording;
    }

    /// Not for the middle of a feed.
    pub(crate) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
        self.bytes.drain(..self.bytes.len().saturating_sub(limit));
        self.bytes.shrink_to(limit);
    }

    pub(super) fn limit(&self) -> usize {
        self.limit
    }

    pub(super) fn clear(&mut self) {
        self.bytes = VecDeque::new();
    }

    /// The positions of the bytes that are kept.
    pub(crate) fn kept(&self) -> Range<u64> {
        self.end - self.bytes.len() as u64..self.end
    }

    /// Those of the bytes at `positions` that are kept.
    pub(crate) fn copy(&self, positions: Range<u64>) -> Vec<u8> {
        let kept = self.kept();
        let index = |position: u64| (position.clamp(kept.start, kept.end) - kept.start) as usize;
        self.bytes.range(index(positions.start)..index(positions.end)).copied().collect()
    }

    fn append(&mut self, bytes: &[u8]) {
        let bytes = &bytes[bytes.len().saturating_sub(self.limit)..];
        let len = self.bytes.len() + bytes.len();
        if len > self.limit {
            self.bytes.drain(..len - self.limit);
        }
        if len.min(self.limit) > self.bytes.capacity() {
            self.bytes.reserve_exact(len.next_power_of_two().min(self.limit) - self.bytes.len());
        }
        self.bytes.extend(bytes);
    }
}
