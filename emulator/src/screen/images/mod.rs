//! Putting images on the rows, and keeping them there through scrolling, erasing and a resize.

mod evict;
mod placeholder;
mod reduce;
mod visible;

use std::ops::Range;
use std::sync::Arc;

pub use visible::PlacedImage;

use super::{Anchor, Position, Screen};
use crate::image::{Placement, Strip};
use crate::limits::MAX_IMAGES;
use crate::storage::{Grid, Row};

/// Where an image goes, and what becomes of the cursor. All but `AtHome` start at the cursor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Landing {
    /// The screen scrolls to make room, and the cursor ends in the first cell of the last row.
    CursorLeft,
    /// The same, but the cursor ends after that row, or in the last column.
    CursorRight,
    /// The same, but at the edge the cursor goes on to the next line.
    CursorWraps,
    /// The cursor stays, and rows that are below the screen are cut off.
    InPlace,
    /// The same, from the screen's top left corner.
    AtHome,
}

impl Screen {
    /// If it `erases`, the cells under the image take the current background first.
    ///
    /// An image is cut at a right margin. At the screen's edge it is only hidden, and shows again
    /// when the screen is wider.
    pub(crate) fn place_image(&mut self, placement: &Arc<Placement>, at: Landing, erases: bool) {
        self.end_redraw();
        let (cols, rows) = placement.size();
        let start = if at == Landing::AtHome { Position::default() } else { self.cursor };
        let edge = if at == Landing::AtHome { self.cols } else { self.right_edge() };
        let len = if edge < self.cols { cols.min((edge - start.col) as u16) } else { cols };
        let strip = |row| {
            let placement = Arc::clone(placement);
            Strip { placement, first: (0, row), col: start.col as u16, len }
        };
        self.spend_rows(rows.into());
        if matches!(at, Landing::InPlace | Landing::AtHome) {
            for (row, own_row) in (start.row..self.rows).zip(0..rows) {
                self.put_strip(row, strip(own_row), erases);
            }
            return;
        }
        // Rows that would leave a scroll region again need not be placed.
        let keeps_rows = self.margins.top == 0 && !self.alternate && !self.has_side_margins();
        let scrolls = self.is_between_sides() && start.row < self.margins.bottom;
        let room = self.margins.bottom.saturating_sub(start.row);
        for own_row in 0..rows {
            self.put_strip(self.cursor.row, strip(own_row), erases);
            let (row, left) = (self.cursor.row, usize::from(rows - own_row) - 1);
            if scrolls && !keeps_rows && usize::from(own_row) + 1 >= room {
                self.finish_in_region(left, |up| strip(rows - 1 - up as u16), erases);
                break;
            }
            if left > 0 {
                self.index();
            }
            if self.cursor.row == row && !scrolls {
                break;
            }
        }
        let end = start.col + usize::from(len);
        match at {
            Landing::CursorLeft => self.place_cursor(start.col, self.cursor.row),
            Landing::CursorWraps if end >= edge => self.next_line(),
            _ => self.place_cursor(end.min(edge - 1), self.cursor.row),
        }
    }

    /// Scrolls the region once for the `count` rows that an image still has, and places those that
    /// stay. `strip` gives the row that is so many above the image's last.
    fn finish_in_region(&mut self, count: usize, strip: impl Fn(usize) -> Strip, erases: bool) {
        if count > 0 {
            self.spend_repaint();
            self.scroll_up(count);
        }
        for (up, row) in self.margins.rows().rev().take(count).enumerate() {
            self.put_strip(row, strip(up), erases);
        }
    }

    fn put_strip(&mut self, row: usize, strip: Strip, erases: bool) {
        let (row, cols) = (&mut self.grid[row], strip.cols());
        if erases {
            row.erase(cols.start..cols.end.min(self.cols), self.pen.rendition.blank());
            row.strips_mut().cut(cols, Strip::is_in_cells);
        } else if strip.is_in_cells() {
            row.strips_mut().thin_out(cols);
        }
        row.add_strip(strip, self.cols);
    }

    /// The columns from the cursor to the edge.
    pub(crate) fn columns_for_image(&self) -> usize {
        self.right_edge() - self.cursor.col
    }

    /// The live cursor's column and row.
    pub(crate) fn cursor_cell(&self) -> (usize, usize) {
        (self.cursor.col, self.cursor.row)
    }

    pub(crate) fn shown_strips(&self, row: usize) -> &[Strip] {
        self.shown_row(row).strips()
    }

    fn grid_of(&self, alternate: bool) -> &Grid {
        if alternate == self.alternate { &self.grid } else { &self.parked.grid }
    }

    /// The rows that a lower screen has cut off below the cursor, and a higher one would show again.
    fn hidden_rows(&self) -> &[Row] {
        let layout =
            self.resizing.layout.as_ref().filter(|it| it.top_line == self.history.end_line());
        layout.map_or(&[], |layout| &layout.below)
    }

    fn hidden_rows_mut(&mut self) -> &mut [Row] {
        let count = self.hidden_rows().len();
        self.resizing.layout.as_mut().map_or(&mut [], |layout| &mut layout.below[..count])
    }

    /// The live rows of one screen, and then those that a resize has hidden below them.
    pub(crate) fn rows_of(&self, alternate: bool) -> impl Iterator<Item = &Row> {
        let (grid, hidden) = (self.grid_of(alternate), self.hidden_rows());
        (0..grid.height()).map(|row| &grid[row]).chain(if alternate { &[] } else { hidden })
    }

    /// One of [those](Self::rows_of).
    pub(crate) fn row_of_mut(&mut self, alternate: bool, row: usize) -> Option<&mut Row> {
        match row.checked_sub(self.grid_of(alternate).height()) {
            None if alternate == self.alternate => Some(&mut self.grid[row]),
            None => Some(&mut self.parked.grid[row]),
            Some(_) if alternate => None,
            Some(below) => self.hidden_rows_mut().get_mut(below),
        }
    }

    /// The placement of each strip on one screen and in its scrollback.
    pub(crate) fn placements(&self, alternate: bool) -> impl Iterator<Item = &Placement> {
        let scrolled = &self.images.scrolled;
        let scrolled = scrolled.range(..if alternate { 0 } else { scrolled.len() });
        let on_screen = self.rows_of(alternate).flat_map(Row::strips);
        on_screen.chain(scrolled.map(|(_, strip)| strip)).map(|strip| &*strip.placement)
    }

    /// Removes the placements that `chosen` accepts from one screen and its scrollback. Only the
    /// rows that have one count as changed.
    pub(crate) fn remove_placements(
        &mut self,
        alternate: bool,
        chosen: impl Fn(&Placement) -> bool,
    ) {
        self.spend_on_strips();
        let has_chosen = |row: &Row| row.strips().iter().any(|strip| chosen(&strip.placement));
        let rows = self.rows_of(alternate).enumerate().filter(|(_, row)| has_chosen(row));
        for index in rows.map(|(index, _)| index).collect::<Vec<_>>() {
            if let Some(row) = self.row_of_mut(alternate, index) {
                row.strips_mut().retain(|strip| !chosen(&strip.placement));
            }
        }
        if !alternate {
            let before = self.images.scrolled.len();
            self.images.scrolled.retain(|(_, strip)| !chosen(&strip.placement));
            self.images.changes += u64::from(self.images.scrolled.len() != before);
        }
    }

    /// For an operation that looks at every strip and every id.
    pub(crate) fn spend_on_strips(&mut self) {
        self.spend_repaint();
        self.spend(8 * (self.images.scrolled.len() + MAX_IMAGES));
    }

    /// Call it before the top `count` rows go into the scrollback.
    #[inline]
    pub(super) fn scroll_images_out(&mut self, count: usize) {
        if self.images.is_used() {
            self.move_strips_to_store(count);
        }
    }

    #[inline(never)]
    fn move_strips_to_store(&mut self, count: usize) {
        self.trim_scrolled_images();
        for (row, line) in (0..count).zip(self.history.end_line()..) {
            if !self.grid[row].strips().is_empty() {
                self.images.scroll_out(line, self.grid[row].strips());
            }
        }
    }

    /// Drops the images of lines that have left the scrollback.
    pub(crate) fn trim_scrolled_images(&mut self) {
        self.images.forget_above(self.history.first_line());
    }

    /// Gives `cols` of row `target` the images that `source` has there, or none.
    pub(super) fn shift_strips(
        &mut self,
        target: usize,
        source: Option<usize>,
        cols: Range<usize>,
    ) {
        let strips = source.map_or(&[][..], |source| self.grid[source].strips());
        let strips: Vec<Strip> = strips.iter().filter_map(|it| it.within(cols.clone())).collect();
        if !self.grid[target].strips().is_empty() {
            self.grid[target].strips_mut().cut(cols, |_| true);
        }
        for strip in strips {
            self.grid[target].add_strip(strip, self.cols);
        }
    }

    /// Erases the text of a row. kitty's images stay: only erasing the whole screen removes them.
    #[cold]
    pub(super) fn clear_around_images(&mut self, row: usize) {
        let strips = self.grid[row].strips().iter().filter(|strip| !strip.is_in_cells());
        let kept: Vec<Strip> = strips.cloned().collect();
        self.grid.clear_row(row, self.pen.rendition.blank());
        for strip in kept {
            self.grid[row].add_strip(strip, self.cols);
        }
    }

    /// Removes all images from the rows of the screen in use.
    #[cold]
    pub(super) fn erase_images(&mut self) {
        for row in 0..self.grid.height() {
            if !self.grid[row].strips().is_empty() {
                self.grid[row].strips_mut().retain(|_| false);
            }
        }
    }

    /// Ties each line of the main screen that has images to an anchor, for a reflow to move. An
    /// image is not wrapped: its rows keep their columns.
    pub(super) fn lift_images(&mut self) -> Vec<(Anchor, Vec<Strip>)> {
        if !self.images.is_used() {
            return Vec::new();
        }
        self.trim_scrolled_images();
        let mut scrolled = std::mem::take(&mut self.images.scrolled);
        for (line, row) in (self.history.end_line()..).zip(self.rows_of(false)) {
            scrolled.extend(row.strips().iter().map(|strip| (line, strip.clone())));
        }
        let lines = scrolled.make_contiguous().chunk_by(|a, b| a.0 == b.0);
        let lift = |line: &[(u64, Strip)]| {
            (self.anchor_line(line[0].0), line.iter().map(|(_, strip)| strip.clone()).collect())
        };
        lines.map(lift).collect()
    }

    /// Puts the images back after a reflow to `cols` columns.
    pub(super) fn lay_images(&mut self, lifted: Vec<(Anchor, Vec<Strip>)>, cols: usize) {
        if lifted.is_empty() {
            return;
        }
        let top = self.history.end_line();
        for (anchor, strips) in lifted {
            let line = self.anchors.live(anchor).map(|spot| spot.point.line);
            self.anchors.remove(anchor);
            match line {
                Some(line) if line < top => self.images.scroll_out(line, &strips),
                Some(line) => {
                    if let Some(row) = self.row_of_mut(false, (line - top) as usize) {
                        strips.into_iter().for_each(|strip| row.add_strip(strip, cols));
                    }
                }
                None => {}
            }
        }
        self.trim_scrolled_images();
    }
}
