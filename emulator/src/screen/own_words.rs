//! What the app itself writes on the screen.
//!
//! None of this goes through the parser, so a sequence or character that the child has half sent
//! is completed as if nothing had happened. It runs with the default settings, and puts the child's
//! back afterwards.

use std::mem::{replace, take};

use super::{Margins, Position, Screen};
use crate::modes::Modes;
use crate::style::Pen;
use crate::{Emulator, Style};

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

    /// Erases both screens and the scrollback, and moves the cursor to the top left. The program's
    /// settings stay, and it is not told: most redraw on Ctrl+L.
    pub fn clear(&mut self) {
        self.terminal.screen.on_both_screens(Screen::erase_everything);
    }

    /// Resets the terminal as `reset` in a shell does: text, scrollback, modes, colours and title.
    /// Half a sequence is dropped, so it also ends a string that the program never closed.
    pub fn reset(&mut self) {
        let win32_input = self.terminal.screen.modes & Modes::WIN32_INPUT;
        self.reset_modes();
        self.terminal.full_reset();
        // A pseudoconsole does not see this reset, so it would not ask for its mode again.
        if self.terminal.screen.conpty {
            self.terminal.screen.modes |= win32_input;
        }
    }

    /// Makes ready for a restarted program: default modes, a fresh row, and no directory. For
    /// nestty's `Tty` only: it may change in any release.
    #[doc(hidden)]
    pub fn begin_program(&mut self) {
        self.reset_modes();
        self.terminal.screen.on_both_screens(Screen::move_below_text);
        self.terminal.directory = None;
    }

    /// Turns `Config::newline_mode` on. For nestty's `Tty` only: it may change in any release.
    #[doc(hidden)]
    pub fn set_newline_mode(&mut self) {
        self.terminal.config.newline_mode = true;
    }
}

impl Screen {
    /// Runs `work` with the default settings on the main screen, and then on the alternate one if
    /// that is in use. A held frame is shown, so that the result is.
    fn on_both_screens(&mut self, work: impl Fn(&mut Self)) {
        self.release_frame();
        self.redraw = None;
        let plain = Modes::initial(self.modes.contains(Modes::CLUSTERS));
        let childs = (
            replace(&mut self.modes, plain),
            replace(&mut self.margins, Margins::full(self.cols, self.rows)),
            take(&mut self.pen),
            take(&mut self.charsets),
            take(&mut self.protections),
        );
        if self.alternate {
            self.swap_screens();
            let alternate_cursor = replace(&mut self.cursor, self.parked.cursor);
            work(self);
            // Mode 1049 comes back to the saved cursor, which must not be above the new text.
            if let Some(saved) = &mut self.saved {
                saved.position = self.cursor;
            }
            self.parked.cursor = replace(&mut self.cursor, alternate_cursor);
            self.swap_screens();
        }
        work(self);
        self.end_text();
        (self.modes, self.margins, self.pen, self.charsets, self.protections) = childs;
    }

    /// Goes to the start of the first row that has no text on or below it, but never upwards.
    fn move_below_text(&mut self) {
        let mut rows = self.cursor.row..self.rows;
        match rows.rfind(|&row| self.grid[row].trimmed_len() > 0) {
            Some(last) => {
                self.cursor = Position::new(0, last);
                self.index();
            }
            None => self.carriage_return(),
        }
        self.end_line_above(self.cursor.row);
    }

    fn print_own_line(&mut self, line: &str, style: Style) {
        self.end_text();
        self.pen = Pen::from_style(style);
        for character in line.chars() {
            if character == '\t' {
                self.print(' ');
            } else if !character.is_control() {
                self.print(character);
            }
        }
        self.pen = Pen::default();
        self.next_line();
    }
}
