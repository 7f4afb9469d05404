//! From blocks to rows.

use std::ops::Range;

use super::{ALL_FLAGS, EARLY, FILLED, MARKED, MAX_BLOCK_PENS, UNICODE, WRAPS, extend_runs};
use crate::limits::{MAX_DIMENSION, MAX_FILE_CELLS, MAX_SNAPSHOT_ROW_MARKS};
use crate::snapshot::cbor::{ARRAY, Decoder};
use crate::snapshot::container::Tag;
use crate::snapshot::error::MALFORMED;
use crate::snapshot::{Loader, RestoreError, Result, damaged, require, schema};
use crate::storage::{History, Mark, MarkKind, PackedRow, Row, Run, Wrap};
use crate::style::Pen;

const BAD_ROW: RestoreError = damaged("a row is malformed");

impl Loader<'_> {
    /// Adds the scrollback to `history`, less its first `skipped` rows. Returns how many it has.
    pub(crate) fn scrollback(&self, history: &mut History, skipped: u64) -> Result<u64> {
        let mut count = 0;
        self.for_each_row(schema::SCROLLBACK_ROWS, |row, flags| {
            (row.wrapped, count) = (flags & WRAPS != 0, count + 1);
            if count <= skipped || history.push_packed(row) { Ok(()) } else { Err(BAD_ROW) }
        })?;
        Ok(count)
    }

    /// The rows of a screen of `cols` columns. Their number must be in `count`.
    pub(crate) fn rows(&self, tag: Tag, cols: usize, count: Range<usize>) -> Result<Vec<Row>> {
        let (mut rows, mut cells) = (Vec::new(), 0);
        self.for_each_row(tag, |packed, flags| {
            require(rows.len() + 1 < count.end, "a screen has too many rows")?;
            // Those that a line editor knew are a screen's, and as many again of the scrollback.
            cells += if flags & WRAPS == 0 { packed.cells.into() } else { cols };
            require(cells <= 2 * MAX_FILE_CELLS, "its rows have too many cells")?;
            let marks = std::mem::take(&mut packed.marks);
            let fits = |col: u16| usize::from(col) <= cols;
            if !(fits(packed.cells) && marks.iter().all(|it| fits(it.col)) && packed.is_valid(cols))
            {
                return Err(BAD_ROW);
            }
            let mut row = packed.to_row(cols);
            marks.into_iter().for_each(|mark| row.add_mark(mark, MAX_SNAPSHOT_ROW_MARKS));
            row.wrap = match (flags & WRAPS, flags & EARLY) {
                (0, _) => Wrap::No,
                (_, 0) => Wrap::Yes,
                _ => Wrap::Early,
            };
            rows.push(row);
            Ok(())
        })?;
        require(rows.len() >= count.start, "a screen has too few rows")?;
        Ok(rows)
    }

    /// Gives each row with its flags. Whether its text fits its runs is still to be checked.
    fn for_each_row(
        &self,
        tag: Tag,
        mut each: impl FnMut(&mut PackedRow, u8) -> Result<()>,
    ) -> Result<()> {
        let mut row = PackedRow::default();
        for content in self.file.sections(tag) {
            let content = content?;
            let mut decoder = Decoder::new(&content);
            let count = decoder.head_of(ARRAY).ok_or(MALFORMED)?;
            require(count <= MAX_BLOCK_PENS, "a block has too many pens")?;
            let pens = (0..count).map(|_| Ok(self.pen(&decoder.decode().ok_or(MALFORMED)?)?.0));
            let pens = pens.collect::<Result<_>>()?;
            let text = decoder.text().ok_or(MALFORMED)?;
            let mut block = Block { pens, text, decoder };
            while !block.decoder.is_at_end() {
                let flags = block.read(&mut row).ok_or(BAD_ROW)?;
                each(&mut row, flags)?;
            }
            require(block.text.is_empty(), "a block has text that belongs to no row")?;
        }
        Ok(())
    }
}

/// What is still unread of a block. Its methods give `None` for anything malformed.
struct Block<'a> {
    pens: Vec<Pen>,
    text: &'a str,
    decoder: Decoder<'a>,
}

impl Block<'_> {
    /// Returns the row's flags.
    #[inline]
    fn read(&mut self, row: &mut PackedRow) -> Option<u8> {
        row.clear();
        let flags = self.number(ALL_FLAGS.into())? as u8;
        let cells = self.number(MAX_DIMENSION.into())?;
        row.cells = cells as u16;
        let mut col = 0;
        for _ in 0..self.number(cells)? {
            let start = col + self.number(cells - col)?;
            col = start + self.number(cells - start)?;
            let pen = self.pen()?;
            extend_runs(&mut row.renditions, start..col, pen.rendition.0);
            extend_runs(&mut row.extras, start..col, pen.extra.0);
        }
        let bytes = if flags & UNICODE == 0 { cells } else { self.unicode(row)? };
        let (text, rest) = self.text.split_at_checked(bytes)?;
        row.text.extend_from_slice(text.as_bytes());
        self.text = rest;
        if flags & FILLED != 0 {
            row.fill = self.pen()?.rendition;
        }
        if flags & MARKED != 0 {
            self.marks(&mut row.marks)?;
        }
        Some(flags)
    }

    /// Returns the bytes of the row's text.
    fn unicode(&mut self, row: &mut PackedRow) -> Option<usize> {
        let (bytes, cells) = (self.number(self.text.len())?, usize::from(row.cells));
        let mut col = 0;
        for _ in 0..self.number(cells)? {
            let start = col + self.number(cells - col)?;
            col = start + 2 * self.number((cells - start) / 2)?;
            row.spacers.extend((start as u16 + 1..col as u16).step_by(2));
        }
        let mut col = 0;
        for _ in 0..self.number(cells)? {
            let start = col + self.number(cells.checked_sub(col + 1)?)?;
            col = start + 1;
            row.clusters.push(Run::new(start..col, self.number(bytes)? as u64));
        }
        Some(bytes)
    }

    fn marks(&mut self, marks: &mut Vec<Mark>) -> Option<()> {
        for _ in 0..self.number(MAX_SNAPSHOT_ROW_MARKS)? {
            let schema::Mark { col, kind, exit_code, command } = self.decoder.decode()?;
            let kind = match kind {
                b'A' => MarkKind::Prompt,
                b'B' => MarkKind::Input,
                b'C' => MarkKind::Output(command.unwrap_or(0)),
                b'D' => MarkKind::End(exit_code, command.unwrap_or(0)),
                _ => continue,
            };
            marks.push(Mark { col, kind });
        }
        Some(())
    }

    #[inline]
    fn pen(&mut self) -> Option<Pen> {
        let index = self.number(usize::MAX)?;
        self.pens.get(index).copied()
    }

    /// A number of at most `most`.
    #[inline(always)]
    fn number(&mut self, most: usize) -> Option<usize> {
        let number = self.decoder.decode::<u32>()? as usize;
        (number <= most).then_some(number)
    }
}
