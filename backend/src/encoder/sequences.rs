//! Turns cells and cursor moves into few bytes that every terminal draws alike.

use std::io::Write;

use nestty_cells::width;
use nestty_emulator::internal::Sgr;
use nestty_emulator::{Link, Style};
use ratatui_core::layout::{Position, Size};

use super::lowering::Lowering;
use super::scroll::Scroll;

#[derive(Debug)]
pub(super) struct Encoder {
    pub(super) out: Vec<u8>,
    pub(super) lowering: Lowering,
    /// Where the host's cursor is, as far as that is known.
    col: Option<u16>,
    row: Option<u16>,
    visible: Option<bool>,
    pen: Style,
    /// The text just before the cursor, if the cursor has not moved since.
    previous: String,
    link: Option<Link>,
    /// Where the last move or text was meant to leave the cursor.
    pub(super) end: Position,
}

/// One cell to send, or a run of them.
pub(super) struct Glyph<'a> {
    pub(super) at: Position,
    pub(super) symbol: &'a str,
    pub(super) width: u16,
    pub(super) style: Style,
    /// Its columns are erased first, since the host may draw it in fewer.
    pub(super) erases_first: bool,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self {
            out: Vec::new(),
            lowering: Lowering::NONE,
            col: None,
            row: None,
            visible: None,
            pen: Style::default(),
            previous: String::new(),
            link: None,
            end: Position::ORIGIN,
        }
    }

    /// Makes the next move absolute.
    pub(super) fn forget_position(&mut self) {
        (self.col, self.row) = (None, None);
    }

    /// Assumes nothing about the cursor any more.
    pub(super) fn forget_cursor(&mut self) {
        self.forget_position();
        self.visible = None;
    }

    pub(super) fn show_cursor(&mut self, visible: bool) {
        if self.visible.replace(visible) != Some(visible) {
            self.out.extend(b"\x1b[?25");
            self.out.push(if visible { b'h' } else { b'l' });
        }
    }

    pub(super) fn move_to(&mut self, to @ Position { x, y }: Position) {
        self.end = to;
        if (self.col, self.row) == (Some(x), Some(y)) {
            return;
        }
        let (col, row) = (usize::from(x) + 1, usize::from(y) + 1);
        match (self.row == Some(y), x) {
            (true, 0) => self.out.push(b'\r'),
            (true, _) => self.csi(&[col], b'G'),
            (false, 0) => self.csi(&[row], b'H'),
            (false, _) => self.csi(&[row, col], b'H'),
        }
        (self.col, self.row) = (Some(x), Some(y));
        self.previous.clear();
    }

    fn csi(&mut self, parameters: &[usize], last: u8) {
        self.out.extend(b"\x1b[");
        for (index, &parameter) in parameters.iter().enumerate() {
            if index > 0 {
                self.out.push(b';');
            }
            let digits = (0..=parameter.checked_ilog10().unwrap_or(0)).rev();
            self.out.extend(digits.map(|at| b'0' + (parameter / 10_usize.pow(at) % 10) as u8));
        }
        self.out.push(last);
    }

    /// A sequence whose one parameter is a count, which is 1 if it is left out.
    fn repeated(&mut self, count: usize, last: u8) {
        self.csi(&[count][..usize::from(count != 1)], last);
    }

    fn set_pen(&mut self, style: Style) {
        let style = self.lowering.style(style);
        if style != self.pen {
            self.out.extend(Sgr::between(self.pen, style).as_bytes());
            self.pen = style;
        }
    }

    /// Makes the text that follows a link, or no link. A link stays open across moves, so a long
    /// one is sent once however many cells it has.
    #[inline]
    pub(super) fn set_link(&mut self, link: Option<&Link>) {
        let link = link.filter(|link| self.lowering.keeps(link));
        if self.link.as_ref() != link {
            self.link = link.cloned();
            let _ = match link.map_or((None, ""), |link| (link.id(), link.uri())) {
                (Some(id), uri) => write!(self.out, "\x1b]8;id={id};{uri}\x1b\\"),
                (None, uri) => write!(self.out, "\x1b]8;;{uri}\x1b\\"),
            };
        }
    }

    /// Returns to the default style and no link, as other writers expect between frames.
    pub(super) fn reset_pen(&mut self) {
        self.set_link(None);
        self.set_pen(Style::default());
    }

    /// ECH, to default blanks. The cursor stays at `at`.
    pub(super) fn erase(&mut self, at: Position, count: usize) {
        self.prepare_erase(at);
        self.repeated(count, b'X');
    }

    /// EL, to default blanks. The cursor stays at `at`.
    pub(super) fn erase_to_end(&mut self, at: Position) {
        self.prepare_erase(at);
        self.out.extend(b"\x1b[K");
    }

    fn prepare_erase(&mut self, at: Position) {
        self.move_to(at);
        self.set_pen(Style::default());
    }

    /// Scrolls a rectangle of a screen of this `size`, with DL and IL.
    ///
    /// Without margins the rows below it move too, and then move back. That takes fewer bytes, but
    /// could harm an image there, so a `confined` scroll has margins.
    pub(super) fn scroll(&mut self, scroll: &Scroll, size: Size, confined: bool) {
        let Scroll { ref rows, ref columns, count, up } = *scroll;
        let at = |row: usize| Position::new(columns.start as u16, row as u16);
        let narrow = columns.len() < size.width.into();
        let has_rows_below = rows.end < size.height.into();
        let has_margins = has_rows_below && (narrow || confined);
        self.set_pen(Style::default());
        if narrow {
            self.out.extend(b"\x1b[?69h");
            self.csi(&[columns.start + 1, columns.end], b's');
            self.forget_position();
        }
        if has_margins {
            self.csi(&[rows.start + 1, rows.end], b'r');
            self.forget_position();
        }
        let moves_back = has_rows_below && !has_margins;
        let (top, bottom) = (Some(rows.start), moves_back.then_some(rows.end - count));
        let (delete_at, insert_at) = if up { (top, bottom) } else { (bottom, top) };
        for (row, last) in [(delete_at, b'M'), (insert_at, b'L')] {
            if let Some(row) = row {
                self.move_to(at(row));
                self.repeated(count, last);
            }
        }
        if has_margins {
            self.out.extend(b"\x1b[r");
            self.forget_position();
        }
        if narrow {
            self.out.extend(b"\x1b[s\x1b[?69l");
            self.forget_position();
        }
        if self.row.is_none() {
            // Setting margins sends the cursor home.
            self.end = Position::ORIGIN;
        }
    }

    /// Sends one cell, for a screen `cols` wide. Returns how many columns a host may have drawn it
    /// over, if it measures clusters in its own way.
    pub(super) fn put(&mut self, glyph: &Glyph, cols: u16) -> u16 {
        let room = cols.saturating_sub(glyph.at.x);
        // A wide base has no room in the last column, even if VS15 then makes it narrow.
        if room == 1 && width::starts_wide(glyph.symbol) {
            return self.write_text(glyph, " ", room);
        }
        // A mark without a base would join the cell before.
        if width::spread(glyph.symbol) == 0 {
            return self.write_text(glyph, &format!(" {}", glyph.symbol), room);
        }
        self.write_text(glyph, glyph.symbol, room)
    }

    /// Sends a symbol with escape sequences, after which the cursor could be anywhere.
    pub(super) fn put_verbatim(&mut self, at: Position, symbol: &str, style: Style) {
        self.move_to(at);
        self.set_pen(style);
        self.out.extend(symbol.as_bytes());
        self.forget_position();
    }

    /// Sends plain narrow characters that fit on a screen `cols` wide.
    pub(super) fn put_run(&mut self, run: &Glyph, cols: u16) {
        self.prepare(run, run.symbol);
        self.out.extend(run.symbol.as_bytes());
        self.advance(run, cols.saturating_sub(run.at.x));
    }

    /// Sets the cursor and the pen for `text`, so that it does not join the text before.
    fn prepare(&mut self, glyph: &Glyph, text: &str) {
        if !self.previous.is_empty() && width::joins(&self.previous, text) {
            self.col = None;
        }
        self.move_to(glyph.at);
        self.set_pen(glyph.style);
        self.previous.clear();
        self.previous.push_str(text);
        self.end.x = glyph.at.x + glyph.width;
    }

    fn advance(&mut self, glyph: &Glyph, room: u16) {
        // In the last column the cursor waits to wrap.
        self.col = (glyph.width < room).then(|| glyph.at.x + glyph.width);
    }

    /// After a symbol of doubtful width the cursor is placed afresh, so the rest of the row stays
    /// put however wide the host draws it. Returns the most columns that it may take.
    fn write_text(&mut self, glyph: &Glyph, text: &str, room: u16) -> u16 {
        let width = glyph.width;
        self.prepare(glyph, text);
        if width::is_certain(text, width) {
            self.out.extend(text.as_bytes());
            self.advance(glyph, room);
            return width;
        }

        let spread = width::spread(text);
        if glyph.erases_first {
            self.repeated(width.into(), b'X');
        }
        let _ = if spread.max(width) > room {
            write!(self.out, "\x1b[?7l{text}\x1b[?7h")
        } else {
            self.out.write_all(text.as_bytes())
        };
        self.col = None;
        spread
    }
}
