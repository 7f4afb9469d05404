//! Which rows of a view have changed since an app last looked.

use std::ops::Range;

use super::View;
use crate::screen::{Palette, Version};
use crate::{Cursor, Point, SelectionKind, Span};

/// Remembers what a [`View`] showed, to tell what has changed since. Keep one for each place where
/// the view is drawn.
///
/// It covers the cells, the colours, the cursors, the selection and the matches. It never misses a
/// change, but a row that was written again with the same text counts as changed. With no change,
/// a look takes constant time.
///
/// ```
/// use nestty_emulator::{Damage, Emulator, Viewer};
///
/// let (mut vt, mut damage) = (Emulator::new(20, 5), Damage::default());
/// assert!(damage.update(vt.screen().view(Viewer::DEFAULT)), "all is new at first");
/// assert!(!damage.update(vt.screen().view(Viewer::DEFAULT)));
///
/// vt.feed(b"\x1b7\x1b[4Hnews\x1b8");
/// damage.update(vt.screen().view(Viewer::DEFAULT));
/// assert_eq!(damage.rows(), [3]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Damage {
    summary: Option<Summary>,
    /// The palette, and whether the video is reversed.
    colors: (Palette, bool),
    seen: Vec<RowLook>,
    changed: Vec<u16>,
}

/// While this is the same, so is each row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Summary {
    version: Version,
    top: u64,
    cursor: Cursor,
    copy_cursor: Option<Point>,
    selection: Option<(SelectionKind, [Point; 2])>,
    search: Option<(u64, Option<Span>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct RowLook {
    numbering: u64,
    images: u64,
    source: Source,
    cursor: Option<Cursor>,
    copy_cursor: Option<u16>,
    selected: Option<Range<u16>>,
    current_match: Option<Range<u16>>,
    matches: Vec<Range<u16>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Source {
    /// By its line number.
    Scrollback(u64),
    /// By its stamp.
    Screen(u64),
}

impl Damage {
    /// Whether `view` differs from what the last [`update`](Self::update) saw.
    pub fn has_changed(&self, view: View<'_>) -> bool {
        self.has_new_colors(view)
            || self.summary != Some(view.summary()) && self.seen != view.looks()
    }

    /// Looks at `view`, and returns whether it has changed. [`rows`](Self::rows) then says where.
    pub fn update(&mut self, view: View<'_>) -> bool {
        self.changed.clear();
        if self.has_new_colors(view) {
            let colors = (view.screen.palette.clone(), view.screen.is_reverse_video());
            *self = Self { colors, ..Self::default() };
        }
        let summary = Some(view.summary());
        if std::mem::replace(&mut self.summary, summary) != summary {
            let looks = view.looks();
            let differs = |row: &usize| self.seen.get(*row) != looks.get(*row);
            self.changed.extend((0..looks.len()).filter(differs).map(|row| row as u16));
            self.seen = looks;
        }
        !self.changed.is_empty()
    }

    /// The rows of the view that the last [`update`](Self::update) found changed, from the top.
    /// After a resize that is all of them.
    pub fn rows(&self) -> &[u16] {
        &self.changed
    }

    fn has_new_colors(&self, view: View<'_>) -> bool {
        self.colors.0 != view.screen.palette || self.colors.1 != view.screen.is_reverse_video()
    }
}

impl View<'_> {
    fn summary(&self) -> Summary {
        Summary {
            version: self.screen.version(),
            top: self.top(),
            cursor: self.screen.cursor(),
            copy_cursor: self.copy_cursor(),
            selection: self.selection_ends(),
            search: self.state.search.as_ref().map(|search| (search.id, self.current_match())),
        }
    }

    fn looks(&self) -> Vec<RowLook> {
        let screen = self.screen;
        let (cols, top_line, cursor) = (screen.size().0, screen.top_line(), screen.cursor());
        let (selection, current, matches) =
            (self.selection(), self.current_match(), self.matches());
        let (Version { numbering, images, .. }, copy_cursor) =
            (screen.version(), self.copy_cursor());
        let look = |line: u64| {
            let row = line.checked_sub(top_line);
            let later = &matches[matches.partition_point(|span| span.end.line < line)..];
            let matches = later.iter().take_while(|span| span.start.line <= line);
            RowLook {
                numbering,
                images,
                source: row.map_or(Source::Scrollback(line), |row| {
                    Source::Screen(screen.shown_stamp(row as usize))
                }),
                cursor: (cursor.visible && row == Some(cursor.row.into())).then_some(cursor),
                copy_cursor: copy_cursor.filter(|at| at.line == line).map(|at| at.col),
                selected: selection.and_then(|selection| selection.columns(line)),
                current_match: current.and_then(|span| span.columns(line, cols)),
                matches: matches.filter_map(|span| span.columns(line, cols)).collect(),
            }
        };
        self.line_range().map(look).collect()
    }
}
