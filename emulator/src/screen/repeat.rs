//! REP. A few bytes can ask for many screens of text, so it works a row at a time.

use super::print::Recent;
use super::{Margins, Position, Screen};
use crate::limits::MAX_REPEATED_BYTES;
use crate::modes::Modes;

impl Screen {
    /// REP. Prints the last cell again, with the whole of its cluster. Does nothing unless it comes
    /// straight after text.
    #[inline(never)]
    pub(crate) fn repeat(&mut self, count: usize) {
        let repeatable = self.parsing.recent.contains(Recent::REPEATABLE);
        self.end_text();
        let (true, Some((col, width))) = (repeatable, self.previous_cell()) else { return };
        let row = &self.grid[self.cursor.row];
        let glyph = row.glyph(col);
        let cluster = row.cluster(glyph).map(String::from);
        // Each copy of a cluster costs its length in the scrollback.
        let count = match &cluster {
            Some(cluster) => {
                count.min(self.cols * self.rows).min(MAX_REPEATED_BYTES / cluster.len())
            }
            None => count,
        };

        self.spend(count * width);
        let mut left = self.without_unseen_rows(count, width);
        // By then all that the region had has scrolled into the scrollback.
        let all_copies_at = self.history.end_line() + self.margins.bottom as u64;
        while left > 0 {
            self.scroll_ahead(left, width);
            if self.make_room(width).is_none() {
                break;
            }
            // In a single column a wide character lacks its second cell, which only rows give back.
            if self.history.end_line() == all_copies_at
                && self.cols > 1
                && let Some(c) = glyph.to_char()
            {
                left -= self.skip_to_last_rows(c, left, width);
            }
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

    /// Call it at the start of a new bottom row, once all the rows above are full of copies of `c`.
    /// Then more such rows would change nothing but the scrollback, so they are added there. Returns
    /// how many of the `count` copies that is. It leaves enough for one more scroll.
    fn skip_to_last_rows(&mut self, c: char, count: usize, width: usize) -> usize {
        let per_row = self.cols / width;
        let rows = count.div_ceil(per_row).saturating_sub(2);
        self.renumber_anchors(self.margins.bottom, rows);
        self.history.push_copies(c, width, self.pen, rows);
        rows * per_row
    }

    /// Between side margins each scroll moves every cell. So if the next copy would wrap and
    /// scroll, this scrolls once for all the `count` copies, and goes to the first new row.
    fn scroll_ahead(&mut self, count: usize, width: usize) {
        let Margins { left, right, top, bottom } = self.margins;
        let full = self.cursor.pending_wrap || self.cursor.col + width > right;
        let wraps = full && self.modes.contains(Modes::AUTOWRAP);
        if wraps
            && self.has_side_margins()
            && self.is_between_sides()
            && self.cursor.row + 1 == bottom
        {
            let rows = count.div_ceil((right - left) / width).min(bottom - top);
            self.scroll_up(rows);
            self.cursor = Position::new(left, bottom - rows);
        }
    }

    /// `count`, less the whole rows of copies that nobody could see, because they would scroll away
    /// and not into the scrollback. What is left reaches the bottom, and fills the region once.
    fn without_unseen_rows(&self, count: usize, width: usize) -> usize {
        let per_row = self.margins.cols().len() / width;
        let rows = self.rows - self.cursor.row + self.margins.rows().len();
        let enough = self.cols + rows * per_row;
        let kept = !self.has_side_margins() && self.margins.top == 0 && !self.alternate;
        match count.checked_sub(enough) {
            Some(surplus) if !kept => enough + surplus % per_row,
            _ => count,
        }
    }
}
