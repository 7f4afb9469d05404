//! Values that apply to stretches of cells.

use std::ops::Range;

/// A list of runs is in order, and none of them is empty or overlaps another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(crate) struct Run {
    pub(crate) start: u16,
    pub(crate) end: u16,
    pub(crate) value: u64,
}

impl Run {
    #[inline]
    pub(crate) fn new(cells: Range<usize>, value: u64) -> Self {
        Self { start: cells.start as u16, end: cells.end as u16, value }
    }

    #[inline]
    pub(crate) fn cells(self) -> Range<usize> {
        self.start.into()..self.end.into()
    }
}

/// How many of `runs` lie wholly before `cell`.
#[inline]
pub(super) fn count_before(runs: &[Run], cell: usize) -> usize {
    runs.partition_point(|run| usize::from(run.end) <= cell)
}

/// Appends the parts of `runs` within `cells` to `out`, moved so that `cells` starts at `target`.
#[inline]
pub(super) fn copy(runs: &[Run], cells: Range<usize>, target: usize, out: &mut Vec<Run>) {
    let moved = |cell: u16| usize::from(cell).clamp(cells.start, cells.end) - cells.start + target;
    for run in &runs[count_before(runs, cells.start)..] {
        if usize::from(run.start) >= cells.end {
            break;
        }
        out.push(Run::new(moved(run.start)..moved(run.end), run.value));
    }
}

/// Forgets the cells from `end` on.
pub(super) fn truncate(runs: &mut Vec<Run>, end: usize) {
    runs.truncate(runs.partition_point(|run| usize::from(run.start) < end));
    if let Some(last) = runs.last_mut() {
        last.end = last.end.min(end as u16);
    }
}

/// Reads runs from left to right.
pub(super) struct Cursor<'a>(pub(super) &'a [Run]);

impl Cursor<'_> {
    /// The value at `cell`, or 0 if no run covers it, and the cell at which that changes.
    #[inline]
    pub(super) fn at(&mut self, cell: usize) -> (u64, usize) {
        while let [run, later @ ..] = self.0 {
            match run.cells() {
                cells if cell < cells.start => return (0, cells.start),
                cells if cell < cells.end => return (run.value, cells.end),
                _ => self.0 = later,
            }
        }
        (0, usize::MAX)
    }
}
