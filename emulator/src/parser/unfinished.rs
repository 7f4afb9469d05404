//! A copy of the sequence that vte is within, since vte's own state can be neither read nor cloned.

use smallvec::SmallVec;

use super::csi::MAX_PARAMS;
use super::{DEL, ESC};

/// Any number of this many digits is past 65,535, where parameters saturate.
const MAX_DIGITS: usize = 6;
/// A sequence with this many bytes between its parameters and its final byte is always dropped.
const MAX_INTERMEDIATES: usize = 3;

/// The start of an escape or control sequence, less the bytes that cannot change its meaning.
///
/// That bounds it at about 230 bytes. Controls within the sequence are left out too: they have
/// acted already.
#[derive(Clone, Debug, Default)]
pub(super) struct Unfinished {
    bytes: SmallVec<[u8; 16]>,
    /// Of the last parameter.
    digits: usize,
    separators: usize,
    /// The bytes from the first one that is no part of a parameter.
    intermediates: usize,
}

impl Unfinished {
    /// The sequence that starts with ESC and `byte`.
    pub(super) fn new(byte: u8) -> Self {
        let bytes = SmallVec::from_slice(&[ESC, byte]);
        Self { bytes, intermediates: usize::from(byte != b'['), ..Self::default() }
    }

    /// Bytes that bring a new parser to the same state, and have no other effect.
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn push(&mut self, byte: u8) {
        let in_params = self.intermediates == 0;
        match byte {
            ..b' ' | DEL => return,
            b'0'..=b';' if in_params && self.separators == MAX_PARAMS => return,
            b'0'..=b'9' if in_params => {
                if self.digits == MAX_DIGITS {
                    return;
                }
                if self.digits == 1 && self.bytes.ends_with(b"0") {
                    self.bytes.pop();
                } else {
                    self.digits += 1;
                }
            }
            b':' | b';' if in_params => (self.digits, self.separators) = (0, self.separators + 1),
            b'<'..=b'?' if self.bytes[..] == [ESC, b'['] => {}
            _ if self.intermediates == MAX_INTERMEDIATES => return,
            _ => self.intermediates += 1,
        }
        self.bytes.push(byte);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(rest: &str) -> String {
        let mut unfinished = Unfinished::new(b'[');
        rest.bytes().for_each(|byte| unfinished.push(byte));
        String::from_utf8_lossy(&unfinished.bytes()[2..]).into()
    }

    #[test]
    fn an_endless_sequence_takes_bounded_room() {
        assert_eq!(kept(&format!("?{}7;\n0", "0".repeat(999))), "?7;0");
        assert_eq!(kept(&"9".repeat(999)), "999999");
        assert_eq!(kept(&"1;".repeat(999)), "1;".repeat(MAX_PARAMS));
        assert_eq!(kept(&"1$".repeat(999)), "1$1$");
    }
}
