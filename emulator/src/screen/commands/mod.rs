//! The commands that shells have marked, and whether one shows its prompt.
//!
//! Marks come twice if the user has some of their own, and a command may print marks: it may be
//! another shell, or show a recording of one. So the marks of nestty's own scripts name their
//! shell, and these rules hold:
//!
//! - A command that a named shell has begun is ended only by that shell.
//! - Any other command is ended by the next end or prompt.
//! - A start with no prompt before it repeats the start of the command that is running.
//! - A start after a prompt, while a command is running, begins a command inside that one.

mod marks;
mod stored;
mod transcript;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;
use std::time::SystemTime;

use transcript::Transcript;

use crate::limits::{
    MAX_AWAITED_OUTPUT_BYTES, MAX_COMMAND_DEPTH, MAX_COMMAND_TEXT_BYTES, MAX_COMMANDS,
    OUTPUT_BYTES_PER_ROW,
};
use crate::{CommandRecord, Config, Dialect, ShellCommand};

/// The name that a shell gives in its marks, if they come from nestty's scripts.
pub(crate) type Shell = Option<Arc<str>>;

#[derive(Clone, Default)]
pub(crate) struct Commands {
    /// In the order in which they ended.
    finished: VecDeque<Command>,
    /// The bytes of their lines and directories.
    text_bytes: usize,
    /// Each is inside the one before.
    running: Vec<Command>,
    /// How many have begun, which is the number of the newest.
    pub(crate) count: u64,
    /// The prompt that is shown. It goes when a command begins or ends.
    pub(crate) prompt: Option<Prompt>,
    /// How many prompts named shells have shown.
    pub(crate) prompt_count: u64,
    /// Whether a named shell asks for the rest of a command.
    pub(crate) wants_more: bool,
    /// What is known of the next command's line.
    pub(crate) next_line: NextLine,
    pub(crate) transcript: Transcript,
    /// The transcript's limit while no output is awaited.
    usual_limit: usize,
    pub(crate) dialect: Dialect,
    /// The time that the app gave last.
    pub(crate) time: Option<SystemTime>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Prompt {
    pub(crate) shell: Shell,
    /// Whether the start of the input has been marked.
    pub(crate) has_input: bool,
    /// The value of `click_events`: 0 for none, 1 for rows of the screen, 2 for rows of the prompt.
    pub(crate) clicks: u8,
}

/// From the least certain to the most.
#[derive(Clone, Debug, Default)]
pub(crate) enum NextLine {
    #[default]
    Unknown,
    /// The lines before a continuation prompt, as the screen showed them.
    Begun(String),
    /// The shell has reported it.
    Reported(String),
    /// The app has typed it.
    Typed(String),
}

#[derive(Clone)]
pub(crate) struct Command {
    pub(crate) record: CommandRecord,
    pub(crate) timing: ShellCommand,
    pub(crate) shell: Shell,
    /// Whether the app typed the line, so that no report can improve it.
    pub(crate) is_typed: bool,
    /// Its id in OSC 3008.
    pub(crate) context: Option<String>,
    /// Its place in the transcript. While it runs, the end is `u64::MAX`.
    pub(crate) output: Range<u64>,
    pub(crate) setting: Setting,
}

/// What a command's bytes were printed on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    pub(crate) size: (u16, u16),
    pub(crate) newline_mode: bool,
    pub(crate) grapheme_clusters: bool,
}

impl Command {
    fn text_bytes(&self) -> usize {
        let texts = [&self.record.line, &self.record.directory, &self.context];
        texts.into_iter().flatten().map(String::len).sum()
    }

    /// The number that its marks on the screen have.
    pub(crate) fn mark_number(&self) -> u32 {
        self.record.number as u32
    }
}

impl Commands {
    pub(crate) fn new(config: &Config) -> Self {
        let usual_limit = config.scrollback.saturating_mul(OUTPUT_BYTES_PER_ROW);
        let usual_limit = usual_limit.min(MAX_AWAITED_OUTPUT_BYTES);
        let mut commands = Self { usual_limit, dialect: config.dialect, ..Self::default() };
        commands.await_output(false);
        commands
    }

    /// While the app awaits a command's output, more of it is kept.
    pub(crate) fn await_output(&mut self, awaited: bool) {
        let limit = if awaited { MAX_AWAITED_OUTPUT_BYTES } else { self.usual_limit };
        self.transcript.set_limit(limit);
    }

    /// The finished ones in the order of their ends, and then the running ones.
    pub(crate) fn all(&self) -> impl DoubleEndedIterator<Item = &Command> {
        self.finished.iter().chain(&self.running)
    }

    pub(crate) fn get(&self, number: u64) -> Option<&Command> {
        self.all().rfind(|command| command.record.number == number)
    }

    pub(crate) fn last_finished(&self) -> Option<&Command> {
        self.finished.back()
    }

    pub(crate) fn innermost(&self) -> Option<&Command> {
        self.running.last()
    }

    pub(crate) fn innermost_mut(&mut self) -> Option<&mut Command> {
        self.running.last_mut()
    }

    /// Those that [`Emulator::shell_command`](crate::Emulator::shell_command) may come to give.
    pub(crate) fn recent_mut(&mut self) -> impl Iterator<Item = &mut Command> {
        self.finished.back_mut().into_iter().chain(&mut self.running)
    }

    /// How many commands lie around the one that `shell` runs, if it is named and runs one.
    pub(crate) fn depth_of(&self, shell: &Shell) -> Option<usize> {
        shell.as_ref()?;
        self.running.iter().position(|command| command.shell == *shell)
    }

    /// How many commands go on running after an end or a prompt of `shell`.
    pub(crate) fn depth_after_end(&self, shell: &Shell) -> usize {
        let named = || self.running.iter().rposition(|command| command.shell.is_some());
        self.depth_of(shell).unwrap_or_else(|| named().map_or(0, |depth| depth + 1))
    }

    pub(crate) fn depth(&self) -> usize {
        self.running.len()
    }

    pub(crate) fn has_room(&self) -> bool {
        self.running.len() < MAX_COMMAND_DEPTH
    }

    pub(crate) fn begin(&mut self, directory: Option<String>, setting: Setting) -> &mut Command {
        self.count += 1;
        self.transcript.set_recording(true);
        let record = CommandRecord {
            number: self.count,
            line: None,
            directory,
            running: true,
            exit_code: None,
            started: self.time,
            finished: None,
        };
        let depth = self.running.len();
        self.running.push(Command {
            record,
            timing: ShellCommand::BEGUN,
            shell: None,
            is_typed: false,
            context: None,
            output: self.transcript.position()..u64::MAX,
            setting,
        });
        &mut self.running[depth]
    }

    /// Gives the innermost command to a named shell, whose start comes after another. What was
    /// printed between the two is not output.
    pub(crate) fn adopt(&mut self, shell: Shell) {
        if let Some(command) = self.running.last_mut() {
            (command.shell, command.output.start) = (shell, self.transcript.position());
        }
    }

    /// Ends the innermost command, on a screen of this size. Returns the number for its mark.
    pub(crate) fn end(&mut self, exit_code: Option<i32>, (cols, rows): (u16, u16)) -> Option<u32> {
        let mut command = self.running.pop()?;
        command.output.end = self.transcript.position();
        self.transcript.set_recording(!self.running.is_empty());
        let record = &mut command.record;
        (record.running, record.exit_code, record.finished) = (false, exit_code, self.time);
        (command.timing.running, command.timing.exit_code) = (false, exit_code);
        // A line that was meant to be written over must not wrap.
        let size = &mut command.setting.size;
        *size = (size.0.max(cols), size.1.max(rows));
        let number = command.mark_number();
        self.keep(command);
        Some(number)
    }

    fn keep(&mut self, command: Command) {
        self.text_bytes += command.text_bytes();
        while (self.finished.len() >= MAX_COMMANDS || self.text_bytes > MAX_COMMAND_TEXT_BYTES)
            && let Some(oldest) = self.finished.pop_front()
        {
            self.text_bytes -= oldest.text_bytes();
        }
        self.finished.push_back(command);
    }

    /// Forgets the prompt, as when the shell has gone.
    pub(crate) fn leave_prompt(&mut self) {
        (self.prompt, self.wants_more, self.next_line) = (None, false, NextLine::Unknown);
    }

    /// Forgets the finished commands, and what the running ones have printed so far.
    pub(crate) fn forget(&mut self) {
        (self.finished, self.text_bytes) = (VecDeque::new(), 0);
        self.transcript.clear();
    }

    /// Keeps only the records, and ends those that run.
    pub(super) fn into_history(mut self) -> Self {
        while self.end(None, (1, 1)).is_some() {}
        self.leave_prompt();
        self.transcript.clear();
        self.await_output(false);
        self
    }
}
