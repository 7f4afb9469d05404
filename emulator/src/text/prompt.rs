//! Prompts and commands, from the marks that a shell sets.

use std::ops::Range;

use super::Span;
use crate::storage::MarkKind;
use crate::{CommandRecord, Point, Screen};

/// What a command printed, from [`Screen::command_output`] or [`Screen::last_command`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CommandOutput {
    /// The number of its [`CommandRecord`], or 0 if it has none.
    pub number: u64,
    /// Its output as it would look on an empty screen, with wrapped lines joined and without the
    /// final newline.
    pub output: String,
    /// Its exit code, if it has ended and the shell reported one.
    pub exit_code: Option<i32>,
    /// The cells that the output of a finished command has on the screen, unless there are none.
    pub span: Option<Span>,
    /// Whether a part of the output is missing, since it was too long or too old. That part is the
    /// start.
    pub truncated: bool,
}

impl Screen {
    /// The nearest line above `line` on which a prompt starts.
    ///
    /// This needs a shell that marks its prompts.
    pub fn previous_prompt(&self, line: u64) -> Option<u64> {
        self.prompts().rfind(|&prompt| prompt < line)
    }

    /// The nearest line below `line` on which a prompt starts.
    pub fn next_prompt(&self, line: u64) -> Option<u64> {
        self.prompts().find(|&prompt| prompt > line)
    }

    /// The last 4,096 commands that have finished, in that order, and then those that are running.
    /// More than one is running if one is a shell.
    ///
    /// ```
    /// let mut vt = nestty_emulator::Emulator::new(40, 5);
    /// vt.feed(b"\x1b]133;A\x07$ \x1b]133;B\x07make\r\n\x1b]133;C\x07no rule\r\n\x1b]133;D;2\x07");
    /// let make = vt.screen().commands().last().unwrap();
    /// assert_eq!((make.line.as_deref(), make.exit_code), (Some("make"), Some(2)));
    /// assert_eq!(vt.screen().command_output(make.number).unwrap().output, "no rule");
    /// ```
    pub fn commands(&self) -> impl DoubleEndedIterator<Item = &CommandRecord> {
        self.commands.all().map(|command| &command.record)
    }

    /// The command with this [number](CommandRecord::number).
    pub fn command(&self, number: u64) -> Option<&CommandRecord> {
        Some(&self.commands.get(number)?.record)
    }

    /// What the command with this number has printed so far.
    ///
    /// Output is kept apart from the screen, so it is right also if it has been cleared or written
    /// over since. All commands together keep 100 bytes for each row of
    /// [`Config::scrollback`](crate::Config::scrollback). Older output is read from the scrollback.
    pub fn command_output(&self, number: u64) -> Option<CommandOutput> {
        Some(self.printed(self.commands.get(number)?, false).into_output())
    }

    /// The [output](Self::command_output) of the last command that finished.
    ///
    /// ```
    /// let mut vt = nestty_emulator::Emulator::new(40, 5);
    /// vt.feed(b"\x1b]133;A\x07$ make\r\n\x1b]133;C\x07no rule\r\n\x1b]133;D;2\x07");
    /// let command = vt.screen().last_command().unwrap();
    /// assert_eq!((command.output.as_str(), command.exit_code), ("no rule", Some(2)));
    /// ```
    pub fn last_command(&self) -> Option<CommandOutput> {
        match self.commands.last_finished() {
            Some(command) => Some(self.printed(command, false).into_output()),
            None => self.last_unnumbered_command(),
        }
    }

    /// The commands whose prompts start on `lines`, each with that line, from the bottom up.
    pub fn commands_on(&self, lines: Range<u64>) -> Vec<(u64, &CommandRecord)> {
        let (mut found, mut number) = (Vec::new(), None);
        for (point, kind) in self.marks().rev().take_while(|(at, _)| at.line >= lines.start) {
            match kind {
                // A prompt that was drawn over an older one has the marks of both below it.
                MarkKind::Output(own) => number = number.max(Some(own)),
                MarkKind::Prompt => {
                    let own = number.take().filter(|_| lines.contains(&point.line));
                    let command = own.and_then(|own| {
                        self.commands.all().rfind(|command| command.mark_number() == own)
                    });
                    // A prompt may start on the row of an older one that was cleared away.
                    if found.last().is_none_or(|&(line, _)| line != point.line) {
                        found.extend(command.map(|command| (point.line, &command.record)));
                    }
                }
                MarkKind::Input | MarkKind::End(..) => {}
            }
        }
        found
    }

    fn prompts(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.marks().filter(|(_, kind)| matches!(kind, MarkKind::Prompt)).map(|(at, _)| at.line)
    }

    /// The cells of the output whose marks have `number`, and whether its start is among them.
    pub(super) fn output_span(&self, number: u32) -> (Option<Span>, bool) {
        let is_end = |kind| matches!(kind, MarkKind::End(_, own) if own == number);
        let mut marks = self.marks().rev().skip_while(|&(_, kind)| !is_end(kind)).peekable();
        let Some((end, _)) = marks.next() else { return (None, false) };
        if marks.peek().is_none() {
            return (self.span_before(self.first_point(), end), false);
        }
        match marks.find(|&(_, kind)| kind == MarkKind::Output(number)) {
            Some((start, _)) => (self.span_before(start, end), true),
            None => (None, false),
        }
    }

    /// The marks of the first snapshots have no numbers, so the lowest command is taken for the last.
    fn last_unnumbered_command(&self) -> Option<CommandOutput> {
        let output = |start, (end, exit_code), truncated| {
            let span = self.span_before(start, end);
            let output = span.map(|span| self.text(span)).unwrap_or_default();
            CommandOutput { number: 0, output, exit_code, span, truncated }
        };
        // Shells also report an end after an empty command line, and some report none at
        // all. So a command runs from its output mark to the next end or prompt.
        let (mut end, mut is_end_marked) = (None, false);
        for (point, kind) in self.marks().rev() {
            match (kind, end) {
                (MarkKind::Output(0), Some(end)) => return Some(output(point, end, false)),
                (MarkKind::End(code, 0), _) => (end, is_end_marked) = (Some((point, code)), true),
                (MarkKind::Prompt, _) => (end, is_end_marked) = (Some((point, None)), false),
                _ => {}
            }
        }
        // An end before every other mark belongs to a command whose start is gone.
        let first = self.first_point();
        Some(output(first, end.filter(|_| is_end_marked && first.line > 0)?, true))
    }

    fn first_point(&self) -> Point {
        Point { line: self.line_range().start, col: 0 }
    }

    /// The cells from `start` to just before `end`.
    fn span_before(&self, start: Point, end: Point) -> Option<Span> {
        (start < end).then(|| {
            let end = match end.col.checked_sub(1) {
                Some(col) => Point { col, ..end },
                None => Point { line: end.line - 1, col: self.size().0 - 1 },
            };
            Span { start, end }
        })
    }
}
