//! Random frames, each a small change to the one before.

use fastrand::Rng;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};

/// Symbols whose width no terminal disputes, and emoji of one code point.
pub(crate) const PLAIN: &[&str] =
    &["a", "Z", "7", " ", " ", "~", "é", "я", "─", "█", "⣿", "漢", "あ", "한", "😀"];
/// VS16 and ZWJ emoji, a skin tone, flags, combining marks, and halves that a stream would join.
pub(crate) const CLUSTERS: &[&str] = &[
    "❤️",
    "⚠️",
    "1️⃣",
    "👨‍👩‍👧",
    "🏳️‍🌈",
    "👍🏽",
    "🇯🇵",
    "🇩🇪",
    "e\u{301}",
    "a\u{308}\u{323}",
    "漢\u{301}",
    "🇦",
    "👍",
    "🏽",
    "\u{1112}\u{1161}\u{11ab}",
];
/// Clusters that ratatui gives more than two columns, or fewer than their first character has. A
/// stream of bytes cannot put them everywhere.
pub(crate) const ODD: &[&str] = &["क्षि", "स्त्री", "⌚\u{fe0e}"];

const NAMED: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

pub(crate) struct Frames {
    rng: Rng,
    pub(crate) area: Rect,
    symbols: Vec<&'static str>,
    /// More than fits, for each row. Changing one shifts those after it.
    rows: Vec<Vec<(&'static str, Style)>>,
    styled: bool,
}

impl Frames {
    /// One seed in four has no styles.
    pub(crate) fn new(seed: u64, symbols: &[&[&'static str]]) -> Self {
        let mut rng = Rng::with_seed(seed);
        let area = Rect::new(0, 0, rng.u16(1..=24), rng.u16(1..=5));
        let rows = vec![vec![(" ", Style::new()); area.width.into()]; area.height.into()];
        Self { rng, area, symbols: symbols.concat(), rows, styled: !seed.is_multiple_of(4) }
    }

    fn color(&mut self) -> Color {
        match self.rng.u8(..5) {
            0 => NAMED[self.rng.usize(..16)],
            1 => Color::Indexed(self.rng.u8(..)),
            2 => Color::Rgb(self.rng.u8(..), self.rng.u8(..), self.rng.u8(..)),
            _ => Color::Reset,
        }
    }

    fn style(&mut self) -> Style {
        if !self.styled || self.rng.u8(..4) == 0 {
            return Style::new();
        }
        let modifier = Modifier::from_bits_truncate(self.rng.u16(..) & self.rng.u16(..));
        let style = Style::new().fg(self.color()).bg(self.color()).add_modifier(modifier);
        #[cfg(feature = "underline-color")]
        let style = style.underline_color(self.color());
        style
    }
}

/// The frame as a terminal gets it: the colour of an underline has an index, but no name.
pub(crate) fn as_sent(frame: &Buffer) -> Buffer {
    let mut frame = frame.clone();
    for cell in &mut frame.content {
        if let Some(index) = NAMED.iter().position(|&named| named == cell.underline_color) {
            cell.underline_color = Color::Indexed(index as u8);
        }
    }
    frame
}

impl Iterator for Frames {
    type Item = Buffer;

    fn next(&mut self) -> Option<Buffer> {
        for _ in 0..self.rng.usize(1..8) {
            let (row, style) = (self.rng.usize(..self.rows.len()), self.style());
            let (start, count) = (self.rng.usize(..self.rows[row].len()), self.rng.usize(1..8));
            for slot in self.rows[row].iter_mut().skip(start).take(count) {
                *slot = (self.symbols[self.rng.usize(..self.symbols.len())], style);
            }
        }
        let mut buffer = Buffer::empty(self.area);
        for (y, row) in (0..).zip(&self.rows) {
            let mut x = 0;
            for (symbol, style) in row {
                if x < self.area.width {
                    x = buffer.set_stringn(x, y, symbol, usize::MAX, *style).0;
                }
            }
        }
        Some(buffer)
    }
}
