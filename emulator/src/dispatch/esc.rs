//! Escape sequences, in ANSI and in VT52 mode.

use crate::charset::Charset;
use crate::modes::Modes;
use crate::output::reply;
use crate::screen::Erase;
use crate::style::Rendition;
use crate::terminal::Terminal;

impl Terminal {
    /// Executes ESC, any intermediate bytes, and the byte `last`.
    pub(crate) fn esc(&mut self, intermediates: &[u8], last: u8) {
        let console = self.is_console();
        let screen = &mut self.screen;
        screen.end_text();
        if last == b'c' || intermediates == b"#" {
            screen.spend_repaint();
        }
        match (intermediates, last) {
            ([], b'A'..=b'D') if console => self.vt52(last),
            ([], b'6') => screen.back_index(),
            ([], b'7') => screen.save_cursor(),
            ([], b'8') => screen.restore_cursor(),
            ([], b'9') => screen.forward_index(),
            ([], b'=' | b'>') => screen.modes.set(Modes::KEYPAD, last == b'='),
            ([], b'D') => screen.index(),
            ([], b'E') => screen.next_line(),
            ([], b'H') => screen.set_tab(),
            ([], b'M') => screen.reverse_index(),
            ([], b'N') => screen.charsets.shift_once(2),
            ([], b'O') => screen.charsets.shift_once(3),
            ([], b'V' | b'W') => screen.protect(Rendition::GUARDED, last == b'V'),
            ([], b'Z') => self.report_primary_attributes(),
            ([], b'c') => self.full_reset(),
            ([], b'l') => screen.lock_rows_above(),
            ([], b'm') => screen.unlock_rows(),
            ([], b'n') => screen.charsets.lock(2),
            ([], b'o') => screen.charsets.lock(3),
            ([b'#'], b'8') => screen.alignment_pattern(),
            ([slot @ b'('..=b'+', more @ ..], _) => {
                let charset = match (more, last) {
                    ([], b'0') => Charset::Graphics,
                    ([], b'A') => Charset::British,
                    ([], b'<') | ([b'%'], b'5') => Charset::Latin1,
                    _ => Charset::Ascii,
                };
                screen.charsets.designate(slot - b'(', charset);
            }
            ([slot @ b'-'..=b'/'], b'A') => screen.charsets.designate(slot - b',', Charset::Latin1),
            _ => {}
        }
    }

    /// Executes ESC and `byte` in VT52 mode. `ESC Y` does nothing here: the parser reads the two
    /// bytes of its address, and moves the cursor.
    pub(crate) fn vt52(&mut self, byte: u8) {
        let screen = &mut self.screen;
        screen.end_text();
        screen.spend_repaint();
        match byte {
            b'A' => screen.move_up(1),
            b'B' => screen.move_down(1),
            b'C' => screen.move_right(1),
            b'D' => screen.move_left(1),
            b'F' => screen.charsets.designate(0, Charset::Graphics),
            b'G' => screen.charsets.designate(0, Charset::Ascii),
            b'H' => screen.move_to(0, 0),
            b'I' => screen.reverse_index(),
            b'J' => screen.erase(Erase::Below, false),
            b'K' => screen.erase(Erase::LineRight, false),
            b'Z' => reply!(self, "\x1b/Z"),
            b'=' | b'>' => screen.modes.set(Modes::KEYPAD, byte == b'='),
            b'<' => self.set_private_mode(2, true),
            _ => {}
        }
    }
}
