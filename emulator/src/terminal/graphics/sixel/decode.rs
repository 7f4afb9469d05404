//! From sixel data to pixels.
//!
//! The data paints a band of six rows at a time, going over it once for each colour. So a band is
//! kept as columns, in which one character is one masked store, and is turned into rows at the end.

use super::palette::{self, Palette};
use crate::image::{Image, Pixel, Refusal};
use crate::limits::{MAX_IMAGE_SIDE, MAX_SIXEL_REPEATS};

const BAND_ROWS: usize = 6;

/// Pixels as little-endian words, from the top. One that is not painted is 0.
type Column = [u32; BAND_ROWS];

/// For each character, all ones in the rows that it paints.
const MASKS: [Column; 64] = {
    let (mut masks, mut index) = ([[0; BAND_ROWS]; 64], 0);
    while index < 64 * BAND_ROWS {
        let (bits, row) = (index / BAND_ROWS, index % BAND_ROWS);
        masks[bits][row] = if bits >> row & 1 == 1 { u32::MAX } else { 0 };
        index += 1;
    }
    masks
};

#[derive(Default)]
struct Canvas {
    /// The finished bands that have any paint, each with its first row.
    bands: Vec<(usize, Vec<Column>)>,
    /// The band being painted, and its first row.
    band: Vec<Column>,
    top: usize,
    /// The size that the data declared, or has painted if that is more.
    width: u32,
    height: u32,
    /// The columns painted by repeats, which cost time and next to no input.
    repeats: usize,
}

/// `data` is what follows the `q`. A colour that is defined anew changes no earlier pixel.
pub(crate) fn decode(mut data: &[u8], palette: &mut Palette) -> Result<Image, Refusal> {
    let mut canvas = Canvas::default();
    let mut color = palette.get(palette::FIRST_PEN);
    let mut x = 0_usize;
    while let [byte, rest @ ..] = data {
        data = rest;
        match *byte {
            b'?'..=b'~' => {
                match canvas.band.get_mut(x) {
                    Some(column) => paint(column, byte - b'?', color),
                    None => canvas.paint_run(x, 1, byte - b'?', color)?,
                }
                x = x.saturating_add(1);
            }
            b'!' => {
                let count = number(&mut data).max(1) as usize;
                if let [byte @ b'?'..=b'~', rest @ ..] = data {
                    canvas.paint_run(x, count, byte - b'?', color)?;
                    (x, data) = (x.saturating_add(count), rest);
                }
            }
            b'#' => {
                let register = number(&mut data);
                if let [b';', rest @ ..] = data {
                    data = rest;
                    palette.define(register, numbers(&mut data));
                }
                color = palette.get(register);
            }
            b'$' => x = 0,
            b'-' => {
                canvas.end_band()?;
                x = 0;
            }
            // The first two numbers are an aspect ratio, which xterm ignores too.
            b'"' => {
                let [_, _, width, height] = numbers(&mut data);
                canvas.cover(width, height)?;
            }
            _ => {}
        }
    }
    canvas.end_band()?;
    canvas.into_image()
}

#[inline(always)]
fn paint(column: &mut Column, bits: u8, color: u32) {
    for (pixel, mask) in column.iter_mut().zip(MASKS[usize::from(bits)]) {
        *pixel = *pixel & !mask | color & mask;
    }
}

impl Canvas {
    #[inline]
    fn paint_run(&mut self, x: usize, count: usize, bits: u8, color: u32) -> Result<(), Refusal> {
        if bits == 0 {
            return Ok(());
        }
        let end = x.saturating_add(count);
        self.repeats = self.repeats.saturating_add(count - 1);
        if end > MAX_IMAGE_SIDE as usize || self.repeats > MAX_SIXEL_REPEATS {
            return Err(Refusal::TooLarge);
        }
        if end > self.band.len() {
            self.band.resize(end.max(self.width as usize), [0; BAND_ROWS]);
        }
        self.band[x..end].iter_mut().for_each(|column| paint(column, bits, color));
        Ok(())
    }

    /// Makes the image at least this large.
    fn cover(&mut self, width: u32, height: u32) -> Result<(), Refusal> {
        (self.width, self.height) = (self.width.max(width), self.height.max(height));
        Image::check_size(self.width.max(1), self.height.max(1)).map(drop)
    }

    fn end_band(&mut self) -> Result<(), Refusal> {
        let mut band = std::mem::take(&mut self.band);
        let is_painted = |row: &usize| band.iter().any(|column| column[*row] != 0);
        if let Some(last_row) = (0..BAND_ROWS).rfind(is_painted) {
            let height = self.top.saturating_add(last_row + 1);
            self.cover(band.len() as u32, u32::try_from(height).unwrap_or(u32::MAX))?;
            band.shrink_to_fit();
            self.bands.push((self.top, band));
        }
        self.top += BAND_ROWS;
        Ok(())
    }

    fn into_image(self) -> Result<Image, Refusal> {
        let mut bytes = vec![0; 4 * Image::check_size(self.width, self.height)?];
        let pixels: &mut [Pixel] = bytes.as_chunks_mut().0;
        let width = self.width as usize;
        for (top, band) in self.bands {
            for (index, row) in (0..BAND_ROWS).zip(pixels[top * width..].chunks_exact_mut(width)) {
                for (pixel, column) in row.iter_mut().zip(&band) {
                    *pixel = column[index].to_le_bytes();
                }
            }
        }
        Ok(Image::from_rgba(self.width, self.height, bytes))
    }
}

/// Takes decimal digits. With none it is 0, and a number that is too large saturates.
#[inline]
fn number(data: &mut &[u8]) -> u32 {
    let mut value = 0_u64;
    while let [digit @ b'0'..=b'9', rest @ ..] = *data {
        value = (value * 10 + u64::from(digit - b'0')).min(u32::MAX.into());
        *data = rest;
    }
    value as u32
}

/// Takes numbers with semicolons between them. Those that are missing are 0.
pub(super) fn numbers<const N: usize>(data: &mut &[u8]) -> [u32; N] {
    let mut values = [0; N];
    for value in &mut values {
        *value = number(data);
        let [b';', rest @ ..] = *data else { break };
        *data = rest;
    }
    values
}
