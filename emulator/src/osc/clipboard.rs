//! OSC 52.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::{NO_PAD, STANDARD};

use super::Terminator;
use crate::Event;
use crate::output::reply;
use crate::terminal::Terminal;

/// The crate has vector code for these processors only.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon")))]
static DECODER: LazyLock<base64::engine::Simd> =
    LazyLock::new(|| base64::engine::Simd::standard(NO_PAD));
#[cfg(not(any(target_arch = "x86_64", all(target_arch = "aarch64", target_feature = "neon"))))]
static DECODER: LazyLock<base64::engine::GeneralPurpose> =
    LazyLock::new(|| base64::engine::GeneralPurpose::new(&base64::alphabet::STANDARD, NO_PAD));

impl Terminal {
    /// Data that is not base64 is ignored, where xterm would clear the clipboard.
    pub(super) fn clipboard(&mut self, targets: &[u8], data: &[u8], end: Terminator) {
        let known = "cpqs01234567".chars().filter(|&target| targets.contains(&(target as u8)));
        let targets: String = known.collect();
        if data == b"?" {
            return self.report_clipboard(if targets.is_empty() { "s0" } else { &targets }, end);
        }
        // As in xterm, the padding need not be right, and stray punctuation may follow it.
        let last =
            data.iter().rposition(|byte| byte.is_ascii_alphanumeric() || b"+/".contains(byte));
        let unpadded = last.map_or(data, |last| &data[..=last]);
        let Ok(bytes) = DECODER.decode(unpadded) else { return };
        // Replacing invalid bytes could triple the size, and would put garbage on the clipboard.
        let Ok(text) = String::from_utf8(bytes) else { return };
        if self.config.permissions.read_clipboard {
            self.clipboard.clone_from(&text);
        }
        self.events.push(Event::Clipboard { primary: targets == "p", text });
    }

    fn report_clipboard(&mut self, targets: &str, end: Terminator) {
        let fits = self.clipboard.len() / 3 * 4 < self.output.room_for_replies();
        if self.config.permissions.read_clipboard && fits {
            reply!(self, "\x1b]52;{targets};{}{end}", STANDARD.encode(&self.clipboard));
        }
    }
}
