//! A line editor's redraw that is still awaited after a resize. A reader may ignore it.

use super::geometry::valid_line;
use super::{Screen, Size, save_position};
use crate::limits::MAX_DIMENSION;
use crate::screen::redraw::{Guide, Manner, OldRows, Opening, Origin, Redraw};
use crate::snapshot::{Loader, Result, Saver, require, schema};

/// By their numbers in a file.
const OPENINGS: [Opening; 5] = [
    Opening::None,
    Opening::Return,
    Opening::ReturnAndErase,
    Opening::GoingUp(Manner::RowByRow),
    Opening::GoingUp(Manner::AtOnce),
];

impl Screen {
    pub(super) fn save_redraw(&self, redraw: &Redraw, saver: &mut Saver<'_>) -> schema::Redraw {
        let Redraw { unanswered, opening, guide } = redraw;
        let mut record = schema::Redraw {
            unanswered: u32::try_from(*unanswered).unwrap_or(u32::MAX),
            opening: OPENINGS.iter().position(|it| it == opening).unwrap_or(0) as u8,
            old_rows: None,
            origin: None,
        };
        match guide {
            Guide::OldRows(OldRows { rows, cols, cursor, has_moved, restored, restored_line }) => {
                saver.rows(schema::OLD_ROWS, rows);
                record.old_rows = Some(schema::OldRows {
                    cols: *cols as u16,
                    cursor: save_position(*cursor),
                    has_moved: *has_moved,
                    restored: [restored.start as u16, restored.end as u16],
                    restored_line: *restored_line,
                });
            }
            &Guide::Origin(Origin { anchor, manner, lines }) => {
                record.origin = self.anchors.live(anchor).map(|spot| schema::Origin {
                    line: spot.point.line,
                    row_by_row: manner == Manner::RowByRow,
                    lines: lines as u16,
                });
            }
        }
        record
    }

    pub(super) fn load_redraw(
        &mut self,
        record: &schema::Redraw,
        loader: &Loader<'_>,
    ) -> Result<()> {
        let guide = match (&record.old_rows, &record.origin) {
            (Some(old), _) => Guide::OldRows(load_old_rows(old, loader)?),
            (None, Some(origin)) => Guide::Origin(Origin {
                anchor: self.anchor_line(valid_line(origin.line)?),
                manner: if origin.row_by_row { Manner::RowByRow } else { Manner::AtOnce },
                lines: origin.lines.into(),
            }),
            (None, None) => return Ok(()),
        };
        let opening = OPENINGS.get(usize::from(record.opening)).copied().unwrap_or(Opening::None);
        let unanswered = record.unanswered.max(1) as usize;
        self.redraw = Some(Box::new(Redraw { unanswered, opening, guide }));
        Ok(())
    }
}

fn load_old_rows(record: &schema::OldRows, loader: &Loader<'_>) -> Result<OldRows> {
    require((1..=MAX_DIMENSION).contains(&record.cols), "the size is out of range")?;
    let (cols, [start, end]) = (record.cols.into(), record.restored.map(usize::from));
    // They are those of a screen, and as many again of the scrollback.
    let rows = loader.rows(schema::OLD_ROWS, cols, 1..2 * usize::from(MAX_DIMENSION) + 1)?;
    require(start <= end && end <= rows.len(), "a redraw is out of range")?;
    Ok(OldRows {
        cursor: Size { cols, rows: rows.len() }.position(&record.cursor)?,
        rows,
        cols,
        has_moved: record.has_moved,
        restored: start..end,
        restored_line: valid_line(record.restored_line)?,
    })
}
