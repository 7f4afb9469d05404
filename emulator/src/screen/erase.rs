//! Erasing. It ignores the margins, leaves the current background, and cancels a pending wrap.

use std::ops::Range;

use super::{Position, Screen};
use crate::style::Rendition;

/// What [`Painter::erase`](crate::internal::Painter::erase) erases. The cursor's cell is always included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Erase {
    /// The whole screen, but not the scrollback.
    All,
    /// From the cursor to the end of the screen.
    Below,
    /// From the start of the screen to the cursor.
    Above,
    /// The cursor's row.
    Line,
    /// From the cursor to the end of its row.
    LineRight,
    /// From the start of its row to the cursor.
    LineLeft,
}

impl Screen {
    /// ED and EL, which spare guarded cells. DECSED and DECSEL spare protected ones too.
    #[inline(always)]
    pub(crate) fn erase(&mut self, part: Erase, selective: bool) {
        let spared = self.pen_state.protections
            & if selective { Rendition::PROTECTION } else { Rendition::GUARDED };
        self.cursor.pending_wrap = false;
        if part == Erase::LineRight && spared == 0 {
            self.grid[self.cursor.row].erase_from(self.cursor.col, self.pen.rendition.blank());
        } else {
            self.erase_sparing(part, spared);
        }
    }

    /// Spares the cells whose renditions have a bit of `spared`.
    #[inline(never)]
    fn erase_sparing(&mut self, part: Erase, spared: u64) {
        let Position { col, row, .. } = self.cursor;
        match part {
            Erase::LineRight => self.erase_in_row(row, col..self.cols, spared),
            Erase::LineLeft => self.erase_in_row(row, 0..col + 1, spared),
            Erase::Line => self.erase_in_row(row, 0..self.cols, spared),
            Erase::Below => {
                // Shells erase from an empty row before each prompt, and that removes no text.
                if col == 0 && !self.grid[row].glyphs().is_empty() {
                    self.erase_anchors(row..row + 1);
                }
                self.erase_in_row(row, col..self.cols, spared);
                self.erase_rows(row + 1..self.rows, spared);
                if col == 0 {
                    self.end_line_above(row);
                    self.note_erase_below();
                }
            }
            Erase::Above => {
                self.erase_rows(0..row, spared);
                self.erase_in_row(row, 0..col + 1, spared);
            }
            Erase::All => {
                self.save_rows_above_viewport();
                if self.images.is_used() {
                    self.erase_images();
                }
                self.erase_rows(0..self.rows, spared);
                self.mark_prompt_again();
            }
        }
    }

    /// ECH. It stops at the screen's edge and spares guarded cells. The cursor stays.
    pub(crate) fn erase_cells(&mut self, count: usize) {
        let Position { col, row, .. } = self.cursor;
        self.cursor.pending_wrap = false;
        let cols = col..(col + count).min(self.cols);
        self.erase_in_row(row, cols, self.pen_state.protections & Rendition::GUARDED);
    }

    /// ED 3. The screen stays as it is, and every view goes back to it.
    pub(crate) fn erase_history(&mut self) {
        self.history.clear();
        self.images.forget_above(self.history.first_line());
        self.resizing.layout = None;
        self.release_viewers();
    }

    /// DECSCA, SPA and EPA.
    pub(crate) fn protect(&mut self, kind: u64, on: bool) {
        self.pen.rendition.protect(kind, on);
        self.pen_state.protections |= self.pen.rendition.0 & kind;
    }

    fn erase_rows(&mut self, rows: Range<usize>, spared: u64) {
        if !self.alternate {
            self.erase_layout(rows.start);
        }
        if rows.contains(&0) {
            self.end_line_above(0);
        }
        self.erase_anchors(rows.clone());
        let is_home = (self.cursor.col, self.cursor.row) == (0, 0);
        if rows.end == self.rows && rows.start <= usize::from(is_home) {
            self.rewind_finished_lines();
        }
        for row in rows {
            if spared != 0 {
                self.erase_in_row(row, 0..self.cols, spared);
            } else if self.images.is_used() {
                self.clear_around_images(row);
            } else {
                self.grid.clear_row(row, self.pen.rendition.blank());
            }
        }
    }

    #[inline]
    fn erase_in_row(&mut self, row: usize, cols: Range<usize>, spared: u64) {
        let (row, blank) = (&mut self.grid[row], self.pen.rendition.blank());
        if spared != 0 && cols.clone().any(|col| row.pen(col).rendition.0 & spared != 0) {
            row.erase_sparing(cols, spared, |_| blank);
        } else if cols.end == self.cols {
            row.erase_from(cols.start, blank);
        } else {
            row.erase(cols, blank);
        }
    }
}
