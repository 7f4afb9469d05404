//! What the user looks at and has selected. Both stay with their text as it moves.

use std::ops::Range;

use super::Screen;

/// A cell of the screen or of the scrollback. Points compare in reading order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// The line's number; see [`Screen::line_range`].
    pub line: u64,
    /// The column, from 0.
    pub col: u16,
}

/// A move of the view, for [`Emulator::scroll_view`](crate::Emulator::scroll_view). It stops at
/// the ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scroll {
    /// This many lines back into the scrollback.
    Up(usize),
    /// This many lines towards the screen.
    Down(usize),
    /// To the oldest line.
    Top,
    /// To the screen, where the view follows the output.
    Bottom,
    /// So that the line with this number is at the top.
    To(u64),
}

/// The unit by which a selection grows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SelectionKind {
    /// Cells, in reading order.
    #[default]
    Character,
    /// Whole words.
    Word,
    /// Whole lines, across their wraps.
    Line,
    /// A rectangle.
    Block,
}

/// Where a selection started, and where its free end is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Anchors {
    pub(crate) kind: SelectionKind,
    pub(crate) anchor: Point,
    pub(crate) head: Point,
}

impl Screen {
    /// The number of the line at the top of the view.
    pub fn view_top(&self) -> u64 {
        self.view.unwrap_or(u64::MAX).clamp(self.line_range().start, self.top_line())
    }

    /// How many lines the view is scrolled back: 0 when it shows the screen.
    pub fn scroll_offset(&self) -> usize {
        (self.top_line() - self.view_top()) as usize
    }

    pub(crate) fn scroll_view(&mut self, scroll: Scroll) {
        let line = match scroll {
            Scroll::Up(lines) => self.view_top().saturating_sub(lines as u64),
            Scroll::Down(lines) => self.view_top().saturating_add(lines as u64),
            Scroll::Top => 0,
            Scroll::Bottom => u64::MAX,
            Scroll::To(line) => line,
        };
        self.view = Some(line.max(self.line_range().start)).filter(|&line| line < self.top_line());
    }

    fn lines_of(&self, rows: &Range<usize>) -> Range<u64> {
        let top = self.history.end_line();
        top + rows.start as u64..top + rows.end as u64
    }

    /// Call it before `rows` move down by `distance`. If the rows that leave are `kept` in the
    /// scrollback they keep their numbers, and it is the rows below that get new ones.
    #[cold]
    pub(super) fn move_selection(&mut self, rows: &Range<usize>, distance: i64, kept: bool) {
        let lines = self.lines_of(rows);
        let moved = |point: Point| {
            let line = if kept && point.line >= lines.end {
                point.line.checked_add(distance.unsigned_abs())?
            } else if !kept && lines.contains(&point.line) {
                point.line.checked_add_signed(distance).filter(|line| lines.contains(line))?
            } else {
                point.line
            };
            Some(Point { line, ..point })
        };
        self.selection = self.selection.and_then(|Anchors { kind, anchor, head }| {
            Some(Anchors { kind, anchor: moved(anchor)?, head: moved(head)? })
        });
    }

    /// Ends a selection that lies wholly in `rows`, which are being erased.
    pub(super) fn deselect(&mut self, rows: &Range<usize>) {
        let lines = self.lines_of(rows);
        self.selection
            .take_if(|it| lines.contains(&it.anchor.line) && lines.contains(&it.head.line));
    }
}
