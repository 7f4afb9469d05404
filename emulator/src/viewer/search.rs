//! A viewer's search, done in slices.
//!
//! [`ViewMut::search`] and [`ViewMut::next_match`] only set a goal. Each
//! [`ViewMut::advance_search`] then does a bounded amount of work, first to reach the match and
//! then to count them all. Output may arrive between slices. Blocks deep in the scrollback cannot
//! change, so their counts are kept, and only those at its two ends are read again after output.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::{View, ViewMut};
use crate::limits::SEARCH_SLICE_WORK;
use crate::screen::{Ends, Searching, Seek};
use crate::text::Blocks;
use crate::{Direction, MatchCount, Point, Screen, Scroll, Search, SelectionKind, Span};

impl Searching {
    /// `None` if the work reaches the limit first.
    fn count(
        settled: &mut BTreeMap<u64, usize>,
        blocks: &mut Blocks<'_>,
        screen: &Screen,
        current: Option<Span>,
    ) -> Option<MatchCount> {
        // A block is read with up to a block's worth of lines on each side.
        let all = blocks.all();
        let first = (all.start + 2).min(all.end);
        let end = blocks.of(screen.top_line()).saturating_sub(2).max(first);
        *settled = settled.split_off(&first);
        for block in settled.last_key_value().map_or(first, |(last, _)| last + 1)..end {
            if blocks.work >= SEARCH_SLICE_WORK {
                return None;
            }
            settled.insert(block, blocks.matches(block).len());
        }
        let mut count = MatchCount { current: None, total: 0 };
        let home = current.map(|span| blocks.of(span.start.line));
        let mut known = settled.iter().peekable();
        for block in all {
            count.total += match known.next_if(|(known, _)| **known == block) {
                Some((_, &matches)) if home != Some(block) => matches,
                _ => {
                    let matches = blocks.matches(block);
                    let start = current.map(|span| span.start);
                    if let Some(index) = matches.iter().position(|it| Some(it.start) == start) {
                        count.current = Some(count.total + index + 1);
                    }
                    matches.len()
                }
            };
        }
        Some(count)
    }
}

impl<'a> View<'a> {
    /// What the viewer is searching for.
    pub fn pattern(&self) -> Option<&'a Search> {
        Some(&self.state.search.as_ref()?.pattern)
    }

    /// The match that the search stands on. It follows its text as a selection does.
    pub fn current_match(&self) -> Option<Span> {
        let [start, end] = self.state.search.as_ref()?.current?.points(self.screen)?;
        Some(Span { start, end })
    }

    /// Whether the search is still on its way to a match.
    pub fn is_seeking(&self) -> bool {
        self.state.search.as_ref().is_some_and(|search| search.seek.is_some())
    }

    /// The count that [`ViewMut::advance_search`] last finished. `None` before the first.
    pub fn match_count(&self) -> Option<MatchCount> {
        Some(self.state.search.as_ref()?.count?.0)
    }

    /// The matches that have a cell in view. They are not looked for again unless the text or the
    /// view has changed since [`ViewMut::advance_search`].
    pub fn matches(&self) -> Cow<'a, [Span]> {
        let Some(search) = &self.state.search else { return Cow::Borrowed(&[]) };
        match &search.in_view {
            Some((spans, version, top))
                if (*version, *top) == (self.screen.version(), self.top()) =>
            {
                Cow::Borrowed(spans)
            }
            _ => Cow::Owned(self.screen.matches(&search.pattern, self.line_range())),
        }
    }

    /// Where a search starts that has no match or copy cursor to start from.
    fn corner(&self, direction: Direction) -> Point {
        match direction {
            Direction::Forward => Point { line: self.top(), col: 0 },
            Direction::Backward => Point { line: self.line_range().end - 1, col: u16::MAX },
        }
    }
}

impl ViewMut<'_> {
    /// Starts to look for `pattern`. Call [`advance_search`](Self::advance_search) to do the work.
    ///
    /// It goes from the current match, which stays if it still matches, or else from the copy
    /// cursor, or else through the view and on. The match is brought into view. The selection stays.
    ///
    /// ```
    /// use nestty_emulator::{Direction, Emulator, Search, Viewer};
    ///
    /// let mut vt = Emulator::new(20, 2);
    /// vt.feed(b"error 1\r\nerror 2\r\nerror 3\r\nok");
    /// let mut view = vt.view_mut(Viewer::DEFAULT);
    /// view.search(Search::literal("error")?, Direction::Backward);
    /// while view.advance_search() {}
    /// assert_eq!(view.view().match_count().unwrap().to_string(), "3 of 3");
    /// # Ok::<(), nestty_emulator::SearchError>(())
    /// ```
    pub fn search(&mut self, pattern: Search, direction: Direction) {
        let view = self.view();
        let seek = match (view.current_match(), view.copy_cursor()) {
            (Some(found), _) => Seek::new(found.start, true, direction),
            (None, Some(cursor)) => Seek::new(cursor, false, direction),
            (None, None) => Seek::new(view.corner(direction), true, direction),
        };
        let numbering = self.screen.version().numbering;
        let search = &mut self.state().search;
        *search = Some(Box::new(Searching {
            pattern,
            id: crate::id::unique(),
            current: search.as_ref().and_then(|old| old.current),
            seek: Some(seek),
            numbering,
            settled: BTreeMap::new(),
            count: None,
            in_view: None,
        }));
    }

    /// Starts to look for the match after or before the current one, wrapping round. Returns false
    /// if there is no search.
    pub fn next_match(&mut self, direction: Direction) -> bool {
        let view = self.view();
        let from = view.copy_cursor().or(view.current_match().map(|found| found.start));
        let from = from.unwrap_or(view.corner(Direction::Backward));
        let numbering = self.screen.version().numbering;
        let Some(search) = &mut self.state().search else { return false };
        if std::mem::replace(&mut search.numbering, numbering) != numbering {
            search.settled.clear();
        }
        search.seek = Some(Seek::new(from, false, direction));
        true
    }

    /// Does a slice of the search's work, about a millisecond's, and returns whether more is left.
    ///
    /// Call it before each draw too: it brings the count and the matches in view up to date with
    /// new output, and does nothing if nothing has changed.
    pub fn advance_search(&mut self) -> bool {
        self.advance_seek() || self.advance_count()
    }

    /// Makes the search stand on no match. Its matches stay highlighted.
    pub fn clear_current_match(&mut self) {
        self.set_current_match(None);
    }

    /// Ends the search. Returns whether there was one.
    pub fn end_search(&mut self) -> bool {
        self.clear_current_match();
        self.state().search.take().is_some()
    }

    /// Returns whether it used up the slice.
    fn advance_seek(&mut self) -> bool {
        let (view, numbering) = (self.view(), self.screen.version().numbering);
        let Some(search) = &view.state.search else { return false };
        let Some(mut seek) = search.seek else { return false };
        let renumbered = search.numbering != numbering;
        if renumbered {
            seek = Seek::new(view.corner(seek.direction), true, seek.direction);
        }
        let mut blocks = Blocks::new(view.screen, &search.pattern);
        let answer = seek.run(&mut blocks, SEARCH_SLICE_WORK);
        if let Some(search) = &mut self.state().search {
            search.seek = answer.is_none().then_some(seek);
            search.numbering = numbering;
            if renumbered {
                search.settled.clear();
            }
        }
        if let Some(found) = answer {
            self.set_current_match(found);
            found.into_iter().for_each(|found| self.show_match(found));
        }
        true
    }

    /// Returns whether more is left.
    fn advance_count(&mut self) -> bool {
        let (view, version) = (self.view(), self.screen.version());
        let (current, top) = (view.current_match(), view.top());
        if view.state.search.is_none() {
            return false;
        }
        let in_view = match view.matches() {
            Cow::Owned(spans) => Some((spans, version, top)),
            Cow::Borrowed(_) => None,
        };
        let Some(mut search) = self.state().search.take() else { return false };
        search.in_view = in_view.or(search.in_view);
        if std::mem::replace(&mut search.numbering, version.numbering) != version.numbering {
            search.settled.clear();
        }
        let mut is_done = search.count.is_some_and(|it| (it.1, it.2) == (version, current));
        if !is_done {
            let mut blocks = Blocks::new(self.screen, &search.pattern);
            let count = Searching::count(&mut search.settled, &mut blocks, self.screen, current);
            is_done = count.is_some();
            // Until it is done, the last total stands, but not the number of another match.
            let stale = search.count.map(|(count, version, of)| {
                (
                    if of == current { count } else { MatchCount { current: None, ..count } },
                    version,
                    of,
                )
            });
            search.count = count.map(|count| (count, version, current)).or(stale);
        }
        self.state().search = Some(search);
        !is_done
    }

    fn set_current_match(&mut self, found: Option<Span>) {
        if self.view().state.search.is_none() {
            return;
        }
        let ends = found.map(|span| self.ends(SelectionKind::Character, [span.start, span.end]));
        let search = self.state().search.as_mut();
        let old = search.and_then(|search| std::mem::replace(&mut search.current, ends));
        self.free(old.iter().flat_map(Ends::anchors));
    }

    /// Brings a match that is out of view to the middle, and the copy cursor to its start.
    fn show_match(&mut self, found: Span) {
        let lines = self.view().line_range();
        if !lines.contains(&found.start.line) || !lines.contains(&found.end.line) {
            self.scroll(Scroll::To(found.start.line.saturating_sub(self.screen.rows as u64 / 2)));
        }
        if self.view().copy_cursor().is_some() {
            self.place_copy_cursor(found.start, found.start.col);
        }
    }
}
