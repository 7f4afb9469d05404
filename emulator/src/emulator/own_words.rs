//! What the app itself writes on the screen, or erases from it.

use super::Emulator;
use crate::modes::Modes;
use crate::{Screen, Style};

impl Emulator {
    /// Prints a line of the app's own, such as "restarted", below all the text on the screen, and
    /// leaves the cursor on the row after it.
    ///
    /// It is safe whatever the program has left set, also in the middle of a sequence, and it
    /// changes none of those settings. `\n` starts another line, a tab becomes a space, and other
    /// control characters are left out. While the alternate screen is in use the line goes on both
    /// screens, so that it shows now and stays afterwards.
    ///
    /// ```
    /// use nestty_emulator::{Color, Emulator, Style};
    ///
    /// let mut vt = Emulator::new(10, 3);
    /// vt.feed(b"50%\x1b(0\x1b]2;half a ti");
    /// vt.print_line("exit 1", Style::default().with_fg(Color::Ansi(1)));
    /// assert_eq!(vt.screen().lines(), ["50%", "exit 1", ""]);
    /// ```
    pub fn print_line(&mut self, text: &str, style: Style) {
        self.terminal.screen.on_both_screens(|screen| {
            for line in text.strip_suffix('\n').unwrap_or(text).split('\n') {
                screen.move_below_text();
                screen.print_own_line(line, style);
            }
        });
    }

    /// Erases both screens, the scrollback and the records of commands, and moves the cursor to the
    /// top left. The program's settings stay, and it is not told: most redraw on Ctrl+L.
    pub fn clear(&mut self) {
        self.terminal.screen.on_both_screens(Screen::erase_everything);
        self.terminal.screen.commands.forget();
    }

    /// Resets the terminal as `reset` in a shell does: text, scrollback, modes, colours and title.
    /// Half a sequence is dropped, so it also ends a string that the program never closed.
    pub fn reset(&mut self) {
        let win32_input = self.terminal.screen.modes & Modes::WIN32_INPUT;
        self.reset_modes();
        self.terminal.full_reset();
        self.terminal.screen.commands.forget();
        // A pseudoconsole does not see this reset, so it would not ask for its mode again.
        if self.terminal.screen.quirks.conpty {
            self.terminal.screen.modes |= win32_input;
        }
    }
}
