//! What each control and sequence means to a screen that awaits a line editor's redraw.

use crate::parser::Csi;
use crate::screen::Step;
use crate::terminal::Terminal;

impl Terminal {
    pub(crate) fn before_print(&mut self) {
        self.screen.follow_redraw(Step::Print);
    }

    /// The fast path calls this too.
    #[inline]
    pub(crate) fn before_title(&mut self) {
        if self.screen.awaits_redraw() {
            self.screen.follow_redraw(Step::Title);
        }
    }

    pub(crate) fn before_control(&mut self, byte: u8) {
        self.screen.follow_redraw(match byte {
            b'\r' => Step::ToColumn(0),
            0x08 => Step::Left(1),
            b'\n' | 0x0b | 0x0c => Step::Down(1),
            b'\t' => Step::Print,
            0x80.. => Step::Other,
            _ => return,
        });
    }

    pub(crate) fn before_esc(&mut self, intermediates: &[u8], last: u8) {
        self.screen.follow_redraw(match (intermediates, last) {
            ([], b'D' | b'E') => Step::Down(1),
            // Character sets, the keypad's modes, and ST.
            ([b'('..=b'+'], _) | ([], b'=' | b'>' | b'\\') => return,
            _ => Step::Other,
        });
    }

    /// Returns false if the sequence must not be carried out.
    pub(crate) fn before_csi(&mut self, csi: &Csi) -> bool {
        let count = csi.count(0);
        self.screen.follow_redraw(match (csi.marker, csi.intermediate, csi.last) {
            (0, 0, b'A' | b'F') => Step::Up(count),
            (0, 0, b'B' | b'E') => Step::Down(count),
            (0, 0, b'C') => Step::Right(count),
            (0, 0, b'D') => Step::Left(count),
            (0, 0, b'G' | b'`') => Step::ToColumn(count - 1),
            (0, 0, b'J') if csi.param(0) == 0 => Step::EraseBelow,
            (0, 0, b'K' | b'P' | b'X') => Step::Erase,
            (0, 0, b'n') => Step::Ask,
            (0, 0, b'm') if csi.params() == [24] => Step::EndUnderline,
            // Renditions, modes, the cursor's shape, the keyboard, and device attributes.
            (_, 0, b'm' | b'h' | b'l' | b'c') | (_, b' ', b'q') | (1.., 0, b'u') => return true,
            _ => Step::Other,
        })
    }
}
