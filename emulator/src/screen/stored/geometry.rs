//! Positions and margins, which a file must keep on the screen.

use super::{Margins, Position};
use crate::snapshot::{Result, require, schema};

/// The highest number that a file may give a line. It leaves room to count on without overflow.
const MAX_LINE: u64 = 1 << 60;

pub(super) fn valid_line(line: u64) -> Result<u64> {
    require(line <= MAX_LINE, "a line's number is out of range").map(|()| line)
}

#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) cols: usize,
    pub(super) rows: usize,
}

impl Size {
    pub(super) fn position(self, record: &schema::Position) -> Result<Position> {
        let (col, row) = (record.col.into(), record.row.into());
        require(col < self.cols && row < self.rows, "a cursor is off the screen")?;
        Ok(Position { col, row, pending_wrap: record.pending_wrap })
    }

    /// Side margins enclose at least two columns, so that a wide character fits.
    pub(super) fn margins(self, record: &schema::Margins) -> Result<Margins> {
        let [top, bottom, left, right] =
            [record.top, record.bottom, record.left, record.right].map(usize::from);
        let has_rows = top < bottom && bottom <= self.rows;
        let has_cols = left + self.cols.min(2) <= right && right <= self.cols;
        require(has_rows && has_cols, "the margins are out of range")?;
        Ok(Margins { top, bottom, left, right })
    }
}

pub(super) fn save_position(Position { col, row, pending_wrap }: Position) -> schema::Position {
    schema::Position { col: col as u16, row: row as u16, pending_wrap }
}

pub(super) fn save_margins(Margins { top, bottom, left, right }: Margins) -> schema::Margins {
    let [top, bottom, left, right] = [top, bottom, left, right].map(|edge| edge as u16);
    schema::Margins { top, bottom, left, right }
}
