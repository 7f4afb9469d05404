//! Making an image smaller: each square of pixels becomes its mean.

use super::{Image, Pixel, Refusal};

/// Takes the rows of an image from the top, and holds only the smaller one.
pub(crate) struct Reducer {
    size: (u32, u32),
    channels: usize,
    factor: u32,
    rows_taken: u32,
    /// For each square of the present band of rows: red, green and blue, each times alpha, and alpha.
    sums: Vec<[u64; 4]>,
    pixels: Vec<Pixel>,
}

impl Reducer {
    /// `channels` is from 1 to 4: grey, grey and alpha, RGB or RGBA.
    pub(super) fn new(size: (u32, u32), channels: usize, factor: u32) -> Self {
        let [width, height] = [size.0, size.1].map(|side| side.div_ceil(factor) as usize);
        let (sums, pixels) = (vec![[0; 4]; width], Vec::with_capacity(width * height));
        Self { size, channels, factor, rows_taken: 0, sums, pixels }
    }

    pub(crate) fn push(&mut self, row: &[u8]) {
        match self.channels {
            1 => self.add(row, |[grey]| [grey, grey, grey, 255]),
            2 => self.add(row, |[grey, alpha]| [grey, grey, grey, alpha]),
            3 => self.add(row, |[r, g, b]| [r, g, b, 255]),
            _ => self.add(row, |pixel| pixel),
        }
        self.rows_taken += 1;
        if self.rows_taken.is_multiple_of(self.factor) || self.rows_taken == self.size.1 {
            self.end_band();
        }
    }

    /// Fails unless it has taken each row once.
    pub(crate) fn finish(self) -> Result<Image, Refusal> {
        if self.rows_taken != self.size.1 {
            return Err(Refusal::Short);
        }
        let [width, height] = [self.size.0, self.size.1].map(|side| side.div_ceil(self.factor));
        Ok(Image::standing_for(self.size, (width, height), self.pixels.into_flattened()))
    }

    fn add<const N: usize>(&mut self, row: &[u8], pixel: impl Fn([u8; N]) -> Pixel) {
        let squares = row.as_chunks().0.chunks(self.factor as usize);
        for (sum, square) in self.sums.iter_mut().zip(squares) {
            for [r, g, b, alpha] in square.iter().map(|&bytes| pixel(bytes).map(u64::from)) {
                *sum = [sum[0] + r * alpha, sum[1] + g * alpha, sum[2] + b * alpha, sum[3] + alpha];
            }
        }
    }

    /// The squares at the right and at the bottom may be cut short.
    fn end_band(&mut self) {
        let rows = (self.rows_taken - 1) % self.factor + 1;
        for (sum, left) in self.sums.iter_mut().zip((0..).step_by(self.factor as usize)) {
            let count = u64::from(rows * self.factor.min(self.size.0 - left));
            let [r, g, b, alpha] = std::mem::take(sum);
            let [r, g, b] = [r, g, b].map(|sum| (sum as f32 / alpha.max(1) as f32 + 0.5) as u8);
            self.pixels.push([r, g, b, alpha.div_ceil(count) as u8]);
        }
    }
}

impl Image {
    /// With each side divided by `factor`. It stands for the same image of the child's.
    pub(crate) fn reduced(&self, factor: u32) -> Self {
        if factor == 1 {
            return self.clone();
        }
        let mut reducer = Reducer::new(self.size(), 4, factor);
        self.rgba().chunks_exact(4 * self.width() as usize).for_each(|row| reducer.push(row));
        let size = (self.width().div_ceil(factor), self.height().div_ceil(factor));
        Self::standing_for(self.sent_size(), size, reducer.pixels.into_flattened())
    }
}
