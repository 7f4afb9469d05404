//! Laying the main screen and the scrollback out at a new size.
//!
//! The screen's rows join the scrollback, which breaks its lines at the new width, and the last
//! rows come back as the screen. What the new size cannot show is remembered, so that going back
//! to the old size gives back the old screen.

use super::{Point, Position, Screen};
use crate::storage::{Bookmark, Grid, History, Row, Wrap};

/// What a resize could not show. It holds until the screen scrolls or is erased.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The screen's first line after that resize.
    top_line: u64,
    /// The text at which the screen would start if it had room. `None` if it was full, so that it
    /// takes as much of the scrollback as it can.
    start: Option<Place>,
    /// The rows that a lower screen cut off below the cursor.
    below: Vec<Row>,
    /// The cursor and the saved cursor.
    cursors: [Option<Displaced>; 2],
}

/// A cursor that may not be where it belongs, because that is off the screen.
#[derive(Clone, Copy, Debug)]
struct Displaced {
    shown: Position,
    place: Place,
    /// Whether a wrap was pending before the first resize.
    pending_wrap: bool,
}

impl Displaced {
    /// Shows it as near to its place as it can be on a screen that starts at line `top`.
    fn settle(&mut self, grid: &Grid, top: u64, cols: usize) {
        let Place { line, col } = self.place;
        let row = line.saturating_sub(top).min(grid.height() as u64 - 1) as usize;
        let follows_text =
            col >= cols && grid[row].len() == cols || col == cols && self.pending_wrap;
        let pending_wrap = follows_text && line == top + row as u64;
        self.shown = Position { col: col.min(cols - 1), row, pending_wrap };
        if self.pending_wrap && col == 0 && row > 0 && grid[row - 1].wrap == Wrap::Yes {
            self.shown = Position { col: cols - 1, row: row - 1, pending_wrap: true };
        }
    }
}

/// A line and a column, which may lie outside the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Place {
    line: u64,
    col: usize,
}

impl Screen {
    /// The main screen must be the one in use.
    pub(super) fn reflow(&mut self, cols: usize, rows: usize) {
        let (old_top, old_len) = (self.history.end_line(), self.history.len());
        let layout = self.layout.take().filter(|layout| layout.top_line == old_top);
        let positions = [Some(self.cursor), self.saved.map(|saved| saved.position)];
        let [cursor, mut saved] = [0, 1].map(|index| {
            let shown = positions[index]?;
            let known = layout.as_ref().and_then(|layout| layout.cursors[index]);
            let place = Place { line: old_top + shown.row as u64, col: self.text_col(shown) };
            let unmoved = known.filter(|known| known.shown == shown);
            unmoved.or(Some(Displaced { shown, place, pending_wrap: shown.pending_wrap }))
        });
        let Some(mut cursor) = cursor else { return };

        let mut text = std::mem::take(&mut self.grid).into_rows();
        let remembered_start = layout.map(|layout| {
            text.extend(layout.below);
            layout.start
        });
        let height = text.len().max(rows);
        text.truncate(rows_in_use(&text).max(self.cursor.row + 1));
        let full = text.len() >= self.rows;
        let mut start =
            remembered_start.unwrap_or((!full).then_some(Place { line: old_top, col: 0 }));

        self.append_to_history(text, cursor.place);
        if cols != self.cols {
            let saved = saved.as_mut().map(|saved| &mut saved.place);
            self.rewrap(cols, [Some(&mut cursor.place), saved, start.as_mut()]);
        }

        // A screen of the greater height ends with the text. A lower one then loses the rows below
        // the cursor before it loses those above.
        let history = &mut self.history;
        let top = history.end_line().saturating_sub(height as u64).max(history.first_line());
        let top = top.max(start.map_or(0, |start| start.line));
        let top = top.max((cursor.place.line + 1).saturating_sub(rows as u64));
        let mut text = history.split_off(top, cols);
        history.trim(if cols == self.cols { old_len } else { usize::MAX });
        let below = text.split_off(rows.min(text.len()));
        self.grid = Grid::new(text, rows);

        cursor.settle(&self.grid, top, cols);
        self.cursor = cursor.shown;
        if let (Some(saved), Some(displaced)) = (&mut self.saved, &mut saved) {
            displaced.settle(&self.grid, top, cols);
            saved.position = displaced.shown;
        }
        let cursors = [Some(cursor), saved];
        self.layout = Some(Box::new(Layout { top_line: top, start, below, cursors }));
    }

    /// A wide character that is squeezed into a screen of one column counts as two here, as it
    /// does in the scrollback.
    fn text_col(&self, cursor: Position) -> usize {
        let squeezed = self.cols == 1 && cursor.pending_wrap && self.grid[cursor.row].starts_wide();
        cursor.text_col() + usize::from(squeezed)
    }

    /// The blanks before the cursor are kept, as those at the end of a prompt must be.
    fn append_to_history(&mut self, mut text: Vec<Row>, cursor: Place) {
        if let Some(last) = text.last_mut() {
            last.wrap = Wrap::No;
        }
        for row in &mut text {
            let keep = if self.history.end_line() == cursor.line { cursor.col } else { 0 };
            self.history.append(row, self.cols, keep);
        }
    }

    /// Breaks the scrollback's lines anew. `places` and the anchors follow their text.
    fn rewrap(&mut self, cols: usize, places: [Option<&mut Place>; 3]) {
        let history = &mut self.history;
        let anchors: Vec<_> = (self.anchors.main_points())
            .map(|at| (Follower::new(history, Place { line: at.line, col: at.col.into() }), at))
            .collect();
        let followers =
            places.map(|place| place.map(|place| (Follower::new(history, *place), place)));

        history.rewrap(cols);

        for (follower, place) in followers.into_iter().flatten() {
            *place = follower.find(history);
        }
        for (follower, point) in anchors {
            let Place { line, col } = follower.find(history);
            *point = Point { line, col: col.min(cols - 1) as u16 };
        }
    }
}

/// Up to the last row that holds anything, or into which text wraps.
fn rows_in_use(rows: &[Row]) -> usize {
    let last = rows.iter().rposition(|row| !row.is_empty());
    last.map_or(0, |last| last + 1 + usize::from(rows[last].wrap != Wrap::No))
}

/// Finds a place again after the lines have been broken anew.
enum Follower {
    InText(Bookmark),
    /// Its line counts from the end of the text.
    Below(Place),
    /// In text that has left the scrollback.
    Above(Place),
}

impl Follower {
    fn new(history: &History, place: Place) -> Self {
        let bookmark = history.bookmark(place.line, place.col);
        match (bookmark, place.line.checked_sub(history.end_line())) {
            (Some(bookmark), _) => Self::InText(bookmark),
            (None, Some(line)) => Self::Below(Place { line, ..place }),
            (None, None) => Self::Above(place),
        }
    }

    fn find(self, history: &History) -> Place {
        match self {
            Self::InText(bookmark) => {
                let (line, col) = history.locate(bookmark);
                Place { line, col }
            }
            Self::Below(place) => {
                Place { line: place.line.saturating_add(history.end_line()), ..place }
            }
            Self::Above(place) => place,
        }
    }
}
