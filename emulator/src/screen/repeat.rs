//! REP. A few bytes can ask for many screens of text, so it works a row at a time.

use super::print::Recent;
use super::{Margins, Position, Screen};
use crate::limits::MAX_REPEATED_BYTES;
use crate::modes::Modes;
use crate::storage::Wrap;

impl Screen {
    /// REP. Prints the last cell again, with the whole of its cluster. Does nothing unless it comes
    /// straight after text.
    #[inline(never)]
    pub(crate) fn repeat(&mut self, count: usize) {
        let repeatable = self.recent.contains(Recent::REPEATABLE);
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
        while left > 0 {
            self.scroll_ahead(left, width);
            if self.make_room(width).is_none() {
                break;
            }
            if let Some(c) = glyph.to_char() {
                left -= self.bypass_copies(c, left, width);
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

    /// Writes the rows of copies that the others would scroll away straight into the scrollback.
    /// Returns how many of the `count` copies that is.
    fn bypass_copies(&mut self, c: char, count: usize, width: usize) -> usize {
        if count <= self.rows || !self.can_bypass() {
            return 0;
        }
        let per_row = self.cols / width;
        let rows = count.div_ceil(per_row).saturating_sub(self.rows);
        if rows > 0 {
            let text = c.to_string().repeat(per_row);
            let wrap = if per_row * width < self.cols { Wrap::Early } else { Wrap::Yes };
            self.bypass(|route| {
                for _ in 0..rows {
                    let mut row = route.history.open_row(route.pen.rendition, width == 2);
                    row.put_copies(&text, per_row, width);
                    row.close(wrap, route.fill);
                }
                route.fill = route.pen.rendition.blank();
            });
        }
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
