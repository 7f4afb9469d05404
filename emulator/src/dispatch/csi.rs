//! Control sequences: `ESC [`, an optional marker, parameters, an optional intermediate byte and a
//! final byte. One that no table here has is skipped.

use crate::modes::Modes;
use crate::parser::Csi;
use crate::screen::Erase;
use crate::style::Rendition;
use crate::terminal::Terminal;

impl Terminal {
    /// Executes a control sequence.
    #[inline(always)]
    pub(crate) fn csi(&mut self, csi: &Csi) {
        match (csi.marker, csi.intermediate, csi.last) {
            (0, 0, b'm') => self.select_rendition(csi),
            // As in xterm, colons void every other sequence.
            _ if csi.has_subparams() => self.screen.end_text(),
            (0, 0, b'b') => self.screen.repeat(csi.count(0)),
            (0, 0, _) => self.plain_csi(csi),
            (_, 0, _) => self.private_csi(csi),
            _ => self.intermediate_csi(csi),
        }
    }

    /// CUP, counted from 0. It is so common that the fast path calls this directly.
    #[inline(always)]
    pub(crate) fn cursor_position(&mut self, col: usize, row: usize) {
        self.screen.end_text();
        self.screen.move_to(col, row);
    }

    /// EL 0. It is so common that the fast path calls this directly.
    #[inline]
    pub(crate) fn erase_rest_of_line(&mut self) {
        self.screen.end_text();
        self.screen.spend_rows(1);
        self.screen.erase(Erase::LineRight, false);
    }

    /// A sequence with no marker and no intermediate byte.
    #[inline(never)]
    fn plain_csi(&mut self, csi: &Csi) {
        let (screen, count) = (&mut self.screen, csi.count(0));
        screen.end_text();
        match csi.last {
            b'@' => screen.insert_cells(count),
            b'A' => screen.move_up(count),
            b'B' => screen.move_down(count),
            b'C' => screen.move_right(count),
            b'D' => screen.move_left(count),
            b'E' => {
                screen.move_down(count);
                screen.carriage_return();
            }
            b'F' => {
                screen.move_up(count);
                screen.carriage_return();
            }
            b'G' | b'`' => screen.move_to(count - 1, screen.address().1),
            b'H' | b'f' => screen.move_to(csi.position(1), count - 1),
            b'I' => self.tab(count),
            b'J' | b'K' => self.erase(csi, false),
            b'L' => screen.insert_lines(count),
            b'M' => screen.delete_lines(count),
            b'P' => screen.delete_cells(count),
            b'S' => screen.scroll_up(count),
            // With more parameters it is xterm's highlight tracking.
            b'T' | b'^' if csi.params().len() == 1 => screen.scroll_down(count),
            b'X' => {
                screen.spend_rows(1);
                screen.erase_cells(count);
            }
            b'Z' => {
                screen.spend_rows(1);
                screen.tab_back(count);
            }
            b'a' => screen.move_to(screen.address().0 + count, screen.address().1),
            b'c' if csi.param(0) == 0 => self.report_primary_attributes(),
            b'd' => screen.move_to(screen.address().0, count - 1),
            b'e' => screen.move_to(screen.address().0, screen.address().1 + count),
            b'g' if csi.param(0) == 0 => screen.clear_tab(),
            b'g' if csi.param(0) == 3 => screen.clear_tabs(),
            b'h' | b'l' => csi.params().iter().for_each(|&n| self.set_mode(n, csi.last == b'h')),
            b'n' => self.report_status(csi.param(0)),
            b'r' => screen.set_row_margins(count - 1, csi.param(1).into()),
            b's' if screen.modes.contains(Modes::SIDE_MARGINS) => {
                screen.set_side_margins(count - 1, csi.param(1).into());
            }
            b's' => screen.save_cursor(),
            b't' => self.window_operation(csi),
            b'u' => screen.restore_cursor(),
            _ => {}
        }
    }

    /// A sequence with a marker and no intermediate byte.
    #[inline(never)]
    fn private_csi(&mut self, csi: &Csi) {
        self.screen.end_text();
        match (csi.last, csi.params()) {
            (b'h' | b'l', [25 | 2004 | 2026]) | (b'K', _) => self.screen.spend_rows(1),
            _ => self.screen.spend_repaint(),
        }
        let (params, first) = (csi.params().iter().copied(), csi.param(0));
        match (csi.marker, csi.last) {
            (b'?', b'h' | b'l') => params.for_each(|n| self.set_private_mode(n, csi.last == b'h')),
            (b'?', b'J' | b'K') => self.erase(csi, true),
            (b'?', b'S') => self.report_graphics(csi.params()),
            (b'?', b'W') if first == 5 => self.screen.reset_tabs(),
            (b'?', b'm') if first == 4 => self.report_modify_other_keys(),
            (b'?', b'n') => self.report_private_status(first, csi.param(1)),
            (b'?', b'r') => params.for_each(|n| self.restore_private_mode(n)),
            (b'?', b's') => params.for_each(|n| self.save_private_mode(n)),
            // With a parameter it is our own reply, which a child's echo may send back.
            (b'?', b'u') if csi.is_bare => self.report_kitty_flags(),
            (b'>', b'c') if first == 0 => self.report_secondary_attributes(),
            (b'>', b'm') if first == 4 || csi.params() == [0] => {
                self.modify_other_keys = csi.param(1).min(2) as u8;
            }
            (b'>', b'n') if first == 4 => self.modify_other_keys = 0,
            (b'>', b'q') if first == 0 => self.report_version(),
            (b'>', b't' | b'T') => params.for_each(|n| self.titles.set_mode(n, csi.last == b't')),
            (b'>', b'u') => self.keyboard_flags().push(first),
            (b'<', b'u') => self.keyboard_flags().pop(csi.count(0)),
            (b'=', b'u') => self.keyboard_flags().change(first, csi.count(1)),
            (b'=', b'c') if first == 0 => self.report_tertiary_attributes(),
            _ => {}
        }
    }

    /// A sequence with an intermediate byte. Most of these work on many rows.
    #[cold]
    fn intermediate_csi(&mut self, csi: &Csi) {
        let (screen, params, first) = (&mut self.screen, csi.params(), csi.param(0));
        let from = |index: usize| params.get(index..).unwrap_or_default();
        screen.end_text();
        screen.spend_repaint();
        match (csi.marker, csi.intermediate, csi.last) {
            (0, b' ', b'@') => screen.scroll_left(csi.count(0)),
            (0, b' ', b'A') => screen.scroll_right(csi.count(0)),
            (0, b' ', b'q') => screen.set_cursor_style(first),
            (0, b'!', b'p') => self.soft_reset(),
            (0, b'"', b'p') => self.set_level(first),
            (0, b'"', b'q') if first <= 2 => screen.protect(Rendition::PROTECTED, first == 1),
            (0, b'#', b'{' | b'p') => screen.push_pen(csi.params()),
            (0, b'#', b'}' | b'q') => screen.pop_pen(),
            (0, b'$', b'p') => self.report_mode(first),
            (b'?', b'$', b'p') => self.report_private_mode(first),
            (0, b'$', b'r') => screen.change_rectangle(params, from(4)),
            (0, b'$', b't') => screen.reverse_rectangle(params, from(4)),
            (0, b'$', b'v') => screen.copy_rectangle(params, csi.position(6), csi.position(5)),
            (0, b'$', b'w') if first == 2 => self.report_tabs(),
            (0, b'$', b'x') => screen.fill_rectangle(from(1), first),
            (0, b'$', b'z') => screen.erase_rectangle(params),
            (0, b'$', b'{') => screen.erase_rectangle_selectively(params),
            (0, b'$', b'|') if matches!(first, 0 | 80 | 132) => self.request_size(first.max(80), 0),
            (0, b'\'', b'}') => screen.insert_columns(csi.count(0)),
            (0, b'\'', b'~') => screen.delete_columns(csi.count(0)),
            (0, b'*', b'x') if first <= 2 => screen.modes.set(Modes::EXACT_RECTANGLES, first == 2),
            (0, b'*', b'y') => self.report_checksum(first, from(2)),
            (0, b'*', b'|') => self.request_size(0, first),
            _ => {}
        }
    }

    /// ED and EL, or if it is `selective`, DECSED and DECSEL, which spare protected cells.
    #[inline]
    fn erase(&mut self, csi: &Csi, selective: bool) {
        self.screen.spend_rows(if csi.last == b'K' { 1 } else { self.screen.rows });
        let part = match (csi.last, csi.param(0)) {
            (b'K', 0) => Erase::LineRight,
            (b'K', 1) => Erase::LineLeft,
            (b'K', 2) => Erase::Line,
            (b'J', 0) => Erase::Below,
            (b'J', 1) => Erase::Above,
            (b'J', 2) => Erase::All,
            (b'J', 3) => return self.screen.erase_history(),
            _ => return,
        };
        self.screen.erase(part, selective);
    }
}
