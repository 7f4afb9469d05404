//! The rows of a screen. Scrolling reorders their numbers and moves no cell.

use std::ops::{Index, IndexMut, Range};

use super::Row;
use crate::style::Rendition;

#[derive(Clone, Debug, Default)]
pub(crate) struct Grid {
    rows: Vec<Row>,
    /// For each position from the top, which of `rows` is there.
    order: Vec<u16>,
}

impl Grid {
    /// The first `height` of these rows, then blank ones.
    pub(crate) fn new(mut rows: Vec<Row>, height: usize) -> Self {
        rows.resize_with(height, Row::default);
        rows.shrink_to_fit();
        Self { rows, order: (0..height as u16).collect() }
    }

    /// The rows from the top.
    pub(crate) fn into_rows(mut self) -> Vec<Row> {
        (0..self.height()).map(|at| std::mem::take(&mut self[at])).collect()
    }

    pub(crate) fn height(&self) -> usize {
        self.order.len()
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.order.clone_from(&other.order);
        self.rows.resize_with(other.rows.len(), Row::default);
        for (row, source) in self.rows.iter_mut().zip(&other.rows) {
            row.copy_from(source);
        }
    }

    /// Two different rows: one to change and one to read.
    pub(crate) fn pair(&mut self, target: usize, source: usize) -> (&mut Row, &Row) {
        let [target, source] = [target, source].map(|at| usize::from(self.order[at]));
        if target < source {
            let (low, high) = self.rows.split_at_mut(source);
            (&mut low[target], &high[0])
        } else {
            let (low, high) = self.rows.split_at_mut(target);
            (&mut high[0], &low[source])
        }
    }

    /// Moves the rows of `region` up by `count`, which is at most its height.
    #[inline]
    pub(crate) fn scroll_up(&mut self, region: Range<usize>, count: usize, blank: Rendition) {
        let order = &mut self.order[region];
        for &leaving in &order[..count] {
            self.rows[usize::from(leaving)].clear(blank);
        }
        if let (1, &mut [first, ..]) = (count, &mut *order) {
            order.copy_within(1.., 0);
            order[order.len() - 1] = first;
        } else {
            order.rotate_left(count);
        }
    }

    /// Moves the rows of `region` down by `count`, which is at most its height.
    pub(crate) fn scroll_down(&mut self, region: Range<usize>, count: usize, blank: Rendition) {
        let order = &mut self.order[region];
        for &leaving in &order[order.len() - count..] {
            self.rows[usize::from(leaving)].clear(blank);
        }
        order.rotate_right(count);
    }
}

impl Index<usize> for Grid {
    type Output = Row;

    #[inline]
    fn index(&self, at: usize) -> &Row {
        &self.rows[usize::from(self.order[at])]
    }
}

impl IndexMut<usize> for Grid {
    #[inline]
    fn index_mut(&mut self, at: usize) -> &mut Row {
        &mut self.rows[usize::from(self.order[at])]
    }
}
