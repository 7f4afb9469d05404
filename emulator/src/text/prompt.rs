//! Prompts and commands, from the marks that a shell sets with OSC 133.

use super::Span;
use crate::storage::MarkKind;
use crate::{Point, Screen};

/// What a finished command left, from [`Screen::last_command`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandOutput {
    /// Its output, with wrapped lines joined and without the final newline.
    pub output: String,
    /// Its exit code, if the shell reported one.
    pub exit_code: Option<i32>,
    /// The cells of the output, unless there are none.
    pub span: Option<Span>,
    /// Whether the start of the output has left the scrollback or been erased.
    pub truncated: bool,
}

impl Screen {
    /// The nearest line above `line` on which a prompt starts.
    ///
    /// This needs a shell that marks its prompts with OSC 133.
    pub fn previous_prompt(&self, line: u64) -> Option<u64> {
        self.prompts().rfind(|&prompt| prompt < line)
    }

    /// The nearest line below `line` on which a prompt starts.
    pub fn next_prompt(&self, line: u64) -> Option<u64> {
        self.prompts().find(|&prompt| prompt > line)
    }

    /// The last command that finished, in a shell that marks its commands with OSC 133.
    ///
    /// ```
    /// let mut vt = nestty_emulator::Emulator::new(40, 5);
    /// vt.feed(b"\x1b]133;A\x07$ make\r\n\x1b]133;C\x07no rule\r\n\x1b]133;D;2\x07");
    /// let command = vt.screen().last_command().unwrap();
    /// assert_eq!((command.output.as_str(), command.exit_code), ("no rule", Some(2)));
    /// ```
    pub fn last_command(&self) -> Option<CommandOutput> {
        // Shells also report an end after an empty command line, and some report none at
        // all. So a command runs from its output mark to the next end or prompt.
        let mut end: Option<(Point, Option<Option<i32>>)> = None;
        for (point, kind) in self.marks().rev() {
            match (kind, end) {
                (MarkKind::Output, Some((end, exit_code))) => {
                    return Some(self.command(point, end, exit_code.flatten(), false));
                }
                (MarkKind::End(exit_code), _) => end = Some((point, Some(exit_code))),
                (MarkKind::Prompt, _) => end = Some((point, None)),
                (MarkKind::Input | MarkKind::Output, _) => {}
            }
        }
        // An end before every other mark belongs to a command whose start is gone.
        let first = Point { line: self.line_range().start, col: 0 };
        if first.line == 0 {
            return None;
        }
        let (end, exit_code) = end?;
        Some(self.command(first, end, exit_code?, true))
    }

    fn prompts(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.marks().filter(|(_, kind)| matches!(kind, MarkKind::Prompt)).map(|(at, _)| at.line)
    }

    /// The command whose output runs from `start` to just before `end`.
    fn command(
        &self,
        start: Point,
        end: Point,
        exit_code: Option<i32>,
        truncated: bool,
    ) -> CommandOutput {
        let span = (start < end).then(|| {
            let end = match end.col.checked_sub(1) {
                Some(col) => Point { col, ..end },
                None => Point { line: end.line - 1, col: self.size().0 - 1 },
            };
            Span { start, end }
        });
        let output = span.map(|span| self.text(span)).unwrap_or_default();
        CommandOutput { output, exit_code, span, truncated }
    }
}
