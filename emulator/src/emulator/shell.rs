//! What a shell has told about itself.

use std::time::SystemTime;

use super::Emulator;
use crate::ShellCommand;

impl Emulator {
    /// The command that the shell is running, or ran last. It needs a shell that marks them.
    pub fn shell_command(&self) -> Option<ShellCommand> {
        Some(self.terminal.screen.commands.all().next_back()?.timing)
    }

    /// Gives the time of day, with which the [commands](crate::Screen::commands) that start or end
    /// in the following output are dated. A `Tty` does so before all output.
    pub fn set_time(&mut self, now: SystemTime) {
        self.terminal.screen.commands.time = Some(now);
    }

    /// A variable that the program has set with OSC 1337's `SetUserVar`. It holds no control
    /// characters.
    pub fn user_variable(&self, name: &str) -> Option<&str> {
        self.terminal.reports.user_variables.get(name).map(String::as_str)
    }
}
