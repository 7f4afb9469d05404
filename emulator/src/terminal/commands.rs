//! What a shell's marks do, whichever protocol they come in. `screen::commands` has the rules.

use super::Terminal;
use crate::Event;
use crate::screen::{NextLine, Prompt, Setting, Shell};
use crate::shell_command::clean_line;
use crate::storage::MarkKind;

impl Terminal {
    /// The start of a prompt. `clicks` is its `click_events`.
    pub(crate) fn begin_prompt(&mut self, shell: Shell, clicks: u8) {
        // A shell ends its command before it prompts, so here the command has printed the prompt.
        if self.screen.commands.depth_of(&shell).is_some() {
            return;
        }
        self.end_commands(self.screen.commands.depth_after_end(&shell), None);
        let commands = &mut self.screen.commands;
        if shell.is_some() {
            commands.leave_prompt();
            commands.prompt_count += 1;
        } else if matches!(commands.next_line, NextLine::Begun(_)) {
            commands.next_line = NextLine::Unknown;
        }
        let prompt = commands.prompt.get_or_insert_with(|| Prompt { shell, ..Prompt::default() });
        (prompt.has_input, prompt.clicks) = (false, prompt.clicks.max(clicks));
        self.screen.mark(MarkKind::Prompt);
    }

    /// The start of a prompt for the rest of a command. Some shells also mark the second row of a
    /// prompt so, and only a named one is believed to wait for more.
    pub(crate) fn continue_prompt(&mut self, shell: &Shell) {
        if let Some(line) = self.shown_line()
            && matches!(self.screen.commands.next_line, NextLine::Unknown | NextLine::Begun(_))
        {
            self.screen.commands.next_line = NextLine::Begun(line);
        }
        let commands = &mut self.screen.commands;
        let is_prompting = commands.prompt.as_ref().is_some_and(|prompt| prompt.shell == *shell);
        commands.wants_more |=
            shell.is_some() && is_prompting || commands.depth_of(shell).is_some();
        if let Some(prompt) = &mut commands.prompt {
            prompt.has_input = false;
        }
    }

    /// The end of a prompt.
    pub(crate) fn begin_input(&mut self) {
        if let Some(prompt) = &mut self.screen.commands.prompt {
            prompt.has_input = true;
        }
        self.screen.mark(MarkKind::Input);
    }

    /// The line of the command that is about to start.
    pub(crate) fn report_line(&mut self, line: String) {
        let next_line = &mut self.screen.commands.next_line;
        if !matches!(next_line, NextLine::Typed(_)) {
            *next_line = NextLine::Reported(clean_line(line));
        }
    }

    /// The start of a command's output.
    pub(crate) fn begin_command(&mut self, shell: Shell, line: Option<String>) {
        let commands = &self.screen.commands;
        let is_repeated = commands.prompt.is_none() && commands.depth() > 0;
        if commands.depth_of(&shell).is_some() || !commands.has_room() {
            // bash starts each of several lines that were entered together.
        } else if is_repeated {
            self.repeat_start(shell, line);
        } else {
            self.begin_new_command(shell, line);
        }
        self.screen.commands.leave_prompt();
    }

    fn begin_new_command(&mut self, shell: Shell, line: Option<String>) {
        if let Some(line) = line {
            self.report_line(line);
        }
        let (line, is_typed) = match &mut self.screen.commands.next_line {
            NextLine::Typed(line) => (Some(std::mem::take(line)), true),
            NextLine::Reported(line) => (Some(std::mem::take(line)), false),
            NextLine::Unknown | NextLine::Begun(_) => (self.shown_line(), false),
        };
        let setting = Setting {
            size: self.screen.size(),
            newline_mode: self.is_in_newline_mode(),
            grapheme_clusters: self.config.grapheme_clusters,
        };
        let command = self.screen.commands.begin(self.directory.clone(), setting);
        (command.record.line, command.is_typed, command.shell) = (line, is_typed, shell);
        let number = command.mark_number();
        self.screen.mark(MarkKind::Output(number));
        self.events.push(Event::CommandStarted);
    }

    /// A second start may tell more than the first.
    fn repeat_start(&mut self, shell: Shell, line: Option<String>) {
        let Some(command) = self.screen.commands.innermost_mut() else { return };
        if command.shell.is_some() {
            return;
        }
        if line.is_some() && !command.is_typed {
            command.record.line = line.map(clean_line);
        }
        if shell.is_some() {
            let number = command.mark_number();
            self.screen.commands.adopt(shell);
            self.screen.mark(MarkKind::Output(number));
        }
    }

    /// The end of a command. Shells also report one after an empty command line.
    pub(crate) fn end_command(&mut self, shell: &Shell, exit_code: Option<i32>) {
        // A named shell always gives a code, so here a command has printed the shell's variables.
        if shell.is_some() && exit_code.is_none() {
            return;
        }
        let commands = &self.screen.commands;
        let depth = commands.depth_after_end(shell);
        if depth < commands.depth() {
            self.end_commands(depth, exit_code);
        } else if shell.is_none() && commands.count == 0 && commands.prompt_count == 0 {
            // Some shells mark no starts.
            self.screen.mark(MarkKind::End(exit_code, 0));
        } else {
            return;
        }
        self.events.push(Event::CommandFinished { exit_code });
    }

    /// Ends commands until `depth` are left. The last to end gets `exit_code`.
    pub(crate) fn end_commands(&mut self, depth: usize, exit_code: Option<i32>) {
        while self.screen.commands.depth() > depth {
            let exit_code = exit_code.filter(|_| self.screen.commands.depth() == depth + 1);
            if let Some(number) = self.screen.commands.end(exit_code, self.screen.size()) {
                self.screen.mark(MarkKind::End(exit_code, number));
            }
            self.screen.commands.leave_prompt();
        }
    }

    /// The command line so far, as the screen shows it.
    fn shown_line(&mut self) -> Option<String> {
        if !self.screen.commands.prompt.as_ref()?.has_input || self.screen.alternate {
            return None;
        }
        let typed = self.screen.typed_text()?;
        let line = match &self.screen.commands.next_line {
            NextLine::Begun(before) => format!("{before}\n{typed}"),
            _ => typed,
        };
        self.screen.spend(line.len());
        Some(clean_line(line))
    }
}
