//! Laying the main screen and the scrollback out at a new size.
//!
//! The screen's rows join the scrollback, which breaks its lines at the new width, and the last
//! rows come back as the screen. What the new size cannot show is remembered, so that going back
//! to the old size gives back the old screen.

use std::ops::Range;

use super::{Point, Position, Screen};
use crate::storage::{Bookmark, Grid, History, Row, Wrap};

/// What a resize could not show. It holds until the screen scrolls or is cleared.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    /// The screen's first line after that resize.
    pub(super) top_line: u64,
    /// The text at which the screen would start if it had room. `None` if the cursor was on the
    /// last row, so that the screen takes as much of the scrollback as it can.
    pub(super) start: Option<Place>,
    /// The rows that a lower screen cut off below the cursor.
    pub(super) below: Vec<Row>,
    /// The length of each row, those cut off included. Blanks within it are text: at another width
    /// they may have a row to themselves.
    pub(super) lengths: Vec<u16>,
    /// The cursor and the saved cursor.
    pub(super) cursors: [Option<Displaced>; 2],
}

/// A cursor that may not be where it belongs, because that is off the screen.
#[derive(Clone, Copy, Debug)]
pub(super) struct Displaced {
    pub(super) shown: Position,
    pub(super) place: Place,
    /// Whether a wrap was pending before the first resize.
    pub(super) pending_wrap: bool,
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
pub(super) struct Place {
    pub(super) line: u64,
    pub(super) col: usize,
}

/// What is known of the screen while its rows are in the scrollback, between [`Screen::gather`]
/// and [`Screen::spread`].
pub(super) struct Gathered {
    cursor: Displaced,
    saved: Option<Displaced>,
    /// The line of the cursor's text after the last resize, which may have been off the screen.
    pub(super) resized_line: u64,
    /// As in [`Layout`].
    start: Option<Place>,
    /// The rows that the screen had, those cut off included.
    height: usize,
    /// The rows that the scrollback may keep even beyond its limit.
    allowed: usize,
    /// A line that must not stay in the scrollback, if the screen has room for it and the cursor.
    pub(super) needed: u64,
}

impl Gathered {
    pub(super) fn place_cursor(&mut self, line: u64, col: usize) {
        (self.cursor.place, self.cursor.pending_wrap) = (Place { line, col }, false);
    }

    fn places(&mut self) -> impl Iterator<Item = &mut Place> {
        let saved = self.saved.as_mut().map(|saved| &mut saved.place);
        [Some(&mut self.cursor.place), saved, self.start.as_mut()].into_iter().flatten()
    }
}

impl Screen {
    /// The main screen must be the one in use.
    pub(super) fn reflow(&mut self, cols: usize, rows: usize) {
        if cols < self.cols {
            self.history.keep_free_rows();
        }
        let mut gathered = self.gather();
        if cols != self.cols {
            self.rewrap(cols, &mut gathered);
        }
        self.spread(gathered, cols, rows);
    }

    /// Call it when whole rows of the main screen are erased, starting with the row `first`.
    pub(super) fn erase_layout(&mut self, first: usize) {
        match &mut self.resizing.layout {
            // ED from the top row erases whole rows from the second on, and clears the screen.
            Some(layout) if first > 1 => layout.below.clear(),
            layout => *layout = None,
        }
    }

    /// Moves the rows in use of the main screen to the scrollback, and leaves the screen none.
    pub(super) fn gather(&mut self) -> Gathered {
        let (top, allowed) = (self.history.end_line(), self.history.len());
        let layout = self.resizing.layout.take().filter(|layout| layout.top_line == top);
        let known = layout.as_ref().map_or([None; 2], |layout| layout.cursors);
        let displaced = |shown: Position, known: Option<Displaced>| {
            let place = Place { line: top + shown.row as u64, col: self.text_col(shown) };
            let unmoved = known.filter(|known| known.shown == shown);
            unmoved.unwrap_or(Displaced { shown, place, pending_wrap: shown.pending_wrap })
        };
        let cursor = displaced(self.cursor, known[0]);
        let saved = self.saved.map(|saved| displaced(saved.position, known[1]));

        let here = Place { line: top, col: 0 };
        let start = match &layout {
            _ if self.quirks.conpty => Some(here),
            Some(layout) if known[0].is_some_and(|it| it.shown == self.cursor) => layout.start,
            _ if self.cursor.row + 1 == self.rows => None,
            Some(layout) => layout.start.or(Some(here)),
            None => Some(here),
        };

        let mut text = std::mem::take(&mut self.grid).into_rows();
        let lengths = layout.map_or_else(Vec::new, |layout| {
            text.extend(layout.below);
            layout.lengths
        });
        let height = text.len();
        text.truncate(rows_in_use(&text).max(self.cursor.row + 1));
        if let Some(last) = text.last_mut() {
            last.wrap = Wrap::No;
        }
        for (index, row) in text.iter_mut().enumerate() {
            let mut keep = lengths.get(index).map_or(0, |&len| usize::from(len));
            // The blanks before the cursor are kept too, as those at the end of a prompt must be.
            if self.history.end_line() == cursor.place.line {
                keep = keep.max(cursor.place.col);
            }
            self.history.append(row, self.cols, keep);
        }
        let resized_line = known[0].unwrap_or(cursor).place.line;
        Gathered { cursor, saved, resized_line, start, height, allowed, needed: u64::MAX }
    }

    /// Takes the screen back from the end of the scrollback.
    pub(super) fn spread(&mut self, gathered: Gathered, cols: usize, rows: usize) {
        let Gathered { mut cursor, mut saved, start, height, allowed, needed, .. } = gathered;
        // A screen of the greater height ends with the text. A lower one then loses the rows below
        // the cursor before it loses those above.
        let history = &mut self.history;
        let top = history.end_line().saturating_sub(height.max(rows) as u64);
        let top = top.max(start.map_or(0, |start| start.line)).min(needed);
        let top = top.max((cursor.place.line + 1).saturating_sub(rows as u64));
        let top = top.max(history.first_line());
        let mut text = history.split_off(top, cols);
        history.trim(allowed);
        let lengths = text.iter().map(|row| row.len() as u16).collect();
        let below = text.split_off(rows.min(text.len()));
        self.grid = Grid::new(text, rows);

        cursor.settle(&self.grid, top, cols);
        self.cursor = cursor.shown;
        if let (Some(saved), Some(displaced)) = (&mut self.saved, &mut saved) {
            displaced.settle(&self.grid, top, cols);
            saved.position = displaced.shown;
        }
        let cursors = [Some(cursor), saved];
        self.resizing.layout =
            Some(Box::new(Layout { top_line: top, start, below, lengths, cursors }));
    }

    /// Puts `rows`, which are whole lines, in place of `lines` of the gathered text. What lay in
    /// those stays within the new rows, and what lay after them moves with its text.
    pub(super) fn replace_lines(
        &mut self,
        lines: Range<u64>,
        rows: Vec<Row>,
        gathered: &mut Gathered,
    ) {
        let end = lines.start + rows.len() as u64;
        let after = self.history.split_off(lines.end, self.cols);
        self.history.truncate(lines.start);
        for mut row in rows.into_iter().chain(after) {
            self.history.append(&mut row, self.cols, usize::MAX);
        }
        let moved = |line: u64| match line.checked_sub(lines.end) {
            Some(distance) => end.saturating_add(distance),
            None => line.min(end - 1),
        };
        gathered.places().for_each(|place| place.line = moved(place.line));
        self.anchors.main_points().for_each(|point| point.line = moved(point.line));
    }

    /// A wide character that is squeezed into a screen of one column counts as two here, as it
    /// does in the scrollback.
    fn text_col(&self, cursor: Position) -> usize {
        let squeezed = self.cols == 1 && cursor.pending_wrap && self.grid[cursor.row].starts_wide();
        cursor.text_col() + usize::from(squeezed)
    }

    /// Breaks the scrollback's lines anew. The cursors and the anchors follow their text.
    fn rewrap(&mut self, cols: usize, gathered: &mut Gathered) {
        gathered.allowed = usize::MAX;
        let history = &mut self.history;
        let anchors: Vec<_> = (self.anchors.main_points())
            .map(|at| (Follower::new(history, Place { line: at.line, col: at.col.into() }), at))
            .collect();
        let places: Vec<_> =
            gathered.places().map(|place| (Follower::new(history, *place), place)).collect();

        history.rewrap(cols);

        for (follower, place) in places {
            *place = follower.find(history);
        }
        for (follower, point) in anchors {
            let Place { line, col } = follower.find(history);
            *point = Point { line, col: col.min(cols - 1) as u16 };
        }
    }
}

/// Up to the last row that holds anything, or into which text wraps.
pub(super) fn rows_in_use(rows: &[Row]) -> usize {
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
