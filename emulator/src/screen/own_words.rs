//! What the app itself writes on the screen.
//!
//! None of this goes through the parser, so a sequence or character that the child has half sent
//! is completed as if nothing had happened. It runs with the default settings, and puts the child's
//! back afterwards.

use std::mem::{replace, take};

use super::{Margins, Position, Screen};
use crate::Style;
use crate::modes::Modes;
use crate::style::Pen;

impl Screen {
    /// Runs `work` with the default settings on the main screen, and then on the alternate one if
    /// that is in use. A held frame is shown, so that the result is.
    pub(crate) fn on_both_screens(&mut self, work: impl Fn(&mut Self)) {
        self.release_frame();
        self.end_redraw();
        let plain = Modes::initial(self.modes.contains(Modes::CLUSTERS));
        let childs = (
            replace(&mut self.modes, plain),
            replace(&mut self.margins, Margins::full(self.cols, self.rows)),
            take(&mut self.pen),
            take(&mut self.charsets),
            take(&mut self.pen_state.protections),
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
        (self.modes, self.margins, self.pen, self.charsets, self.pen_state.protections) = childs;
    }

    /// Goes to the start of the first row that has no text on or below it, but never upwards.
    pub(crate) fn move_below_text(&mut self) {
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

    pub(crate) fn print_own_line(&mut self, line: &str, style: Style) {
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
