//! The parser's part of a snapshot: bytes that bring a new parser to the same state.

use super::{ESC, Parser, State};
use crate::limits::MAX_RECORD_BYTES;
use crate::modes::Modes;
use crate::snapshot::{Reader, Result, Writer, damaged, schema};
use crate::terminal::Terminal;
use crate::{Config, Permissions};

impl Parser {
    /// The sequence or character that has not ended, less the controls in it, which have acted.
    /// Also how many bytes of a string were not kept.
    pub(crate) fn unfinished(&self) -> (Vec<u8>, usize) {
        let Self { state, vte, string, partial, known_sgr: _, slow_only: _ } = self;
        let bytes = match *state {
            State::Ground => Vec::new(),
            State::Character => partial.to_vec(),
            State::Escape => vec![ESC],
            State::Sequence { .. } => vte.unfinished().into(),
            State::String => return string.unfinished(),
            State::Vt52Address(None) => vec![ESC, b'Y'],
            State::Vt52Address(Some(row)) => vec![ESC, b'Y', b' ' + row],
        };
        (bytes, 0)
    }

    pub(crate) fn save(&self, file: &mut Writer) {
        let (bytes, mut skipped) = self.unfinished();
        for piece in bytes.chunks(MAX_RECORD_BYTES / 2) {
            let skipped = std::mem::take(&mut skipped) as u64;
            let record = schema::Unfinished { bytes: piece.to_vec().into(), skipped };
            file.record(schema::UNFINISHED, &record);
        }
    }

    /// The bytes are parsed against a terminal that is then thrown away, so whatever they are, they
    /// have no effect on the real one.
    pub(crate) fn load(file: Reader<'_>, terminal: &Terminal) -> Result<Self> {
        let permissions = Permissions::default();
        let config = Config { scrollback: 0, permissions, ..terminal.config.clone() };
        let mut scratch = Terminal::new(1, 1, config);
        let is_vt52 = terminal.screen.modes.contains(Modes::VT52);
        let mut parser = Self::default();
        for record in file.records(schema::UNFINISHED) {
            let schema::Unfinished { bytes, skipped } = record?;
            // Even in VT52 mode the C1 control starts a control sequence, which is stored as `ESC [`.
            scratch.screen.modes.set(Modes::VT52, is_vt52 && bytes.starts_with(&[ESC, b'Y']));
            scratch.screen.set_budget(usize::MAX);
            parser.feed(&mut scratch, &bytes);
            match parser.state {
                State::Ground => return Err(damaged("its unfinished sequence is none")),
                State::String => parser.string.skip(skipped.try_into().unwrap_or(usize::MAX)),
                _ => {}
            }
        }
        Ok(parser)
    }
}
