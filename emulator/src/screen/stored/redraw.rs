//! A line editor's redraw that is still awaited after a resize. A reader may ignore it.

use super::geometry::valid_line;
use super::{Screen, Size, save_position};
use crate::limits::MAX_DIMENSION;
use crate::screen::redraw::{Manner, OldRows, Opening, Origin, Redraw, Stage};
use crate::snapshot::{Loader, Result, Saver, require, schema};

/// By their numbers in a file.
const STAGES: [Stage; 9] = [
    Stage::None,
    Stage::Return,
    Stage::ReturnAndErase,
    Stage::ErasingRows,
    Stage::ReturnedTwice,
    Stage::ReturnAndReset,
    Stage::Title,
    Stage::TitleAndReturn,
    Stage::ErasedUnder,
];

impl Screen {
    pub(super) fn save_redraw(&self, redraw: &Redraw, saver: &mut Saver<'_>) -> schema::Redraw {
        let Redraw { unanswered, opening, old_rows, origin } = redraw;
        let old_rows = old_rows.as_ref().map(|old| {
            let OldRows { rows, cols, cursor, has_moved, restored, restored_line } = old;
            saver.rows(schema::OLD_ROWS, rows);
            schema::OldRows {
                cols: *cols as u16,
                cursor: save_position(*cursor),
                has_moved: *has_moved,
                restored: [restored.start as u16, restored.end as u16],
                restored_line: *restored_line,
            }
        });
        let origin = origin.and_then(|origin @ Origin { anchor: _, manner, lines }| {
            Some(schema::Origin {
                line: self.origin_line(&origin)?,
                row_by_row: manner == Manner::RowByRow,
                lines: lines as u16,
                erases_below: (manner == Manner::EraseBelow).then_some(true),
            })
        });
        schema::Redraw {
            unanswered: u32::try_from(*unanswered).unwrap_or(u32::MAX),
            opening: STAGES.iter().position(|&it| it == opening.stage).unwrap_or(0) as u8,
            went_down: opening.went_down.then_some(true),
            old_rows,
            origin,
        }
    }

    pub(super) fn load_redraw(
        &mut self,
        record: &schema::Redraw,
        loader: &Loader<'_>,
    ) -> Result<()> {
        let old_rows =
            record.old_rows.as_ref().map(|old| load_old_rows(old, loader)).transpose()?;
        let origin = record.origin.as_ref().map(|origin| self.load_origin(origin)).transpose()?;
        let stage = STAGES.get(usize::from(record.opening)).copied().unwrap_or_default();
        let opening = Opening { stage, went_down: record.went_down == Some(true) };
        let unanswered = record.unanswered as usize;
        self.keep_redraw(Box::new(Redraw { unanswered, opening, old_rows, origin }));
        Ok(())
    }

    fn load_origin(&mut self, record: &schema::Origin) -> Result<Origin> {
        let manner = match (record.row_by_row, record.erases_below) {
            (true, _) => Manner::RowByRow,
            (false, Some(true)) => Manner::EraseBelow,
            (false, _) => Manner::AtOnce,
        };
        let anchor = self.anchor_line(valid_line(record.line)?);
        Ok(Origin { anchor, manner, lines: record.lines.into() })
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
