//! Which controls and sequences are steps of a line editor's redraw.

use crate::parser::Csi;
use crate::screen::Step;

/// `None`, here and below, for one that touches neither the cursor nor the text.
pub(crate) fn control_step(byte: u8) -> Option<Step> {
    Some(match byte {
        b'\r' => Step::ToColumn(0),
        0x08 => Step::Left(1),
        b'\n' | 0x0b | 0x0c => Step::Down(1),
        b'\t' => Step::Print,
        0x80.. => Step::Other,
        _ => return None,
    })
}

pub(crate) fn esc_step(intermediates: &[u8], last: u8) -> Option<Step> {
    match (intermediates, last) {
        ([], b'D' | b'E') => Some(Step::Down(1)),
        // Character sets, the keypad's modes, and ST.
        ([b'('..=b'+'], _) | ([], b'=' | b'>' | b'\\') => None,
        _ => Some(Step::Other),
    }
}

pub(crate) fn csi_step(csi: &Csi) -> Option<Step> {
    // These modes move the cursor, switch or clear the screen, or change how the rest is parsed.
    let is_disruptive = |mode: &u16| matches!(mode, 2 | 3 | 6 | 47 | 1047..=1049);
    let count = csi.count(0);
    Some(match (csi.marker, csi.intermediate, csi.last) {
        (0, 0, b'A' | b'F') => Step::Up(count),
        (0, 0, b'B' | b'E') => Step::Down(count),
        (0, 0, b'C') => Step::Right(count),
        (0, 0, b'D') => Step::Left(count),
        (0, 0, b'G' | b'`') => Step::ToColumn(count - 1),
        (0, 0, b'J') if csi.param(0) == 0 => Step::EraseBelow,
        (0, 0, b'K') if matches!(csi.param(0), 0 | 2) => Step::EraseRest,
        (0, 0, b'K' | b'P' | b'X') => Step::EraseCells,
        (b'?', 0, b'h' | b'l') if csi.params().iter().any(is_disruptive) => Step::Other,
        // Renditions, modes, queries, the cursor's shape and the keyboard.
        (_, 0, b'm' | b'h' | b'l' | b'c' | b'n') | (_, b' ', b'q') | (1.., 0, b'u') => return None,
        _ => Step::Other,
    })
}
