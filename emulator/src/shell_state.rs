//! What a `Tty` needs in order to run a command in a shell.

use std::sync::Arc;

use crate::Emulator;
use crate::screen::NextLine;
use crate::shell_command::clean_line;
use crate::text::Printed;

/// What the marks so far say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ShellState {
    /// Whether any prompt or command has been marked.
    pub has_marks: bool,
    /// Whether a prompt is shown. If a command runs as well, that command is a shell.
    pub at_prompt: bool,
    /// The `aid` of that prompt, if it is from nestty's scripts.
    pub shell: Option<Arc<str>>,
    /// Whether that prompt's end is marked, so that the line editor has started.
    pub has_input: bool,
    /// Whether one of nestty's scripts says that the shell asks for the rest of a command.
    pub wants_more: bool,
    /// How many prompts nestty's scripts have marked.
    pub prompt_count: u64,
    /// The number of the newest command.
    pub command_count: u64,
    /// The number of the innermost command that runs.
    pub running: Option<u64>,
    /// It changes with each notification.
    pub notification_count: u64,
}

/// What a `Tty` does to run a command.
pub trait ShellExt {
    /// What the marks so far say.
    fn shell_state(&self) -> ShellState;

    /// Gives the line of the next command, which the app is about to type.
    fn expect_command(&mut self, line: Option<&str>);

    /// While a command's output is awaited, far more of it is kept.
    fn await_output(&mut self, awaited: bool);

    /// The bytes that a command has printed, to be turned into its output with no lock held. With
    /// `is_awaited`, the scrollback is not used in place of bytes that have lost their start.
    fn printed(&self, number: u64, is_awaited: bool) -> Option<Printed>;
}

impl ShellExt for Emulator {
    fn shell_state(&self) -> ShellState {
        let commands = &self.terminal.screen.commands;
        let prompt = commands.prompt.as_ref();
        ShellState {
            has_marks: prompt.is_some() || commands.count + commands.prompt_count > 0,
            at_prompt: prompt.is_some(),
            shell: prompt.and_then(|prompt| prompt.shell.clone()),
            has_input: prompt.is_some_and(|prompt| prompt.has_input),
            wants_more: commands.wants_more,
            prompt_count: commands.prompt_count,
            command_count: commands.count,
            running: commands.innermost().map(|command| command.record.number),
            notification_count: self.terminal.reports.notification_count,
        }
    }

    fn expect_command(&mut self, line: Option<&str>) {
        self.terminal.screen.commands.next_line =
            line.map_or(NextLine::Unknown, |line| NextLine::Typed(clean_line(line.into())));
    }

    fn await_output(&mut self, awaited: bool) {
        self.terminal.screen.commands.await_output(awaited);
    }

    fn printed(&self, number: u64, is_awaited: bool) -> Option<Printed> {
        let screen = &self.terminal.screen;
        Some(screen.printed(screen.commands.get(number)?, is_awaited))
    }
}
