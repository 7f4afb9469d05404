//! The fast path: runs of text, controls, and the common sequences that have arrived whole.
//!
//! It calls what vte would call, and a property test holds the two equal.

use super::csi::{Csi, MAX_PARAMS};
use super::{DEL, ESC};
use crate::modes::Modes;
use crate::terminal::Terminal;

/// Runs until it meets something that it leaves to the slow path, or the budget is spent. Returns
/// the rest of the input.
#[inline(never)]
pub(super) fn run<'a>(terminal: &mut Terminal, mut input: &'a [u8]) -> &'a [u8] {
    let mut csi = Csi::default();
    loop {
        let used = match *input {
            [b' '..DEL, ..] => match terminal.screen.print_ascii(input) {
                0 => print_one(terminal, input),
                used => used,
            },
            [ESC, b'[', ..] if !terminal.screen.modes.contains(Modes::VT52) => {
                let Some(used) = plain_csi(input, &mut csi) else { return input };
                terminal.csi(&csi);
                used
            }
            [ESC, ..] => short_escape(terminal, input),
            [] => 0,
            [control @ (..b' ' | DEL), ..] => {
                terminal.control(control);
                1
            }
            [0x80..=0xff, ..] => match terminal.screen.print_simple(input) {
                0 => print_one(terminal, input),
                used => used,
            },
        };
        if used == 0 {
            return input;
        }
        input = &input[used..];
        if terminal.screen.is_budget_spent() {
            return input;
        }
    }
}

/// Prints the first character, if it is whole, valid and no control. Returns its length, or 0.
#[inline(never)]
fn print_one(terminal: &mut Terminal, input: &[u8]) -> usize {
    let bytes = input.get(..(input[0].leading_ones() as usize).max(1)).unwrap_or_default();
    let first = std::str::from_utf8(bytes).ok().and_then(|text| text.chars().next());
    first.filter(|c| !c.is_control()).map_or(0, |c| {
        terminal.screen.print(c);
        bytes.len()
    })
}

/// Takes the escape sequences that come often: curses sends `ESC ( B` with each reset of the
/// rendition, and ST ends each link. Returns the length, or 0.
#[inline(never)]
fn short_escape(terminal: &mut Terminal, input: &[u8]) -> usize {
    let length = match *input {
        _ if terminal.screen.modes.contains(Modes::VT52) => return 0,
        [_, b'(' | b')', b'0'..DEL, ..] => 3,
        [_, b'7' | b'8' | b'D' | b'E' | b'M' | b'\\', ..] => 2,
        _ => return 0,
    };
    terminal.esc(&input[1..length - 1], input[length - 1]);
    length
}

/// Parses `ESC [`, an optional `?`, digits and semicolons, and a final byte. Returns their length.
#[inline]
fn plain_csi(input: &[u8], csi: &mut Csi) -> Option<usize> {
    let private = *input.get(2)? == b'?';
    csi.marker = if private { b'?' } else { 0 };
    let mut at = 2 + usize::from(private);
    for index in 0..MAX_PARAMS {
        let mut value = 0_u32;
        let end = loop {
            let byte = *input.get(at)?;
            at += 1;
            if !byte.is_ascii_digit() {
                break byte;
            }
            value = (value * 10 + u32::from(byte - b'0')).min(u16::MAX.into());
        };
        csi.values[index] = value as u16;
        if end != b';' {
            (csi.len, csi.last) = (index + 1, end);
            csi.is_bare = at == 3 + usize::from(private);
            return (b'@'..DEL).contains(&end).then_some(at);
        }
    }
    None
}
