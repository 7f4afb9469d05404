//! What hints that a shell is at its prompt: its marks, and its use of bracketed paste.
//!
//! Any program can give these signs, so only a `Tty`, which knows whose they are, acts on them.

use super::Screen;
use crate::storage::MarkKind;

/// The exit codes that shells give for a job that a signal has ended.
const SIGNALLED: std::ops::RangeInclusive<i32> = 129..=143;

/// Counts of the signs. They wrap around.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PromptSigns {
    /// A prompt was marked, or bracketed paste was turned on.
    pub starts: u32,
    /// A command was marked, or bracketed paste was turned off.
    pub ends: u32,
    /// Whether the last sign was a start.
    pub is_open: bool,
    /// The marks of a prompt alone.
    pub marks: u32,
    /// Whether the last marked command was ended by a signal.
    pub was_killed: bool,
}

impl PromptSigns {
    pub(crate) fn note(&mut self, is_start: bool) {
        let count = if is_start { &mut self.starts } else { &mut self.ends };
        *count = count.wrapping_add(1);
        self.is_open = is_start;
    }
}

impl Screen {
    pub(super) fn note_prompt_sign(&mut self, kind: MarkKind) {
        let signs = &mut self.prompt_signs;
        match kind {
            MarkKind::Prompt => {
                signs.marks = signs.marks.wrapping_add(1);
                signs.note(true);
            }
            MarkKind::Output { .. } => {
                signs.was_killed = false;
                signs.note(false);
            }
            MarkKind::End(code, ..) => {
                signs.was_killed = code.is_some_and(|it| SIGNALLED.contains(&it))
            }
            MarkKind::Input => {}
        }
    }
}
