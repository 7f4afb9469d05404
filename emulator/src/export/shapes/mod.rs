//! All that the SVG draws without a font, gathered into one path for each kind of ink and colour.

mod blocks;
mod lines;

use std::collections::BTreeMap;
use std::fmt::{self, Write};

use super::look::{Caret, Hex, Look};
use crate::{Attributes, Underline};

// Both are odd, so that a thin line through the middle covers whole pixels.
pub(super) const CELL_WIDTH: f64 = 9.0;
pub(super) const CELL_HEIGHT: f64 = 19.0;

/// Consecutive cells of one row, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) width: f64,
}

impl Area {
    /// Where each `step` of the width begins.
    fn steps(self, step: f64) -> impl Iterator<Item = f64> {
        (0..(self.width / step).round() as u32)
            .map(move |index| self.left + f64::from(index) * step)
    }

    fn cells(self) -> impl Iterator<Item = Self> {
        self.steps(CELL_WIDTH).map(move |left| Self { left, width: CELL_WIDTH, ..self })
    }
}

/// How a path is painted, from the bottom layer up.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ink {
    Background,
    /// Filled, with so many quarters of opacity.
    Shade(u8),
    Block,
    /// Filled, with smooth edges.
    Polygon,
    /// Stroked, so many pixels wide.
    Line(u8),
    Dots,
}

#[derive(Default)]
pub(super) struct Shapes {
    paths: BTreeMap<(Ink, Hex), String>,
}

impl Shapes {
    /// Whether `character` is one that has to meet its neighbours, and so is drawn as a shape.
    pub(super) fn draws(character: char) -> bool {
        matches!(character, '─'..='▟' | '\u{2800}'..='⣿' | '\u{e0b0}'..='\u{e0b7}')
    }

    /// Fills `area` with a `character` that it [draws](Self::draws).
    pub(super) fn character(&mut self, area: Area, character: char, color: Hex) {
        match character {
            '─'..='╿' => self.box_drawing(area, character, color),
            '▀'..='▟' => self.block(area, character, color),
            '\u{2800}'..='⣿' => self.braille(area, character, color),
            _ => self.separator(area, character, color),
        }
    }

    pub(super) fn background(&mut self, area: Area, color: Hex) {
        self.rectangle(Ink::Background, color, (area.left, area.top), (area.width, CELL_HEIGHT));
    }

    pub(super) fn caret(&mut self, Area { left, top, width }: Area, caret: Caret, color: Hex) {
        let (corner, size) = match caret {
            Caret::Underline => ((left, top + CELL_HEIGHT - 2.0), (width, 2.0)),
            Caret::Bar => ((left, top), (2.0, CELL_HEIGHT)),
        };
        self.rectangle(Ink::Block, color, corner, size);
    }

    /// Draws the lines under, through and over text.
    pub(super) fn decorate(&mut self, area: Area, look: &Look<'_>) {
        for (attribute, depth) in [(Attributes::OVERLINE, 0.5), (Attributes::STRIKE, 10.5)] {
            if look.attributes.contains(attribute) {
                self.rule(area, depth, look.fg, (area.width, area.width));
            }
        }
        let (color, solid) = (look.underline_color, (area.width, area.width));
        match look.underline {
            Underline::None => {}
            Underline::Single => self.rule(area, 16.5, color, solid),
            Underline::Double => {
                self.rule(area, 16.5, color, solid);
                self.rule(area, 18.5, color, solid);
            }
            Underline::Dotted => self.rule(area, 16.5, color, (1.0, 3.0)),
            Underline::Dashed => self.rule(area, 16.5, color, (6.0, CELL_WIDTH)),
            Underline::Curly => area.cells().for_each(|Area { left, top, .. }| {
                let y = top + 17.0;
                self.add(Ink::Line(1), color, format_args!("M{left} {y}q2.25-3 4.5 0t4.5 0"));
            }),
        }
    }

    /// Draws a thin line at `depth` below the top, as dashes of a length and a period.
    fn rule(&mut self, area: Area, depth: f64, color: Hex, (length, period): (f64, f64)) {
        for x in area.steps(period) {
            self.add(Ink::Line(1), color, format_args!("M{x} {}h{length}", area.top + depth));
        }
    }

    fn rectangle(&mut self, ink: Ink, color: Hex, (x, y): (f64, f64), (width, height): (f64, f64)) {
        self.add(ink, color, format_args!("M{x} {y}h{width}v{height}h-{width}z"));
    }

    fn add(&mut self, ink: Ink, color: Hex, path: fmt::Arguments<'_>) {
        // Writing numbers to a string cannot fail.
        let _ = self.paths.entry((ink, color)).or_default().write_fmt(path);
    }
}

impl fmt::Display for Shapes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for ((ink, color), path) in &self.paths {
            f.write_str("<path ")?;
            match ink {
                Ink::Background | Ink::Block => {
                    write!(f, r#"fill="{color}" shape-rendering="crispEdges""#)
                }
                Ink::Shade(quarters) => {
                    let opacity = f64::from(*quarters) / 4.0;
                    write!(f, r#"fill="{color}" shape-rendering="crispEdges" opacity="{opacity}""#)
                }
                Ink::Polygon => write!(f, r#"fill="{color}""#),
                Ink::Line(width) => {
                    write!(f, r#"fill="none" stroke="{color}" stroke-width="{width}""#)
                }
                Ink::Dots => {
                    write!(f, r#"stroke="{color}" stroke-width="2.6" stroke-linecap="round""#)
                }
            }?;
            writeln!(f, r#" d="{path}"/>"#)?;
        }
        Ok(())
    }
}
