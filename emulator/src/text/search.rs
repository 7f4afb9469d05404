//! Search through screen and scrollback.
//!
//! Rows are read in blocks at fixed line numbers, each with the rows within reach that wraps
//! join to it, and a match belongs to the block in which it starts. So memory is bounded,
//! the matches are the same wherever a search begins, and it can stop after any block.

use std::collections::BTreeMap;
use std::ops::Range;

use super::passage::Passage;
use crate::screen::Seek;
use crate::{Direction, Point, Screen, Search, Span};

/// The work of reading a block, where that of sifting its raw text is 1.
const READ_WORK: usize = 8;
/// Finding the cells of this many matches is one more unit of work.
const MATCHES_PER_WORK: usize = 32;

/// The matches of one pattern on one screen, a block at a time.
pub(crate) struct Blocks<'a> {
    screen: &'a Screen,
    search: &'a Search,
    /// By their first line, the stretches of scrollback whose raw text has been sifted: where each
    /// ends, and whether it may have a match.
    sifted: BTreeMap<u64, (u64, bool)>,
    /// The work done so far.
    pub(crate) work: usize,
}

impl<'a> Blocks<'a> {
    pub(crate) fn new(screen: &'a Screen, search: &'a Search) -> Self {
        Self { screen, search, sifted: BTreeMap::new(), work: 0 }
    }

    /// The block that has `line`.
    pub(crate) fn of(&self, line: u64) -> u64 {
        line / self.screen.reach()
    }

    /// All the blocks that exist.
    pub(crate) fn all(&self) -> Range<u64> {
        let lines = self.screen.line_range();
        self.of(lines.start)..self.of(lines.end - 1) + 1
    }

    /// The matches that start in `block`, in order.
    pub(crate) fn matches(&mut self, block: u64) -> Vec<Span> {
        let rows = self.screen.reach();
        let lines = self.screen.existing(block * rows..(block + 1) * rows);
        self.work += 1;
        if !self.may_match(lines.clone()) {
            return Vec::new();
        }
        let matches = self.screen.matches_in_block(self.search, block, lines);
        self.work += READ_WORK + matches.len() / MATCHES_PER_WORK;
        matches
    }

    fn may_match(&mut self, Range { start: mut line, end }: Range<u64>) -> bool {
        if end > self.screen.top_line() {
            return true;
        }
        while line < end {
            let (stretch_end, may_match) = match self.sifted.range(..=line).next_back() {
                Some((_, &known)) if line < known.0 => known,
                _ => {
                    let (lines, passed) =
                        self.screen.sift(line, |text| self.search.may_match(text));
                    self.sifted.insert(lines.start, (lines.end, passed));
                    (lines.end, passed)
                }
            };
            if may_match {
                return true;
            }
            line = stretch_end;
        }
        false
    }
}

impl Seek {
    pub(crate) fn new(from: Point, inclusive: bool, direction: Direction) -> Self {
        Self { from, inclusive, direction, block: None, wrapped: false }
    }

    /// Reads blocks until it has an answer, or gives `None` once their work has reached `budget`.
    pub(crate) fn run(&mut self, blocks: &mut Blocks<'_>, budget: usize) -> Option<Option<Span>> {
        let (first, last) = (blocks.all().start, blocks.all().end - 1);
        let home = blocks.of(self.from.line).clamp(first, last);
        let forward = self.direction == Direction::Forward;
        while blocks.work < budget {
            let block = self.block.unwrap_or(home).clamp(first, last);
            let mut ahead = blocks.matches(block).into_iter().filter(|it| self.is_ahead(it.start));
            if let Some(found) = if forward { ahead.next() } else { ahead.next_back() } {
                return Some(Some(found));
            }
            let (is_home, is_end) = if forward {
                (block >= home, block == last)
            } else {
                (block <= home, block == first)
            };
            if self.wrapped && is_home {
                return Some(None);
            }
            self.wrapped |= is_end;
            self.block = Some(match (forward, is_end) {
                (true, false) => block + 1,
                (true, true) => first,
                (false, false) => block - 1,
                (false, true) => last,
            });
        }
        None
    }

    fn is_ahead(&self, start: Point) -> bool {
        let is_beyond = match self.direction {
            Direction::Forward => start > self.from,
            Direction::Backward => start < self.from,
        };
        is_beyond || self.wrapped || self.inclusive && start == self.from
    }
}

impl Screen {
    /// The nearest match that starts after `from`, or before it when going backward.
    ///
    /// At the end of the text the search goes on from the other end, so a single match is
    /// found from anywhere, its own start included. This may read all of the scrollback in one
    /// call; [`ViewMut::search`](crate::ViewMut::search) does it in slices.
    pub fn find(&self, search: &Search, from: Point, direction: Direction) -> Option<Span> {
        Seek::new(from, false, direction).run(&mut Blocks::new(self, search), usize::MAX)?
    }

    /// Every match that has a cell on one of `lines`, in order.
    ///
    /// The time depends on the number of lines and not on their depth.
    pub fn matches(&self, search: &Search, lines: Range<u64>) -> Vec<Span> {
        let lines = self.existing(lines);
        if lines.is_empty() {
            return Vec::new();
        }
        let start = self.across_wraps(lines.start..lines.start + 1, self.reach()).start;
        let rows = self.reach();
        let found = (start / rows..lines.end.div_ceil(rows)).flat_map(|block| {
            let lines = start.max(block * rows)..lines.end.min((block + 1) * rows);
            self.matches_in_block(search, block, lines)
        });
        found.filter(|found| found.end.line >= lines.start).collect()
    }

    /// The part of `lines` that exists.
    pub(crate) fn existing(&self, lines: Range<u64>) -> Range<u64> {
        let all = self.line_range();
        let start = lines.start.clamp(all.start, all.end);
        start..lines.end.clamp(start, all.end)
    }

    /// The matches that start on `lines`, which are some of the lines of `block`.
    fn matches_in_block(&self, search: &Search, block: u64, lines: Range<u64>) -> Vec<Span> {
        let rows = self.reach();
        // Wraps that do not leave the block read the same from anywhere, so less of it will do.
        let whole = self.existing(block * rows..(block + 1) * rows);
        let joined = self.across_wraps(lines.clone(), rows);
        let mut passage =
            Passage::new(self, joined.start.max(whole.start)..joined.end.min(whole.end));
        let mut ranges = search.ranges(passage.text());
        ranges.retain(|it| lines.contains(&passage.line_at(it.start)));
        let mut spans: Vec<_> = ranges.into_iter().map(|bytes| passage.span(bytes)).collect();
        // Several matches can start in one grapheme cluster.
        spans.dedup_by_key(|span| span.start);
        spans
    }
}
