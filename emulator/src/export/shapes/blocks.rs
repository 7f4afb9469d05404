//! Block elements, Braille, and the separators of Powerline prompts.

use super::{Area, CELL_HEIGHT, CELL_WIDTH, Hex, Ink, Shapes};

/// A rectangle in eighths of a cell: left, top, right, bottom.
type Eighths = [u8; 4];

const FULL: Eighths = [0, 0, 8, 8];
/// Upper left, upper right, lower left, lower right.
const QUADRANTS: [Eighths; 4] = [[0, 0, 4, 4], [4, 0, 8, 4], [0, 4, 4, 8], [4, 4, 8, 8]];
/// The quadrants of `▖` to `▟`, with the first as the lowest bit.
const QUADRANT_SETS: [u8; 10] =
    [0b0100, 0b1000, 0b0001, 0b1101, 0b1001, 0b0111, 0b1011, 0b0010, 0b0110, 0b1110];
/// The column and the row of each bit of a Braille pattern.
const BRAILLE_DOTS: [(u8, u8); 8] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];

impl Shapes {
    pub(super) fn block(&mut self, area: Area, character: char, color: Hex) {
        let after = |first: char| (u32::from(character) - u32::from(first)) as u8;
        let mut fill = |ink, eighths| self.eighths(area, ink, color, eighths);
        match character {
            '▀' => fill(Ink::Block, [0, 0, 8, 4]),
            '▁'..='█' => fill(Ink::Block, [0, 7 - after('▁'), 8, 8]),
            '▉'..='▏' => fill(Ink::Block, [0, 0, 7 - after('▉'), 8]),
            '▐' => fill(Ink::Block, [4, 0, 8, 8]),
            '░'..='▓' => fill(Ink::Shade(1 + after('░')), FULL),
            '▔' => fill(Ink::Block, [0, 0, 8, 1]),
            '▕' => fill(Ink::Block, [7, 0, 8, 8]),
            _ => {
                let set = QUADRANT_SETS[usize::from(after('▖'))];
                for bit in (0..4).filter(|bit| set >> bit & 1 == 1) {
                    fill(Ink::Block, QUADRANTS[bit]);
                }
            }
        }
    }

    pub(super) fn braille(&mut self, area: Area, character: char, color: Hex) {
        for cell in area.cells() {
            for bit in (0..8).filter(|bit| u32::from(character) >> bit & 1 == 1) {
                let (col, row) = BRAILLE_DOTS[bit];
                let x = cell.left + (f64::from(col) + 0.5) * CELL_WIDTH / 2.0;
                let y = cell.top + (f64::from(row) + 0.5) * CELL_HEIGHT / 4.0;
                self.add(Ink::Dots, color, format_args!("M{x} {y}h0"));
            }
        }
    }

    /// From the low end, the bits of these code points say: outlined, facing left, round.
    pub(super) fn separator(&mut self, area: Area, character: char, color: Hex) {
        let [outlined, leftward, round] = [1, 2, 4].map(|bit| u32::from(character) & bit != 0);
        let ink = if outlined { Ink::Line(1) } else { Ink::Polygon };
        let (half, sweep) = (CELL_HEIGHT / 2.0, u8::from(!leftward));
        let (base, tip) = if leftward { (CELL_WIDTH, -CELL_WIDTH) } else { (0.0, CELL_WIDTH) };
        let outline = match round {
            true => format!("a{CELL_WIDTH} {half} 0 0 {sweep} 0 {CELL_HEIGHT}"),
            false => format!("l{tip} {half} {} {half}", -tip),
        };
        for cell in area.cells() {
            self.add(ink, color, format_args!("M{} {}{outline}", cell.left + base, cell.top));
        }
    }

    fn eighths(&mut self, area: Area, ink: Ink, color: Hex, eighths: Eighths) {
        let [left, top, right, bottom] = eighths.map(|eighths| f64::from(eighths) / 8.0);
        // A block as wide as its cell is one rectangle for the whole area.
        let step = if right - left == 1.0 { area.width } else { CELL_WIDTH };
        for x in area.steps(step) {
            let corner = (x + left * step, area.top + top * CELL_HEIGHT);
            self.rectangle(
                ink,
                color,
                corner,
                ((right - left) * step, (bottom - top) * CELL_HEIGHT),
            );
        }
    }
}
