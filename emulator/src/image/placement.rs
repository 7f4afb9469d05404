//! An image laid over a grid of cells, and drawing it at any size of cell.

use std::hash::{Hash, Hasher};

use super::{Image, Pixel};
use crate::limits::MAX_DIMENSION;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Area {
    pub(crate) x: u32,
    pub(crate) y: u32,
    pub(crate) width: u32,
    pub(crate) height: u32,
}

impl Area {
    pub(crate) fn at((x, y): (u32, u32), (width, height): (u32, u32)) -> Self {
        Self { x, y, width, height }
    }

    pub(crate) fn whole(image: &Image) -> Self {
        Self::at((0, 0), (image.width(), image.height()))
    }

    /// All of the image, in the pixels that the child sent.
    pub(crate) fn as_sent(image: &Image) -> Self {
        Self::at((0, 0), image.sent_size())
    }

    /// The least area that covers the same part, once an image of size `from` has size `to`.
    fn rescaled(self, from: (u32, u32), to: (u32, u32)) -> Self {
        let side = |start: u32, len: u32, from: u32, to: u32| {
            let first = start * to / from;
            (first, ((start + len) * to).div_ceil(from) - first)
        };
        let (x, width) = side(self.x, self.width, from.0, to.0);
        let (y, height) = side(self.y, self.height, from.1, to.1);
        Self { x, y, width, height }
    }

    /// The size that is asked for. A side that is left open keeps the aspect ratio.
    pub(crate) fn sized(self, width: Option<u32>, height: Option<u32>) -> (u32, u32) {
        match (width, height) {
            (Some(width), Some(height)) => (width, height),
            (Some(width), None) => (width, scale(self.height, width, self.width)),
            (None, Some(height)) => (scale(self.width, height, self.height), height),
            (None, None) => (self.width, self.height),
        }
    }
}

/// `value` times `numerator` over `denominator`, rounded, and at least 1.
pub(crate) fn scale(value: u32, numerator: u32, denominator: u32) -> u32 {
    let [value, numerator, denominator] = [value, numerator, denominator].map(u64::from);
    ((value * numerator + denominator / 2) / denominator).clamp(1, u32::MAX.into()) as u32
}

/// Which pixels go where. No area is empty. If the cells change size, the image does too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Geometry {
    /// The part of the image that shows.
    pub(crate) source: Area,
    /// Where it goes, from the corner of the first cell.
    pub(crate) target: Area,
    /// The pixels of a cell, in which `target` is measured.
    pub(crate) cell: (u16, u16),
    pub(crate) cols: u16,
    pub(crate) rows: u16,
}

impl Geometry {
    /// With as many cells as `target` touches, up to those of the largest screen.
    pub(crate) fn new(source: Area, target: Area, cell: (u16, u16)) -> Self {
        let cells = |start: u32, len: u32, cell: u16| {
            start.saturating_add(len).div_ceil(cell.into()).min(MAX_DIMENSION.into()) as u16
        };
        let cols = cells(target.x, target.width, cell.0);
        let rows = cells(target.y, target.height, cell.1);
        Self { source, target, cell, cols, rows }
    }

    /// All of the image, pixel for pixel.
    pub(crate) fn natural(image: &Image, cell: (u16, u16)) -> Self {
        Self::new(Area::as_sent(image), Area::as_sent(image), cell)
    }

    /// Shrinks the target about its centre to the shape of the source. The cells stay.
    pub(crate) fn keep_aspect(&mut self) {
        let Self { source, target, .. } = self;
        let width = source.sized(None, Some(target.height)).0.min(target.width);
        let height = source.sized(Some(target.width), None).1.min(target.height);
        let corner =
            (target.x + (target.width - width) / 2, target.y + (target.height - height) / 2);
        *target = Area::at(corner, (width, height));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Sixel and iTerm2: it is in its cells, so text and erasing cut it.
    InCells,
    /// kitty: it lies over or under its cells, whatever they hold. An id that was not given is 0.
    Kitty { image_id: u32, placement_id: u32, z: i32 },
}

/// An image laid over a grid of cells.
#[derive(Debug)]
pub struct Placement {
    pub(crate) image: Image,
    pub(crate) geometry: Geometry,
    pub(crate) kind: Kind,
    /// A later placement has a higher number.
    pub(crate) serial: u64,
}

/// For each of a pixel's samples from the left, its place from the top. No two share a row or a
/// column, so a thin line of a plot is found whichever way it runs.
const SAMPLE_PATTERNS: [&[usize]; 3] = [&[0], &[1, 3, 0, 2], &[2, 5, 0, 3, 6, 1, 4, 7]];
/// In place of a coordinate, for a sample that misses the image.
const OUTSIDE: usize = usize::MAX / 2;

impl Placement {
    /// The source of `geometry` is in the pixels that the child sent.
    pub(crate) fn new(image: Image, geometry: Geometry, kind: Kind) -> Self {
        let source = geometry.source.rescaled(image.sent_size(), image.size());
        Self { image, geometry: Geometry { source, ..geometry }, kind, serial: 0 }
    }

    /// The same placement of a smaller copy of its image.
    pub(crate) fn with_image(&self, image: Image) -> Self {
        let source = self.geometry.source.rescaled(self.image.size(), image.size());
        Self { image, geometry: Geometry { source, ..self.geometry }, ..*self }
    }

    /// Its columns and rows.
    pub fn size(&self) -> (u16, u16) {
        (self.geometry.cols, self.geometry.rows)
    }

    /// Below 0 it is under the text.
    pub fn z(&self) -> i32 {
        match self.kind {
            Kind::InCells => 0,
            Kind::Kitty { z, .. } => z,
        }
    }

    /// kitty's ids of the image and of the placement.
    pub(crate) fn kitty_ids(&self) -> Option<(u32, u32)> {
        match self.kind {
            Kind::InCells => None,
            Kind::Kitty { image_id, placement_id, .. } => Some((image_id, placement_id)),
        }
    }

    /// Draws it over what `canvas` holds: rows of `width` pixels, with cells of `cell` pixels, of
    /// which the first is its own cell `first`.
    ///
    /// The time depends on the canvas alone, because a pixel takes at most eight samples.
    pub fn draw(&self, first: (u16, u16), cell: (u16, u16), canvas: &mut [Pixel], width: usize) {
        let Geometry { source, target, cell: own, .. } = self.geometry;
        let across = Axis::new(first.0, cell.0, own.0, (target.x, target.width), source.width);
        let down = Axis::new(first.1, cell.1, own.1, (target.y, target.height), source.height);
        let pattern = match across.step.max(down.step) {
            ..=1.0 => SAMPLE_PATTERNS[0],
            ..=2.0 => SAMPLE_PATTERNS[1],
            _ => SAMPLE_PATTERNS[2],
        };
        let (count, stride) = (pattern.len(), self.image.width() as usize);
        let xs = across.samples(width, count, |x| source.x as usize + x);
        let ys = down.samples(canvas.len() / width, count, |y| (source.y as usize + y) * stride);
        let pixels = self.image.pixels();
        let at = |x: usize, y: usize| pixels.get(x + y).copied().unwrap_or_default();
        for (row, ys) in canvas.chunks_exact_mut(width).zip(ys.chunks_exact(count)) {
            for (under, xs) in row.iter_mut().zip(xs.chunks_exact(count)) {
                let pixel = match *xs {
                    [x] => at(x, ys[0]),
                    _ => average(xs.iter().zip(pattern).map(|(&x, &y)| at(x, ys[y]))),
                };
                *under = over(pixel, *under);
            }
        }
    }
}

/// Placements that look alike hash alike, whatever their ids.
impl Hash for Placement {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.image, &self.geometry).hash(state);
    }
}

/// From the canvas to the source along one side, in pixels of the source.
struct Axis {
    /// Where the canvas starts.
    start: f64,
    /// How far one of its pixels reaches.
    step: f64,
    len: f64,
}

impl Axis {
    fn new(first_cell: u16, cell: u16, own_cell: u16, target: (u32, u32), len: u32) -> Self {
        let zoom = f64::from(len) / f64::from(target.1);
        Self {
            start: (f64::from(first_cell) * f64::from(own_cell) - f64::from(target.0)) * zoom,
            step: f64::from(own_cell) / f64::from(cell) * zoom,
            len: len.into(),
        }
    }

    /// `count` even samples for each of `pixels` pixels, as the offsets that `offset` makes of them.
    fn samples(&self, pixels: usize, count: usize, offset: impl Fn(usize) -> usize) -> Vec<usize> {
        let sample = |index: usize| {
            let at = self.start + (index as f64 + 0.5) / count as f64 * self.step;
            if (0.0..self.len).contains(&at) { offset(at as usize) } else { OUTSIDE }
        };
        (0..pixels * count).map(sample).collect()
    }
}

/// The colours are weighted by their alpha, so that what cannot be seen does not tint the rest.
#[inline]
fn average(samples: impl ExactSizeIterator<Item = Pixel>) -> Pixel {
    let count = samples.len() as u32;
    let (mut sums, mut weight) = ([0_u32; 3], 0);
    for [r, g, b, alpha] in samples.map(|pixel| pixel.map(u32::from)) {
        sums = [sums[0] + r * alpha, sums[1] + g * alpha, sums[2] + b * alpha];
        weight += alpha;
    }
    let [r, g, b] = sums.map(|sum| (sum as f32 / weight.max(1) as f32 + 0.5) as u8);
    [r, g, b, weight.div_ceil(count) as u8]
}

/// One pixel in front of another.
#[inline]
pub fn over(front: Pixel, back: Pixel) -> Pixel {
    if front[3] == 255 || back[3] == 0 {
        return front;
    }
    let front_weight = u32::from(front[3]) * 255;
    let back_weight = u32::from(back[3]) * u32::from(255 - front[3]);
    let weight = front_weight + back_weight;
    let mix = |at: usize| {
        let sum = u32::from(front[at]) * front_weight + u32::from(back[at]) * back_weight;
        ((sum + weight / 2) / weight) as u8
    };
    [mix(0), mix(1), mix(2), (weight / 255) as u8]
}
