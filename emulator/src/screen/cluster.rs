//! Characters that join the cell before the cursor.

use super::print::Recent;
use super::{Position, Screen};
use crate::limits::MAX_CLUSTER_CHARS;
use crate::modes::Modes;
use crate::storage::Glyph;
use crate::unicode::{Class, Cluster};

impl Screen {
    /// Adds `c` to the cell before the cursor if it belongs there, and tells whether it does.
    ///
    /// A mark has no cell of its own, so it always belongs, and in the first column it is lost.
    /// Other characters join, and widths change, only in text that has just been printed.
    pub(super) fn join(&mut self, c: char, class: Class) -> bool {
        let is_mark = class.is_mark();
        let growing =
            self.parsing.recent.contains(Recent::JOINABLE) && self.modes.contains(Modes::CLUSTERS);
        let may_join =
            growing && (class.may_attach() || self.parsing.recent.contains(Recent::CONNECTING));
        if !is_mark && !may_join {
            return false;
        }
        let Some((col, width)) = self.previous_cell() else { return is_mark };

        let mut cluster = std::mem::take(&mut self.parsing.cluster);
        let row = &self.grid[self.cursor.row];
        let glyph = row.glyph(col);
        cluster.clear();
        row.append_glyph(glyph, &mut cluster);
        cluster.push(c);
        self.spend(cluster.len());
        let connects = self.parsing.recent.contains(Recent::CONNECTING);
        let joined = Cluster { width, connects }.join(&cluster, c, class);
        if let Some(joined) = joined
            && (cluster.len() <= MAX_CLUSTER_CHARS || cluster.chars().count() <= MAX_CLUSTER_CHARS)
        {
            let mut new_width = width;
            if growing {
                self.parsing.recent = self.parsing.recent.ending_in(class);
                new_width = joined.width.min(self.cols);
            }
            self.replace_previous(col, width, &cluster, new_width);
        }
        self.parsing.cluster = cluster;
        joined.is_some()
    }

    /// The column and the width of the cell before the cursor.
    pub(super) fn previous_cell(&self) -> Option<(usize, usize)> {
        let row = &self.grid[self.cursor.row];
        let col = self.cursor.text_col().checked_sub(1)?;
        let col = col - usize::from(row.glyph(col) == Glyph::SPACER);
        Some((col, 1 + usize::from(row.glyph(col + 1) == Glyph::SPACER)))
    }

    /// Puts `cluster` in the cell at `col`. If that changes the width, the result is as if the cell
    /// had not been printed and the cluster had come whole: it may wrap, or move inserted text.
    fn replace_previous(&mut self, col: usize, width: usize, cluster: &str, new_width: usize) {
        let stuck = self.cursor.pending_wrap && !self.modes.contains(Modes::AUTOWRAP);
        let row = &mut self.grid[self.cursor.row];
        let pen = row.pen(col);
        if new_width == width || stuck && new_width > width {
            return row.put_str(col, cluster, width, pen);
        }
        row.erase(col..col + width, pen.rendition.blank());
        self.cursor = Position::new(col, self.cursor.row);
        if self.modes.contains(Modes::INSERT) {
            self.delete_cells(width);
        }
        if let Some(width) = self.make_room(new_width) {
            self.grid[self.cursor.row].put_str(self.cursor.col, cluster, width, pen);
            self.advance(width);
        }
    }
}
