//! REP. A few bytes can ask for many screens of text, so it works a row at a time.

use super::Screen;
use super::print::Recent;
use crate::modes::Modes;

impl Screen {
    /// It counts only straight after text, and repeats the whole of the last cell.
    #[inline(never)]
    pub(crate) fn repeat(&mut self, count: usize) {
        let repeatable = self.recent.contains(Recent::REPEATABLE);
        self.end_text();
        let Some((col, width)) = self.previous_cell().filter(|_| repeatable) else { return };
        let row = &self.grid[self.cursor.row];
        let glyph = row.glyph(col);
        let cluster = row.cluster(glyph).map(String::from);
        // Each copy of a cluster costs its length in the scrollback.
        let count = if cluster.is_some() { count.min(self.cols * self.rows) } else { count };

        self.spend(count * width);
        let mut left = self.without_unseen_rows(count, width);
        while left > 0 && self.make_room(width).is_some() {
            let col = self.cursor.col;
            let mut copies = left.min((self.right_edge() - col) / width);
            if self.modes.contains(Modes::INSERT) && !self.is_between_sides() {
                copies = 1;
            } else if self.modes.contains(Modes::INSERT) && copies > 1 {
                self.insert_cells((copies - 1) * width);
            }
            let row = &mut self.grid[self.cursor.row];
            let glyph = cluster.as_ref().map_or(glyph, |cluster| row.store_cluster(cluster));
            row.put_copies(col..col + copies * width, glyph, width, self.pen);
            self.advance(copies * width);
            let stuck = self.cursor.pending_wrap && !self.modes.contains(Modes::AUTOWRAP);
            left = if stuck { 0 } else { left - copies };
        }
    }

    /// Between side margins scrolling is slow and feeds no scrollback. Once the cursor has reached
    /// the bottom and all the old rows have left, a further whole row changes nothing.
    fn without_unseen_rows(&self, count: usize, width: usize) -> usize {
        let per_row = self.margins.cols().len() / width;
        let rows = self.rows - self.cursor.row + self.margins.rows().len();
        let enough = self.cols + rows * per_row;
        match count.checked_sub(enough) {
            Some(surplus) if self.has_side_margins() => enough + surplus % per_row,
            _ => count,
        }
    }
}
