//! Drawing by position, for a ratatui backend.

use std::ops::Range;

use crate::label::clean_text;
use crate::limits::{MAX_CLUSTER_CHARS, MAX_LABEL_BYTES};
use crate::modes::Modes;
use crate::screen::Erase;
use crate::storage::Glyph;
use crate::style::Pen;
use crate::{Link, Screen, Style};

/// Draws on an emulator's screen, from [`EmulatorExt::paint`](crate::internal::EmulatorExt::paint).
///
/// Positions count from the screen's corner, whatever margins and modes are set. Nothing wraps,
/// and what falls outside the screen is dropped.
///
/// ```
/// use nestty_emulator::{Emulator, Style, internal::EmulatorExt};
///
/// let mut vt = Emulator::new(10, 1);
/// vt.paint().put(2, 0, "漢", true, Style::default());
/// assert_eq!(vt.screen().lines(), ["  漢"]);
/// ```
#[derive(Debug)]
pub struct Painter<'a> {
    screen: &'a mut Screen,
    link: u64,
}

impl<'a> Painter<'a> {
    pub(crate) fn new(screen: &'a mut Screen) -> Self {
        screen.end_text();
        Self { screen, link: 0 }
    }

    /// Puts one grapheme cluster in a cell, or in two if it is `wide`.
    ///
    /// Control characters are dropped from it. A wide one in the last column leaves a blank.
    pub fn put(&mut self, col: u16, row: u16, symbol: &str, wide: bool, style: Style) {
        let (col, row) = (usize::from(col), usize::from(row));
        if col >= self.screen.cols || row >= self.screen.rows {
            return;
        }
        let (width, pen) = (1 + usize::from(wide), self.pen(style));
        let row = &mut self.screen.grid[row];
        if col + width > self.screen.cols {
            row.put(col, Glyph::BLANK, 1, pen);
        } else if symbol.len() > MAX_CLUSTER_CHARS || symbol.contains(char::is_control) {
            let chars = symbol.chars().filter(|c| !c.is_control()).take(MAX_CLUSTER_CHARS);
            row.put_str(col, &chars.collect::<String>(), width, pen);
        } else {
            row.put_str(col, symbol, width, pen);
        }
    }

    /// Puts each character in a cell of its own, from `col` on, and returns how many it put. It
    /// takes no more than fit on the screen. A control character leaves a blank.
    #[inline]
    pub fn put_narrow(
        &mut self,
        col: u16,
        row: u16,
        text: impl IntoIterator<Item = char>,
        style: Style,
    ) -> u16 {
        let (col, row, pen) = (usize::from(col), usize::from(row), self.pen(style));
        let (mut text, mut count) = (text.into_iter(), 0);
        if col < self.screen.cols && row < self.screen.rows {
            self.screen.grid[row].put_with(col..self.screen.cols, pen, |cells| {
                for cell in cells {
                    *cell = match text.next() {
                        Some(c @ ' '..='~') => Glyph(c.into()),
                        Some(c) if c.is_control() => Glyph::BLANK,
                        Some(c) => Glyph::from_char(c),
                        None => break,
                    };
                    count += 1;
                }
                count
            });
        }
        count as u16
    }

    #[inline]
    fn pen(&self, style: Style) -> Pen {
        let mut pen = Pen::from_style(style);
        pen.extra.set_link(self.link);
        pen
    }

    /// Makes the cells that this painter puts from now on a link, or no link. A target of over
    /// 4 KiB makes no link.
    pub fn set_link(&mut self, uri: Option<&str>) {
        let uri = uri.filter(|uri| (1..=MAX_LABEL_BYTES).contains(&uri.len()));
        let link = uri.map(|uri| Link::new(clean_text(uri.as_bytes()), None));
        self.link = link.map_or(0, |link| self.screen.links.intern(link));
    }

    /// The same for a link from another emulator, which keeps its id.
    pub fn copy_link(&mut self, link: Option<&Link>) {
        self.link = link.map_or(0, |link| self.screen.links.intern(link.clone()));
    }

    /// Moves the cursor, as far as the edges allow.
    pub fn move_to(&mut self, col: u16, row: u16) {
        self.screen.place_cursor(col.into(), row.into());
    }

    /// Shows or hides the cursor.
    pub fn show_cursor(&mut self, visible: bool) {
        self.screen.modes.set(Modes::CURSOR_VISIBLE, visible);
    }

    /// Erases as ED and EL do. The cursor's cell is included, and the cursor stays.
    pub fn erase(&mut self, part: Erase) {
        self.screen.erase(part, false);
    }

    /// Notes that the app has asked where the cursor is, as it does to place an inline viewport.
    pub fn note_cursor_query(&mut self) {
        self.screen.note_cursor_query();
    }

    /// Moves the cursor down, and scrolls the screen when it is at the bottom.
    pub fn line_feeds(&mut self, count: u16) {
        self.screen.with_rows(0..self.screen.rows, |screen| {
            (0..count).for_each(|_| screen.index());
        });
    }

    /// Scrolls `rows` up, by their number at most. Rows that leave the top of the main screen go
    /// into the scrollback.
    pub fn scroll_up(&mut self, rows: Range<u16>, count: u16) {
        let rows = rows.start.into()..rows.end.into();
        self.screen.with_rows(rows, |screen| screen.scroll_up(count.into()));
    }

    /// Scrolls `rows` down, by their number at most.
    pub fn scroll_down(&mut self, rows: Range<u16>, count: u16) {
        let rows = rows.start.into()..rows.end.into();
        self.screen.with_rows(rows, |screen| screen.scroll_down(count.into()));
    }
}
