//! The app's own lines as output, for a recording.

use super::Screen;
use crate::Style;
use crate::charset::Charsets;
use crate::modes::Modes;
use crate::style::Pen;

impl Screen {
    /// Output that would now do what `Emulator::print_line` does. `None` if the child has left
    /// something set that changes how text prints.
    pub(crate) fn line_as_output(&self, text: &str, style: Style) -> Option<String> {
        let printing = Modes::AUTOWRAP | Modes::INSERT | Modes::VT52;
        let is_plain = self.modes & printing == Modes::AUTOWRAP
            && self.erases_plainly()
            && (self.pen, self.charsets) == (Pen::default(), Charsets::default());
        if !is_plain || self.alternate || self.is_synchronizing() {
            return None;
        }
        let last = (self.cursor.row..self.rows).rposition(|row| self.grid[row].trimmed_len() > 0);
        let mut output = format!("\r{}", "\n".repeat(last.map_or(0, |below| below + 1)));
        for line in text.strip_suffix('\n').unwrap_or(text).split('\n') {
            let line = line.replace('\t', " ").replace(char::is_control, "");
            output += &format!("\x1b[{}m{line}\x1b[m\r\n", style.sgr());
        }
        Some(output)
    }
}
