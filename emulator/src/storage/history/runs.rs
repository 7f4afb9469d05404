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
///
/// `next` is a guess at the first such run, which spares a search if it is right. It becomes the
/// guess for the cells that follow.
#[inline]
pub(super) fn copy(
    runs: &[Run],
    next: &mut usize,
    cells: Range<usize>,
    target: usize,
    out: &mut Vec<Run>,
) {
    let is_before =
        |index: usize| runs.get(index).is_some_and(|run| run.cells().end <= cells.start);
    if is_before(*next) || *next > 0 && !is_before(*next - 1) {
        *next = count_before(runs, cells.start);
    }
    let moved =
        |cell: u16| usize::from(cell).min(cells.end).max(cells.start) - cells.start + target;
    for run in runs[*next..].iter().take_while(|run| run.cells().start < cells.end) {
        out.push(Run::new(moved(run.start)..moved(run.end), run.value));
        *next += usize::from(run.cells().end <= cells.end);
    }
}

/// Appends all of `runs` to `out`, moved on by `distance` cells.
#[inline]
pub(super) fn append(runs: &[Run], distance: usize, out: &mut Vec<Run>) {
    for run in runs {
        out.push(Run::new(run.cells().start + distance..run.cells().end + distance, run.value));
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
