//! Saved logs as Windows writes them: with a byte order mark, and perhaps in UTF-16.

use std::collections::VecDeque;
use std::io::{self, Read};

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xEF\xBB\xBF", Encoding::Utf8),
    (b"\xFF\xFE", Encoding::Utf16(u16::from_le_bytes)),
    (b"\xFE\xFF", Encoding::Utf16(u16::from_be_bytes)),
];

const HIGH_SURROGATES: std::ops::Range<u16> = 0xD800..0xDC00;

/// Gives a reader's text as UTF-8 with no byte order mark. Unmarked bytes pass unchanged.
pub(crate) struct Utf8Reader<R> {
    inner: R,
    /// Unknown while the bytes so far could begin a mark.
    encoding: Option<Encoding>,
    undecoded: Vec<u8>,
    decoded: VecDeque<u8>,
    ended: bool,
}

impl<R: Read> Utf8Reader<R> {
    pub(crate) fn new(inner: R) -> Self {
        Self {
            inner,
            encoding: None,
            undecoded: Vec::new(),
            decoded: VecDeque::new(),
            ended: false,
        }
    }

    fn detect(&mut self) -> Option<Encoding> {
        for (mark, encoding) in MARKS {
            if self.undecoded.starts_with(mark) {
                self.undecoded.drain(..mark.len());
                return Some(encoding);
            }
            if mark.starts_with(&self.undecoded) && !self.ended {
                return None;
            }
        }
        Some(Encoding::Utf8)
    }

    fn decode_utf16(&mut self, unit: fn([u8; 2]) -> u16) {
        let (pairs, _) = self.undecoded.as_chunks();
        let mut units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        units.pop_if(|last| HIGH_SURROGATES.contains(last));
        self.undecoded.drain(..units.len() * 2);
        let mut text = String::from_utf16_lossy(&units);
        if self.ended && !self.undecoded.is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        self.decoded.extend(text.as_bytes());
    }
}

impl<R: Read> Read for Utf8Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.is_empty() && !self.ended {
            let count = self.inner.read(buffer)?;
            if matches!(self.encoding, Some(Encoding::Utf8)) {
                return Ok(count);
            }
            self.ended = count == 0;
            self.undecoded.extend(&buffer[..count]);
            self.encoding = self.encoding.or_else(|| self.detect());
            match self.encoding {
                Some(Encoding::Utf8) => self.decoded = std::mem::take(&mut self.undecoded).into(),
                Some(Encoding::Utf16(unit)) => self.decode_utf16(unit),
                None => {}
            }
        }
        self.decoded.read(buffer)
    }
}
