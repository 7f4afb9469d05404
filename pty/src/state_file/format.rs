//! The bytes of a state file: a header, pieces of snapshots, and an index that says which pieces make
//! up each pane. docs/formats.md describes it, and every later release must read it.

use std::io::{self, ErrorKind};

use nestty_emulator::internal::cbor::{Bytes, Decoder, Encode};
use nestty_emulator::{Config, Emulator, records};

use super::{SavedPane, SavedState};
use crate::os_text::os_string;

const MAGIC: &[u8; 8] = b"\x89nestate";
/// Version 1 is the JSON that the `multiplexer` example wrote, and that it reads itself.
const VERSION: u16 = 2;
pub(super) const HEADER_BYTES: u64 = 30;

const SNAPSHOT_HEADER_BYTES: usize = 22;
const SECTION_HEADER_BYTES: usize = 12;

/// An offset in the file, and a length.
pub(super) type Extent = (u64, u64);

records! {
    /// One save.
    Index {
        0 note: String,
        1 panes: Vec<PaneEntry>,
    }

    /// One pane.
    PaneEntry {
        0 number: u64,
        1 directory: Option<Bytes>,
        /// Joined, they are a snapshot.
        2 pieces: Vec<Extent>,
    }
}

impl Index {
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encode(&mut bytes);
        bytes
    }
}

/// The header of a file whose index is at `offset`.
pub(super) fn header(offset: u64, index: &[u8]) -> Vec<u8> {
    let (length, checksum) = (index.len() as u64, crc32fast::hash(index));
    let place = [offset, length].map(u64::to_le_bytes).concat();
    [&MAGIC[..], &VERSION.to_le_bytes(), &place, &checksum.to_le_bytes()].concat()
}

/// Cuts a snapshot between its sections. Those of an image are the same in every snapshot that has it.
pub(super) fn pieces(snapshot: &[u8]) -> Vec<&[u8]> {
    let (header, mut rest) = snapshot.split_at(SNAPSHOT_HEADER_BYTES);
    let mut pieces = vec![header];
    while let Some(&[_, _, _, _, a, b, c, d]) = rest.first_chunk() {
        let length = SECTION_HEADER_BYTES + u32::from_le_bytes([a, b, c, d]) as usize;
        let Some(section) = rest.split_off(..length) else { break };
        pieces.push(section);
    }
    pieces.push(rest);
    pieces
}

pub(super) fn read(file: &[u8], config: &Config) -> io::Result<SavedState> {
    if file.is_empty() {
        return Ok(SavedState::default());
    }
    let index = read_index(file)?;
    let mut state = SavedState { note: index.note, ..SavedState::default() };
    // No byte belongs to two pieces, so a small file cannot ask for much memory.
    let mut unused = file.len();
    for PaneEntry { number, directory, pieces } in index.panes {
        let mut snapshot = Vec::new();
        for extent in pieces {
            let piece = slice(file, extent).ok_or_else(damaged)?;
            unused = unused.checked_sub(piece.len()).ok_or_else(damaged)?;
            snapshot.extend_from_slice(piece);
        }
        let history = Emulator::restore(&snapshot, config.clone())
            .map_err(|error| invalid(format!("pane {number}: {error}")))?;
        let directory = directory.map(|bytes| os_string(bytes).into());
        state.panes.insert(number, SavedPane::new(history, directory));
    }
    Ok(state)
}

fn read_index(file: &[u8]) -> io::Result<Index> {
    let Some(rest) = file.strip_prefix(MAGIC) else {
        return Err(io::Error::new(ErrorKind::InvalidInput, "not a state file"));
    };
    let (version, rest) = rest.split_first_chunk().ok_or_else(damaged)?;
    let version = u16::from_le_bytes(*version);
    if version > VERSION {
        let reason =
            format!("the state file has version {version}, and this release reads {VERSION}");
        return Err(invalid(reason));
    }
    let number = |at: usize| Some(u64::from_le_bytes(*rest.get(at..)?.first_chunk()?));
    let (offset, length) = number(0).zip(number(8)).ok_or_else(damaged)?;
    let index = slice(file, (offset, length)).filter(|it| file.starts_with(&header(offset, it)));
    index.and_then(|index| Decoder::new(index).decode()).ok_or_else(damaged)
}

fn slice(file: &[u8], (offset, length): Extent) -> Option<&[u8]> {
    file.get(usize::try_from(offset).ok()?..)?.get(..usize::try_from(length).ok()?)
}

fn damaged() -> io::Error {
    invalid("the state file is damaged or cut short".into())
}

fn invalid(reason: String) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason)
}
