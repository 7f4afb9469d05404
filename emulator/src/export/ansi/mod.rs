//! Text and escape sequences that draw the screen again.
//!
//! Rows are printed in order and the cursor moves only relatively, so that the result also
//! reads well in the middle of another terminal's output.

mod packed;

use std::fmt::{self, Formatter, Write};
use std::ops::Range;

use self::packed::Layout;
use super::Export;
use crate::sgr::Sgr;
use crate::unicode::{Class, cluster_width, ends_joined, shares_cell};
use crate::{Cell, Color, Cursor, CursorShape, Line, Link, Screen, Style};

/// Selects ASCII, which changes nothing, but as a sequence ends the cluster before it.
const END_CLUSTER: &str = "\x1b(B";
const WIDE_SPACE: char = '\u{3000}';

pub(super) fn write(export: &Export<'_>, f: &mut Formatter<'_>) -> fmt::Result {
    let screen = export.screen();
    let cursor_line = screen.top_line() + u64::from(screen.cursor().row);
    let all = export.line_range();
    let is_used = |number: &u64| {
        export.part.is_some()
            || screen.line(*number).is_some_and(|line| used_columns(&line) > 0)
            || export.cursor && (*number == cursor_line || all.start < screen.top_line())
    };
    let Some(last) = all.clone().rfind(is_used) else { return Ok(()) };
    // A wrap needs a row to wrap into.
    let last = (last + u64::from(screen.wraps(last))).min(all.end - 1);

    let mut pen = Pen::new(screen.size().0);
    let mut first = all.start;
    if export.part.is_none() {
        first = pen.scrollback(screen, first..last, f)?;
    }
    let mut lines = export.lines_in(first..last + 1).peekable();
    while let Some((_, line)) = lines.next() {
        match lines.peek() {
            Some((_, next)) if line.is_wrapped() => pen.wrapped_row(&line, next)?,
            Some(_) => pen.whole_row(&line)?,
            None => pen.last_row(&line)?,
        }
        pen.flush(f)?;
    }
    if export.cursor { place(screen.cursor(), last - cursor_line, f) } else { f.write_str("\r\n") }
}

/// Brings the cursor from the row that is `up` below it.
fn place(cursor: Cursor, up: u64, f: &mut Formatter<'_>) -> fmt::Result {
    if up > 0 {
        write!(f, "\x1b[{up}A")?;
    }
    write!(f, "\x1b[{}G", cursor.col + 1)?;
    match cursor.shape {
        CursorShape::Default if cursor.blinking => f.write_str("\x1b[?12h")?,
        CursorShape::Default => {}
        shape => write!(f, "\x1b[{} q", shape.code(cursor.blinking))?,
    }
    if cursor.visible { Ok(()) } else { f.write_str("\x1b[?25l") }
}

/// The columns up to the last that is not as on a new screen.
fn used_columns(line: &Line<'_>) -> u16 {
    let styled = line.cells().rposition(|cell| !is_plain(&cell)).map_or(0, |col| col as u16 + 1);
    styled.max(line.text_columns())
}

fn is_plain(cell: &Cell<'_>) -> bool {
    cell.style() == Style::default() && cell.link().is_none()
}

/// These are simple here, but a reader that follows UAX #29 joins them to each other and to a syllable.
fn is_korean_initial(character: char) -> bool {
    matches!(character, '\u{1100}'..='\u{115f}' | '\u{a960}'..='\u{a97c}')
}

/// Whether `next` would continue the cluster `previous`, to which it may be appended to find out.
fn would_join(previous: &mut String, next: char) -> bool {
    let connects = previous.chars().fold(false, |before, it| Class::of(it).connects_after(before))
        || previous.ends_with(is_korean_initial);
    if previous.is_empty() || !connects && Class::of(next).simple_width().is_some() {
        return false;
    }
    previous.push(next);
    ends_joined(previous)
}

/// Prints cells, and knows the state in which that leaves the reader.
struct Pen {
    /// What has been printed since the last flush.
    out: String,
    cols: u16,
    style: Style,
    link: Option<Link>,
    /// The cell just printed, which a character may join.
    previous: String,
    /// Whether the row has yet to be reached, which printing its first cell does.
    wrapping: bool,
    /// Whether the row's blanks may have taken a background, as those of a scroll do.
    tinted: bool,
}

impl Pen {
    fn new(cols: u16) -> Self {
        let (out, style, previous) = (String::new(), Style::default(), String::new());
        Self { out, cols, style, link: None, previous, wrapping: false, tinted: false }
    }

    fn flush(&mut self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.out.drain(..).as_str())
    }

    /// Prints those of `lines` that are in the scrollback. Returns the number of the next.
    fn scrollback(
        &mut self,
        screen: &Screen,
        lines: Range<u64>,
        f: &mut Formatter<'_>,
    ) -> Result<u64, fmt::Error> {
        let (mut next, mut layout) = (lines.start, Layout::default());
        screen.try_for_each_packed_row(lines, |row| {
            next += 1;
            if !self.packed_row(row, screen, &mut layout)? {
                let line = screen.unpack(row);
                match line.is_wrapped().then(|| screen.line(next)).flatten() {
                    Some(next) => self.wrapped_row(&line, &next)?,
                    None => self.whole_row(&line)?,
                }
            }
            self.flush(f)
        })?;
        Ok(next)
    }

    /// Prints a row that ends its line, and goes to the next.
    fn whole_row(&mut self, line: &Line<'_>) -> fmt::Result {
        self.last_row(line)?;
        self.out.write_str("\r\n")
    }

    /// Prints a row that ends its line.
    fn last_row(&mut self, line: &Line<'_>) -> fmt::Result {
        let used = used_columns(line).max(self.wrapping.into());
        self.cells(line, 0..used)?;
        self.end_line(used)
    }

    /// Leaves the rest of a row blank, after its `used` columns.
    fn end_line(&mut self, used: u16) -> fmt::Result {
        self.select(Style::default(), None)?;
        self.previous.clear();
        self.wrapping = false;
        if self.tinted && used < self.cols { self.out.write_str("\x1b[K") } else { Ok(()) }
    }

    /// Prints a row so that it wraps into `next`.
    fn wrapped_row(&mut self, line: &Line<'_>, next: &Line<'_>) -> fmt::Result {
        let used = line.text_columns();
        self.cells(line, 0..used)?;
        self.wrapping = true;
        let Some(skipped) = line.cell(used) else { return Ok(()) };
        // Only a wide character that does not fit can skip the last column.
        let is_wide = |cell: Cell<'_>| {
            cell.width() == 2 && cell.as_char().map(Class::of) == Some(Class::WIDE)
        };
        if !self.tinted && is_plain(&skipped) && next.cell(0).is_some_and(is_wide) {
            return Ok(());
        }
        self.cells(line, used..self.cols)?;
        self.select(Style::default(), None)?;
        self.previous.clear();
        self.wrapping = false;
        write!(self.out, "\x1b[{}G{WIDE_SPACE}\r\x1b[K", self.cols)
    }

    fn cells(&mut self, line: &Line<'_>, columns: Range<u16>) -> fmt::Result {
        self.tinted = false;
        self.print(line, columns.clone(), 0)?;
        if columns.contains(&(self.cols - 1)) { self.mend_last_column(line) } else { Ok(()) }
    }

    /// Prints `columns` at the cursor, which is `shift` to the left of the first.
    fn print(&mut self, line: &Line<'_>, columns: Range<u16>, shift: u16) -> fmt::Result {
        for (col, cell) in columns.filter_map(|col| Some((col, line.cell(col)?))) {
            if cell.width() > 0 {
                self.select(cell.style(), cell.link())?;
                self.tinted |= cell.style().bg() != Color::Default;
                self.symbol(cell.symbol(), cell.width(), self.cols - col + shift)?;
            }
        }
        Ok(())
    }

    /// An emoji that VS15 makes narrow is wide until its selector comes, so the last column has no
    /// room to print it. It is printed further left, and pushed there with ICH.
    fn mend_last_column(&mut self, line: &Line<'_>) -> fmt::Result {
        let needs_two = |cell: Cell<'_>| {
            let fits = |room| self.growth(cell.symbol(), 1, room).is_some();
            cell.width() == 1 && !fits(1) && fits(2)
        };
        let start = self.cols - line.cells().rev().take_while(|&it| needs_two(it)).count() as u16;
        // The cell before lends its columns. A row that has no other keeps its U+FFFD.
        let lender = (0..start).rfind(|&col| line.cell(col).is_some_and(|it| it.width() > 0));
        let Some(lender) = lender else { return Ok(()) };
        if start == self.cols {
            return Ok(());
        }
        // Saving the cursor keeps its pending wrap, and the style.
        let (save, restore) = if line.is_wrapped() { ("\x1b7", "\x1b8") } else { ("", "") };
        let style = self.style;
        self.previous.clear();
        write!(self.out, "{save}\x1b[{}G", lender + 1)?;
        self.print(line, start..self.cols, start - lender)?;
        self.previous.clear();
        write!(self.out, "\x1b[{}G\x1b[{}@", lender + 1, start - lender)?;
        self.print(line, lender..start, 0)?;
        self.previous.clear();
        if line.is_wrapped() {
            self.style = style;
        }
        self.out.write_str(restore)
    }

    fn select(&mut self, style: Style, link: Option<&Link>) -> fmt::Result {
        if self.link.as_ref() != link {
            self.link = link.cloned();
            match link.map_or((None, ""), |link| (link.id(), link.uri())) {
                (Some(id), uri) => write!(self.out, "\x1b]8;id={id};{uri}\x1b\\")?,
                (None, uri) => write!(self.out, "\x1b]8;;{uri}\x1b\\")?,
            }
        }
        if self.style != style {
            self.style = style;
            Sgr::append_selecting(style, &mut self.out);
        }
        Ok(())
    }

    /// Prints so as to fill exactly `width` of the `room` columns that are left.
    fn symbol(&mut self, symbol: &str, width: u16, room: u16) -> fmt::Result {
        let Some(length) = self.growth(symbol, width, room) else {
            // No sequence gives this text this width, so the columns at least are kept.
            let narrow = self.growth(symbol, 1, room).map_or("\u{fffd}", |_| symbol);
            self.symbol(narrow, 1, room)?;
            return if width == 2 { self.symbol(" ", 1, 1) } else { Ok(()) };
        };
        let (cluster, rest) = symbol.split_at(length);
        if cluster.chars().next().is_some_and(|first| would_join(&mut self.previous, first)) {
            self.out.write_str(END_CLUSTER)?;
        }
        cluster.clone_into(&mut self.previous);
        self.out.write_str(cluster)?;
        if !rest.is_empty() {
            // A mark that comes after the end of a cluster joins it without changing its width.
            self.out.write_str(END_CLUSTER)?;
            let mut marks = rest.chars().filter(|&character| Class::of(character).is_mark());
            marks.try_for_each(|mark| self.out.write_char(mark))?;
        }
        Ok(())
    }

    /// The bytes of the longest start of `symbol` that prints as one cell of `width`.
    fn growth(&self, symbol: &str, width: u16, room: u16) -> Option<usize> {
        let mut longest = None;
        for (at, character) in symbol.char_indices() {
            let (start, class) = (&symbol[..at + character.len_utf8()], Class::of(character));
            let columns = match class {
                _ if at == 0 => class.width(),
                Class::INVISIBLE => 0,
                _ if shares_cell(start, cluster_width(&symbol[..at])) => cluster_width(start),
                _ => 0,
            };
            match (columns as u16).min(self.cols) {
                columns if columns == 0 || columns > room => break,
                columns if columns == width => longest = Some(start.len()),
                _ => {}
            }
        }
        longest
    }
}
