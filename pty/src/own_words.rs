//! What the app itself writes on a `Tty`'s screen. The child sees none of it, and neither do the
//! `on_output` and `on_traffic` callbacks.

use nestty_emulator::{Emulator, Style};

use crate::Tty;
use crate::shared::News;

impl Tty {
    /// Prints a line of the app's own, such as "exit 1", below the child's output. It is safe
    /// whatever the child is doing or has left set; see [`Emulator::print_line`].
    pub fn print_line(&self, text: &str, style: Style) {
        self.edit(|vt| vt.print_line(text, style));
    }

    /// Erases the screen and the scrollback. The child's modes stay; see [`Emulator::clear`].
    pub fn clear(&self) {
        self.edit(Emulator::clear);
    }

    /// Resets the text, the modes and the title, for a pane that its child has left unusable; see
    /// [`Emulator::reset`]. The settings that `stty` shows are the child's, and stay.
    pub fn reset(&self) {
        self.edit(Emulator::reset);
    }

    /// Changes the text, which the other handles show too.
    fn edit(&self, edit: impl FnOnce(&mut Emulator)) {
        self.with_mut(edit);
        self.shared.release(self.shared.state.lock(), News::From(self.viewer()));
    }
}
