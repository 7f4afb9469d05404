//! What the app itself writes on a `Tty`'s screen. The child sees none of it, and neither does
//! `on_output`. `on_traffic` is told of it.

use nestty_emulator::Style;

use crate::Tty;
use crate::remote::{Action, Edit};
use crate::shared::News;
use crate::state::State;

impl Tty {
    /// Prints a line of the app's own, such as "exit 1", below the child's output. It is safe
    /// whatever the child is doing or has left set; see [`Emulator::print_line`](nestty_emulator::Emulator::print_line).
    pub fn print_line(&self, text: &str, style: Style) {
        self.edit(|state| state.edit(&Edit::PrintLine(text.into(), style)));
    }

    /// Erases the screen and the scrollback. The child's modes stay; see [`Emulator::clear`](nestty_emulator::Emulator::clear).
    pub fn clear(&self) {
        self.edit(|state| state.edit(&Edit::Clear));
    }

    /// Resets the modes and the terminal driver's settings, for a pane that a program has left
    /// unusable. The text of the main screen stays. It also undoes a Ctrl+S.
    ///
    /// A shell at its prompt keeps what its line editor needs. Any other program that is running
    /// loses its modes, raw mode among them.
    ///
    /// # After a crash
    ///
    /// A program that is killed leaves its modes on: a keyboard protocol, mouse tracking, a hidden
    /// cursor, margins or the alternate screen. A `Tty` undoes those without this call, once the
    /// shell has the terminal again.
    ///
    /// | The shell | The modes are undone |
    /// |---|---|
    /// | marks its prompts (OSC 133) or uses bracketed paste, as bash, zsh and fish do | at the first prompt after a job |
    /// | does neither, as dash | at the first key after the job |
    /// | is behind `ssh` or a stream, or runs on Windows | at a marked prompt, if the command's exit code says that a signal ended it |
    ///
    /// Modes that the shell had at its last prompt stay. What the shell has printed on the
    /// alternate screen comes along to the main one. A job that has only stopped keeps its screen,
    /// and gets its other modes back when it is resumed.
    ///
    /// A mode that a command such as `tput civis` has set on purpose is undone too. To keep such a
    /// mode, set it in the shell's start-up file.
    ///
    /// zsh, fish and dash also keep some of the dead program's raw mode, so on Unix the driver's
    /// settings are mended too. Under zsh and fish that undoes `stty -isig`.
    ///
    /// [`on_traffic`](crate::TtyBuilder::on_traffic) sees these changes as output, so a recording
    /// has them too.
    pub fn reset_modes(&self) {
        if self.has_acted_remotely(Action::ResetModes) {
            return;
        }
        self.edit(|state| {
            let is_prompting = match &mut state.recovery {
                Some(recovery) => recovery.reset(&mut state.emulator),
                None => {
                    state.emulator.reset_modes();
                    false
                }
            };
            if let Some(Err(error)) = state.inlet.as_mut().map(|inlet| inlet.reset(is_prompting)) {
                state.keep_error(error);
            }
        });
    }

    /// Resets the text, the modes and the title; see [`Emulator::reset`](nestty_emulator::Emulator::reset). The settings that `stty`
    /// shows stay, which [`reset_modes`](Self::reset_modes) resets.
    pub fn reset(&self) {
        self.edit(|state| state.edit(&Edit::Reset));
    }

    /// Makes a change that the other handles show too.
    fn edit(&self, edit: impl FnOnce(&mut State)) {
        self.change(edit);
        self.shared.release(self.shared.state.lock(), News::From(self.viewer()));
    }
}
