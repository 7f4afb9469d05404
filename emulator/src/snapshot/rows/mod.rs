//! Blocks of rows.
//!
//! A block is a sequence of CBOR items: an array of pens, one string with the text of all its rows,
//! and then for each row some unsigned numbers. Like things stay together, which compresses well.
//!
//! | Numbers of a row | Present |
//! |---|---|
//! | the flags below, then the columns that its text takes | always |
//! | a count of runs; for each the columns before it, its columns and its pen | always |
//! | the bytes of its text; a count of runs of wide cells, and for each the columns before it and its cells; a count of clusters, and for each the columns before it and its bytes | with `UNICODE` |
//! | the pen of the blanks after the text | with `FILLED` |
//! | a count of marks, then each as a record | with `MARKED` |
//!
//! "Before it" counts from the end of the one before, or from the start of the row. A cluster counts
//! as one column there. Cells that no run covers have the default pen.

mod read;
mod write;

use std::ops::Range;

use crate::storage::Run;

/// The text goes on in the next row.
const WRAPS: u8 = 1;
/// With `WRAPS`, on a screen: a wide character skipped the last column.
const EARLY: u8 = 1 << 1;
/// Without this, each cell is one byte of the text.
const UNICODE: u8 = 1 << 2;
const FILLED: u8 = 1 << 3;
const MARKED: u8 = 1 << 4;
const ALL_FLAGS: u8 = (1 << 5) - 1;

/// A block ends at the first row past this many bytes, or this many pens.
const BLOCK_BYTES: usize = 256 * 1024;
const BLOCK_PENS: usize = 16 * 1024;
/// What a reader accepts: enough for the widest row on top of that.
const MAX_BLOCK_PENS: u64 = 2 * BLOCK_PENS as u64;

/// Gives `cols`, which come after all the runs, a value.
#[inline]
fn extend_runs(runs: &mut Vec<Run>, cols: Range<usize>, value: u64) {
    match runs.last_mut() {
        _ if value == 0 => {}
        Some(last) if last.cells().end == cols.start && { last.value } == value => {
            last.end = cols.end as u16;
        }
        _ => runs.push(Run::new(cols, value)),
    }
}
