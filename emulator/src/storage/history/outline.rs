//! Where the lines of a page end and which of its cells are wide, and the rows that follow from
//! that at a given width.

use std::ops::Range;

/// Cells are counted from the start of the page. The end of a line takes one.
#[derive(Clone, Debug, Default)]
pub(super) struct Outline {
    /// The position of the page's first cell.
    pub(super) start: u64,
    pub(super) cells: usize,
    /// The cells that end a line. Those after the last belong to a line that goes on.
    pub(super) line_ends: Vec<u16>,
    /// A bit for each cell that is the second half of a wide one. Zeros at the end may be missing.
    pub(super) spacers: Vec<u64>,
    /// Each width that a line after the first has, in order, and how many have it. With these a
    /// reflow need not visit each line. Empty until [`Self::count_widths`].
    pub(super) widths: Vec<(u16, u16)>,
    /// The number of the first row that starts in this page, or if none does, of the next row.
    pub(super) first_line: u64,
    /// The cell at which that row starts, or `cells` if none does.
    pub(super) first_row: usize,
}

impl Outline {
    /// The position after its last cell.
    #[inline]
    pub(super) fn end(&self) -> u64 {
        self.start + self.cells as u64
    }

    /// Becomes the outline of the next page, in the memory that it has.
    pub(super) fn restart(&mut self, first_line: u64) {
        (self.start, self.first_line, self.first_row) = (self.end(), first_line, 0);
        self.truncate(0);
    }

    /// Forgets the cells from `end` on.
    pub(super) fn truncate(&mut self, end: usize) {
        self.cells = end;
        self.widths.clear();
        self.line_ends.truncate(self.lines_before(end));
        self.spacers.truncate(end / 64 + 1);
        if let Some(word) = self.spacers.get_mut(end / 64) {
            *word &= (1 << (end % 64)) - 1;
        }
    }

    /// What it takes on the heap.
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.line_ends) + size_of_val(&*self.spacers) + size_of_val(&*self.widths)
    }

    pub(super) fn count_widths(&mut self) {
        let mut widths: Vec<_> = self.line_ends.windows(2).map(|it| it[1] - it[0] - 1).collect();
        widths.sort_unstable();
        let counted = widths.chunk_by(u16::eq).map(|same| (same[0], same.len() as u16));
        self.widths = counted.collect();
        self.widths.shrink_to_fit();
    }

    /// The words of `spacers` up to the last that has a bit set.
    pub(super) fn used_spacers(&self) -> &[u64] {
        let last = self.spacers.iter().rposition(|&word| word != 0);
        &self.spacers[..last.map_or(0, |last| last + 1)]
    }

    /// Sets the spacers of the 64 cells from `cell` on.
    #[inline]
    pub(super) fn add_spacers(&mut self, cell: usize, bits: u64) {
        let (word, bits) = (cell / 64, u128::from(bits) << (cell % 64));
        if self.spacers.len() < word + 2 {
            self.spacers.resize(word + 32, 0);
        }
        self.spacers[word] |= bits as u64;
        self.spacers[word + 1] |= (bits >> 64) as u64;
    }

    #[inline]
    pub(super) fn is_spacer(&self, cell: usize) -> bool {
        self.spacers.get(cell / 64).is_some_and(|word| word >> (cell % 64) & 1 == 1)
    }

    /// The spacers among `cells`, in order.
    pub(super) fn spacers_in(&self, cells: Range<usize>) -> impl Iterator<Item = usize> {
        let end = cells.end.min(self.spacers.len() * 64);
        (cells.start..end).filter(|&cell| self.is_spacer(cell))
    }

    /// How many lines end before `cell`.
    pub(super) fn lines_before(&self, cell: usize) -> usize {
        self.line_ends.partition_point(|&end| usize::from(end) < cell)
    }

    pub(super) fn ends_line(&self, cell: usize) -> bool {
        self.line_ends.binary_search(&(cell as u16)).is_ok()
    }

    /// The first cell of the line that goes on in the next page, or `cells` if none does.
    pub(super) fn open_line(&self) -> usize {
        self.line_ends.last().map_or(0, |&end| usize::from(end) + 1)
    }

    /// The cells at which its rows start.
    pub(super) fn rows(&self, cols: usize) -> Vec<u16> {
        let mut rows = Vec::with_capacity(self.line_ends.len() + 1);
        let mut start = self.first_row;
        for &end in &self.line_ends[self.lines_before(start)..] {
            self.break_line(start..end.into(), 0, cols, |cell| rows.push(cell as u16));
            start = usize::from(end) + 1;
        }
        if start < self.cells {
            self.break_line(start..self.cells, 0, cols, |cell| rows.push(cell as u16));
        }
        rows
    }

    /// Breaks the cells from `start` on at `cols` columns, and notes where the first row starts.
    ///
    /// `used` is how many columns the last row of the page before has taken, or 0 if a line ended
    /// there. Returns the same for the next page, after the number of rows that start in this one.
    pub(super) fn lay_out(&mut self, start: usize, used: usize, cols: usize) -> (usize, usize) {
        let ends = &self.line_ends[self.lines_before(start)..];
        let first_end = ends.first().map(|&end| usize::from(end));
        let (mut rows, mut first_row) = (0, None);
        let first_line = start..first_end.unwrap_or(self.cells);
        let mut used = self.break_line(first_line, used, cols, |cell| {
            first_row.get_or_insert(cell);
            rows += 1;
        });
        if first_end.is_some() {
            rows += self.rows_between(ends, cols);
            used = match self.open_line()..self.cells {
                open if open.is_empty() => 0,
                open => self.break_line(open, 0, cols, |_| rows += 1),
            };
        }
        self.first_row = first_row.or(first_end.map(|end| end + 1)).unwrap_or(self.cells);
        (rows, used)
    }

    /// The rows of the lines that lie between these ends.
    fn rows_between(&self, ends: &[u16], cols: usize) -> usize {
        let lines = ends.iter().zip(&ends[1..]);
        let is_counted = !self.widths.is_empty() && ends.len() == self.line_ends.len();
        if is_counted && self.widths.last().is_some_and(|widest| usize::from(widest.0) <= cols) {
            return lines.len();
        }
        if self.spacers.is_empty() {
            // Multiplying by this divides any number of 16 bits exactly, and is much quicker.
            let inverse = (1_u64 << 32).div_ceil(cols as u64);
            let breaks = |width: u16| (u64::from(width.saturating_sub(1)) * inverse) >> 32;
            let count = lines.len();
            let breaks: u64 = if is_counted {
                self.widths.iter().map(|&(width, count)| breaks(width) * u64::from(count)).sum()
            } else {
                lines.map(|(before, end)| breaks(end - before - 1)).sum()
            };
            return count + breaks as usize;
        }
        let mut rows = 0;
        for (&before, &end) in lines {
            self.break_line(usize::from(before) + 1..end.into(), 0, cols, |_| rows += 1);
        }
        rows
    }

    /// Calls `start_row` with each of `cells` at which a row starts. They are a line, or the part
    /// of one that follows `used` columns of a row. Returns the columns that the last row takes.
    ///
    /// A wide cell that does not fit moves whole. In a single column it has a row to itself.
    #[inline]
    fn break_line(
        &self,
        cells: Range<usize>,
        mut used: usize,
        cols: usize,
        mut start_row: impl FnMut(usize),
    ) -> usize {
        let mut start = cells.start;
        if used == 0 {
            start_row(start);
        }
        let mut next = start + cols.saturating_sub(used);
        while next < cells.end {
            if cols > 1 {
                next -= usize::from(self.is_spacer(next));
            } else if self.is_spacer(next) {
                next += 1;
                continue;
            }
            start_row(next);
            (start, used, next) = (next, 0, next + cols);
        }
        used + cells.end - start
    }
}
