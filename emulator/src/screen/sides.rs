//! Scrolling between side margins, which copies the cells of each row.

use std::ops::Range;

use super::Screen;

impl Screen {
    /// Moves the cells of `rows` between the side margins up by `count`, at most their number.
    #[inline(never)]
    pub(super) fn raise_between_sides(&mut self, rows: Range<usize>, count: usize) {
        self.copy_rows(rows, count);
    }

    /// The same, down.
    #[inline(never)]
    pub(super) fn lower_between_sides(&mut self, rows: Range<usize>, count: usize) {
        self.copy_rows(rows.rev(), count);
    }

    /// Each of `rows` gets the cells of the one that comes `count` later, or blanks.
    fn copy_rows(&mut self, rows: impl Iterator<Item = usize> + Clone, count: usize) {
        let (cols, blank) = (self.margins.cols(), self.pen.rendition.blank());
        self.spend_repaint();
        let mut sources = rows.clone().skip(count);
        for row in rows {
            let source = sources.next();
            if let Some(source) = source {
                let (target, source) = self.grid.pair(row, source);
                target.copy_cells(cols.start, source, cols.clone());
            } else {
                self.grid[row].erase(cols.clone(), blank);
            }
            if self.images.is_used() {
                self.shift_strips(row, source, cols.clone());
            }
        }
    }
}
