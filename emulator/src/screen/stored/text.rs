//! The scrollback in a snapshot, and the text that a new program inherits.

use super::geometry::valid_line;
use super::{Position, Screen};
use crate::Config;
use crate::limits::MAX_DIMENSION;
use crate::snapshot::{Loader, Result, Saver, require, schema};
use crate::storage::{Headroom, History, Wrap};

pub(super) fn save_scrollback(history: &History, saver: &mut Saver<'_>) -> schema::Scrollback {
    saver.scrollback(history);
    let (rows, limit) = (history.len() as u64, history.max_rows() as u64);
    let Headroom { widest, rows: free_rows } = history.headroom();
    let (widest, free_rows) = (Some(widest as u16), Some(free_rows as u64));
    schema::Scrollback { first_line: history.first_line(), rows, limit, widest, free_rows }
}

pub(super) fn load_scrollback(
    &schema::Scrollback { first_line, rows, limit, widest, free_rows }: &schema::Scrollback,
    loader: &Loader<'_>,
    config: &Config,
    cols: usize,
) -> Result<History> {
    valid_line(first_line.saturating_add(rows))?;
    // Narrowing leaves more rows than the limit. They stay unless the limit has been lowered, and
    // the limit on bytes holds in any case.
    let own_limit = config.scrollback as u64;
    let is_lowered = own_limit < limit || own_limit == 0;
    let skipped = if is_lowered { rows.saturating_sub(own_limit) } else { 0 };
    let mut history = History::starting_at(first_line + skipped, config.scrollback, cols);
    // A file that does not give the greatest width shows it by its surplus of rows.
    let widest = widest.map_or(rows.div_ceil(limit.max(1)).saturating_mul(cols as u64), u64::from);
    history.set_headroom(Headroom {
        widest: widest.min(MAX_DIMENSION.into()) as usize,
        rows: free_rows.filter(|_| !is_lowered).unwrap_or(0).min(own_limit) as usize,
    });
    require(
        loader.scrollback(&mut history, skipped)? == rows,
        "rows of the scrollback are missing",
    )?;
    Ok(history)
}

impl Screen {
    /// Takes over the main screen and the scrollback of `old`, which has the same size and is on its
    /// main screen. The cursor goes to the start of a fresh row below the text and the old cursor.
    pub(crate) fn take_text(&mut self, old: Screen) {
        (self.grid, self.history, self.links) = (old.grid, old.history, old.links);
        self.images = old.images;
        self.commands = old.commands.into_history();
        let used = (0..self.rows).rfind(|&row| !self.grid[row].is_empty()).map_or(0, |it| it + 1);
        let fresh = used.max(old.cursor.row + usize::from(old.cursor.text_col() > 0));
        let Some(last) = fresh.checked_sub(1) else { return self.history.end_wrap() };
        self.grid[last].wrap = Wrap::No;
        self.cursor = Position::new(0, last);
        self.index();
    }
}
