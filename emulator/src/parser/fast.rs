//! The fast path: runs of text, controls, and the common sequences that have arrived whole.
//!
//! It runs only between sequences. Each step either takes a whole piece of the input and does what
//! the slow path would do, or takes nothing and leaves the piece to the slow path. A property test
//! holds the two equal.

use super::bypass::Bypass;
use super::csi::Csi;
use super::known_sgr::KnownSgr;
use super::string::find_stop;
use super::whole_csi::Sequence;
use super::{BEL, DEL, ESC};
use crate::limits::MAX_STRING_BYTES;
use crate::modes::Modes;
use crate::osc::Terminator;
use crate::terminal::Protocol;
use crate::terminal::Terminal;
use crate::unicode::Valid;

/// Runs until it meets something that it leaves to the slow path, or the budget is spent. Returns
/// the rest of the input.
#[inline(never)]
pub(super) fn run<'a>(
    terminal: &mut Terminal,
    mut input: &'a [u8],
    bypass: &mut Bypass<'a>,
    valid: &mut Valid<'a>,
    sgr: &mut KnownSgr,
) -> &'a [u8] {
    let mut csi = Csi::default();
    loop {
        let used = match *input {
            [ESC, ..] => escape(terminal, input, &mut csi, sgr),
            [byte @ b' '..DEL, ..] => match terminal.screen.print_ascii(input) {
                0 => print_one(terminal, Some(byte.into())),
                used => used,
            },
            [b'\r', b'\n', ref rest @ ..] => {
                terminal.control(b'\r');
                terminal.control(b'\n');
                2 + bypass.pass(terminal, rest, sgr)
            }
            [b'\n', ref rest @ ..] => {
                terminal.control(b'\n');
                1 + bypass.pass(terminal, rest, sgr)
            }
            [control @ (..b' ' | DEL), ..] => {
                terminal.control(control);
                1
            }
            [0x80..=0xff, ..] => match terminal.screen.print_text(input, valid) {
                0 => print_one(terminal, valid.start_of(input).chars().next()),
                used => used,
            },
            [] => 0,
        };
        input = &input[used..];
        if used == 0 || terminal.screen.is_budget_spent() {
            return input;
        }
    }
}

/// Prints the character, if there is one and it is no control. Returns its length, or 0.
#[inline(never)]
fn print_one(terminal: &mut Terminal, c: Option<char>) -> usize {
    match c {
        Some(c) if !c.is_control() => {
            terminal.screen.print(c);
            c.len_utf8()
        }
        _ => 0,
    }
}

/// Executes the sequence with which `input` starts. Returns its length, or 0.
#[inline(always)]
fn escape(terminal: &mut Terminal, input: &[u8], csi: &mut Csi, sgr: &mut KnownSgr) -> usize {
    match *input {
        _ if terminal.screen.modes.contains(Modes::VT52) => 0,
        [_, b'[', ..] => control_sequence(terminal, input, csi, sgr).unwrap_or(0),
        [_, b']', ref rest @ ..] => whole_osc(terminal, rest).map_or(0, |length| 2 + length),
        // Curses sends `ESC ( B` with each reset of the rendition.
        [_, slot @ (b'(' | b')'), last @ b'0'..DEL, ..] => {
            terminal.esc(&[slot], last);
            3
        }
        [_, last @ (b'7' | b'8' | b'D' | b'E' | b'M' | b'\\'), ..] => {
            terminal.esc(&[], last);
            2
        }
        _ => 0,
    }
}

#[inline(always)]
fn control_sequence(
    terminal: &mut Terminal,
    input: &[u8],
    csi: &mut Csi,
    sgr: &mut KnownSgr,
) -> Option<usize> {
    let mut spare = None;
    let (sequence, len) = Sequence::find(input, &mut spare)?;
    match sequence {
        Sequence::ResetRendition => terminal.reset_rendition(),
        Sequence::EraseRestOfLine => terminal.erase_rest_of_line(),
        Sequence::Position { col, row } => terminal.cursor_position(col, row),
        Sequence::Rendition(whole) if !terminal.is_console() => {
            sgr.apply(&whole, &mut terminal.screen.pen, csi)?;
            terminal.screen.end_repeat();
        }
        Sequence::Rendition(whole) | Sequence::Other(whole) => {
            whole.parse(csi)?;
            terminal.csi(csi);
        }
    }
    Some(len)
}

/// Executes an OSC straight from the input, if it ends in BEL or `ESC \` and holds no other control.
/// `input` is what follows `ESC ]`. Returns the bytes that it took of that.
#[inline(never)]
fn whole_osc(terminal: &mut Terminal, input: &[u8]) -> Option<usize> {
    let length = find_stop(input)?;
    let (string, rest) = input.split_at(length);
    let (terminator, used) = match rest {
        [BEL, ..] => (Terminator::Bel, length + 1),
        [ESC, b'\\', ..] => (Terminator::St, length + 2),
        _ => return None,
    };
    let is_image = terminal.config.shows_images() && Protocol::of(b']', string).is_some();
    if is_image || length > MAX_STRING_BYTES {
        return None;
    }
    terminal.screen.end_text();
    // The slow path leaves an ST's ESC for the next sequence, and both must give the same position.
    terminal.screen.commands.transcript.reach(rest.len() - usize::from(rest[0] == BEL));
    terminal.osc(string, terminator);
    Some(used)
}
