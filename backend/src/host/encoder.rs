//! Turns cells and cursor moves into few bytes that every terminal draws alike.

use std::io::Write;
use std::ops::Range;

use nestty_cells::{map_colors, width};
use nestty_emulator::{Color, Screen, Style};
use ratatui_core::layout::Position;

#[derive(Debug)]
pub(super) struct Encoder {
    pub(super) out: Vec<u8>,
    /// Applied to every colour before it is sent.
    pub(super) palette: fn(Color) -> Color,
    /// Where the host's cursor is, as far as that is known.
    col: Option<u16>,
    row: Option<u16>,
    visible: Option<bool>,
    pen: Style,
    /// The text just before the cursor, if the cursor has not moved since.
    previous: String,
    /// Cells of one row that may be wrong on a host that measures a cluster in its own way.
    spoiled: Option<(u16, Range<u16>)>,
}

/// One cell to send, or a run of them.
pub(super) struct Glyph<'a> {
    pub(super) at: Position,
    pub(super) symbol: &'a str,
    pub(super) width: u16,
    pub(super) style: Style,
    /// The column after `at` shows something that the symbol must hide, if it is wide.
    pub(super) hides_something: bool,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self {
            out: Vec::new(),
            palette: |color| color,
            col: None,
            row: None,
            visible: None,
            pen: Style::default(),
            previous: String::new(),
            spoiled: None,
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

    pub(super) fn move_to(&mut self, Position { x, y }: Position) {
        if (self.col, self.row) == (Some(x), Some(y)) {
            return;
        }
        let (col, row) = (u32::from(x) + 1, u32::from(y) + 1);
        let _ = match (self.row == Some(y), x) {
            (true, 0) => write!(self.out, "\r"),
            (true, _) => write!(self.out, "\x1b[{col}G"),
            (false, 0) => write!(self.out, "\x1b[{row}H"),
            (false, _) => write!(self.out, "\x1b[{row};{col}H"),
        };
        (self.col, self.row) = (Some(x), Some(y));
        self.previous.clear();
    }

    pub(super) fn set_pen(&mut self, style: Style) {
        let style = map_colors(style, self.palette);
        self.out.extend(style.sgr_from(self.pen).as_bytes());
        self.pen = style;
    }

    /// Sends one cell, for a screen `cols` wide.
    pub(super) fn put(&mut self, glyph: &Glyph, cols: u16) {
        let Glyph { at, symbol, .. } = *glyph;
        let room = cols.saturating_sub(at.x);
        if !symbol.contains('\x1b') {
            let mut text: String = symbol.chars().filter(|c| !c.is_control()).collect();
            // A wide base has no room in the last column, even if VS15 then makes it narrow.
            if room == 1 && (glyph.width > 1 || width::starts_wide(&text)) {
                text.clear();
            }
            // A mark without a base would join the cell before.
            if width::spread(&text) == 0 {
                text.insert(0, ' ');
            }
            self.write_text(glyph, &text, &text, room);
        } else if let Some(text) = width::visible_text(symbol) {
            self.write_text(glyph, symbol, &text, room);
        } else {
            self.move_to(at);
            self.set_pen(glyph.style);
            self.out.extend(symbol.as_bytes());
            self.forget_position();
        }
        self.note_sent(glyph);
    }

    /// Sends plain narrow characters that fit on a screen `cols` wide.
    pub(super) fn put_run(&mut self, run: &Glyph, cols: u16) {
        self.prepare(run, run.symbol);
        self.out.extend(run.symbol.as_bytes());
        self.advance(run, cols.saturating_sub(run.at.x));
        self.note_sent(run);
    }

    fn note_sent(&mut self, glyph: &Glyph) {
        if let Some((row, columns)) = &mut self.spoiled
            && *row == glyph.at.y
        {
            columns.start = columns.start.max(glyph.at.x.saturating_add(glyph.width));
        }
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
    }

    fn advance(&mut self, glyph: &Glyph, room: u16) {
        // In the last column the cursor waits to wrap.
        self.col = (glyph.width < room).then(|| glyph.at.x + glyph.width);
    }

    /// Writes `bytes`, which show `text`. After a symbol of doubtful width the cursor is placed
    /// afresh, so the rest of the row stays put however wide the host draws it.
    fn write_text(&mut self, glyph: &Glyph, bytes: &str, text: &str, room: u16) {
        let Glyph { at, width, .. } = *glyph;
        self.prepare(glyph, text);
        if width::is_certain(text, width) && width <= room {
            self.out.extend(bytes.as_bytes());
            return self.advance(glyph, room);
        }

        let spread = width::spread(text);
        if spread < width && (glyph.hides_something || width > 2) {
            let _ = write!(self.out, "\x1b[{width}X");
        }
        let _ = if spread.max(width) > room {
            write!(self.out, "\x1b[?7l{bytes}\x1b[?7h")
        } else {
            write!(self.out, "{bytes}")
        };
        self.col = None;
        if spread > width {
            self.spoil(at.y, at.x + width.min(room)..at.x + spread.min(room));
        }
    }

    /// Notes that the cells just after the last one sent are to be [repaired](Self::repair).
    pub(super) fn spoil(&mut self, row: u16, columns: Range<u16>) {
        let earlier = self.spoiled.take().map_or(0, |(_, columns)| columns.end);
        self.spoiled = Some((row, columns.start..columns.end.max(earlier)));
    }

    /// Sends again the spoiled cells that come before `next`, or all of them.
    pub(super) fn repair(&mut self, screen: &Screen, next: Option<Position>) {
        while let Some((row, columns)) = self.spoiled.clone() {
            if columns.is_empty() {
                self.spoiled = None;
            } else if next.is_some_and(|next| next.y == row && next.x <= columns.start) {
                return;
            } else {
                self.spoiled = Some((row, columns.start + 1..columns.end));
                self.put_from(screen, Position::new(columns.start, row));
            }
        }
    }

    /// Sends the whole screen, and its cursor.
    pub(super) fn repaint(&mut self, screen: &Screen) {
        self.forget_cursor();
        for row in 0..screen.size().1 {
            self.move_to(Position::new(0, row));
            self.out.extend(b"\x1b[2K");
            let line = screen.row(row);
            for (col, cell) in (0..).zip(line.iter().flat_map(|line| line.cells())) {
                if cell.symbol() != " " || cell.style() != Style::default() {
                    let at = Position::new(col, row);
                    self.repair(screen, Some(at));
                    self.put_from(screen, at);
                }
            }
            self.repair(screen, None);
            self.set_pen(Style::default());
        }
        let cursor = screen.cursor();
        self.move_to(Position::new(cursor.col, cursor.row));
        self.show_cursor(cursor.visible);
    }

    fn put_from(&mut self, screen: &Screen, at: Position) {
        let line = screen.row(at.y);
        let cell = line.as_ref().and_then(|line| line.cell(at.x));
        let Some(cell) = cell.filter(|cell| cell.width() > 0) else {
            return;
        };
        let linked = cell.link().map(|link| {
            let uri = link.uri().replace(char::is_control, "");
            format!("\x1b]8;;{uri}\x1b\\{}\x1b]8;;\x1b\\", cell.symbol())
        });
        let glyph = Glyph {
            at,
            symbol: linked.as_deref().unwrap_or(cell.symbol()),
            width: cell.width(),
            style: cell.style(),
            hides_something: true,
        };
        self.put(&glyph, screen.size().0);
    }
}
