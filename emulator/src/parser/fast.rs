//! The fast path: runs of text, controls, and the common sequences that have arrived whole.
//!
//! It runs only between sequences and keeps no state. Each step either takes a whole piece of the
//! input and calls what the slow path would call, or takes nothing and leaves the piece to the slow
//! path. A property test holds the two equal.

use super::bypass::Bypass;
use super::csi::{Csi, MAX_PARAMS};
use super::string::find_stop;
use super::{BEL, DEL, ESC};
use crate::image::Protocol;
use crate::limits::MAX_STRING_BYTES;
use crate::modes::Modes;
use crate::osc::Terminator;
use crate::scan::{self, Block};
use crate::storage::Glyph;
use crate::terminal::Terminal;

/// Runs until it meets something that it leaves to the slow path, or the budget is spent. Returns
/// the rest of the input.
#[inline(never)]
pub(super) fn run<'a>(
    terminal: &mut Terminal,
    mut input: &'a [u8],
    bypass: &mut Bypass<'a>,
) -> &'a [u8] {
    let mut csi = Csi::default();
    loop {
        let used = match *input {
            [ESC, ..] => escape(terminal, input, &mut csi),
            [b' '..DEL, ..] => match terminal.screen.print_ascii(input) {
                0 => print_one(terminal, input),
                used => used,
            },
            [b'\r', b'\n', ref rest @ ..] => {
                terminal.control(b'\r');
                terminal.control(b'\n');
                2 + bypass.pass(terminal, rest)
            }
            [b'\n', ref rest @ ..] => {
                terminal.control(b'\n');
                1 + bypass.pass(terminal, rest)
            }
            [control @ (..b' ' | DEL), ..] => {
                terminal.control(control);
                1
            }
            [0x80..=0xff, ..] => match terminal.screen.print_text(input) {
                0 => print_one(terminal, input),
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

/// Prints the first character, if it is whole, valid and no control. Returns its length, or 0.
#[inline(never)]
fn print_one(terminal: &mut Terminal, input: &[u8]) -> usize {
    match Glyph::first_char(input) {
        Some((c, _)) if !c.is_control() => {
            terminal.screen.print(c);
            c.len_utf8()
        }
        _ => 0,
    }
}

/// Executes the sequence with which `input` starts. Returns its length, or 0.
#[inline(always)]
fn escape(terminal: &mut Terminal, input: &[u8], csi: &mut Csi) -> usize {
    match *input {
        _ if terminal.screen.modes.contains(Modes::VT52) => 0,
        // A third of all sequences in coloured output.
        [_, b'[', b'm', ..] | [_, b'[', b'0', b'm', ..] => {
            terminal.reset_rendition();
            3 + usize::from(input[2] == b'0')
        }
        [_, b'[', ..] => {
            let Some(length) = parse_csi(input, csi) else { return 0 };
            terminal.csi(csi);
            length
        }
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

/// Parses `ESC [`, an optional `?`, numbers of up to four digits with `;` or `:` between them, and
/// a final byte, if all that takes under 64 bytes. Returns its length.
#[inline(always)]
pub(super) fn parse_csi(input: &[u8], csi: &mut Csi) -> Option<usize> {
    let mut spare = None;
    let window = scan::window(input, &mut spare);
    let private = window[2] == b'?';
    let start = 2 + usize::from(private);

    // Most sequences end within the first block.
    let (beyond_digits, beyond_params) =
        (|it: Block| it.outside(b'0', b'9'), |it: Block| it.outside(b'0', b';'));
    let (first, from_start) = (Block::new(window.first_chunk()?), u64::MAX << start);
    let (mut ends, mut finals) = (beyond_digits(first), beyond_params(first) & from_start);
    if finals == 0 {
        ends = scan::mask(window, beyond_digits);
        finals = scan::mask(window, beyond_params) & from_start;
    }
    let end = scan::first(finals);
    if finals == 0 || !(b'@'..DEL).contains(&window[end]) {
        return None;
    }

    // Each bit of `ends` is at the byte after a number.
    let (mut ends, mut at, mut colons) = (ends & from_start, start, 0);
    for index in 0..MAX_PARAMS {
        let after = scan::first(ends);
        csi.values[index] = number(scan::word_at(window, at), after - at)?;
        if after == end {
            csi.marker = if private { b'?' } else { 0 };
            (csi.len, csi.colons, csi.last, csi.is_bare) =
                (index + 1, colons, window[end], end == start);
            return Some(end + 1);
        }
        colons |= u32::from(window[after] == b':') << index;
        (at, ends) = (after + 1, ends & (ends - 1));
    }
    None
}

/// The value of the decimal digits in the `count` low bytes of `word`. `None` if there are more.
#[inline(always)]
fn number(word: u32, count: usize) -> Option<u16> {
    // Shifting drops the bytes after the number, and puts zeros before it.
    let digits = (u64::from(word) << (8 * 4_usize.checked_sub(count)?)) as u32 & 0x0f0f_0f0f;
    // Each multiplication joins neighbours: digits into pairs, then the two pairs.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff;
    Some((pairs.wrapping_mul(100 << 16 | 1) >> 16) as u16)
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
    terminal.osc(string, terminator);
    Some(used)
}
