//! The frame of a snapshot: a header, compressed sections with tags, and checksums.

use super::cbor::{Decode, Decoder, Encode};
use super::error::MALFORMED;
use super::{RestoreError, Result, VERSION, damaged, require};
use crate::limits::{MAX_RECORD_BYTES, MAX_SECTION_BYTES};

pub(crate) type Tag = [u8; 4];

/// The first byte is not ASCII and the last is a line feed, so a transfer as text spoils them.
const MAGIC: &[u8; 8] = b"\x89nestty\n";
/// The magic number, the version, the length of the file, and a checksum of those.
const HEADER_BYTES: usize = 8 + 2 + 8 + 4;
/// No LZ4 block expands by more than this factor.
const MAX_EXPANSION: usize = 255;

pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// Where a section is compressed.
    scratch: Vec<u8>,
}

impl Writer {
    pub(super) fn new() -> Self {
        Self { bytes: vec![0; HEADER_BYTES], scratch: Vec::new() }
    }

    /// Adds a section of at most [`MAX_SECTION_BYTES`]. A tag may be used for many.
    pub(crate) fn section(&mut self, tag: Tag, content: &[u8]) {
        debug_assert!(content.len() <= MAX_SECTION_BYTES);
        let room = lz4_flex::block::get_maximum_output_size(content.len());
        self.scratch.resize(room.max(self.scratch.len()), 0);
        let len = lz4_flex::block::compress_into(content, &mut self.scratch).expect("enough room");
        self.bytes.extend(tag);
        self.bytes.extend((len as u32).to_le_bytes());
        self.bytes.extend((content.len() as u32).to_le_bytes());
        self.bytes.extend_from_slice(&self.scratch[..len]);
    }

    /// Adds a section that is one record, of at most [`MAX_RECORD_BYTES`].
    pub(crate) fn record(&mut self, tag: Tag, record: &(impl Encode + ?Sized)) {
        let mut content = Vec::new();
        record.encode(&mut content);
        debug_assert!(content.len() <= MAX_RECORD_BYTES);
        self.section(tag, &content);
    }

    pub(super) fn finish(self) -> Vec<u8> {
        let mut bytes = self.bytes;
        bytes.extend(checksum(&bytes[HEADER_BYTES..]));
        let len = bytes.len() as u64;
        let mut header = [MAGIC, &VERSION.to_le_bytes()[..], &len.to_le_bytes()].concat();
        header.extend(checksum(&header));
        bytes[..HEADER_BYTES].copy_from_slice(&header);
        bytes
    }
}

/// The sections of a snapshot whose frame is sound. Those that nobody asks for are skipped.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    sections: &'a [u8],
}

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut rest = bytes;
        if bytes.iter().zip(MAGIC).any(|(byte, magic)| byte != magic) {
            return Err(RestoreError::NotASnapshot);
        }
        take::<8>(&mut rest).ok_or(RestoreError::Cut)?;
        // A later version may change all that follows its number.
        let version = u16::from_le_bytes(take(&mut rest).ok_or(RestoreError::Cut)?);
        if version > VERSION {
            return Err(RestoreError::Newer { version, supported: VERSION });
        }
        let (len, sum) = take(&mut rest).zip(take(&mut rest)).ok_or(RestoreError::Cut)?;
        let is_sound = version > 0 && sum == checksum(&bytes[..HEADER_BYTES - 4]);
        require(is_sound, "the header's checksum is wrong")?;
        if (bytes.len() as u64) < u64::from_le_bytes(len) {
            return Err(RestoreError::Cut);
        }
        require(bytes.len() as u64 == u64::from_le_bytes(len), "bytes follow its end")?;
        let (sections, &sum) = rest.split_last_chunk().ok_or(damaged("it has no checksum"))?;
        require(sum == checksum(sections), "the checksum is wrong")?;

        let mut unread = sections;
        while !unread.is_empty() {
            Section::take(&mut unread).ok_or(damaged("a section runs past the end"))?;
        }
        Ok(Self { sections })
    }

    /// The contents of the sections with this tag, in order. Each is expanded when it is asked for.
    pub(crate) fn sections(self, tag: Tag) -> impl Iterator<Item = Result<Vec<u8>>> + use<'a> {
        self.tagged(tag).map(|section| section.expand(MAX_SECTION_BYTES))
    }

    /// The same for sections that are one record each.
    pub(crate) fn records<T: Decode>(
        self,
        tag: Tag,
    ) -> impl Iterator<Item = Result<T>> + use<'a, T> {
        self.tagged(tag).map(|section| {
            Decoder::new(&section.expand(MAX_RECORD_BYTES)?).decode().ok_or(MALFORMED)
        })
    }

    /// The record in the first section with this tag.
    pub(crate) fn required<T: Decode>(self, tag: Tag) -> Result<T> {
        self.records(tag).next().ok_or(damaged("a section is missing"))?
    }

    fn tagged(self, tag: Tag) -> impl Iterator<Item = Section<'a>> {
        let mut unread = self.sections;
        std::iter::from_fn(move || Section::take(&mut unread)).filter(move |it| it.tag == tag)
    }
}

struct Section<'a> {
    tag: Tag,
    compressed: &'a [u8],
    len: usize,
}

impl<'a> Section<'a> {
    fn take(bytes: &mut &'a [u8]) -> Option<Self> {
        let tag = take(bytes)?;
        let compressed_len = u32::from_le_bytes(take(bytes)?) as usize;
        let len = u32::from_le_bytes(take(bytes)?) as usize;
        Some(Self { tag, compressed: bytes.split_off(..compressed_len)?, len })
    }

    fn expand(&self, limit: usize) -> Result<Vec<u8>> {
        let limit = limit.min(self.compressed.len().saturating_mul(MAX_EXPANSION));
        require(self.len <= limit, "a section is too long")?;
        let mut content = vec![0; self.len];
        let len = lz4_flex::block::decompress_into(self.compressed, &mut content);
        require(len.ok() == Some(self.len), "a section cannot be decompressed")?;
        Ok(content)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    crc32fast::hash(bytes).to_le_bytes()
}
