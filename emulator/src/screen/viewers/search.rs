//! How far a viewer's search has come.

use std::collections::BTreeMap;
use std::fmt;

use super::Ends;
use crate::pattern::Search;
use crate::screen::{Point, Span, Version};

#[derive(Clone, Debug)]
pub(crate) struct Searching {
    pub(crate) pattern: Search,
    /// Differs for each pattern.
    pub(crate) id: u64,
    pub(crate) current: Option<Ends>,
    pub(crate) seek: Option<Seek>,
    /// The numbering of the lines that `seek` and `settled` go by.
    pub(crate) numbering: u64,
    /// The matches in each of a run of blocks that can no longer change.
    pub(crate) settled: BTreeMap<u64, usize>,
    /// The last count, and the text and the current match that it is of.
    pub(crate) count: Option<(MatchCount, Version, Option<Span>)>,
    /// The matches in view, and the text and the top line that they are of.
    pub(crate) in_view: Option<(Vec<Span>, Version, u64)>,
}

/// A search for the nearest match, which can be left and taken up again between blocks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seek {
    pub(crate) from: Point,
    /// Whether a match that starts at `from` is the nearest, and not the farthest.
    pub(crate) inclusive: bool,
    pub(crate) direction: Direction,
    /// The block to read next, once it has begun.
    pub(crate) block: Option<u64>,
    /// Whether it has gone on from the other end.
    pub(crate) wrapped: bool,
}

/// Which way to search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// Towards later lines.
    Forward,
    /// Towards earlier lines.
    Backward,
}

/// How many matches a search has, from [`View::match_count`](crate::View::match_count). It displays as `3 of 17`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatchCount {
    /// The number of the current match, from 1 for the oldest.
    pub current: Option<usize>,
    /// The matches on the screen and in the scrollback.
    pub total: usize,
}

impl fmt::Display for MatchCount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.current, self.total) {
            (Some(current), total) => write!(f, "{current} of {total}"),
            (None, 0) => f.write_str("no match"),
            (None, 1) => f.write_str("1 match"),
            (None, total) => write!(f, "{total} matches"),
        }
    }
}
