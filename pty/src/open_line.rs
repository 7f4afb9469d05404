//! The limit on a line of input. In canonical mode a Unix terminal driver drops, without a word,
//! what does not fit in its line buffer.

use std::io;

/// The bytes that hand a line over or discard it: Enter, and Ctrl+D, C, U, Z and `\`.
const LINE_ENDS: &[u8] = b"\n\r\x04\x03\x15\x1a\x1c";

/// How many bytes of an unfinished line have been pasted or written. Keys can edit the line, so the
/// count starts again after one.
#[derive(Clone, Copy, Default)]
pub(crate) struct OpenLine(usize);

impl OpenLine {
    /// The unfinished line after `input`, or an error if a line would be longer than `limit`.
    pub(crate) fn after(self, input: &[u8], limit: Option<usize>) -> io::Result<Self> {
        let Some(limit) = limit else {
            return Ok(Self(0));
        };
        let (mut carried, mut length) = (self.0, 0);
        for line in input.split(|byte| *byte < b' ' && LINE_ENDS.contains(byte)) {
            length = std::mem::take(&mut carried) + line.len();
            if length > limit {
                let reason = format!(
                    "input refused: a line has {length} bytes, and the child's terminal takes {limit}"
                );
                return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
            }
        }
        Ok(Self(length))
    }
}
