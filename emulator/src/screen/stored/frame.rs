//! The frame that a synchronized update holds.

use super::settings::{load_shape, save_shape};
use super::{Position, Screen, Size, save_position};
use crate::Cursor;
use crate::image::Strip;
use crate::screen::Frame;
use crate::snapshot::{Loader, Result, Saver, require, schema};
use crate::storage::Grid;

impl Screen {
    pub(super) fn save_frame(&self, frame: Frame, saver: &mut Saver<'_>) -> schema::HeldFrame {
        let Frame { cursor, top_line, alternate, reverse_video } = frame;
        let Cursor { col, row, visible, shape, blinking } = cursor;
        saver.rows(schema::HELD_ROWS, (0..self.rows).map(|row| self.shown_row(row)));
        schema::HeldFrame {
            cursor: save_position(Position::new(col.into(), row.into())),
            cursor_shape: save_shape(shape),
            cursor_visible: visible,
            cursor_blinks: blinking,
            top_line,
            is_alternate: alternate,
            reverse_video,
        }
    }

    /// Holds the file's frame, and then writes the live rows over it as the child did.
    pub(super) fn load_frame(
        &mut self,
        record: &schema::HeldFrame,
        strips: Vec<(usize, Strip)>,
        loader: &Loader<'_>,
        size: Size,
    ) -> Result<()> {
        let Position { col, row, .. } = size.position(&record.cursor)?;
        let is_parked = record.is_alternate != self.alternate;
        let grid = if is_parked { &mut self.parked.grid } else { &mut self.grid };
        let is_possible = grid.height() > 0 && record.top_line <= self.history.end_line();
        require(is_possible, "the held frame is of no screen")?;

        let mut shown = Grid::new(size.rows(loader, schema::HELD_ROWS)?, size.rows);
        strips.into_iter().for_each(|(row, strip)| shown[row].strips_mut().add(strip));
        let live = std::mem::replace(grid, shown).into_rows();
        grid.hold();
        live.into_iter().enumerate().for_each(|(at, row)| grid[at] = row);
        self.anchors.hold();
        self.readers.held = Some(Frame {
            cursor: Cursor {
                col: col as u16,
                row: row as u16,
                visible: record.cursor_visible,
                shape: load_shape(record.cursor_shape),
                blinking: record.cursor_blinks,
            },
            top_line: record.top_line,
            alternate: record.is_alternate,
            reverse_video: record.reverse_video,
        });
        Ok(())
    }
}
