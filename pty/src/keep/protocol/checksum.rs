//! A checksum of what a screen shows, by which a client sees that it has drifted from its keeper.
//!
//! Two releases may parse the same bytes differently. They have to agree on this function, so it
//! never changes.

use nestty_emulator::Emulator;

/// 64-bit FNV-1a.
struct Fnv(u64);

impl Fnv {
    const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
    const PRIME: u64 = 0x0100_0000_01b3;

    fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(Self::PRIME);
        }
    }

    fn numbers(&mut self, numbers: &[u64]) {
        numbers.iter().for_each(|number| self.bytes(&number.to_le_bytes()));
    }

    fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
        self.bytes(&[0]);
    }
}

pub(crate) fn checksum(vt: &Emulator) -> u64 {
    let (screen, mut sum) = (vt.screen(), Fnv(Fnv::OFFSET_BASIS));
    let ((cols, rows), cursor) = (screen.size(), screen.cursor());
    sum.numbers(&[cols, rows, cursor.col, cursor.row].map(u64::from));
    sum.numbers(&[screen.top_line(), vt.kitty_keyboard_flags().into()]);
    let switches = [
        cursor.visible,
        screen.is_alternate(),
        vt.wants_bracketed_paste(),
        vt.wants_application_cursor_keys(),
        vt.mouse_tracking() != nestty_emulator::MouseTracking::Off,
    ];
    sum.bytes(&switches.map(u8::from));
    sum.text(vt.title());

    let mut style = None;
    for line in (0..rows).filter_map(|row| screen.row(row)) {
        for cell in line.cells() {
            if style.replace(cell.style()) != Some(cell.style()) {
                sum.text(&cell.style().sgr());
            }
            sum.text(cell.symbol());
        }
    }
    for image in screen.images() {
        let (start, (cols, rows)) = (image.start(), image.size());
        sum.numbers(&[start.line, start.col.into(), cols.into(), rows.into()]);
    }
    sum.0
}
