//! Knowing how much of the input is valid UTF-8.

use simdutf8::compat::from_utf8;

/// How many bytes are checked at a time. The parser may stop long before the end of its input.
const REACH: usize = 8 * 1024;

/// The part of one input that was checked last. Checking much at once costs next to nothing, and
/// spares a check for each character.
pub(crate) struct Valid<'a> {
    text: &'a str,
    /// The bytes of the input that are left after it.
    left: usize,
}

impl<'a> Valid<'a> {
    pub(crate) fn new() -> Self {
        Self { text: "", left: usize::MAX }
    }

    /// Some of the text with which `rest`, the rest of the input, starts. It may be empty.
    #[inline(always)]
    pub(crate) fn start_of(&mut self, rest: &'a [u8]) -> &'a str {
        if rest.len() <= self.left {
            self.check(rest);
        }
        self.text.get(self.text.len() + self.left - rest.len()..).unwrap_or_default()
    }

    #[inline(never)]
    fn check(&mut self, rest: &'a [u8]) {
        let mut ahead = &rest[..rest.len().min(REACH)];
        // The last character may be cut in two, and then all would have to be checked again.
        if let Some(last) = ahead.iter().rev().take(3).position(|&byte| byte >= 0xc0) {
            ahead = &ahead[..ahead.len() - 1 - last];
        }
        self.text = valid_start(ahead);
        self.left = rest.len() - self.text.len();
    }
}

/// All of `bytes` before the first that is not UTF-8.
pub(crate) fn valid_start(bytes: &[u8]) -> &str {
    from_utf8(bytes).or_else(|error| from_utf8(&bytes[..error.valid_up_to()])).unwrap_or_default()
}
