//! The greeting, and the frames that follow it.

use std::io;
use std::marker::PhantomData;

use super::{MAX_NOISE_BYTES, VERSION, printable};

/// The first byte is not ASCII and the last is a line feed, so a transfer as text spoils them.
const MAGIC: &[u8; 15] = b"\x89nestty keeper\n";
/// The magic number and the version.
pub(crate) const GREETING_BYTES: usize = MAGIC.len() + 2;
/// A frame's kind and the length of its body.
const HEADER_BYTES: usize = 1 + 4;
/// A buffer that has grown past this is freed once it is empty.
const KEPT_CAPACITY: usize = 256 * 1024;
/// How much of what came in place of a greeting an error shows.
const SHOWN_NOISE_BYTES: usize = 200;

/// What each side sends first.
pub(crate) fn greeting() -> Vec<u8> {
    [MAGIC, &VERSION.to_le_bytes()[..]].concat()
}

/// The messages of one direction.
pub(crate) trait Message: Sized {
    /// The most bytes of a body.
    const LIMIT: usize;

    fn is_known(kind: u8) -> bool;

    /// `None` if the body is malformed.
    fn decode(kind: u8, body: &[u8]) -> Option<Self>;

    /// Appends the body, and returns the kind.
    fn encode(self, out: &mut Vec<u8>) -> u8;

    /// Fails if the message is past the limit.
    fn into_frame(self) -> io::Result<Vec<u8>> {
        let mut frame = vec![0; HEADER_BYTES];
        frame[0] = self.encode(&mut frame);
        let len = frame.len() - HEADER_BYTES;
        if len > Self::LIMIT {
            return Err(too_long(io::ErrorKind::InvalidInput, Self::LIMIT));
        }
        frame[1..HEADER_BYTES].copy_from_slice(&(len as u32).to_le_bytes());
        Ok(frame)
    }
}

/// Turns the other side's bytes into messages, however they are cut.
///
/// Call [`next`](Self::next) until it gives `None` after each [`push`](Self::push). It holds only
/// bytes that have arrived, whatever length a frame claims. After an error, close the connection.
pub(crate) struct Decoder<M> {
    buffer: Vec<u8>,
    /// The bytes at the start of the buffer that have been dealt with.
    used: usize,
    /// What is still to come of a frame of an unknown kind.
    skipping: usize,
    version: Option<u16>,
    messages: PhantomData<fn() -> M>,
}

impl<M: Message> Decoder<M> {
    pub(crate) fn new() -> Self {
        Self { buffer: Vec::new(), used: 0, skipping: 0, version: None, messages: PhantomData }
    }

    pub(crate) fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// The other side's version, once it has greeted.
    pub(crate) fn version(&self) -> Option<u16> {
        self.version
    }

    pub(crate) fn next(&mut self) -> io::Result<Option<M>> {
        if self.version.is_none() && !self.find_greeting()? {
            return Ok(None);
        }
        let message = self.next_frame()?;
        if message.is_none() {
            self.buffer.drain(..std::mem::take(&mut self.used));
            if self.buffer.len() < KEPT_CAPACITY {
                self.buffer.shrink_to(KEPT_CAPACITY);
            }
        }
        Ok(message)
    }

    /// The start of what has come in place of a greeting, for an error.
    pub(crate) fn noise(&self) -> String {
        let len = if self.version.is_none() { self.buffer.len().min(SHOWN_NOISE_BYTES) } else { 0 };
        printable(String::from_utf8_lossy(&self.buffer[..len]).replace('\n', " ").trim())
    }

    fn find_greeting(&mut self) -> io::Result<bool> {
        while let Some(candidate) = self.buffer[self.used..].first_chunk::<GREETING_BYTES>() {
            if let [magic @ .., low, high] = candidate
                && magic == MAGIC
            {
                self.version = Some(u16::from_le_bytes([*low, *high]));
                self.used += GREETING_BYTES;
                return Ok(true);
            }
            if self.used == MAX_NOISE_BYTES {
                let reason = format!("the other side is no keeper: it sent `{}`", self.noise());
                return Err(io::Error::new(io::ErrorKind::InvalidData, reason));
            }
            self.used += 1;
        }
        Ok(false)
    }

    fn next_frame(&mut self) -> io::Result<Option<M>> {
        loop {
            let skipped = self.skipping.min(self.buffer.len() - self.used);
            self.skipping -= skipped;
            self.used += skipped;
            let Some((&[kind, len @ ..], rest)) =
                self.buffer[self.used..].split_first_chunk::<HEADER_BYTES>()
            else {
                return Ok(None);
            };
            let len = u32::from_le_bytes(len) as usize;
            if !M::is_known(kind) {
                self.used += HEADER_BYTES;
                self.skipping = len;
                continue;
            }
            if len > M::LIMIT {
                return Err(too_long(io::ErrorKind::InvalidData, M::LIMIT));
            }
            let Some(body) = rest.get(..len) else { return Ok(None) };
            self.used += HEADER_BYTES + len;
            return M::decode(kind, body).map(Some).ok_or_else(|| {
                let reason = format!("a message of kind {kind} is malformed");
                io::Error::new(io::ErrorKind::InvalidData, reason)
            });
        }
    }
}

fn too_long(kind: io::ErrorKind, limit: usize) -> io::Error {
    io::Error::new(kind, format!("a message is longer than {} MiB", limit >> 20))
}
