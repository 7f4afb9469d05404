//! From rows to blocks.

use std::ops::Range;

use super::{BLOCK_BYTES, BLOCK_PENS, EARLY, FILLED, MARKED, UNICODE, WRAPS};
use crate::limits::MAX_SNAPSHOT_ROW_MARKS;
use crate::snapshot::cbor::{ARRAY, Encode, write_head};
use crate::snapshot::container::Tag;
use crate::snapshot::{Saver, schema};
use crate::storage::{Glyph, History, Mark, MarkKind, PackedRow, Row, Run, Wrap};
use crate::style::{Extra, Pen, Rendition};

impl Saver<'_> {
    pub(crate) fn scrollback(&mut self, history: &History) {
        let mut block = Block::new(self, schema::SCROLLBACK_ROWS);
        history.for_each_row(history.first_line(), |row| {
            block.push(row, if row.wrapped { WRAPS } else { 0 });
        });
        block.flush();
    }

    /// Saves rows of a screen.
    pub(crate) fn rows<'r>(&mut self, tag: Tag, rows: impl IntoIterator<Item = &'r Row>) {
        let (mut block, mut packed) = (Block::new(self, tag), PackedRow::default());
        for row in rows {
            pack(row, &mut packed);
            let flags = match row.wrap {
                Wrap::No => 0,
                Wrap::Yes => WRAPS,
                Wrap::Early => WRAPS | EARLY,
            };
            block.push(&packed, flags);
        }
        block.flush();
    }
}

/// Unlike the scrollback, this keeps written blanks at the end, and the order of the marks.
fn pack(row: &Row, out: &mut PackedRow) {
    out.clear();
    (out.cells, out.fill) = (row.len() as u16, row.fill());
    out.marks.extend(row.marks());
    let mut text = String::new();
    for col in 0..row.len() {
        let (glyph, pen) = (row.glyph(col), row.pen(col));
        match glyph {
            Glyph::TAB => text.push('\t'),
            Glyph::TAB_GAP => text.push('\x0b'),
            _ => row.append_glyph(glyph, &mut text),
        }
        if glyph == Glyph::SPACER {
            out.spacers.push(col as u16);
        } else if let Some(cluster) = row.cluster(glyph) {
            out.clusters.push(Run::new(col..col + 1, cluster.len() as u64));
        }
        super::extend_runs(&mut out.renditions, col..col + 1, pen.rendition.0);
        super::extend_runs(&mut out.extras, col..col + 1, pen.extra.0);
    }
    out.text = text.into();
}

struct Block<'s, 'a> {
    saver: &'s mut Saver<'a>,
    tag: Tag,
    /// The encoded pens, and how many they are.
    pens: Vec<u8>,
    pen_count: usize,
    /// Pens by their hash, with their indexes. One that has been displaced is just written again.
    known: Box<[Option<(Pen, u16)>; 256]>,
    text: Vec<u8>,
    numbers: Vec<u8>,
    /// The runs of the row at hand: its columns and its pen.
    runs: Vec<(u16, u16, u16)>,
}

impl<'s, 'a> Block<'s, 'a> {
    fn new(saver: &'s mut Saver<'a>, tag: Tag) -> Self {
        let (pens, text, numbers, runs) = Default::default();
        Self { saver, tag, pens, pen_count: 0, known: Box::new([None; 256]), text, numbers, runs }
    }

    fn push(&mut self, row: &PackedRow, mut flags: u8) {
        let is_ascii = row.spacers.is_empty() && row.text.len() == usize::from(row.cells);
        flags |= if is_ascii { 0 } else { UNICODE };
        flags |= if row.fill == Rendition::DEFAULT { 0 } else { FILLED };
        flags |= if row.marks.is_empty() { 0 } else { MARKED };
        self.text.extend_from_slice(&row.text);
        self.number(flags.into());
        self.number(row.cells.into());
        self.pen_runs(row);
        if flags & UNICODE != 0 {
            self.unicode(row);
        }
        if flags & FILLED != 0 {
            let pen = self.pen(Pen::plain(row.fill));
            self.number(pen.into());
        }
        if flags & MARKED != 0 {
            self.marks(&row.marks[row.marks.len().saturating_sub(MAX_SNAPSHOT_ROW_MARKS)..]);
        }
        if self.text.len() + self.numbers.len() >= BLOCK_BYTES || self.pen_count >= BLOCK_PENS {
            self.flush();
        }
    }

    fn pen_runs(&mut self, row: &PackedRow) {
        let mut runs = std::mem::take(&mut self.runs);
        let (mut renditions, mut extras, mut col) = (&row.renditions[..], &row.extras[..], 0);
        // Most rows have only renditions, which need no cutting.
        if extras.is_empty() {
            for run in std::mem::take(&mut renditions) {
                let pen = self.pen(Pen::plain(Rendition(run.value)));
                add_run(&mut runs, run.start..run.end, pen);
            }
        }
        while !(renditions.is_empty() && extras.is_empty()) {
            let start = col.max(start_of(renditions).min(start_of(extras)));
            let (rendition, rendition_end) = value_at(renditions, start);
            let (extra, extra_end) = value_at(extras, start);
            col = rendition_end.min(extra_end);
            for runs in [&mut renditions, &mut extras] {
                *runs = &runs[usize::from(runs.first().is_some_and(|run| run.end == col))..];
            }
            let pen = self.pen(Pen { rendition: Rendition(rendition), extra: Extra(extra) });
            add_run(&mut runs, start..col, pen);
        }
        self.number(runs.len());
        let mut col = 0;
        for (start, end, pen) in runs.drain(..) {
            for number in [start - col, end - start, pen] {
                self.number(number.into());
            }
            col = end;
        }
        self.runs = runs;
    }

    fn unicode(&mut self, row: &PackedRow) {
        self.number(row.text.len());
        let wide_runs = || row.spacers.chunk_by(|left, right| left + 2 == *right);
        self.number(wide_runs().count());
        let mut col = 0;
        for spacers in wide_runs() {
            let start = usize::from(spacers[0]) - 1;
            self.number(start - col);
            self.number(spacers.len());
            col = start + 2 * spacers.len();
        }
        self.number(row.clusters.len());
        let mut col = 0;
        for cluster in &row.clusters {
            self.number((cluster.start - col).into());
            self.number(cluster.value as usize);
            col = cluster.start + 1;
        }
    }

    fn marks(&mut self, marks: &[Mark]) {
        self.number(marks.len());
        for &Mark { col, kind } in marks {
            let (kind, exit_code, command) = match kind {
                MarkKind::Prompt => (b'A', None, None),
                MarkKind::Input => (b'B', None, None),
                MarkKind::Output(command) => (b'C', None, Some(command)),
                MarkKind::End(exit_code, command) => (b'D', exit_code, Some(command)),
            };
            schema::Mark { col, kind, exit_code, command }.encode(&mut self.numbers);
        }
    }

    #[inline(always)]
    fn number(&mut self, number: usize) {
        (number as u64).encode(&mut self.numbers);
    }

    /// The index of a pen in this block.
    #[inline(always)]
    fn pen(&mut self, pen: Pen) -> u16 {
        // The number of the link stays out of the hash, so that the bytes do not depend on it.
        let hash = (pen.rendition.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        match self.known[hash] {
            Some((known, index)) if known == pen => index,
            _ => self.add_pen(pen, hash),
        }
    }

    #[inline(never)]
    fn add_pen(&mut self, pen: Pen, hash: usize) -> u16 {
        let index = self.pen_count as u16;
        self.saver.pen(pen, false).encode(&mut self.pens);
        (self.known[hash], self.pen_count) = (Some((pen, index)), self.pen_count + 1);
        index
    }

    fn flush(&mut self) {
        if self.numbers.is_empty() {
            return;
        }
        let mut content =
            Vec::with_capacity(16 + self.pens.len() + self.text.len() + self.numbers.len());
        write_head(ARRAY, self.pen_count as u64, &mut content);
        content.append(&mut self.pens);
        simdutf8::basic::from_utf8(&self.text).expect("rows hold UTF-8").encode(&mut content);
        content.append(&mut self.numbers);
        self.saver.file.section(self.tag, &content);
        self.text.clear();
        self.known.fill(None);
        self.pen_count = 0;
    }
}

#[inline(always)]
fn add_run(runs: &mut Vec<(u16, u16, u16)>, cols: Range<u16>, pen: u16) {
    match runs.last_mut() {
        Some((_, end, last)) if (*end, *last) == (cols.start, pen) => *end = cols.end,
        _ => runs.push((cols.start, cols.end, pen)),
    }
}

#[inline]
fn start_of(runs: &[Run]) -> u16 {
    runs.first().map_or(u16::MAX, |run| run.start)
}

/// The value at `col`, which is before the end of the first run, and the column where it changes.
#[inline]
fn value_at(runs: &[Run], col: u16) -> (u64, u16) {
    match runs.first() {
        Some(run) if run.start <= col => (run.value, run.end),
        _ => (0, start_of(runs)),
    }
}
