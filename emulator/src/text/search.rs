//! Search through screen and scrollback.
//!
//! Rows are read in blocks at fixed line numbers, each with the rows within reach that wraps
//! join to it, and a match belongs to the block in which it starts. So memory is bounded,
//! and the matches are the same wherever a search begins.

use std::fmt;
use std::ops::Range;

use regex::{Regex, RegexBuilder};
use regex_syntax::ast::{self, Ast, ClassSetItem};

use super::Span;
use super::passage::Passage;
use crate::{Point, Screen};

/// What to look for with [`Screen::find`] and [`Screen::matches`].
///
/// Case is ignored unless the pattern has a capital letter. A match may cross wraps, but
/// not the end of a line, and is never empty. One of over 16,384 cells may be cut short.
///
/// ```
/// use nestty_emulator::{Direction, Emulator, Point, Search};
///
/// let mut vt = Emulator::new(20, 5);
/// vt.feed(b"ok\r\nError 404\r\nok");
/// let screen = vt.screen();
/// let top = Point { line: screen.top_line(), col: 0 };
///
/// let found = screen.find(&Search::regex(r"error \d+")?, top, Direction::Forward);
/// assert_eq!(screen.text(found.unwrap()), "Error 404");
/// assert_eq!(screen.matches(&Search::literal("ok")?, screen.line_range()).len(), 2);
/// # Ok::<(), nestty_emulator::SearchError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Search {
    regex: Regex,
}

/// Why a pattern cannot be searched for. It displays as one line, to fit a status bar.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SearchError {
    reason: String,
}

/// Which way to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards later lines.
    Forward,
    /// Towards earlier lines.
    Backward,
}

impl Search {
    /// Looks for `text` as it is. Fails only if the text is enormous.
    pub fn literal(text: &str) -> Result<Self, SearchError> {
        Self::regex(&regex::escape(text))
    }

    /// Looks for a regular expression in the syntax of the `regex` crate.
    ///
    /// `^` and `$` match at the ends of a line, not at its wraps. An escape such as `\S`
    /// does not count as a capital, and `(?i)` or `(?-i)` decides the case outright.
    pub fn regex(pattern: &str) -> Result<Self, SearchError> {
        let syntax = ast::parse::Parser::new().parse(pattern);
        let syntax = syntax.map_err(|error| SearchError { reason: error.kind().to_string() })?;
        let no_capitals = ast::visit(&syntax, NoCapitals).is_ok();
        let regex = RegexBuilder::new(pattern).case_insensitive(no_capitals).build();
        regex.map(|regex| Self { regex }).map_err(|error| {
            // The lines before the last draw the pattern and point into it.
            let message = error.to_string();
            let reason = message.lines().last().unwrap_or_default();
            SearchError { reason: reason.trim_start_matches("error: ").into() }
        })
    }

    /// The bytes of each match in `text`, a line at a time.
    fn ranges(&self, text: &str) -> impl Iterator<Item = Range<usize>> {
        let mut next = 0;
        let lines = text.split('\n').filter(|_| !self.regex.as_str().is_empty());
        lines.flat_map(move |line| {
            let start = next;
            next += line.len() + 1;
            let found = self.regex.find_iter(line).filter(|found| !found.is_empty());
            found.map(move |found| start + found.start()..start + found.end())
        })
    }
}

impl fmt::Display for SearchError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid pattern: {}", self.reason)
    }
}

impl std::error::Error for SearchError {}

/// Fails at the first capital letter that a pattern is to match.
struct NoCapitals;

impl NoCapitals {
    fn check(literal: &ast::Literal) -> Result<(), ()> {
        if literal.c.is_uppercase() { Err(()) } else { Ok(()) }
    }
}

impl ast::Visitor for NoCapitals {
    type Output = ();
    type Err = ();

    fn finish(self) -> Result<(), ()> {
        Ok(())
    }

    fn visit_pre(&mut self, node: &Ast) -> Result<(), ()> {
        match node {
            Ast::Literal(literal) => Self::check(literal),
            _ => Ok(()),
        }
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        match item {
            ClassSetItem::Literal(literal) => Self::check(literal),
            ClassSetItem::Range(range) => Self::check(&range.start).and(Self::check(&range.end)),
            _ => Ok(()),
        }
    }
}

impl Screen {
    /// The nearest match that starts after `from`, or before it when going backward.
    ///
    /// At the end of the text the search goes on from the other end, so a single match is
    /// found from anywhere, its own start included.
    pub fn find(&self, search: &Search, from: Point, direction: Direction) -> Option<Span> {
        let all = self.line_range();
        let above = all.start..from.line.saturating_add(1);
        let below = from.line..all.end;
        let first = |lines, after: Option<Point>| {
            self.matches_by_block(search, lines).flatten().find(|found| Some(found.start) > after)
        };
        let last = |lines, before: Option<Point>| {
            let mut found = self.matches_by_block(search, lines).flatten();
            found.rfind(|found| before.is_none_or(|before| found.start < before))
        };
        match direction {
            Direction::Forward => first(below, Some(from)).or_else(|| first(above, None)),
            Direction::Backward => last(above, Some(from)).or_else(|| last(below, None)),
        }
    }

    /// Every match that has a cell on one of `lines`, in order.
    ///
    /// The time depends on the number of lines and not on their depth, so this can run
    /// for the lines on show in every frame.
    pub fn matches(&self, search: &Search, lines: Range<u64>) -> Vec<Span> {
        let lines = self.existing(lines);
        if lines.is_empty() {
            return Vec::new();
        }
        let start = self.across_wraps(lines.start..lines.start + 1, self.reach()).start;
        let found = self.matches_by_block(search, start..lines.end).flatten();
        found.filter(|found| found.end.line >= lines.start).collect()
    }

    fn existing(&self, lines: Range<u64>) -> Range<u64> {
        let all = self.line_range();
        lines.start.max(all.start)..lines.end.min(all.end)
    }

    /// The matches that start on `lines`.
    fn matches_by_block(
        &self,
        search: &Search,
        lines: Range<u64>,
    ) -> impl DoubleEndedIterator<Item = Vec<Span>> {
        let lines = self.existing(lines);
        let rows = self.reach();
        (lines.start / rows..lines.end.div_ceil(rows)).map(move |block| {
            let mut passage = Passage::new(self, self.existing(block * rows..(block + 1) * rows));
            let ranges = search.ranges(passage.text()).filter(|bytes| {
                let line = passage.line_at(bytes.start);
                line / rows == block && lines.contains(&line)
            });
            let ranges: Vec<_> = ranges.collect();
            let mut spans: Vec<_> = ranges.into_iter().map(|bytes| passage.span(bytes)).collect();
            // Several matches can start in one grapheme cluster.
            spans.dedup_by_key(|span| span.start);
            spans
        })
    }
}
