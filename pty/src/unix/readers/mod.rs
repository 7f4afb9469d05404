//! Whether a process waits for input from the terminal.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(not(target_os = "linux"))]
use rustix::process::Pid;
use rustix::termios::LocalModes;

#[cfg(target_os = "linux")]
use self::linux::reader;
use super::Process;
use super::terminal::Terminal;
use crate::activity::{InputState, Reader};

impl Process {
    pub(crate) fn input_state(&self, finds_pollers: bool) -> Option<InputState> {
        let terminal = self.terminal.upgrade()?;
        let modes = terminal.modes()?.local_modes;
        let group = nestty_sys::foreground_group(&terminal.master)?;
        let has_unread = terminal.has_unread_input();
        let reader = reader(&terminal, self.tree.id, group, finds_pollers);
        // What the child has printed may be a query, or the mark that its command has ended.
        let is_in_transit =
            has_unread || terminal.has_output() || self.is_parsing(&terminal, finds_pollers);
        Some(InputState {
            is_raw: !modes.contains(LocalModes::ICANON),
            echoes: modes.contains(LocalModes::ECHO),
            has_unread,
            child_is_foreground: group == self.tree.id,
            reader: if is_in_transit { Reader::Nobody } else { reader },
        })
    }

    /// Whether output has been read and not parsed. The app may be woken by the output before the
    /// reader notes that it is done, so that is awaited only if the pane `is_quiet`.
    fn is_parsing(&self, terminal: &Terminal, is_quiet: bool) -> bool {
        let Some(since) = *terminal.reading_since.lock() else { return false };
        is_quiet
            || self.shared.upgrade().is_some_and(|it| it.state.lock().last_output < Some(since))
    }
}

#[cfg(not(target_os = "linux"))]
fn reader(_: &Terminal, _session: Pid, _group: Pid, _finds_pollers: bool) -> Reader {
    Reader::Unknown
}
