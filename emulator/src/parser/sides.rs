//! The fast path for a program that scrolls one of two windows that are side by side.
//!
//! It runs after a scroll between side margins, and lets the screen put off moving the cells of
//! further ones. So it takes only what works on shuffled rows: text,
//! motions, margins, scrolls and simple erasing. Before anything else, it has the cells moved.

use super::csi::Csi;
use super::known_sgr::KnownSgr;
use super::whole_csi::WholeCsi;
use super::{DEL, ESC};
use crate::modes::Modes;
use crate::terminal::Terminal;

/// Runs until it meets something else, or the budget is spent. Returns the rest of the input.
#[inline(never)]
pub(super) fn run<'a>(
    terminal: &mut Terminal,
    mut input: &'a [u8],
    sgr: &mut KnownSgr,
) -> &'a [u8] {
    let mut csi = Csi::default();
    let is_usual = !terminal.is_console() && !terminal.screen.modes.contains(Modes::VT52);
    terminal.screen.shuffle_scrolls();
    while is_usual && !terminal.screen.is_budget_spent() {
        let Some(used) = step(terminal, input, &mut csi, sgr) else { break };
        input = &input[used..];
    }
    terminal.screen.end_shuffle();
    input
}

/// Takes one piece of the input, and returns its length.
#[inline(always)]
fn step(terminal: &mut Terminal, input: &[u8], csi: &mut Csi, sgr: &mut KnownSgr) -> Option<usize> {
    let screen = &mut terminal.screen;
    match *input {
        [ESC, b'[', b'm', ..] => {
            terminal.reset_rendition();
            Some(3)
        }
        [ESC, b'[', ..] => {
            let mut spare = None;
            let whole = WholeCsi::find(input, &mut spare)?;
            if whole.is_sgr() {
                sgr.apply(&whole, &mut screen.pen, csi)?;
                screen.end_repeat();
            } else if let Some((col, row)) = whole.position() {
                terminal.cursor_position(col, row);
            } else {
                whole.parse(csi)?;
                sequence(terminal, csi)?;
            }
            Some(whole.len())
        }
        [ESC, b'(', b'B', ..] => {
            terminal.esc(b"(", b'B');
            Some(3)
        }
        [ESC, b'M', ..] if screen.has_side_margins() => {
            terminal.esc(&[], b'M');
            Some(2)
        }
        [b'\n', ..] if !screen.has_side_margins() && screen.is_at_bottom_margin() => None,
        [control @ (b'\r' | b'\n' | 0x08), ..] => {
            terminal.control(control);
            Some(1)
        }
        [..b' ' | DEL, ..] | [] => None,
        _ => screen.print_shuffled(input),
    }
}

#[inline(always)]
fn sequence(terminal: &mut Terminal, csi: &Csi) -> Option<()> {
    let screen = &mut terminal.screen;
    match (csi.marker, csi.last) {
        _ if csi.has_subparams() => return None,
        (0, b'A'..=b'H' | b'd' | b'f' | b'r' | b's') => {}
        (0, b'L' | b'M' | b'S' | b'T') if screen.has_side_margins() => {}
        (0, b'K') if csi.param(0) == 0 => return screen.erase_shuffled(screen.cols),
        (0, b'X') => return screen.erase_shuffled(csi.count(0)),
        // The cursor's blinking and showing, and whether there can be side margins.
        (b'?', b'h' | b'l') if matches!(csi.params(), [12 | 25 | 69]) => {}
        _ => return None,
    }
    terminal.csi(csi);
    Some(())
}
