//! Cutting a frame into pieces, of which each distinct one is kept once.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::export::Export;
use crate::export::images::Embedded;
use crate::export::look::{Hex, Palette};
use crate::export::shapes::Shapes;
use crate::export::svg::{self, Placed};
use crate::{Attributes, Underline};

/// A piece in one place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Mark {
    pub(super) layer: Layer,
    pub(super) row: i64,
    pub(super) col: u16,
    pub(super) piece: usize,
}

impl Mark {
    /// Where it is after the sheet has moved down by `rows`.
    pub(super) fn down(self, rows: i64) -> Self {
        if self.layer == Layer::Cursor { self } else { Self { row: self.row + rows, ..self } }
    }
}

/// From the back. Images may overlap, so each has a layer of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Layer {
    ImageUnderText(usize),
    Background,
    Text,
    Image(usize),
    /// It covers its cell, so that a phrase stays one piece while the cursor moves through it. It is
    /// not on the sheet, since it stays where it is while text scrolls.
    Cursor,
}

#[derive(Clone, Default)]
pub(super) struct Pieces {
    /// The number of each piece, by its markup, which draws it in the top left corner.
    numbers: HashMap<String, usize>,
    /// The same by a hash of an image and its size, so that it is encoded only once.
    images: HashMap<u64, usize>,
    /// The colour of text that names none: the first frame's.
    pub(super) foreground: Option<Hex>,
    bytes: usize,
}

impl Pieces {
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// The markup of each piece, in the order of their numbers.
    pub(super) fn all(&self) -> Vec<&str> {
        let mut all = vec![""; self.numbers.len()];
        self.numbers.iter().for_each(|(markup, number)| all[*number] = markup);
        all
    }

    /// The marks of one row of the screen, without its images.
    pub(super) fn cut_row(&mut self, export: Export<'_>, row: u16) -> Vec<Mark> {
        let (screen, without_cursor) = (export.screen(), export.cursor(false));
        let Some(line) = screen.row(row) else { return Vec::new() };
        let (number, palette) = (screen.top_line() + u64::from(row), Palette::new(&without_cursor));
        let foreground = *self.foreground.get_or_insert(palette.foreground);
        let mut marks = Vec::new();
        let mut add = |layer, cells: &[Placed<'_>]| {
            let markup = draw(layer, cells, &palette, foreground);
            if !markup.is_empty() {
                let (row, col, piece) = (row.into(), cells[0].0, self.number(&markup));
                marks.push(Mark { layer, row, col, piece });
            }
        };

        let cells: Vec<_> = palette.looks(number, &line).collect();
        let backgrounds = cells.chunk_by(|a, b| a.2.bg == b.2.bg);
        for run in backgrounds.filter(|run| run[0].2.bg != palette.background) {
            add(Layer::Background, run);
        }
        for run in cells.chunk_by(are_one_piece).filter(|run| !run.iter().all(is_blank)) {
            add(Layer::Text, run);
        }
        if screen.cursor().row == row {
            let with_cursor = Palette::new(&export);
            let mut pairs = with_cursor.looks(number, &line).zip(&cells);
            if let Some((cell, _)) = pairs.find(|(with, without)| with.2 != without.2) {
                add(Layer::Cursor, &[cell]);
            }
        }
        marks
    }

    /// The marks of the images on the screen. One that is scrolling off the top is taken whole, so
    /// that it stays the same piece.
    pub(super) fn cut_images(&mut self, export: Export<'_>) -> Vec<Mark> {
        let (top, rows) = (export.screen().top_line(), u64::from(export.screen().size().1));
        let taller = export.range(top.saturating_sub(rows)..top + rows);
        let above = (top - taller.line_range().start) as f64;
        let mut marks = Vec::new();
        for under_text in [true, false] {
            let images = taller.images(under_text).filter(|it| it.top + it.height > above);
            for (depth, image) in images.enumerate() {
                let layer =
                    if under_text { Layer::ImageUnderText(depth) } else { Layer::Image(depth) };
                let (row, col) = ((image.top.floor() - above) as i64, image.left as u16);
                let image = Embedded { left: image.left.fract(), top: image.top.fract(), ..image };
                marks.push(Mark { layer, row, col, piece: self.number_of_image(&image) });
            }
        }
        marks
    }

    fn number_of_image(&mut self, image: &Embedded) -> usize {
        let mut hasher = DefaultHasher::new();
        // Scrolling changes the last bits of a fraction.
        let place = [image.left, image.top, image.width, image.height]
            .map(|it| (it * 4096.0).round() as u64);
        (place, &image.uri).hash(&mut hasher);
        let key = hasher.finish();
        if let Some(number) = self.images.get(&key) {
            return *number;
        }
        let mut markup = String::new();
        // Writing to a string cannot fail.
        let _ = svg::write_image(image, &mut markup);
        let number = self.number(&markup);
        self.images.insert(key, number);
        number
    }

    fn number(&mut self, markup: &str) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(markup.replace('\n', "")).or_insert_with_key(|markup| {
            self.bytes += markup.len();
            next
        })
    }
}

fn is_blank((_, cell, look): &Placed<'_>) -> bool {
    cell.as_char() == Some(' ')
        && look.underline == Underline::None
        && !look.attributes.intersects(Attributes::STRIKE | Attributes::OVERLINE)
}

/// A piece ends with its look, at two blanks, and where text meets a border or a bar.
fn are_one_piece(a: &Placed<'_>, b: &Placed<'_>) -> bool {
    let is_shape = |(_, cell, _): &Placed<'_>| cell.as_char().is_some_and(Shapes::draws);
    a.2 == b.2 && is_shape(a) == is_shape(b) && !(is_blank(a) && is_blank(b))
}

/// The markup that draws one layer of `cells` in the top left corner.
fn draw(layer: Layer, cells: &[Placed<'_>], palette: &Palette<'_>, foreground: Hex) -> String {
    let (start, _, look) = cells[0];
    let cells: Vec<_> = cells.iter().map(|&(col, cell, look)| (col - start, cell, look)).collect();
    let (area, mut shapes, mut text) = (svg::area(&cells, 0.0), Shapes::default(), String::new());
    if let Some(caret) = look.caret {
        shapes.caret(area, caret, palette.cursor);
        return shapes.to_string();
    }
    if layer != Layer::Text {
        shapes.background(area, look.bg);
    }
    if layer != Layer::Background && !look.attributes.contains(Attributes::HIDDEN) {
        shapes.decorate(area, &look);
        // Writing to a string cannot fail.
        let _ = svg::draw_run(&cells, 0.0, foreground, &mut shapes, &mut text);
    }
    shapes.to_string() + &text
}
