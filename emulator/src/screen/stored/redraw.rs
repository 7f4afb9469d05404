//! A line editor's redraw that is still awaited after a resize. A reader may ignore it.

use super::geometry::valid_line;
use super::{Screen, Size, save_position};
use crate::limits::MAX_DIMENSION;
use crate::screen::redraw::Redraw;
use crate::snapshot::{Loader, Result, Saver, require, schema};

impl Screen {
    pub(super) fn save_redraw(&self, redraw: &Redraw, saver: &mut Saver<'_>) -> schema::Redraw {
        let Redraw { rows, cols, cursor, has_moved, restored, restored_line, has_printed } = redraw;
        saver.rows(schema::OLD_ROWS, rows);
        let old_rows = schema::OldRows {
            cols: *cols as u16,
            cursor: save_position(*cursor),
            has_moved: *has_moved,
            restored: [restored.start as u16, restored.end as u16],
            restored_line: *restored_line,
            has_printed: has_printed.then_some(true),
        };
        schema::Redraw { unanswered: 0, opening: 0, old_rows: Some(old_rows) }
    }

    pub(super) fn load_redraw(
        &mut self,
        record: &schema::Redraw,
        loader: &Loader<'_>,
    ) -> Result<()> {
        if let Some(old_rows) = &record.old_rows {
            self.resizing.redraw = Some(Box::new(load_old_rows(old_rows, loader)?));
        }
        Ok(())
    }
}

fn load_old_rows(record: &schema::OldRows, loader: &Loader<'_>) -> Result<Redraw> {
    require((1..=MAX_DIMENSION).contains(&record.cols), "the size is out of range")?;
    let (cols, [start, end]) = (record.cols.into(), record.restored.map(usize::from));
    // They are those of a screen, and as many again of the scrollback.
    let rows = loader.rows(schema::OLD_ROWS, cols, 1..2 * usize::from(MAX_DIMENSION) + 1)?;
    require(start <= end && end <= rows.len(), "a redraw is out of range")?;
    Ok(Redraw {
        cursor: Size { cols, rows: rows.len() }.position(&record.cursor)?,
        rows,
        cols,
        has_moved: record.has_moved,
        restored: start..end,
        restored_line: valid_line(record.restored_line)?,
        has_printed: record.has_printed == Some(true),
    })
}
