//! Drawing images as half blocks: two pixels in each cell.

use std::collections::HashMap;
use std::sync::Arc;

use nestty_emulator::internal::{Pixel, ScreenExt, over, placement_of};
use nestty_emulator::{self as vt, PlacedImage, Point, Rgb, Screen, Theme};
use ratatui_core::buffer::{Buffer, Cell, CellWidth};
use ratatui_core::layout::{Position, Rect};
use ratatui_core::style::{Color, Modifier};

use super::{ImageCell, Layer, Note};
use crate::FromRatatui;

/// The colour of the text in a cell where the image is transparent. It tells that blank from a
/// popup's.
const BLANK_MARK: Rgb = Rgb::new(0, 0, 1);

/// The images that one view shows. Making it takes next to no time. Drawing it reads the pixels
/// and needs no screen, so that can be done after a lock is released.
#[derive(Debug)]
pub struct ImageLayer {
    images: Vec<PlacedImage>,
    /// The cell of the screen that is at the top left of `area`.
    origin: Point,
    area: Rect,
    theme: Theme,
    round: fn(Rgb) -> Color,
    /// Cells that keep their text.
    spared: Vec<Rect>,
}

/// What the images give one cell: the upper and the lower half.
#[derive(Clone, Copy, Default)]
struct Halves {
    under_text: [Pixel; 2],
    over_text: [Pixel; 2],
    layer: Option<usize>,
}

impl ImageLayer {
    /// For the lines of `screen` from `origin` to before `end`, drawn in `area`, which lies in the
    /// buffer. `None` if they have no images. Colours go through `round`.
    pub fn new(
        screen: &Screen,
        (origin, end): (Point, u64),
        area: Rect,
        theme: Option<&Theme>,
        round: fn(Rgb) -> Color,
    ) -> Option<Self> {
        let images =
            screen.images_to_draw(origin.line..end.min(origin.line + u64::from(area.height)));
        if images.is_empty() {
            return None;
        }
        let mut theme = theme.copied().unwrap_or(*screen.image_theme()?);
        theme.background = screen.redefined_background().unwrap_or(theme.background);
        Some(Self { images, origin, area, theme, round, spared: Vec::new() })
    }

    /// Keeps the images off something in the buffer, such as a drawn cursor.
    pub fn spare(&mut self, area: Rect) {
        self.spared.push(area);
    }

    /// Draws over the text that `buf` has for the same lines.
    pub fn draw(self, buf: &mut Buffer) {
        let (halves, layers) = self.sample();
        let mut cells = Vec::new();
        for (at, halves) in self.area.positions().zip(halves) {
            if let Some(layer) = halves.layer
                && !self.spared.iter().any(|area| area.contains(at))
                && let Some((drawn, background)) = self.draw_cell(at, halves, buf)
            {
                cells.push(ImageCell { at, layer, drawn, background });
            }
        }
        Note { area: self.area, layers, cells, background: self.theme.background }.leave();
    }

    /// The columns and rows of the area that an image covers.
    fn clip(&self, image: &PlacedImage) -> Rect {
        let (Point { line, col }, (cols, rows)) = (image.start(), image.size());
        let left = col.saturating_sub(self.origin.col);
        let right = (col + cols).saturating_sub(self.origin.col).min(self.area.width);
        Rect::new(left, (line - self.origin.line) as u16, right.saturating_sub(left), rows)
    }

    /// Lays the images over each other.
    fn sample(&self) -> (Vec<Halves>, Vec<Layer>) {
        let mut cells = vec![Halves::default(); self.area.area() as usize];
        let (mut layers, mut pixels) = (Vec::new(), Vec::new());
        for image in &self.images {
            let (clip, (placement, first)) = (self.clip(image), placement_of(image));
            if clip.is_empty() {
                continue;
            }
            let first = (first.0 + (self.origin.col + clip.x - image.start().col), first.1);
            let width = usize::from(clip.width);
            pixels.clear();
            pixels.resize(2 * clip.area() as usize, Pixel::default());
            placement.draw(first, (1, 2), &mut pixels, width);

            let origin = (
                i32::from(self.area.x + clip.x) - i32::from(first.0),
                i32::from(self.area.y + clip.y) - i32::from(first.1),
            );
            let mut layer_over = HashMap::new();
            let mut last = None;
            for (y, rows) in (usize::from(clip.y)..).zip(pixels.chunks_exact(2 * width)) {
                let start = y * usize::from(self.area.width) + usize::from(clip.x);
                for (x, cell) in cells[start..start + width].iter_mut().enumerate() {
                    let side = if image.z_index() < 0 {
                        &mut cell.under_text
                    } else {
                        &mut cell.over_text
                    };
                    *side = [over(rows[x], side[0]), over(rows[width + x], side[1])];
                    let behind = cell.layer;
                    if last.is_none_or(|(last_behind, _)| last_behind != behind) {
                        let layer = *layer_over.entry(behind).or_insert_with(|| {
                            layers.push(Layer { placement: Arc::clone(placement), origin, behind });
                            layers.len() - 1
                        });
                        last = Some((behind, layer));
                    }
                    cell.layer = last.map(|(_, layer)| layer);
                }
            }
        }
        (cells, layers)
    }

    /// Returns what it drew and the cell's former background, unless the cell keeps its text. Text
    /// that has an image under it gets the image's colour as its background.
    fn draw_cell(
        &self,
        at: Position,
        halves: Halves,
        buf: &mut Buffer,
    ) -> Option<((char, Color, Color), Color)> {
        let is_wide = |cell: &Cell| cell.symbol().len() > 1 && cell.cell_width() > 1;
        let left = (at.x > self.area.x).then(|| Position::new(at.x - 1, at.y));
        let wide_left = left.filter(|&left| is_wide(&buf[left]));
        let cell = &mut buf[at];
        let reversed = cell.modifier.contains(Modifier::REVERSED);
        let background = if reversed { cell.fg } else { cell.bg };
        let has_text = cell.symbol() != " " || wide_left.is_some();
        if has_text && halves.over_text.iter().all(|pixel| pixel[3] == 0) {
            let [upper, lower] = halves.under_text;
            let mean = std::array::from_fn(|index| upper[index].midpoint(lower[index]));
            if !reversed && wide_left.is_none() {
                cell.bg = self.color(mean, background).unwrap_or(background);
            }
            return None;
        }
        let [upper, lower] = [0, 1].map(|half| {
            self.color(over(halves.over_text[half], halves.under_text[half]), background)
        });
        let drawn @ (symbol, fg, bg) = match (upper, lower) {
            (Some(upper), lower) => ('▀', upper, lower.unwrap_or(background)),
            (None, Some(lower)) => ('▄', lower, background),
            (None, None) => (' ', (self.round)(BLANK_MARK), background),
        };
        cell.reset();
        cell.set_char(symbol).set_fg(fg).set_bg(bg);
        if let Some(left) = wide_left {
            buf[left].set_char(' ').diff_option = Default::default();
        }
        Some((drawn, background))
    }

    /// A pixel in front of `background`, or `None` if it is wholly transparent.
    fn color(&self, pixel: Pixel, background: Color) -> Option<Color> {
        let [r, g, b, _] = match pixel[3] {
            0 => return None,
            255 => pixel,
            _ => {
                let Rgb { r, g, b } = match vt::Color::from_ratatui(background) {
                    vt::Color::Rgb(rgb) => rgb,
                    vt::Color::Ansi(index) | vt::Color::Indexed(index) => self.theme.color(index),
                    _ => self.theme.background,
                };
                over(pixel, [r, g, b, 255])
            }
        };
        Some((self.round)(Rgb::new(r, g, b)))
    }
}
