//! The scrollback in a snapshot, and the text that a new program inherits.

use super::geometry::valid_line;
use super::{Position, Screen};
use crate::Config;
use crate::snapshot::{Loader, Result, Saver, require, schema};
use crate::storage::{History, Wrap};

pub(super) fn save_scrollback(history: &History, saver: &mut Saver<'_>) -> schema::Scrollback {
    saver.scrollback(history);
    let (rows, limit) = (history.len() as u64, history.max_rows() as u64);
    let free_rows = Some(history.free_rows() as u64).filter(|&rows| rows > 0);
    schema::Scrollback { first_line: history.first_line(), rows, limit, free_rows }
}

pub(super) fn load_scrollback(
    &schema::Scrollback { first_line, rows, limit, free_rows }: &schema::Scrollback,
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
    let free_rows = if is_lowered { 0 } else { free_rows.unwrap_or(0).min(own_limit) };
    let count =
        history.restore(free_rows as usize, |history| loader.scrollback(history, skipped))?;
    require(count == rows, "rows of the scrollback are missing")?;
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
