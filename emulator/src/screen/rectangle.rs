//! DEC's operations on rectangles. They ignore the margins, except in origin mode.

use std::ops::Range;

use super::{Margins, Screen};
use crate::modes::Modes;
use crate::storage::{Glyph, Row};
use crate::style::{Pen, Rendition};
use crate::{Attributes, Underline};

/// The SGR numbers of what DECCARA and DECRARA can change, and those that 0 stands for.
const CHANGEABLE: [u16; 5] = [1, 4, 5, 7, 8];

impl Screen {
    /// The rectangle with the parameters top, left, bottom and right, which count from 1 and default
    /// to the edges. It may be empty.
    fn rectangle(&self, corners: &[u16]) -> Margins {
        let area = self.addressable();
        let edge = |index: usize, default: usize, span: Range<usize>| {
            let given = corners.get(index).filter(|&&value| value != 0);
            (span.start + given.map_or(default, |&value| value.into())).min(span.end)
        };
        Margins {
            top: edge(0, 1, area.rows()) - 1,
            left: edge(1, 1, area.cols()) - 1,
            bottom: edge(2, self.rows, area.rows()),
            right: edge(3, self.cols, area.cols()),
        }
    }

    fn change_rows(&mut self, corners: &[u16], change: impl Fn(&mut Row, Range<usize>)) {
        let area = self.rectangle(corners);
        if area.left < area.right {
            area.rows().for_each(|row| change(&mut self.grid[row], area.cols()));
        }
    }

    /// DECFRA. Fills with a printable character of Latin-1 in the current rendition. Any other
    /// `code` does nothing.
    pub(crate) fn fill_rectangle(&mut self, corners: &[u16], code: u16) {
        if let Ok(byte @ (b' '..=b'~' | 0xa0..)) = u8::try_from(code) {
            let (glyph, pen) = (Glyph::from_char(self.charsets.translate(byte.into())), self.pen);
            self.change_rows(corners, |row, cols| row.put_copies(cols, glyph, 1, pen));
        }
    }

    /// DECERA. Erases protected cells too, and leaves the current background.
    pub(crate) fn erase_rectangle(&mut self, corners: &[u16]) {
        let blank = self.pen.rendition.blank();
        self.change_rows(corners, |row, cols| row.erase(cols, blank));
    }

    /// DECSERA. Spares the cells that DECSCA protects. The others keep their renditions.
    pub(crate) fn erase_rectangle_selectively(&mut self, corners: &[u16]) {
        self.change_rows(corners, |row, cols| {
            row.erase_sparing(cols, Rendition::PROTECTED, |it| it)
        });
    }

    /// DECCRA, to the place that [`Self::move_to`] would reach. The rectangles may overlap.
    pub(crate) fn copy_rectangle(&mut self, corners: &[u16], col: usize, row: usize) {
        let (source, area) = (self.rectangle(corners), self.addressable());
        let left = (area.left + col).min(area.right - 1);
        let top = (area.top + row).min(area.bottom - 1);
        let cols = source.left..source.right.min(source.left + area.right - left);
        let height = source.rows().len().min(area.bottom - top);
        let mut copy = Row::default();
        for step in 0..height {
            let offset = if top > source.top { height - 1 - step } else { step };
            copy.copy_from(&self.grid[source.top + offset]);
            self.grid[top + offset].copy_cells(left, &copy, cols.clone());
        }
    }

    /// DECCARA. Turns bold, underline, blink, reverse and hidden on or off by their SGR numbers.
    /// The text and the colours stay.
    pub(crate) fn change_rectangle(&mut self, corners: &[u16], codes: &[u16]) {
        self.restyle(corners, codes, |rendition, code| match code {
            0 => CHANGEABLE.into_iter().for_each(|code| set(rendition, code, false)),
            22 => set(rendition, 1, false),
            24.. => set(rendition, code - 20, false),
            _ => set(rendition, code, true),
        });
    }

    /// DECRARA. Toggles the same attributes. 0 stands for all of them but hidden.
    pub(crate) fn reverse_rectangle(&mut self, corners: &[u16], codes: &[u16]) {
        self.restyle(corners, codes, |rendition, code| {
            for code in CHANGEABLE.into_iter().filter(|&it| it == code || code == 0 && it != 8) {
                let before = *rendition;
                set(rendition, code, false);
                if *rendition == before {
                    set(rendition, code, true);
                }
            }
        });
    }

    /// Applies `change` with each code. Unless DECSACE has asked for the exact rectangle, this
    /// covers all the text from its first corner to its last, as a selection would.
    fn restyle(&mut self, corners: &[u16], codes: &[u16], change: impl Fn(&mut Rendition, u16)) {
        let (area, whole) = (self.rectangle(corners), self.addressable());
        let exact = self.modes.contains(Modes::EXACT_RECTANGLES);
        let codes = if codes.is_empty() { &[0] } else { codes };
        // Each attribute changes on its own, so two samples tell what the codes do to any cell.
        let mut samples = [Rendition::DEFAULT, Rendition(u64::MAX)];
        samples[1].set_underline(Underline::Double);
        for sample in &mut samples {
            codes.iter().for_each(|&code| change(sample, code));
        }
        let [from_off, from_on] = samples;
        let change_all = |it: &mut Rendition| {
            let underline = match (it.underline(), from_on.underline()) {
                (Underline::None, _) => from_off.underline(),
                (own, Underline::Double) => own,
                (_, changed) => changed,
            };
            it.0 = it.0 & from_on.0 | !it.0 & from_off.0;
            it.set_underline(underline);
        };
        for row in area.rows() {
            let left = if exact || row == area.top { area.left } else { whole.left };
            let right = if exact || row + 1 == area.bottom { area.right } else { whole.right };
            if left < right {
                self.grid[row].restyle(left..right, change_all);
            }
        }
    }

    /// DEC's checksum: the negated sum of the characters and of weights for their attributes.
    pub(crate) fn checksum(&self, corners: &[u16]) -> u16 {
        let area = self.rectangle(corners);
        let cells = area.rows().flat_map(|row| area.cols().map(move |col| (row, col)));
        cells.fold(0, |sum: u16, (row, col)| {
            let row = &self.grid[row];
            let (glyph, rendition) = (row.glyph(col), row.pen(col).rendition);
            let character = glyph.to_char().or_else(|| row.cluster(glyph)?.chars().next());
            let weights = [
                (rendition.underline() != Underline::None, 0x10),
                (rendition.attributes().contains(Attributes::REVERSE), 0x20),
                (rendition.attributes().contains(Attributes::BLINK), 0x40),
                (rendition.attributes().contains(Attributes::BOLD), 0x80),
            ];
            let weight: u16 = weights.iter().filter(|(on, _)| *on).map(|(_, weight)| weight).sum();
            sum.wrapping_sub(character.map_or(0, |c| c as u16)).wrapping_sub(weight)
        })
    }

    /// DECALN. It also resets the margins and the origin mode, and sends the cursor home.
    pub(crate) fn alignment_pattern(&mut self) {
        self.modes.remove(Modes::ORIGIN);
        self.reset_margins();
        self.move_to(0, 0);
        self.end_line_above(0);
        self.change_rows(&[], |row, cols| {
            row.clear(Rendition::DEFAULT);
            row.put_copies(cols, Glyph::from_char('E'), 1, Pen::default());
        });
    }
}

/// Turns the attribute with this SGR number on or off.
fn set(rendition: &mut Rendition, code: u16, on: bool) {
    let attribute = match code {
        4 => return rendition.set_underline(if on { Underline::Single } else { Underline::None }),
        1 | 5 | 7 | 8 => Attributes::from_code(code).unwrap_or_default(),
        _ => return,
    };
    if on { rendition.insert(attribute) } else { rendition.remove(attribute) }
}
