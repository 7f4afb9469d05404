//! Finds rows that have moved since the last frame, so that the host can scroll them.
//!
//! Pieces of rows vote for the distances that they have moved. For the likeliest few, the search
//! finds the rectangle that saves the most bytes, and takes it if that is more than the scroll
//! costs. It decides only how many bytes are sent: what a scroll leaves wrong is sent after it.

use std::ops::Range;

use super::shadow::{Mark, Row, Shadow, Slot};

/// The columns in a piece that votes.
const PIECE: usize = 16;
/// A piece that is found in many rows votes for this many of them above it, and as many below.
const NEAREST: usize = 3;
/// How many distances are tried.
const CANDIDATES: usize = 3;

/// About how many bytes these take: a move of the cursor, a scroll, and side margins for it.
const MOVE_COST: i32 = 5;
const SCROLL_COST: i32 = 16;
const MARGINS_COST: i32 = 30;
/// The saving for a row that must not move.
const BARRIER: i64 = -(1 << 40);

/// A rectangle whose rows all move by the same distance. Those that it leaves are blank.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Scroll {
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
    pub(super) count: usize,
    pub(super) up: bool,
}

impl Scroll {
    /// Does to the shadow what the scroll does to the host.
    pub(super) fn apply(&self, shadow: &mut Shadow) {
        let rows = &mut shadow.rows[self.rows.clone()];
        let (columns, height) = (&self.columns, rows.len());
        let at = |index: usize| if self.up { index } else { height - 1 - index };
        for index in 0..height {
            if index + self.count < height
                && let Ok([to, from]) = rows.get_disjoint_mut([at(index), at(index + self.count)])
            {
                to.old[columns.clone()].copy_from_slice(&from.old[columns.clone()]);
            } else {
                rows[at(index)].old[columns.clone()].fill(Slot::blank());
            }
            rows[at(index)].marks[columns.clone()].fill(Mark::Clean);
            let row = &mut rows[at(index)];
            (row.moved, row.changed) = (true, 0..row.old.len());
        }
    }
}

/// The scroll within `rows`, by one of `distances`, that saves the most, if any saves anything. All
/// of `rows` must have been touched.
pub(super) fn find(
    shadow: &Shadow,
    rows: Range<usize>,
    distances: &[(usize, bool)],
    side_margins: bool,
) -> Option<Scroll> {
    let mut best = (0, None);
    for &(count, up) in distances {
        // A scroll down is a scroll up of the rows in reverse order.
        let mut order: Vec<&Row> = shadow.rows[rows.clone()].iter().collect();
        if !up {
            order.reverse();
        }
        let whole = shadow.owns_all().then_some((0..shadow.cols, SCROLL_COST));
        let part = side_margins.then(|| best_columns(&order, count, shadow.owned.clone()));
        // Side margins must be two columns apart.
        let part = part.filter(|it| it.len() > 1).map(|it| (it, SCROLL_COST + MARGINS_COST));
        for (columns, cost) in whole.into_iter().chain(part) {
            let (saving, found) = best_rows(&order, count, &columns);
            if saving - i64::from(cost) > best.0 {
                let rows = match up {
                    true => rows.start + found.start..rows.start + found.end,
                    false => rows.end - found.end..rows.end - found.start,
                };
                best = (saving - i64::from(cost), Some(Scroll { rows, columns, count, up }));
            }
        }
    }
    best.1
}

/// The distances with the most votes, each with whether it is upwards.
pub(super) fn likely_distances(shadow: &Shadow, rows: Range<usize>) -> Vec<(usize, bool)> {
    let (rows, cols) = (&shadow.rows[rows], shadow.cols);
    let hash = |piece: &[Slot]| {
        piece.iter().fold(0, |hash: u64, slot| hash.rotate_left(7).wrapping_add(slot.text_key()))
    };
    // By the old row less the new, plus the number of rows.
    let mut votes = vec![0; 2 * rows.len()];
    let (mut before, mut changed) = (Vec::new(), Vec::new());
    for start in (0..cols).step_by(PIECE) {
        let piece = start..cols.min(start + PIECE);
        before.clear();
        changed.clear();
        for (y, row) in rows.iter().enumerate() {
            if row.changed.end <= piece.start || piece.end <= row.changed.start {
                continue;
            }
            let (old, new) = (hash(&row.old[piece.clone()]), hash(&row.new[piece.clone()]));
            // A piece that has stayed the same, as a border or a blank does, tells nothing.
            if old != new {
                before.push((old, y));
                changed.push((new, y));
            }
        }
        before.sort_unstable();
        for &(new, y) in &changed {
            let place = before.partition_point(|&old| old < (new, y));
            let near = &before[place.saturating_sub(NEAREST)..before.len().min(place + NEAREST)];
            for (_, from) in near.iter().filter(|(old, _)| *old == new) {
                votes[rows.len() + from - y] += 1;
            }
        }
    }
    let mut ranked: Vec<usize> = (0..votes.len()).filter(|&index| votes[index] > 0).collect();
    ranked.sort_by_key(|&index| (-votes[index], index.abs_diff(rows.len())));
    let distance = |&index: &usize| (index.abs_diff(rows.len()), index > rows.len());
    ranked.iter().take(CANDIDATES).map(distance).collect()
}

/// For each cell, about how many bytes it takes to change `shown` into `wanted`.
fn costs<'a>(
    shown: impl IntoIterator<Item = &'a Slot>,
    wanted: &'a [Slot],
) -> impl Iterator<Item = i32> {
    let (blank, mut in_run) = (Slot::blank(), false);
    shown.into_iter().zip(wanted).map(move |(shown, wanted)| {
        let starts_run = !std::mem::replace(&mut in_run, shown != wanted);
        // Blanks are erased, many at once.
        i32::from(in_run) * (i32::from(*wanted != blank) + i32::from(starts_run) * MOVE_COST)
    })
}

/// The columns in which the rows gain the most by moving up by `count`.
fn best_columns(rows: &[&Row], count: usize, owned: Range<usize>) -> Range<usize> {
    let mut savings = vec![0; owned.len()];
    for (row, source) in rows.iter().zip(&rows[count..]) {
        let wanted = &row.new[owned.clone()];
        let staying = costs(&row.old[owned.clone()], wanted);
        let moving = costs(&source.old[owned.clone()], wanted);
        for (saving, (staying, moving)) in savings.iter_mut().zip(staying.zip(moving)) {
            *saving += i64::from(staying - moving);
        }
    }
    let (_, mut found) = best_stretch(&savings, |_| 0);
    // Take in the blank columns at the sides, so that a longer line or a wide character is not cut.
    let is_idle = |x: usize| {
        savings[x] == 0 && rows.iter().all(|row| row.old[owned.start + x].as_char() == Some(' '))
    };
    while found.end < savings.len() && is_idle(found.end) {
        found.end += 1;
    }
    let (mut start, mut end) = (owned.start + found.start, owned.start + found.end);
    let cuts = |x: usize| rows.iter().any(|row| row.is_cut_at(x));
    while start > owned.start && cuts(start) {
        start -= 1;
    }
    while end < owned.end && cuts(end) {
        end += 1;
    }
    start..end
}

/// The rows that gain the most if their `columns` scroll up by `count`, and how many bytes.
fn best_rows(rows: &[&Row], count: usize, columns: &Range<usize>) -> (i64, Range<usize>) {
    let blank = Slot::blank();
    // What each row saves if it gets the row `count` below it, and if it is left blank.
    let (mut filled, mut emptied) = (Vec::new(), Vec::new());
    for (y, row) in rows.iter().enumerate() {
        let wanted = &row.new[columns.clone()];
        let staying = match is_movable(row, columns) {
            true => costs(&row.old[columns.clone()], wanted).sum::<i32>().into(),
            false => BARRIER,
        };
        emptied.push(staying - i64::from(costs(std::iter::repeat(&blank), wanted).sum::<i32>()));
        if let Some(source) = rows.get(y + count) {
            let moving: i32 = costs(&source.old[columns.clone()], wanted).sum();
            filled.push(staying - i64::from(moving));
        }
    }
    let (saving, found) = best_stretch(&filled, |end| emptied[end..end + count].iter().sum());
    (saving, found.start..found.end + count)
}

fn is_movable(row: &Row, columns: &Range<usize>) -> bool {
    let is_fixed = |mark: &Mark| matches!(mark, Mark::Foreign | Mark::Verbatim);
    !row.is_cut_at(columns.start)
        && !row.is_cut_at(columns.end)
        && !row.marks[columns.clone()].iter().any(is_fixed)
}

/// The stretch of `values` with the greatest sum, counting a `bonus` for where it ends.
fn best_stretch(values: &[i64], bonus: impl Fn(usize) -> i64) -> (i64, Range<usize>) {
    let mut best = (0, 0..0);
    let (mut sum, mut start) = (0, 0);
    for (index, value) in values.iter().enumerate() {
        if sum <= 0 {
            (sum, start) = (0, index);
        }
        sum += value;
        let total = sum + bonus(index + 1);
        if total > best.0 {
            best = (total, start..index + 1);
        }
    }
    best
}
