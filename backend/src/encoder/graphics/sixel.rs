//! From pixels to sixel.

use std::io::Write;

use nestty_emulator::internal::Pixel;

use super::quantize::{COLORS, Palette};

const BAND_ROWS: usize = 6;

/// What one colour paints in a band. Its last run is held back, because it may still grow.
#[derive(Clone, Default)]
struct Pass {
    data: Vec<u8>,
    /// The run's character as six bits, and its length.
    bits: u8,
    count: usize,
    /// The column after the run.
    end: usize,
}

impl Pass {
    #[inline]
    fn paint(&mut self, x: usize, bits: u8) {
        if (x, bits) != (self.end, self.bits) {
            push_run(&mut self.data, self.bits, self.count);
            push_run(&mut self.data, 0, x - self.end);
            (self.bits, self.count) = (bits, 0);
        }
        (self.count, self.end) = (self.count + 1, x + 1);
    }
}

/// Appends a whole sequence. Pixels that are wholly transparent are left unpainted.
pub(super) fn encode(pixels: &[Pixel], width: usize, out: &mut Vec<u8>) {
    let palette = Palette::new(pixels);
    let _ = write!(out, "\x1bP0;1q\"1;1;{width};{}", pixels.len() / width);
    for (number, color) in palette.colors.iter().enumerate() {
        let [r, g, b] = color.map(|value| (u32::from(value) * 100 + 127) / 255);
        let _ = write!(out, "#{number};2;{r};{g};{b}");
    }
    let mut passes = vec![Pass::default(); COLORS];
    let mut column_bits = [0_u8; COLORS];
    for (index, band) in pixels.chunks(BAND_ROWS * width).enumerate() {
        for x in 0..width {
            let mut numbers = [0; BAND_ROWS];
            for (row, &pixel) in band[x..].iter().step_by(width).enumerate() {
                numbers[row] = usize::from(palette.number(pixel));
                column_bits[numbers[row]] |= u8::from(pixel[3] != 0) << row;
            }
            for number in numbers {
                match std::mem::take(&mut column_bits[number]) {
                    0 => {}
                    bits => passes[number].paint(x, bits),
                }
            }
        }
        if index > 0 {
            out.push(b'-');
        }
        for (number, pass) in passes.iter_mut().enumerate().filter(|(_, pass)| pass.count > 0) {
            out.push(b'#');
            push_number(out, number);
            out.append(&mut pass.data);
            push_run(out, pass.bits, pass.count);
            out.push(b'$');
            (pass.bits, pass.count, pass.end) = (0, 0, 0);
        }
    }
    out.extend(b"\x1b\\");
}

#[inline]
fn push_run(out: &mut Vec<u8>, bits: u8, count: usize) {
    if count > 3 {
        out.push(b'!');
        push_number(out, count);
    }
    for _ in 0..if count > 3 { 1 } else { count } {
        out.push(b'?' + bits);
    }
}

/// `write!` would take most of the encoder's time.
#[inline]
fn push_number(out: &mut Vec<u8>, number: usize) {
    if number >= 10 {
        push_number(out, number / 10);
    }
    out.push(b'0' + (number % 10) as u8);
}
